"""Load histories: checking, reducing and making them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats, finite, floats, non_negative, plain, whole_number
from fatiguelib.loading._counting_loops import find_reversals

Positions = NDArray[np.int64]

BLOCK = 65_536  # samples at a time, so that their turning points stay in the processor's cache


def as_samples(signal: ArrayLike) -> NDArray[Any]:
    """`signal` as a flat array of real numbers, not copied if it is one already."""
    samples = plain("signal", signal)
    if samples.dtype.kind in "cmM":
        raise ValueError(f"signal must be real numbers, but has type {samples.dtype}")
    if samples.dtype.kind not in "fiub":
        samples = floats("signal", signal)
    if samples.ndim == 2 and samples.shape[1] == 1:
        return samples[:, 0]
    if samples.ndim != 1:
        raise ValueError(
            f"signal must be one flat series of samples, but has shape {samples.shape}; "
            "pass one channel at a time"
        )
    return samples


def require_finite(samples: NDArray[Any], offset: int = 0) -> None:
    valid = np.isfinite(samples)
    if not valid.all():
        first = int(np.argmin(valid))
        raise ValueError(
            f"signal must be finite, but is {samples[first]} at position {offset + first}; "
            "fill or cut out the gap first"
        )


class Turns(NamedTuple):
    """Turning points: peaks and valleys in turn."""

    values: Floats
    positions: Positions
    first_is_peak: bool


class Reversals:
    """Finds the turning points of a signal that arrives in pieces."""

    def __init__(self) -> None:
        self.samples = 0
        self._last = 0.0
        self._rising = False
        self._has_moved = False

    def scan(self, samples: NDArray[Any], job: int) -> Iterator[Turns]:
        """Yield the new turning points, a block at a time. Each yield reuses the arrays."""
        values = np.empty(min(BLOCK, len(samples)))
        positions = np.empty(len(values), dtype=np.int64)
        loop = find_reversals.for_job(job)
        for begin in range(0, len(samples), BLOCK):
            block = np.require(samples[begin : begin + BLOCK], np.float64, ["C", "A"]).view()
            block.flags.writeable = False  # one array type, so one compilation
            if not self.samples:
                self._last = float(block[0])
            if not self._has_moved:
                # Pretend to arrive from the other side, so that the first move is a turn.
                first_move = np.argmax(block != self._last)
                self._rising = bool(block[first_move] < self._last)
            was_rising = self._rising
            found, self._rising = loop(
                block, self.samples, self._last, was_rising, values, positions
            )
            if found < 0:
                require_finite(block, self.samples)
            if found and not self._has_moved:
                positions[0], self._has_moved = 0, True
            self.samples += len(block)
            self._last = float(block[-1])
            yield Turns(values[:found], positions[:found], was_rising)

    def last(self) -> Turns:
        """The last sample, which is a turning point too. A flat signal has only its first."""
        keep = min(self.samples, 1)
        position = 0
        if self._has_moved:
            position = self.samples - 1
        return Turns(np.full(keep, self._last), np.full(keep, position, np.int64), self._rising)


def turning_points(signal: ArrayLike) -> Positions:
    """Find the turning points (reversals) of a history: its peaks and valleys.

    The first and the last sample are turning points too. A flat peak counts once, at its last
    sample. A flat step within a rise or a fall is no turning point.

    Parameters
    ----------
    signal : array_like
        One flat series of finite samples, in any unit.

    Returns
    -------
    numpy.ndarray of int
        Rising positions, counted from 0.

    Examples
    --------
    >>> from fatiguelib.loading import turning_points
    >>> turning_points([0, 1, 3, 3, 2, 2, 1, 4])
    array([0, 3, 6, 7])
    """
    samples = as_samples(signal)
    reversals = Reversals()
    found = [turns.positions.copy() for turns in reversals.scan(samples, len(samples))]
    return np.concatenate([*found, reversals.last().positions])


def discretise(signal: ArrayLike, levels: int) -> Floats:
    """Round each sample to the nearest of equally spaced load levels.

    The levels run from the minimum to the maximum of the signal. The result is a plain array,
    without the unit or the clock of a file.

    Parameters
    ----------
    signal : array_like
        One flat series of finite samples, in any unit.
    levels : int
        The number of values, at least 2.

    Returns
    -------
    numpy.ndarray
        The moved samples, in the unit of the signal.

    Examples
    --------
    >>> from fatiguelib.loading import discretise
    >>> discretise([0, 4, 6, 9, 10], levels=3)
    array([ 0.,  5.,  5., 10., 10.])
    """
    levels = whole_number("levels", levels, least=2)
    samples = as_samples(signal).astype(np.float64)
    require_finite(samples)
    if not len(samples) or samples.min() == samples.max():
        return samples
    low, high = samples.min(), samples.max()
    nearest = np.rint((samples - low) / (high - low) * (levels - 1))
    spacing = (high - low) / (levels - 1)
    is_top = nearest == levels - 1  # set apart, so that rounding cannot move the maximum
    return np.where(is_top, high, low + nearest * spacing)


def gaussian_history(samples: int, mean: float, deviation: float, seed: int) -> Floats:
    """Make a synthetic history of Gaussian white noise. The same `seed` gives the same history.

    Parameters
    ----------
    samples : int
        The length of the history.
    mean, deviation : float
        Its mean and standard deviation, in MPa for a stress.
    seed : int
        Zero or positive.

    Returns
    -------
    numpy.ndarray
        The samples.

    Examples
    --------
    >>> from fatiguelib.loading import gaussian_history
    >>> history = gaussian_history(10_000, mean=100, deviation=20, seed=0)
    >>> round(history.mean()), round(history.std())
    (100, 20)
    """
    generator = np.random.default_rng(whole_number("seed", seed, least=0))
    noise = generator.standard_normal(whole_number("samples", samples, least=0))
    return finite("mean", mean) + non_negative("deviation", deviation) * noise
