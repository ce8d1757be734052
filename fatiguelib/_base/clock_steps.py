"""Finds where the clock of a record runs backwards, and where the logger paused."""

from typing import NamedTuple

import numpy as np

from fatiguelib._base.arrays import Floats

_STRETCH = 1 << 16  # samples
_EVEN_STEP, _GAP = 2, 8  # in usual steps of the clock
_NEARLY_ALL = 0.9


class OddSteps(NamedTuple):
    """The steps that go back or leap, each with the row at which it ends."""

    rows: np.ndarray
    steps: Floats
    is_gap: np.ndarray
    usual: float


def odd_steps(time: Floats) -> OddSteps:
    early = np.diff(time[:_STRETCH])
    if len(early) < 3:
        return OddSteps(np.empty(0, int), np.empty(0), np.empty(0, bool), np.inf)
    early = np.abs(early[(early != 0) & ~np.isnan(early)])
    usual = float(np.quantile(early, 0.25, method="lower")) if len(early) else np.inf
    found = []
    for start in range(0, len(time) - 1, _STRETCH):  # in stretches, which spares memory
        steps = np.diff(time[start : start + _STRETCH + 1])
        found.append(start + 1 + np.flatnonzero((steps < 0) | (steps > _GAP * usual)))
    rows = np.concatenate(found)
    steps = time[rows] - time[rows - 1]
    # Turning points and a solver's output are uneven by nature, so their gaps prove nothing.
    is_even_or_gap = (early < _EVEN_STEP * usual) | (early > _GAP * usual)
    is_even = is_even_or_gap.sum() >= _NEARLY_ALL * len(early)
    return OddSteps(rows, steps, (steps > 0) & is_even, usual)
