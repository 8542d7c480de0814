"""Table 2 of Wheeley, Mago and Luck (2011), as printed; None is its N/A.

The boiler's figures are not printed. Here each price is the steam's value per MMBtu delivered, worked back from the
steam saving. Case 3's capacity is its installed cost over its rate, because 15.45 MW is rounded.
"""

_COMMON = {
    "availability": 0.8,
    "horizon_years": 10,
    "discount_rate": 0.15,
    "tax_credit": 0.1,
    "boiler_efficiency": 1,
}
_INPUTS = {
    "capacity_kw": (3463, 630, 15_452, 5700),
    "cost_per_kw": (2900, 2900, 1100, 1313),
    "installed_cost": (None, 2_661_820, None, None),
    "operating_hours": (6864, 2750, 7008, 8760),
    "om_cost_per_kwh": (0.008, 0.008, 0.008, 0),
    "lost_revenue": (None, 118_800, None, None),
    "fuel_price": (21, 0, 4.51, 4.421),
    "fuel_per_hour": (25.8, 4.5, 312.7, 61),
    "electricity_price": (0.0825888, 0.05497, 0.0732886, 0.061793),
    "steam_lb_per_h": (156_200, 27_222, 22_000, 18_500),
    "boiler_fuel_price_per_mmbtu": (4.667, 1.777, 4.51, 5.2012),
    "gained_revenue": (None, 97_092, None, None),
}
CASES = [
    _COMMON | {name: row[index] for name, row in _INPUTS.items() if row[index] is not None}
    for index in range(4)
]
STEPS = {
    "installed_cost": (10_042_700, 2_661_820, 16_997_200, 7_484_100),
    "production_kwh": (19_016e3, 1386e3, 86_630e3, 39_945e3),
    "om_cost": (152_128, 11_088, 693_040, 0),
    "operating_cost": (3_127_260, 129_888, 8_599_617, 1_889_924),
    "chp_cost_per_kwh": (0.16445, 0.09371, 0.09927, 0.047312),
    "electric_saving": (-1_556_674, -53_693, -2_250_771, 578_434),
    "steam_mmbtu": (858_602, 59_949, 123_467, 129_780),
    "steam_saving": (4_007_096, 106_531, 556_835, 675_011),
    "annual_saving": (2_450_421, 149_929, -1_693_935, 1_253_445),
    "npv": (3_259_668, -1_643_176, None, -444_937),
}
PAYBACKS = (3.69, 15.98, None, 5.37)
IRRS = (0.2394, None, None, 0.1324)
POWER_HEAT_RATIOS = (0.074, 0.401, 1.717, 1.842)
"""Table 1."""
