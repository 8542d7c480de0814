"""Run a plant of given sizes, in full detail."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlchp.dispatch.records import FLOWS, new_record
from xlchp.economics import emissions
from xlchp.economics.appraisal import appraise
from xlchp.economics.bill import BILL
from xlchp.economics.capital import capital_cost
from xlchp.jit import Record
from xlchp.model.calendar import DAY, HOUR, MONTH
from xlchp.model.case import Case
from xlchp.model.inputs import SIZES
from xlchp.model.problems import Cell, InputError, Problem
from xlchp.model.results import Result, Search, Workings, dollars
from xlchp.model.units import KW_PER_RT, Floats
from xlchp.studies import cautions, investment_cautions
from xlchp.studies.engine_classes import in_class
from xlchp.studies.objective import NO_PLANT, Objective, objective_for
from xlchp.studies.prepared import Costs, Year

_NOISE_KW = 1e-9


def simulate(
    case: Case,
    *,
    dg_capacity_kw: float | None = None,
    ac_capacity_rt: float | None = None,
    tank_capacity_kwh: float | None = None,
) -> Result:
    """Run the sizes given here or, failing that, in the case."""
    given = zip(SIZES, (dg_capacity_kw, ac_capacity_rt, tank_capacity_kwh), strict=True)
    case = in_class(case.replace(loads=None, **{name: size for name, size in given if size is not None}))
    inputs, warnings = case.inputs, []
    if inputs.dg_capacity_kw is None:
        text = "Installed DG capacity is blank. Enter the size to simulate, or optimize instead."
        raise InputError([Problem(text, Cell("dg_capacity_kw"))])
    ac_rt, tank_kwh = inputs.ac_capacity_rt or 0.0, inputs.tank_capacity_kwh or 0.0
    if ac_rt and not inputs.include_chiller:
        warnings.append(
            f"The absorption chiller is excluded (include_chiller), so its {ac_rt:,.1f} RT are left out."
        )
    if tank_kwh and not inputs.include_tank:
        warnings.append(f"The tank is not included (include_tank), so its {tank_kwh:,.1f} kWh are left out.")
    sizes = np.array([inputs.dg_capacity_kw, ac_rt * inputs.include_chiller, tank_kwh * inputs.include_tank])
    return run(objective_for(case), case, sizes, warnings=warnings)


def run(
    objective: Objective,
    case: Case,
    sizes: Floats,
    *,
    message: str = "",
    warnings: Sequence[str] = (),
    search: Search | None = None,
) -> Result:
    """The result for kW, RT and kWh. `case` is the objective's, but for the sizes that it names."""
    inputs = case.inputs
    working = sizes if sizes[0] else 0 * sizes
    steered = objective.years_for(working)
    years = [_run_year(objective, year, working) for year in steered]
    weights = np.array([year.weight for year in objective.years])
    annual: dict[str, Any] = {
        name: _levelized([figures[name] for figures, _ in years], weights) for name in years[0][0]
    }
    annual["boiler_capacity_kw"] = max(figures["boiler_capacity_kw"] for figures, _ in years)
    capital = float(capital_cost(case, sizes[None])[0])
    missing = inputs.tank_initial_fraction * working[2] - years[0][1]["tank_charge"][-1]
    workings = Workings(
        objective.years[0].growth,
        np.array([(figures["annual_cost_baseline"], figures["annual_cost_chp"]) for figures, _ in years]),
        years[0][0]["tank_refill_cost"] / missing if missing > 0 else 0.0,
        weights @ [(flows["generation"] > 0).reshape(-1, 24).sum(axis=0) for _, flows in years],
        search,
    )
    notes = [*investment_cautions.cautions(case, sizes), *warnings, *_tariff_change(objective, sizes[0])]
    notes += investment_cautions.about_the_irr(case, capital, annual, workings.yearly_costs)
    if (rise := annual["co2_chp_tonnes"] - annual["co2_baseline_tonnes"]) >= 0.05:
        notes.append(f"CHP raises CO2 emissions here, by {rise:,.1f} t a year.")
    annual |= appraise(case, capital, annual, workings.yearly_costs)
    bound = objective.highest_saving(working)
    return Result(
        **dict(zip(SIZES, sizes.tolist(), strict=True)),
        **annual,
        annual_saving_bound=bound,
        saving_gap=_gap(annual["annual_cost_baseline"] - annual["annual_cost_chp"], bound),
        message=message,
        warnings=(*notes, *cautions.about_the_case(case)),
        case=case,
        hourly=_hourly(objective, steered[0], years[0][1], working),
        _workings=workings,
    )


def _gap(saving: float, bound: float | None) -> float | None:
    if bound is None:
        return None
    return max(bound - saving, 0.0) / max(abs(bound), abs(saving), 1.0)


def _levelized(values: list[float], weights: Floats) -> float:
    return float(values[0] if min(values) == max(values) else weights @ values)


def _derived(objective: Objective, site: Record, flows: Record) -> tuple[Floats, Floats, Floats]:
    """Each hour's boiler heat, generator fuel and dumped heat."""
    plant = objective.plant
    boiler = site["heating"] - flows["useful_heat"] - flows["tank_out"]
    fuel = (flows["site_fuel"] - boiler * plant.fuel_per_heat) * (flows["generation"] > 0)
    used = flows["chiller"] / plant.ac_cop + flows["useful_heat"] + flows["tank_in"]
    dumped = flows["generation"] / plant.power_heat_ratio - used
    return boiler * (boiler > 0), fuel + 0.0, dumped * (dumped > _NOISE_KW) + 0.0


