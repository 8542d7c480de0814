"""The ORNL method in plain numpy, written from docs/method.md. It shares no calculation with xlchp.

The tests hold the kernels against it, and the benchmarks use one of its years as their unit of time.
"""

from types import SimpleNamespace

import numpy as np

BTU = 3412.14163
RT = 12_000 / BTU
MACRS = [5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95]
CURVES = {
    "recip": [-0.508, 1.0214, 0.4866],
    "gas_turbine": [-0.4821, 1.1542, 0.3279],
    "fuel_cell": [0.9896, -2.4204, 1.9439, 0.4869],
    "constant": [1.0],
}
MONTH = np.repeat(np.arange(12), np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) * 24)
HOUR = np.arange(8760) % 24


def hourly_tariff(case, prefix):
    """Energy price and demand price by hour, and (price, hours) for each month's demand blocks."""
    if case.tables[prefix + "energy_pattern"][0][0] is None:
        prefix = ""
    rates = [name for name in case.tables if name.endswith(("_pattern", "_1", "_2", "weekend_prices"))]
    table = {name: np.array(case.tables[name], dtype=float) for name in rates}
    weekend = np.repeat(case.loads.day_of_week > 5, 24)
    energy, demand, blocks = np.zeros(8760), np.zeros(8760), []
    for month in range(12):
        now = month == MONTH
        pattern = int(table[prefix + "energy_pattern"][month, 0])
        weekday_prices = table[f"{prefix}energy_prices_{pattern}"][:, 0]
        weekend_prices = np.nan_to_num(
            table[prefix + "weekend_prices"][:, pattern - 1], nan=weekday_prices.min()
        )
        energy[now] = np.where(weekend, weekend_prices[HOUR], weekday_prices[HOUR])[now]
        prices = np.nan_to_num(
            table[f"{prefix}demand_prices_{int(table[prefix + 'demand_pattern'][month, 0])}"]
        )
        for block in np.flatnonzero(prices.any(axis=0)):
            hours = np.flatnonzero(now & np.where(weekend, block == 2, prices[HOUR, block] > 0))
            demand[hours] += prices[:, block].max()
            blocks.append((prices[:, block].max(), hours))
    return energy, demand, blocks


class Year:
    """One year at given multipliers (fuel, electricity, O&M, heat, cool, electric load)."""

    def __init__(self, case, growth):
        self.i = i = case.inputs
        fuel, self.power, om, heat, cool, electric = growth
        loads = case.loads
        self.E, self.H, self.C = (
            loads.electric_kw * electric,
            loads.heating_kw * heat,
            loads.cooling_kw * cool,
        )
        self.D = self.E + self.C / i.chiller_cop
        self.om = i.om_cost_per_kwh * om
        energy, _, blocks = hourly_tariff(case, "")
        boiler = self.H.sum() / i.boiler_efficiency * i.fuel_price_per_mmbtu * fuel * BTU / 1e6
        self.baseline = (energy @ self.D + sum(p * self.D[h].max() for p, h in blocks)) * self.power + boiler
        energy, demand, self.blocks = hourly_tariff(case, "chp_")
        self.r, self.rd = energy * self.power, demand * self.power
        price = i.fuel_price_per_mmbtu if i.chp_fuel_price_per_mmbtu is None else i.chp_fuel_price_per_mmbtu
        self.rg = price * fuel * BTU / 1e6
        schedule = np.array(case.tables["op_schedule"])
        self.scheduled = (
            np.where(np.repeat(loads.day_of_week > 5, 24), schedule[HOUR, 0], schedule[HOUR, 1]) == 1
        )

    def generate(self, M, G):
        unit = G / self.i.dg_units
        g = np.minimum(M, G)
        n = np.ceil(g / unit - 1e-11)
        low = g < n * unit * self.i.dg_min_output - 1e-11
        n = n - low
        return np.where(low, n * unit, g), n

    def decide(self, G, A, allowed):
        """Steps 1 to 8, with the chiller off wherever it is not allowed."""
        i, E, H, C, D = self.i, self.E, self.H, self.C, self.D
        theta, cop = i.power_heat_ratio, i.chiller_cop
        R = np.where(i.ac_cop * self.r / cop > self.rg / i.boiler_efficiency, 0, H)
        P = i.ac_parasitic_kw_per_rt * A / RT
        short = (C - ((E + P) / theta - R) * i.ac_cop) / cop / (1 + i.ac_cop / (theta * cop))
        g, n = self.generate(E + P + np.maximum(short, (C - np.minimum(C, A)) / cop), G)
        a = np.minimum(np.minimum(C, A), (g / theta - R) * i.ac_cop)
        on = allowed & (a > 0) & (a >= i.ac_min_output * A)
        g_off, n_off = self.generate(D, G)
        g, n, a = np.where(on, g, g_off), np.where(on, n, n_off), np.where(on, a, 0)
        h = np.clip(g / theta - a / i.ac_cop, 0, H)
        s = E + P * on + (C - a) / cop - g
        x = g / (np.maximum(n, 1) * G / i.dg_units)
        fuel = g / (i.dg_efficiency * np.polyval(CURVES[i.prime_mover], x))
        loss = (fuel - h / i.boiler_efficiency) * self.rg + g * self.om - (D - s) * self.r
        run = self.scheduled if i.strategy == "schedule" else (loss < 0) | ((D - s) * self.rd > loss)
        return SimpleNamespace(g=g * run, a=a * run, h=h * run, fuel=fuel * run, s=np.where(run, s, D))

    def run(self, dg_kw, ac_rt):
        """The year's flows, with its `cost`."""
        on = self.decide(dg_kw, ac_rt * RT, True).a > 0
        starts = on[:-3] & on[1:-2] & on[2:-1] & on[3:]
        keep = np.zeros(8760, dtype=bool)
        for offset in range(4):
            keep[offset : offset + len(starts)] |= starts
        f = self.decide(dg_kw, ac_rt * RT, keep)
        monthly = sum(p * f.s[h].max() for p, h in self.blocks) + 12 * self.i.standby_per_kw_month * dg_kw
        fuel = f.fuel.sum() + (self.H - f.h).sum() / self.i.boiler_efficiency
        f.cost = (self.r * f.s).sum() + monthly * self.power + fuel * self.rg + f.g.sum() * self.om
        return f


def discounts(case):
    return np.array([(1 + case.inputs.discount_rate) ** -n for n in range(1, case.inputs.horizon_years + 1)])


def indices(case):
    rows = [np.ones(6)]
    for change in case.tables["escalation"][: case.inputs.horizon_years - 1]:
        rows.append(rows[-1] * (1 + np.array(change)))
    return np.array(rows)


def levelized_year(case):
    return Year(case, discounts(case) @ indices(case) / discounts(case).sum())


def npv(case, dg_kw, ac_rt):
    i, d = case.inputs, discounts(case)
    years = (
        [Year(case, row) for row in indices(case)]
        if i.escalation_method == "yearly"
        else [levelized_year(case)]
    )
    savings = np.array([year.baseline - year.run(dg_kw, ac_rt).cost for year in years])
    capital = dg_kw * i.dg_cost_per_kw + ac_rt * i.ac_cost_per_rt
    written_off = ([*MACRS, *[0] * 40])[: i.horizon_years]
    written_off[-1] += 100 - sum(written_off)
    return (savings * d).sum() * (1 - i.tax_rate) - capital + i.tax_rate * capital * (d @ written_off) / 100
