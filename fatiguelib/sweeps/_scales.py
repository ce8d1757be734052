"""Decides how parameters and results lie on an axis."""

import numbers
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.display import cell_text

_LOG_SPAN = 30  # results that span this factor get a log axis
_LOG_FACTOR_SPAN = 20  # and so may a parameter that spans this one
_FEWEST_SCATTERED = 5
_BINS = 5  # into which a scattered parameter's values are grouped
_LARGEST = 1e150  # matplotlib's tick arithmetic overflows well before a float does
_LINE_LETTERS = 36  # about what fits along the side of a panel
_UNIT = re.compile(r"\b(MPa|GPa|mm|Hz|degrees|cycles)\b")


def label(text: Any, longest: int = 40) -> str:
    """Text that matplotlib draws as it is: on one line, and never as a formula."""
    line = " ".join(str(text).split()) or '""'
    short = line if len(line) <= longest else f"…{line[1 - longest :]}"
    return short.replace("$", r"\$")


def _is_number(value: Any) -> bool:
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return is_real and abs(value) < _LARGEST


def _short_names(values: Floats) -> list[str]:
    """With as few digits as tell the values apart."""
    for digits in (4, 7, 10, 17):
        names = [cell_text(value, digits) for value in values]
        if len(set(names)) == len(names):
            break
    return names


def _with_unit(name: str, description: str) -> str:
    """The unit is the whole of a parameter's description, or follows its last comma."""
    _, comma, ending = description.rpartition(",")
    unit = _UNIT.search(ending) if comma else _UNIT.fullmatch(ending)
    return f"{name} ({unit[0]})" if unit else name


class Factor:
    """A swept parameter: its distinct values, and which of them each case has."""

    def __init__(self, name: str, values: Sequence[Any], description: str = "") -> None:
        self.name, self.title = name, label(_with_unit(name, description))
        self.is_number = all(map(_is_number, values))
        self.is_whole = all(isinstance(value, int) for value in values)
        self.is_seed = "seed" in name
        if self.is_number:
            self.positions, self.codes = np.unique(np.array(values, float), return_inverse=True)
            self.names = _short_names(self.positions)
        else:
            self.codes, levels = pd.factorize(np.array([str(value) for value in values], object))
            self.positions = np.arange(len(levels), dtype=float)
            self.names = [label(level, 22) for level in levels]
        self.count = len(self.positions)
        self.is_scattered = False

    @property
    def is_log(self) -> bool:
        """Whether the values are wide apart, and spaced more by ratios than by steps."""
        low, high = self.positions[0], self.positions[-1]
        if not self.is_number or self.is_seed or self.count < 3:
            return False
        if low <= 0 or high < _LOG_FACTOR_SPAN * low:
            return False
        log_median = np.log(np.median(self.positions))
        above_geometric_mean = log_median - np.log(low * high) / 2
        below_mean = np.log((low + high) / 2) - log_median
        return bool(above_geometric_mean < below_mean)

    def is_crossed_with(self, other: "Factor") -> bool:
        """Whether at least half of the pairs of their values occur."""
        pairs = np.unique(self.codes * other.count + other.codes)
        return len(pairs) >= self.count * other.count / 2


def mark_scattered(factors: Sequence[Factor]) -> None:
    """Note the numbers that are not crossed with some other parameter, as in a hypercube."""
    for factor in factors:
        if factor.is_number and factor.count >= _FEWEST_SCATTERED:
            others = [other for other in factors if other is not factor]
            factor.is_scattered = not all(map(factor.is_crossed_with, others))


class Response:
    """A result of every case that ran."""

    def __init__(self, name: str, values: Sequence[float]) -> None:
        self.values = np.array(values, float)
        self.title = textwrap.fill(label(name, 3 * _LINE_LETTERS), _LINE_LETTERS)
        finite = self.values[np.abs(self.values) < _LARGEST]
        positive = finite[finite > 1 / _LARGEST]
        span = positive.max() / positive.min() if len(positive) else 0
        # A log axis hides zeros, so with any of those it must gain much more.
        wanted = _LOG_SPAN if len(positive) == len(finite) else _LOG_SPAN**3
        self.is_log = bool(span >= wanted and finite.min() >= 0)
        self.left_out = int(np.isnan(self.on_scale(self.values)).sum())
        self.off_scale = "infinite or not a number"
        if self.is_log:
            self.off_scale = f"zero, {self.off_scale}"

    def on_scale(self, values: Any) -> Floats:
        """`values` with NaN for those that the axis cannot show."""
        array = np.asarray(values, float)
        least = 1 / _LARGEST if self.is_log else -_LARGEST
        return np.where((array > least) & (array < _LARGEST), array, np.nan)

    def influence(self, factor: Factor) -> float:
        """The share of the variance of the result's ranks that this parameter alone explains."""
        ranks = pd.Series(self.values).rank()
        groups = factor.codes
        if factor.is_scattered:
            groups = factor.codes * _BINS // factor.count
        explained = ranks.groupby(groups).transform("mean").var()
        return float(explained / ranks.var()) if ranks.var() > 0 else 0.0
