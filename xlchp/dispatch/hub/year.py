"""A year of the hub, at given sizes, as a linear programme."""

from typing import NamedTuple

import numpy as np

from xlchp.dispatch.hub.balances import FLOW_NAMES, NOISE_KW, Hours, Setting, Weights
from xlchp.dispatch.hub.bills import Bills, ElectricBill, Guess, Purchases
from xlchp.dispatch.hub.money import BATTERY, BOILER, CHILLER, GENERATOR, TANK, bonus_per_kwh
from xlchp.dispatch.hub.solver import Clock, Solver
from xlchp.dispatch.programme import Programme, Sum
from xlchp.model.calendar import HOURS, MONTH
from xlchp.model.units import KW_PER_RT, Floats, Ints

CAPS = ("grid_max_kw", "fuel_max_kw", "boiler_max_kw")
"""Each can be overstepped at a price, so that the programme always has an answer, and it shows which cap fails."""
_OVERSTEPPING_PRICE, _STRAYING_PRICE = 1e5, 1e2
_TIE_BREAK = 1e-6
"""Dollars per kWh, in no bill, that keep plant idle where running it would gain nothing."""
_WEIGHTS = np.array([1, 1, 0.03, 0.15, 0.1])
"""Roughly how much a unit of each size disturbs the year."""


class _Link(NamedTuple):
    """Hourly variables that are at most `base + rate x` a size."""

    columns: Ints
    size: int
    rate: Floats | float
    base: float


