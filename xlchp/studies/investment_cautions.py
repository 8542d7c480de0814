"""Which equipment and financing a result rests on, and where their figures are stretched."""

import math
from collections.abc import Mapping

from xlchp.economics.appraisal import internal_rate, rates_of_return, statement
from xlchp.economics.capital import capital_cost, curve_points, flat_costs
from xlchp.economics.cash_flow import Finance
from xlchp.model import presets
from xlchp.model.case import TABLES, Case
from xlchp.model.inputs import FIELDS
from xlchp.model.results import dollars
from xlchp.model.units import Floats

_PARTS = (("generator", "kW"), ("chiller", "RT"))


def cautions(case: Case, sizes: Floats) -> list[str]:
    """For a plant of these kW, RT and kWh."""
    return [*_about_the_preset(case, sizes), *_about_the_curves(case, sizes), *_about_the_money(case, sizes)]


def about_the_irr(case: Case, capital: float, annual: Mapping[str, float], yearly_costs: Floats) -> list[str]:
    """Why a result has no IRR although its NPV is zero at some rate."""
    flows = statement(case, capital, annual, yearly_costs)["cash_flow"]
    rate, why = internal_rate(flows)
    return [why] if rate is None and rates_of_return(flows) else []


def _about_the_preset(case: Case, sizes: Floats) -> list[str]:
    inputs = case.inputs
    if inputs.preset is None:
        return []
    caption, unit_kw = presets.CAPTIONS[inputs.preset], sizes[0] / inputs.dg_units
    classes = list(presets.CLASSES.values())
    if presets.follows_size(inputs):
        preset = next(one for one in classes if math.isclose(one.dg_efficiency, inputs.dg_efficiency))
        if not unit_kw and not _departures(case, preset.values):
            return [f"Preset {caption}: each size has the efficiency and cost of its own class."]
        caption += f", in the class {preset.low_kw:,g} to {preset.high_kw:,g} kW"
    else:
        preset = presets.PRESETS.get(inputs.preset) or classes[presets.class_at(unit_kw)]
    used = (
        f"{inputs.dg_efficiency:.1%} efficiency (LHV), power/heat {inputs.power_heat_ratio:.2f}, "
        f"O&M ${inputs.om_cost_per_kwh:.4f}/kWh"
    )
    if not curve_points(case.tables["dg_cost_curve"]).size:
        used += f", {dollars(inputs.dg_cost_per_kw)}/kW"
    if len(departures := _departures(case, preset.values)) > 4:
        return [
            f"Preset {caption} is chosen, but most inputs are not its own. This result uses {used}. "
            "Press Apply preset on the Equipment sheet, or clear the preset."
        ]
    own = f", with your own {', '.join(departures)}" if departures else ""
    notes = [f"Preset {caption}{own}: this result uses {used}."]
    if unit_kw and not preset.low_kw <= round(unit_kw, 6) <= preset.high_kw:
        other_class = inputs.preset in presets.CLASSES and classes[0].low_kw <= unit_kw <= classes[-1].high_kw
        remedy = (
            f"The preset {presets.CAPTIONS[presets.BY_SIZE]} ({presets.BY_SIZE}) follows the size."
            if other_class
            else "Bound the search, or change the preset or the number of units."
        )
        notes.append(
            f"A unit of {unit_kw:,.1f} kW is outside the preset's range, {preset.low_kw:,g} to "
            f"{preset.high_kw:,g} kW, so its figures may not hold. {remedy}"
        )
    return notes


def _departures(case: Case, values: Mapping[str, object]) -> list[str]:
    """The inputs in use that are not the preset's."""

    def same(name: str, value: object) -> bool:
        if name in TABLES:
            return case.tables[name] == TABLES[name].parse(name, value)  # type: ignore[arg-type]
        found = getattr(case.inputs, name)
        return math.isclose(found, value) if isinstance(value, float) else bool(found == value)

    differing = [
        name for name, value in values.items() if name not in presets.CURVES and not same(name, value)
    ]
    flats = {curve: flat for flat, curve in presets.CURVES.items()}
    return [
        name if name in FIELDS or curve_points(case.tables[name]).size else flats[name] for name in differing
    ]


def _about_the_curves(case: Case, sizes: Floats) -> list[str]:
    rates, costs, beyond = flat_costs(case, sizes), [], []
    units = (sizes[0] / case.inputs.dg_units, sizes[1])
    for (flat, curve), size, (part, unit) in zip(presets.CURVES.items(), units, _PARTS, strict=True):
        points = curve_points(case.tables[curve])[0]
        if not len(points) or (not size and sizes[0]):
            continue
        costs.append(f"the {part}'s {f'{dollars(rates[flat])}/{unit}' if size else 'cost'}")
        said_already = part == "generator" and case.inputs.preset is not None and _is_a_presets(case)
        if size and len(points) > 1 and not points[0] <= round(size, 6) <= points[-1] and not said_already:
            beyond.append(
                f"A {part} of {size:,.1f} {unit} is beyond its cost curve, {points[0]:,g} to {points[-1]:,g} "
                f"{unit}, so the nearest point's cost per {unit} is used."
            )
    if not costs:
        return []
    return [
        f"Cost curves (Equipment sheet), not the flat costs on Main, give {' and '.join(costs)}.",
        *beyond,
    ]


def _is_a_presets(case: Case) -> bool:
    """Whether the generator's curve is the chosen preset's, whose own range is then the narrower."""
    assert case.inputs.preset is not None
    return not _departures(
        case, {"dg_cost_curve": presets.preset_values(case.inputs.preset)["dg_cost_curve"]}
    )


def _about_the_money(case: Case, sizes: Floats) -> list[str]:
    inputs, notes = case.inputs, []
    if not sizes[0]:
        return []
    if inputs.tax_exempt and inputs.tax_credit:
        notes.append(
            "The tax-exempt owner is paid the whole tax credit in cash. If it cannot claim that, set the credit to 0%."
        )
    if inputs.grants and inputs.grants >= capital_cost(case, sizes[None])[0] * (1 - 1e-3):
        notes.append("The grants pay for the whole plant. Check that they are on offer for one of this size.")
    if Finance.of(inputs).per_capital <= 0:
        notes.append(
            "The credit, deductions and loan give back more than the plant costs, so a dearer plant has a "
            "higher NPV. Check them."
        )
    return notes
