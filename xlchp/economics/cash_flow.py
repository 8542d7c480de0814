"""Escalation, discounting, tax and depreciation (ORNL manual, Appendix A)."""

from typing import NamedTuple, TypeVar

import numpy as np

from xlchp.model.inputs import Inputs
from xlchp.model.tables import Rows
from xlchp.model.timing import SERIES
from xlchp.model.units import Floats

Amount = TypeVar("Amount", float, Floats)

MACRS_15 = (
    np.array([5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95]) / 100
)


def discount_factors(rate: float, years: int) -> Floats:
    """d_n = (1 + rate)^-n for n = 1..years: cash flows fall at year ends."""
    return (1 + rate) ** -np.arange(1.0, years + 1)


def escalation_indices(changes: Floats) -> Floats:
    """f_n for each year, from the changes in years 2 onward; f_1 = 1. Years run down the first axis."""
    return np.cumprod(np.insert(1 + changes, 0, 1, axis=0), axis=0, dtype=np.float64)


def levelize(indices: Floats, rate: float) -> Floats:
    """sum(f_n d_n) / sum(d_n): the constant multiplier with the same present worth."""
    discount = discount_factors(rate, len(indices))
    return np.where((indices == 1).all(axis=0), 1.0, discount @ indices / discount.sum())


def depreciation(years: int) -> Floats:
    """The share of capital written off each year. A shorter horizon writes off the rest in its last."""
    shares = np.zeros(max(years, len(MACRS_15)))
    shares[: len(MACRS_15)] = MACRS_15
    shares[years - 1] = shares[years - 1 :].sum()
    return shares[:years]


def yearly_indices(inputs: Inputs, escalation: Rows) -> Floats:
    """[year, series] over the planning horizon."""
    changes = np.array(escalation[: inputs.horizon_years - 1], dtype=float).reshape(-1, len(SERIES))
    return escalation_indices(changes)


class Growth(NamedTuple):
    """A year's multipliers on year 1, in the order of the Escalation sheet."""

    fuel_price: float
    electricity_price: float
    om_cost: float
    heating: float
    cooling: float
    electric: float


def years_to_simulate(inputs: Inputs, escalation: Rows) -> list[tuple[Growth, float]]:
    """Each year's multipliers, and its weight in the levelized annual figures."""
    indices = yearly_indices(inputs, escalation)
    if inputs.escalation_method == "levelized":
        return [(Growth(*levelize(indices, inputs.discount_rate).tolist()), 1.0)]
    discount = discount_factors(inputs.discount_rate, inputs.horizon_years)
    return [
        (Growth(*row), weight)
        for row, weight in zip(indices.tolist(), (discount / discount.sum()).tolist(), strict=True)
    ]


class Finance(NamedTuple):
    """What a dollar of yearly saving is worth today, and what a dollar of capital costs, both after tax."""

    per_saving: float
    per_capital: float

    @classmethod
    def of(cls, inputs: Inputs) -> "Finance":
        discount = discount_factors(inputs.discount_rate, inputs.horizon_years)
        tax_shield = inputs.tax_rate * float(depreciation(inputs.horizon_years) @ discount)
        return cls((1 - inputs.tax_rate) * float(discount.sum()), 1 - tax_shield)

    def npv(self, saving: Amount, capital: Amount) -> Amount:
        """saving (1 - t) sum(d_n) - capital + t capital sum(macrs_n d_n)."""
        return saving * self.per_saving - capital * self.per_capital
