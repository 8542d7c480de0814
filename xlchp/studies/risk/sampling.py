"""Seeded draws: a Latin hypercube, in which each input has a random stream of its own."""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from xlchp.model.case import Case
from xlchp.model.factors import FACTORS, VARIABLES, varied
from xlchp.model.problems import Cell, InputError, Problem
from xlchp.model.uncertainty import Uncertain, value_text
from xlchp.model.units import Floats, Ints


class Sample(NamedTuple):
    """Each input's values, and the seed of each draw's outages."""

    values: dict[str, Floats]
    seeds: Ints

    def draw(self, index: int) -> dict[str, float]:
        return {name: values[index].item() for name, values in self.values.items()}

    def part(self, chosen: Ints) -> "Sample":
        return Sample({name: values[chosen] for name, values in self.values.items()}, self.seeds[chosen])


def sample(uncertain: Sequence[Uncertain], count: int, seed: int) -> Sample:
    values = {}
    for entry in uncertain:
        random = _stream(seed, entry.name)
        values[entry.name] = quantiles(entry, (random.permutation(count) + random.random(count)) / count)
    return Sample(values, outage_seeds(count, seed))


def outage_seeds(count: int, seed: int) -> Ints:
    return _stream(seed, "outages").integers(0, 2**32, count)


def _stream(seed: int, name: str) -> np.random.Generator:
    """Keyed by name, so that adding or moving a row leaves the other inputs' draws as they were."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def quantiles(entry: Uncertain, shares: Floats) -> Floats:
    """The values that these shares of draws fall below. A whole number stands for half a unit either side."""
    whole = VARIABLES[entry.name].whole
    low, high, middle = entry.low - 0.5 * whole, entry.high + 0.5 * whole, entry.likeliest or 0.0
    if entry.distribution == "uniform" or low == high:
        values = low + shares * (high - low)
    elif entry.distribution == "triangular":
        rising = low + np.sqrt(shares * (high - low) * (middle - low))
        falling = high - np.sqrt((1 - shares) * (high - low) * (high - middle))
        values = np.where(shares * (high - low) < middle - low, rising, falling)
    elif not entry.deviation:
        values = np.full(len(shares), middle)
    else:
        from scipy.special import ndtr, ndtri

        first, last = ndtr((np.array([low, high]) - middle) / entry.deviation)
        values = middle + entry.deviation * ndtri(first + shares * (last - first))
    if whole:
        return np.clip(np.rint(values), entry.low, entry.high).astype(int)
    return np.clip(values, entry.low, entry.high)


def share_cut_off(entry: Uncertain) -> float:
    """How much of a normal distribution lies outside the input's valid range, where the user set no cut-off."""
    if not entry.deviation:
        return 0.0
    from scipy.special import ndtr

    field, middle = VARIABLES[entry.name], entry.likeliest or 0.0
    ends = ((entry.low, field.low), (entry.high, field.high))
    reaches = [abs(end - middle) + 0.5 * field.whole for end, limit in ends if end == limit]
    return float(sum(ndtr(-reach / entry.deviation) for reach in reaches))


def check_extremes(case: Case, uncertain: Sequence[Uncertain], drawn: Sample) -> None:
    """Draws skip the checks of a case, so put their extremes through them: singly, in pairs and all together."""
    ends = {name: (values.min().item(), values.max().item()) for name, values in drawn.values.items()}
    cells = {entry.name: entry.cell for entry in uncertain}
    for values in _corners(ends):
        checked(case, values, cells[next(reversed(values))])


def _corners(ends: Mapping[str, tuple[float, float]]) -> Iterator[dict[str, float]]:
    inputs = [name for name in ends if name not in FACTORS]
    groups: Iterable[tuple[str, ...]] = (*combinations(ends, 1), *combinations(inputs, 2))
    for names in groups:
        for values in product(*(ends[name] for name in names)):
            yield dict(zip(names, values, strict=True))
    if len(ends) > 1:
        yield from ({name: pair[side] for name, pair in ends.items()} for side in (0, 1))


def checked(case: Case, values: Mapping[str, float], cell: Cell) -> Case:
    """The varied case. If it breaks a rule, the blame goes to the row at `cell`."""
    try:
        return varied(case, values)
    except InputError as error:
        given = " and ".join(f"{name} at {value_text(name, value)}" for name, value in values.items())
        text = f"The case cannot have {given}, so narrow that range. The rule: {error.problems[0].text}"
        raise InputError([Problem(text, cell)]) from None
