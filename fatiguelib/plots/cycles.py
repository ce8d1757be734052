"""A load history with its turning points and cycles, the rainflow matrix, and the spectrum."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, NullFormatter
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite
from fatiguelib.loading import Cycles, RainflowMatrix, turning_points
from fatiguelib.plots import style

__all__ = ["counted", "history", "matrix", "spectrum"]

_COLUMNS = 2000  # more than a figure has pixels across
_LEAST_STRETCH = 10  # samples to a column, below which thinning saves too little
_DENSE = 300  # samples, from which a thinner line is clearer


def history(
    ax: Axes,
    signal: ArrayLike,
    *,
    time: ArrayLike | None = None,
    turns: bool = False,
    quantity: str = "Stress",
    unit: str = "MPa",
    **line: Any,
) -> None:
    """Draw a load history. A very long one is reduced to its local extremes for drawing.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    signal : array_like
        One flat series of finite samples.
    time : array_like, optional
        Of each sample, in seconds. Without it, samples are numbered.
    turns : bool, default False
        Whether to mark the turning points.
    quantity : str, default "Stress"
        What the signal is, for the label of the vertical axis.
    unit : str, default "MPa"
        For the axis labels only; nothing is converted.
    **line
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.cycles import history
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> history(ax, [0, 100, 40, 60, 0], turns=True)
    """
    values, x = _trace(signal, time)
    shown = _extremes(values)
    if "lw" not in line:
        line.setdefault("linewidth", 1.4 if len(x) < _DENSE else 0.6)
    ax.plot(x[shown], values[shown], **line)
    if turns:
        at = np.intersect1d(turning_points(values), shown)
        ax.plot(x[at], values[at], "o", color="black", markersize=3.5, label="Turning points")
    ax.set_xlabel("Sample" if time is None else "Time (s)")
    ax.set_ylabel(f"{quantity} ({unit})", parse_math=False)


def counted(
    ax: Axes,
    signal: ArrayLike,
    cycles: Cycles,
    *,
    time: ArrayLike | None = None,
    quantity: str = "Stress",
    unit: str = "MPa",
) -> None:
    """Draw a short signal, and join the two turning points of each of its counted `cycles`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    signal : array_like
        One flat series of finite samples.
    cycles : Cycles
        What `rainflow(signal)` gives.
    time : array_like, optional
        Of each sample, in seconds. Without it, samples are numbered.
    quantity : str, default "Stress"
        What the signal is, for the label of the vertical axis.
    unit : str, default "MPa"
        For the axis labels only; nothing is converted.

    Examples
    --------
    >>> from fatiguelib.plots.cycles import counted
    >>> from fatiguelib.loading import rainflow
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> signal = [0, 100, 40, 60, 0]
    >>> counted(ax, signal, rainflow(signal))
    """
    values, x = _trace(signal, time)
    if cycles.start is None or cycles.end is None:
        raise ValueError("cycles must have positions: pass the result of rainflow(signal)")
    ends = np.column_stack([cycles.start, cycles.end])
    if ends.max(initial=-1) >= len(values):
        raise ValueError(f"cycles reach position {ends.max()}, past the end of this signal")
    history(ax, values, time=time, turns=True, quantity=quantity, unit=unit, color="#AAAAAA")
    full = cycles.count >= 1
    for index, (label, rows) in enumerate([("Full cycles", full), ("Half cycles", ~full)]):
        if rows.any():
            segments = list(np.stack([x[ends[rows]], values[ends[rows]]], axis=-1))
            ax.add_collection(LineCollection(segments, label=label, **style.series(index)))
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, top + 0.12 * (top - bottom))  # room for the legend
    ax.legend(loc="upper center", ncols=3)


def matrix(ax: Axes, matrix: RainflowMatrix, *, unit: str = "MPa") -> None:
    """Draw the counts over mean and range, on a logarithmic colour scale. Empty bins are blank.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    matrix : RainflowMatrix
        From `Cycles.matrix`.
    unit : str, default "MPa"
        For the axis labels only; nothing is converted.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.plots.cycles import matrix
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> matrix(ax, Cycles([20, 100], mean=[50, 0], count=[30, 1]).matrix(4))
    """
    occupied = matrix.counts[matrix.counts > 0]
    low = occupied.min(initial=1)
    mesh = ax.pcolormesh(
        matrix.mean_edges,
        matrix.range_edges,
        np.ma.masked_equal(matrix.counts, 0),
        norm=LogNorm(low, occupied.max(initial=10 * low)),
        cmap=style.SEQUENTIAL,
    )
    bar = ax.figure.colorbar(mesh, ax=ax, label="Cycles", format=FuncFormatter("{:g}".format))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
    ax.set_xlabel(f"Mean ({unit})", parse_math=False)
    ax.set_ylabel(f"Range ({unit})", parse_math=False)


def spectrum(ax: Axes, cycles: Cycles, *, unit: str = "MPa", **line: Any) -> None:
    """Draw the load spectrum: each range against the number of cycles that reach it.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    cycles : Cycles
        Counted cycles or a block programme.
    unit : str, default "MPa"
        For the axis labels only; nothing is converted.
    **line
        Passed to `Axes.step`.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.plots.cycles import spectrum
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> spectrum(ax, Cycles([20, 100], mean=0, count=[30, 1]))
    """
    acting = cycles[cycles.count > 0]
    ranges, kind = np.unique(acting.range, return_inverse=True)
    reached = np.cumsum(np.bincount(kind, acting.count, len(ranges))[::-1])
    # Start left of the first step, so that the largest range shows as a line too.
    x = np.concatenate([reached[:1] / 2, reached])
    y = np.concatenate([ranges[-1:], ranges[::-1]])
    ax.step(x, y, where="pre", **line)
    ax.set_xscale("log")
    ax.set_xlabel("Cycles of this range or more")
    ax.set_ylabel(f"Range ({unit})", parse_math=False)


def _trace(signal: ArrayLike, time: ArrayLike | None) -> tuple[Floats, Floats]:
    values = finite("signal", signal)
    if time is None:
        time = np.arange(values.size, dtype=float)
    x = finite("time", time)
    if values.ndim != 1 or x.shape != values.shape:
        raise ValueError(
            f"signal and time must be flat and equally long, but have shapes {values.shape} "
            f"and {x.shape}"
        )
    return values, x


def _extremes(values: Floats) -> Any:
    """The positions that decide how the signal looks at the width of a figure."""
    width = len(values) // _COLUMNS
    if width < _LEAST_STRETCH:
        return np.arange(len(values))
    stretches = values[: len(values) // width * width].reshape(-1, width)
    offsets = np.arange(len(stretches)) * width
    rest = np.arange(stretches.size - 1, len(values))
    lowest, highest = offsets + stretches.argmin(axis=1), offsets + stretches.argmax(axis=1)
    return np.unique(np.concatenate([[0], lowest, highest, rest]))
