"""Life under in-phase plane stress by the failure tensor polynomial in fatigue (FTPF)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive, require, scalar_or_array

_CHUNK = 4096  # cycles solved together; their work arrays stay in the processor's cache
_NEWTON_STEPS = 8
_SETTLED = 1e-5  # after a step this small in ln N, the error is about its square
# Beyond this ratio of the two normal exponents, the cross term can make the index fall with N.
_MONOTONIC = 7 + 48**0.5
# The index lies between 3/4 and 4 times the square of the largest normalised stress.
_SURELY_HOLDS, _SURELY_FAILS = 0.49, 1.16
_GRIDS, _GRID_POINTS = 7, 129  # each grid narrows ln N by 128, and seven reach rounding


def ftpf_life(
    amplitudes: Sequence[ArrayLike],
    coefficients: Sequence[ArrayLike],
    exponents: Sequence[ArrayLike],
) -> Any:
    """Predict a multiaxial life by the failure tensor polynomial in fatigue (FTPF).

    The life is the least N at which (σ1/X)² + (σ2/Y)² − σ1σ2/(XY) + (τ12/S)² reaches 1. Each
    argument is a triple for (σ1, σ2, τ12), of numbers or of arrays that broadcast.

    Parameters
    ----------
    amplitudes : triple of array_like
        The stress amplitudes in MPa. Give σ1 and σ2 opposite signs if they are in antiphase.
    coefficients, exponents : triple of array_like
        The strengths X, Y and S are coefficient·N^exponent, as amplitudes in MPa at each
        component's stress ratio. The exponents are negative.

    Returns
    -------
    float or numpy.ndarray
        The life in cycles: infinite without load, and never below one.

    Notes
    -----
    The criterion is due to Philippidis and Vassilopoulos (1999).

    Examples
    --------
    >>> from fatiguelib.composites import ftpf_life
    >>> round(ftpf_life((100, 0, 0), (1000, 100, 50), (-0.2, -0.1, -0.1)))
    100000
    """
    amplitudes = _triple("amplitudes", amplitudes, finite)
    coefficients = _triple("coefficients", coefficients, positive)
    exponents = _triple("exponents", exponents, finite)
    for exponent in exponents:
        require("exponents", exponent, np.less(exponent, 0), "negative (strength falls with N)")
    arrays = np.broadcast_arrays(*amplitudes, *coefficients, *exponents)
    columns = [array.reshape(-1) for array in arrays]
    life = np.empty(arrays[0].size)
    with np.errstate(all="ignore"):
        for first in range(0, life.size, _CHUNK):
            part = slice(first, first + _CHUNK)
            rows = np.array([column[part] for column in columns])
            stresses, strengths, slopes = rows[:3], rows[3:6], rows[6:]
            log_life = _log_life(stresses / strengths, -slopes)
            life[part] = np.exp(np.maximum(log_life, 0))
    return scalar_or_array(life.reshape(arrays[0].shape))


def _triple(
    name: str, values: Sequence[ArrayLike], check: Callable[[str, ArrayLike], Floats]
) -> list[Floats]:
    if not hasattr(values, "__len__") or len(values) != 3:
        raise ValueError(f"{name} must have three entries, for the directions 1, 2 and 6")
    return [check(name, value) for value in values]


def _log_life(loads: Floats, rates: Floats) -> Floats:
    """ln N, where each normalised stress is load·exp(rate·ln N).

    ln(index) is nearly straight in ln N, so Newton's method needs three or four steps from the
    life of the worst component alone.
    """
    logs = np.log(np.abs(loads))
    alone = (-logs / rates).min(axis=0)
    phase = np.sign(loads[0] * loads[1])
    both = rates[0] + rates[1]
    x = np.where(np.isfinite(alone), alone, 0)
    for _ in range(_NEWTON_STEPS):
        terms = np.exp(rates * x + logs)  # the normalised stresses; reused in place for speed
        cross = phase * terms[0] * terms[1]
        terms *= terms
        index = terms.sum(axis=0) - cross
        terms *= rates
        derivative = 2 * terms.sum(axis=0) - both * cross
        step = np.log(index) * index / derivative
        x -= step
        if not (np.abs(step) > _SETTLED).any():
            break
    spread = rates[0] / rates[1]
    folded = (phase > 0) & ((spread > _MONOTONIC) | (spread < 1 / _MONOTONIC))
    unloaded = np.isinf(alone)
    settled = np.abs(step) <= _SETTLED
    doubtful = (folded | ~settled) & ~unloaded
    if doubtful.any():
        x[doubtful] = _first_crossing(logs[:, doubtful], rates[:, doubtful], phase[doubtful])
    x[unloaded] = np.inf
    return x


def _first_crossing(logs: Floats, rates: Floats, phase: Floats) -> Floats:
    """The slow, sure way: scan for the first N ≥ 1 with index ≥ 1, on ever finer grids."""

    def log_life_at(largest_stress: float) -> Floats:
        each = (np.log(largest_stress) - logs) / rates
        return np.maximum(each.min(axis=0), 0)

    low, high = log_life_at(_SURELY_HOLDS), log_life_at(_SURELY_FAILS)
    columns = np.arange(low.size)
    for _ in range(_GRIDS):
        grid = low + (high - low) * np.linspace(0, 1, _GRID_POINTS)[:, None]
        u, v, w = np.exp(rates[:, None] * grid + logs[:, None])
        failed = ~(u * u + v * v - phase * u * v + w * w < 1)
        failed[-1] = True
        first = failed.argmax(axis=0)
        low, high = grid[np.maximum(first - 1, 0), columns], grid[first, columns]
    return high