def _run_year(objective: Objective, year: Year, sizes: Floats) -> tuple[dict[str, float], Record]:
    inputs, plant = objective.case.inputs, objective.plant
    flows, bill = new_record(FLOWS), new_record(BILL)
    before = Costs(*objective.costs(year, objective.without_chp, NO_PLANT, flows, bill)[0])
    used_before = flows["bought"].sum(), flows["site_fuel"].sum()
    prices = objective.with_chp if sizes[0] else objective.without_chp
    after = Costs(*objective.costs(year, prices, sizes[None], flows, bill)[0])
    used_after = flows["bought"].sum() - flows["sold"].sum(), flows["site_fuel"].sum()
    boiler, dg_fuel, dumped = _derived(objective, year.site, flows)
    generated, burned = flows["generation"].sum(), dg_fuel.sum()
    recovered = generated / plant.power_heat_ratio
    heat_used = (
        flows["useful_heat"].sum()
        + flows["chiller"].sum() / plant.ac_cop
        + min(flows["tank_out"].sum(), flows["tank_in"].sum())
    )
    # The site gets one fuel bill, which generator and boiler share by what they burn.
    dg_fuel_cost = after.fuel * min(burned / used_after[1], 1) if burned else 0.0
    om = after.om + after.om_per_kw + after.om_per_plant
    co2, primary = emissions.co2_tonnes(inputs), emissions.primary_energy(inputs)
    figures = {
        "annual_cost_baseline": sum(before),
        "annual_cost_chp": sum(after),
        "baseline_electricity_cost": before.electricity,
        "baseline_fuel_cost": before.fuel,
        "baseline_carbon_cost": before.carbon,
        "chp_system_cost": dg_fuel_cost + om + after.tank_om,
        "chp_electricity_cost": after.electricity + after.standby,
        "chp_boiler_fuel_cost": after.fuel - dg_fuel_cost + after.tank_refill,
        "chp_carbon_cost": after.carbon,
        "dg_fuel_cost": dg_fuel_cost,
        "dg_om_cost": om,
        "tank_om_cost": after.tank_om,
        "tank_refill_cost": after.tank_refill,
        "export_revenue": 0.0 - bill["exports"].sum() * year.growth.electricity_price,
        "thermal_export_revenue": 0.0,
        "dg_hours": np.count_nonzero(flows["generation"]),
        "dg_generation_kwh": generated,
        "dg_heat_kwh": flows["useful_heat"].sum(),
        "ac_cooling_rt_h": flows["chiller"].sum() / KW_PER_RT,
        "boiler_heat_kwh": boiler.sum(),
        "grid_kwh": flows["bought"].sum(),
        "export_kwh": flows["sold"].sum(),
        "tank_heat_kwh": flows["tank_out"].sum(),
        "dg_fuel_kwh": burned,
        "dg_recovered_heat_kwh": recovered,
        "boiler_capacity_kw": boiler.max(),
        "overall_efficiency": (generated + heat_used) / burned if burned else 0.0,
        "heat_dumped_fraction": dumped.sum() / recovered if recovered else 0.0,
        "fuel_kwh": used_after[1],
        "baseline_fuel_kwh": used_before[1],
        "baseline_grid_kwh": used_before[0],
        "co2_baseline_tonnes": co2.of(*used_before),
        "co2_chp_tonnes": co2.of(*used_after),
        "primary_energy_baseline_kwh": primary.of(*used_before),
        "primary_energy_chp_kwh": primary.of(*used_after),
    }
    return {name: float(value) for name, value in figures.items()}, flows


def _tariff_change(objective: Objective, dg_kw: float) -> list[str]:
    """Say how much of the NPV is owed to the CHP tariffs alone."""
    idle = objective.annual_cost(objective.with_chp, NO_PLANT)[0]
    change = objective.finance.per_saving * (objective.baseline - idle)
    if not dg_kw or abs(change) < 1:
        return []
    return [
        f"Moving to the CHP tariffs accounts for {dollars(change)} of the NPV, before the plant has run at all."
    ]


def _hourly(objective: Objective, year: Year, flows: Record, sizes: Floats) -> dict[str, np.ndarray]:
    case, (site, growth, *_) = objective.case, year
    reasons = objective.reasons(year, sizes, flows)
    boiler, dg_fuel, dumped = _derived(objective, site, flows)
    return {
        "month": MONTH.copy(),
        "day": DAY.copy(),
        "day_of_week": np.repeat(case.loads.day_of_week, 24),
        "hour": HOUR.copy(),
        "non_cooling_electric_kw": case.loads.electric_kw * growth.electric,
        "heating_kw": site["heating"],
        "cooling_kw": site["cooling"],
        "baseline_grid_kw": site["total_electric"],
        "energy_price_per_kwh": site["energy_price"],
        "demand_price_per_kw": site["demand_price"],
        "loss_if_running": reasons.loss_if_running,
        "units_running": reasons.units_running,
        "generation_kw": flows["generation"],
        "generator_fuel_kw": dg_fuel,
        "ac_cooling_kw": flows["chiller"],
        "ac_parasitic_kw": (flows["chiller"] > 0) * sizes[1] * case.inputs.ac_parasitic_kw_per_rt,
        "useful_heat_kw": flows["useful_heat"],
        "tank_in_kw": flows["tank_in"],
        "tank_out_kw": flows["tank_out"],
        "tank_charge_kwh": flows["tank_charge"],
        "dumped_heat_kw": dumped,
        "boiler_heat_kw": boiler,
        "grid_kw": flows["bought"],
        "export_kw": flows["sold"],
        "reason": np.array(reasons.generator),
        "chiller_reason": np.array(reasons.chiller),
    }
