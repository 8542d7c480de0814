"""What the least-cost kernels take and give."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlchp.dispatch.plant.generator import Generator
from xlchp.dispatch.plant.records import Installed, Plant
from xlchp.economics.billing.packed import SLOTS
from xlchp.jit import Record, numbers
from xlchp.model.calendar import DAYS, DAYS_IN_MONTH, FIRST_DAY_OF_MONTH, HOURS
from xlchp.model.tariffs.full_tariff import MOST_PERIODS, MOST_TIERS

WINDOWS = MOST_PERIODS + 1
"""A month's sets of hours whose peak is billed. The first is always the whole month."""
SPANS, MONTHS = 12 + DAYS, slice(12)
"""The stretches of time that have peaks of their own: the months, then the days."""
MONTH_OF_SPAN = np.concatenate([np.arange(12), np.repeat(np.arange(12), DAYS_IN_MONTH)])
HOURS_OF_SPAN = 24 * np.array([*pairwise(FIRST_DAY_OF_MONTH), *pairwise(range(DAYS + 1))], dtype=np.int64)
STEPS = 2 * MOST_TIERS + 3
MARGINS = 256
NOISE_KW = 1e-7


class Point(NamedTuple):
    """A way to run for an hour. `grid` is negative for an export, and `chiller` is the heat that it takes."""

    cost: float
    grid: float
    generation: float
    chiller: float


COST, GRID, GENERATION, CHILLER = range(len(Point._fields))


class Conditions(NamedTuple):
    """An hour's loads, prices and generator. `chiller_most` is the most heat that the chiller could take.

    `fuel` is the boiler's price and `dg_fuel` the generator's. `least_grid` is minus infinity if it may export.
    """

    heating: float
    hot_water: float
    load: float
    least_grid: float
    chiller_most: float
    buy: float
    sell: float
    fuel: float
    dg_fuel: float
    om: float
    generator: Generator


class Offer(NamedTuple):
    """What the tank offers an hour: so much heat at one price, and so much room at another."""

    drawn: float
    draw_price: float
    stored: float
    store_price: float


class Use(NamedTuple):
    """A use for so much heat, and what each kW of it saves in dollars and in electricity."""

    heat: float
    value: float
    saves: float


class Line(NamedTuple):
    """Operating points from `low` to `high` kW of output. Their costs lack the generator's fuel."""

    at_zero: Point
    per_kw: Point
    low: float
    high: float


BATCH_HOURS = 72
BATCH = np.dtype(
    [
        *numbers("hour", shape=(len(Conditions._fields) - 1, BATCH_HOURS)),
        *numbers("generator", "use", shape=(3, BATCH_HOURS)),
        *numbers("offer", "found", "best", "start", "at_zero", "per_kw", shape=(4, BATCH_HOURS)),
        *numbers("uses", shape=(4, len(Use._fields), BATCH_HOURS)),
        *numbers("cap", "heat", "buy", "limit", "low", "high", "place", shape=(BATCH_HOURS,)),
        *numbers("level_cost", "level_share", shape=(BATCH_HOURS,)),
        *((name, np.int64, (BATCH_HOURS,)) for name in ("index", "level_below")),
    ]
)
"""Each hour's conditions, offer and cap, the point `found` for it, and workings. A tuple takes a row for each field.

The `level_` fields are for the levels of the tank's charge in one hour.
"""

MACHINE = np.dtype(
    [
        *numbers(*(name for name in dict.fromkeys(Plant._fields + Installed._fields) if name != "part_load")),
        *numbers("part_load", shape=(4,)),
        *numbers("fuel_factor", "least_fuel_factor"),
        *numbers("chiller_least", "chiller_most", "chiller_saves", "pumps_kw", "least_grid", "two_grades"),
        *numbers("tank_start", "most_in", "most_out"),
        *numbers("lowest_margin", "margins_per_unit"),
        *numbers("load_at_margin", shape=(MARGINS + 1,)),
    ]
)
"""A `Plant`, its `Installed` sizes, and what follows from them. Chiller figures are in the heat that drives it.

The heat rate is multiplied by `fuel_factor`, which is 1 but in the bound; no load gets under `least_fuel_factor`.
"""

PRICES = np.dtype(
    [
        *numbers("buy", "sell", "fuel", "heat", shape=(HOURS,)),
        *numbers("demand_index", "per_peak", "per_billing_kw", "floor_kw", "ceiling_kw", shape=(12,)),
        *numbers("tank_om", "refill"),
        ("heat_is_traded", np.int64),
    ]
)
"""The tariffs, linearised and escalated. If `heat_is_traded`, each hour may buy or sell tank heat at `heat`."""

DEMAND = np.dtype(
    [
        ("slot", np.int64, (HOURS,)),
        ("table", np.int64, (SPANS,)),
        ("windows", np.int64, (24,)),
        ("overlap", np.int64, (24,)),
        ("covers", np.uint8, (24, WINDOWS, SLOTS)),
        ("steps", np.int64, (24, WINDOWS)),
        *numbers("step_kw", "step_price", "step_ratcheted", shape=(24, WINDOWS, STEPS)),
        *numbers("dearest", shape=(24,)),
        *numbers("ratchet", shape=(12, 12)),
        ("ratcheted", np.int64, (12,)),
    ]
)
"""Demand charges, in a table for each month and then one for each month's days.

At each step's kW the price changes by so much, on the ratcheted peak or the window's own. `ratcheted` is the window
that the ratchet binds.
"""

WORK = np.dtype(
    [
        *numbers("free", "capped", shape=(HOURS, 2, len(Point._fields))),
        *numbers("capped_at", "cost", "grid", "hour_caps", shape=(HOURS, 2)),
        *numbers("stopped", "draw", shape=(HOURS,)),
        *numbers("lowest", "highest", "caps", shape=(SPANS, WINDOWS)),
        *numbers("slot_caps", "slot_peaks", shape=(SLOTS,)),
        *numbers("peaks", shape=(WINDOWS,)),
        *numbers("least", "tolerance", shape=(SPANS,)),
        *numbers("month_bound", shape=(12,)),
        ("days_capped", np.bool_),
        *((name, np.uint8, (HOURS,)) for name in ("available", "chiller_on", "came_from")),
    ]
)
"""Working memory. `capped` is the last point found under a cap.

Axes of two are for the chiller off and on, but that of `hour_caps` is for the month's cap and the day's.
"""


class Model(NamedTuple):
    """One plant's year at linear prices."""

    site: Record
    machine: Record
    prices: Record
    demand: Record
    work: Record
    batch: Record