class YearProgramme:
    """The least operating cost or, with no `guess` of the purchases to price, the fewest kWh beyond the caps.

    With `by_peak`, it is instead the fewest kW by which the caps would have to rise.
    """

    def __init__(
        self,
        setting: Setting,
        guess: Guess | None,
        clock: Clock,
        like: "YearProgramme | None" = None,
        by_peak: bool = False,
    ) -> None:
        self.setting, self._programme = setting, Programme()
        self._flows: dict[str, Ints] = {}
        self._links: list[_Link] = []
        self.approximated: set[str] = set()
        self._solved: list[Floats] = []
        self._equipment()
        self._balances()
        if by_peak:
            self._rises = {name: self._rise(name) for name in CAPS if name in self._flows}
        else:
            prices = dict.fromkeys(CAPS, 1.0 if guess is None else _OVERSTEPPING_PRICE)
            self._pay(prices | {"boiler_max_kw": setting.short_boiler_price or prices["boiler_max_kw"]})
        if guess is not None:
            self._prices(guess)
            if guess.held:
                self._hold(guess.purchases)
        self._solver: Solver = Solver(self._programme.matrices(), clock)
        self._solver.start_from(like._solver if like else None, extended=bool(guess and guess.held))
        self.digest = self._solver.matrices.digest()
        del self._programme

    def _flow(
        self,
        name: str,
        upper: Floats | float | None = None,
        size: int | None = None,
        rate: Floats | float = 1.0,
        lower: Floats | float = 0.0,
    ) -> None:
        self._flows[name] = self._programme.variables(HOURS, np.inf if upper is None else upper, lower)
        if size is not None:
            base = self.setting.existing_boiler_kw * (size == BOILER)
            self._links.append(_Link(self._flows[name], size, rate, base))

    def _terms(self, weights: Weights) -> list[tuple[Ints, Floats | float]]:
        """Those of these flows that the hub has. Heat beyond the boiler's size counts as the boiler's."""
        if "boiler" in weights:
            weights = {**weights, "boiler_max_kw": weights["boiler"]}
        return [(self._flows[name], weight) for name, weight in weights.items() if name in self._flows]

    def _pay(self, prices: Weights) -> None:
        for columns, price in self._terms(prices):
            self._programme.pay(Sum.of(columns, price))

    def _equipment(self) -> None:
        inputs, plant, site, high = (
            self.setting.inputs,
            self.setting.plant,
            self.setting.site,
            self.setting.high,
        )
        self._flow("bought", inputs.grid_max_kw, lower=self.setting.least_bought())
        self._flow("boiler", size=BOILER)
        if high[GENERATOR]:
            self._flow("generation", size=GENERATOR, rate=self.setting.capacity())
            if inputs.may_export and inputs.export_max_kw != 0:
                self._flow("sold", inputs.export_max_kw, GENERATOR, self.setting.capacity())
        if high[CHILLER]:
            self._flow("chiller", site["cooling"] + (inputs.cooling_export_max_kw or 0), CHILLER, KW_PER_RT)
        if high[TANK]:
            # No hour can move more than the tank holds. Saying so lets the solver take far longer steps.
            self._flow("tank_in", plant.tank_max_charge_kw, TANK)
            self._flow("tank_out", plant.tank_max_discharge_kw, TANK)
            self._store("tank", TANK, plant.tank_kept_per_hour, 1.0)
        if high[BATTERY]:
            for name in ("battery_in", "battery_out"):
                self._flow(name, None, BATTERY, 1 / inputs.battery_hours)
            self._store("battery", BATTERY, 1.0, inputs.battery_efficiency)
        for name, cap in (
            ("heat_sold", inputs.heat_export_max_kw),
            ("cooling_sold", inputs.cooling_export_max_kw),
        ):
            if cap:
                self._flow(name, cap)
        for name in CAPS[:2]:
            if getattr(inputs, name) is not None:
                self._flow(name)
        if self.setting.existing_boiler_kw < site["heating"].max():
            self._flow("boiler_max_kw")

    def _store(self, name: str, size: int, kept: float, efficiency: float) -> None:
        """The hour before the first is the last, so the year ends where it began."""
        self._flow(f"{name}_charge", size=size)
        charge = self._flows[f"{name}_charge"]
        moved = self._terms({f"{name}_in": -efficiency, f"{name}_out": 1})
        self._programme.rows(
            [(charge, 1), (np.roll(charge, 1), -kept), *moved], 0, 0, self._flows[f"{name}_in"]
        )

    def _balances(self) -> None:
        setting, rows, has = self.setting, self._programme.rows, self._flows.keys()
        inputs, (supplies, load) = setting.inputs, setting.electricity()
        grid = dict.fromkeys(("bought", "grid_max_kw"), inputs.transformer_efficiency)
        rows(self._terms(supplies | grid | {"sold": -1}), load, load, self._flows["bought"])
        for place, (weights, need) in enumerate(setting.heat("chiller" in has, "tank_out" in has)):
            rows(self._terms(weights), low=need, met_by=None if place else self._flows["boiler"])
        if has >= {"chiller", "cooling_sold"}:
            rows(self._terms({"chiller": 1, "cooling_sold": -1}), high=setting.site["cooling"])
        if has >= {"sold", "battery_out"}:
            rows(self._terms({"sold": 1, "generation": -1}), high=0)
        if inputs.fuel_max_kw is not None:
            rows(
                self._terms(setting.burners(own_meter_too=True) | {"fuel_max_kw": -1}),
                high=inputs.fuel_max_kw,
            )

    def _rise(self, cap: str) -> tuple[Ints, Ints]:
        """The cap's largest overstep, and hourly variables held at 0 whose prices show the deciding hours."""
        rise, relief = self._programme.variables(1), self._programme.variables(HOURS, 0.0)
        self._programme.rows([(self._flows[cap], 1), (np.repeat(rise, HOURS), -1), (relief, -1)], high=0)
        self._programme.pay(Sum.of(rise))
        return rise, relief

    def _prices(self, guess: Guess) -> None:
        inputs, rates, growth = self.setting.inputs, self.setting.rates, self.setting.growth
        bills, (electricity, fuel) = Bills(self._programme, guess), self.setting.tariffs
        self.approximated = bills.approximated
        bill = ElectricBill(bills, electricity, self._flows["bought"], self._flows.get("sold"))
        self._programme.pay(bill.total * rates.electricity)
        self._programme.pay(bills.fuel(fuel, self._terms(self.setting.burners())) * rates.fuel)
        burners = self.setting.burners(own_meter_too=True)
        self._pay({name: rate * rates.fuel_carbon_per_kwh for name, rate in burners.items()})
        pumping = inputs.tank_pumping_cost_per_kwh * growth.om_cost
        self._pay(
            {
                "bought": rates.grid_carbon_per_kwh,
                "generation": rates.om_per_kwh + burners["generation"] * rates.own_fuel_per_kwh,
                "tank_in": pumping,
                "tank_out": pumping + rates.tank_om_per_kwh,
                "heat_sold": -inputs.heat_export_price_per_kwh * rates.fuel,
                "cooling_sold": -inputs.cooling_export_price_per_kwh * rates.electricity,
            }
        )
        idle = (
            "generation",
            "chiller",
            "boiler",
            "tank_in",
            "battery_in",
            "sold",
            "heat_sold",
            "cooling_sold",
        )
        self._pay(dict.fromkeys(idle, _TIE_BREAK))
        buying = (
            bill.import_price * rates.electricity + rates.grid_carbon_per_kwh
        ) / inputs.transformer_efficiency
        # A negative price must not pay an electric boiler to make heat only to dump it.
        self._pay({"boiler": np.maximum(-buying, 0) * inputs.electricity_per_heat})
        if inputs.electricity_per_heat and buying.min() < 0:
            self.approximated.add("negative prices under electric heat")
        if "sold" in self._flows:
            extra = bonus_per_kwh(inputs, fuel)[MONTH - 1] * rates.fuel + rates.grid_carbon_per_kwh
            self._pay({"sold": -extra})
            gain = bill.export_price * rates.electricity + extra - buying
            self._one_meter(
                gain, extra - rates.grid_carbon_per_kwh / inputs.transformer_efficiency, bill, guess
            )

    def _hold(self, purchases: Purchases) -> None:
        for name in ("above", "below"):
            self._flow(name)
            self._pay({name: _STRAYING_PRICE})
        efficiency = self.setting.inputs.transformer_efficiency
        net = purchases.bought * efficiency - purchases.sold
        self._programme.rows(
            self._terms({"bought": efficiency, "sold": -1, "above": -1, "below": 1}), net, net
        )

    def _one_meter(self, gain: Floats, off_bill: Floats, bill: ElectricBill, guess: Guess) -> None:
        """Where buying a kWh to sell it would gain, both get the price of the way that the guess flows.

        On a minimum bill the tariff's prices count for nothing, which leaves the part of the gain that is `off_bill`.
        """
        if gain.max() > _TIE_BREAK / 2:
            self.approximated.add("exports that earn more than imports cost")
        if (off_bill := off_bill * bill.has_minimum[MONTH - 1]).max() > _TIE_BREAK / 2:
            self.approximated.add("an export bonus under a minimum bill")
        gain, exporting = np.maximum(gain, off_bill), guess.purchases.sold > 0
        gain, efficiency = gain * (gain > _TIE_BREAK / 2), self.setting.inputs.transformer_efficiency
        self._pay({"bought": gain * exporting * efficiency, "sold": gain * ~exporting})

    def solve(self, sizes: Floats) -> tuple[float, Floats]:
        """The least cost at these sizes, and its slope along each of them."""
        limits = self._solver.matrices.upper
        self._upper, slopes = limits.copy(), np.zeros(len(sizes))
        for columns, size, rate, base in self._links:
            self._upper[columns] = np.minimum(base + rate * sizes[size], limits[columns])
        self._start_near(sizes)
        self._values, cost, self._shadow_prices = self._solver.solve(self._upper)
        self._solved.append(sizes.copy())
        self._solver.remember()
        for columns, size, rate, _ in self._links:
            slopes[size] += (rate * self._shadow_prices[columns])[
                self._upper[columns] < limits[columns]
            ].sum()
        return cost, slopes

    def _start_near(self, sizes: Floats) -> None:
        """A solve takes longer the further the sizes move, and the last ones tried need not be the nearest."""
        distances = [abs(sizes - each) @ _WEIGHTS for each in self._solved]
        if distances and min(distances) < 0.7 * distances[-1]:
            self._solver.go_back(int(np.argmin(distances)))

    def least_rises(self, sizes: Floats) -> dict[str, tuple[float, int]]:
        """For each cap that has to rise, the kW and an hour that needs them. Only for a programme `by_peak`."""
        self.solve(sizes)
        return {
            name: (kw, int(self._shadow_prices[relief].argmin()))
            for name, (rise, relief) in self._rises.items()
            if (kw := self._values[rise].item()) > 100 * NOISE_KW
        }

    def _value(self, name: str) -> Floats:
        values = self._values[self._flows[name]] if name in self._flows else np.zeros(HOURS)
        return np.where(values > NOISE_KW, values, 0.0)

    def hours(self) -> Hours:
        """The last answer, with nothing flowing both ways at once."""
        value = self._value
        if np.minimum(value("battery_in"), value("battery_out")).any():
            self._one_way_battery()
        into_tank = value("tank_in") - value("tank_out")
        # A boiler that falls short is simply bought larger, unless its cap forbids that.
        boiler, over, most = (
            value("boiler") + value("boiler_max_kw"),
            self.over(),
            self.setting.inputs.boiler_max_kw,
        )
        if most is None or boiler.max() <= self.setting.existing_boiler_kw + most:
            over.pop("boiler_max_kw", None)
        flows = {name: value(name) for name in FLOW_NAMES} | {"boiler": boiler}
        flows |= {"tank_in": np.maximum(into_tank, 0), "tank_out": np.maximum(0 - into_tank, 0)}
        return self.setting.metered(flows, over)

    def over(self) -> dict[str, Floats]:
        return {name: self._value(name) for name in CAPS if self._value(name).max() > 100 * NOISE_KW}

    def _one_way_battery(self) -> None:
        """Going both ways burns electricity in the losses. Solve again, each hour held to its main direction."""
        rising = self._value("battery_in") * self.setting.inputs.battery_efficiency > self._value(
            "battery_out"
        )
        upper = self._upper.copy()
        upper[self._flows["battery_out"][rising]] = upper[self._flows["battery_in"][~rising]] = 0
        self._values = self._solver.solve(upper).values
