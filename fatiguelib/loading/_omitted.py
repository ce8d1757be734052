"""Cycles that a step has left out of a table, kept so that their damage can be reported."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fatiguelib._base.arrays import Floats

_RANGE_BINS, _MEAN_BINS = 64, 32
_MOST_EXACT_ROWS = 256


class Omitted(NamedTuple):
    """Cycles that are missing from a table. Those with a negative count stand in their place."""

    cause: str  # "gate", "bins" or "alternation"
    range: Floats
    mean: Floats
    count: Floats  # type: ignore[assignment]

    def mapped(self, factor: float, offset: float) -> Omitted:
        return self._replace(range=self.range * abs(factor), mean=self.mean * factor + offset)


def omitted(cause: str, ranges: Floats, means: Floats, counts: Floats) -> Omitted:
    """Keep many cycles as the averages of narrow bins, but the highest and the lowest exactly."""
    if len(ranges) <= _MOST_EXACT_ROWS:
        return Omitted(cause, ranges, means, counts)
    cell = _bin(ranges, _RANGE_BINS) * _MEAN_BINS + _bin(means, _MEAN_BINS)
    cell[np.argmax(means + ranges / 2)] = _RANGE_BINS * _MEAN_BINS
    cell[np.argmin(means - ranges / 2)] = _RANGE_BINS * _MEAN_BINS + 1
    total = np.bincount(cell, counts).astype(float)
    is_used = total > 0
    span, mean = (np.bincount(cell, counts * each)[is_used] for each in (ranges, means))
    return Omitted(cause, span / total[is_used], mean / total[is_used], total[is_used])


def _bin(values: Floats, bins: int) -> np.ndarray:
    return ((values - values.min()) / (np.ptp(values) or 1) * (bins - 0.5)).astype(np.intp)
