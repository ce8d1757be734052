"""A long table of cycles in bins, for the checks that need many trials of it."""

import numpy as np

from fatiguelib._base.arrays import Flags, Floats, Indices
from fatiguelib.loading import Cycles

MOST_EXACT_ROWS = 400
_RANGE_BINS, _MEAN_BINS = 64, 24


def condensed(cycles: Cycles, broken: Flags) -> Cycles:
    """Average cycles within narrow bins of range and mean, in the order of their first acting."""
    acts = cycles.count > 0
    spans, means, counts = cycles.range[acts], cycles.mean[acts], cycles.count[acts]
    if not acts.any():
        return Cycles([], [], [])
    cell = _bin_of(spans, _RANGE_BINS) * _MEAN_BINS + _bin_of(means, _MEAN_BINS)
    key = 2 * cell + broken[acts]  # a cycle that breaks the material is never averaged with others
    _, first, member = np.unique(key.astype(np.int16), return_index=True, return_inverse=True)
    count = np.bincount(member, counts)
    span = np.bincount(member, counts * spans) / count
    mean = np.bincount(member, counts * means) / count
    return Cycles(span, mean, count)[np.argsort(first)]


def _bin_of(values: Floats, bins: int) -> Indices:
    return ((values - values.min()) / (np.ptp(values) or 1) * (bins - 0.5)).astype(int)
