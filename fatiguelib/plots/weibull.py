"""Weibull probability paper and distribution functions."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import floats
from fatiguelib.plots import style
from fatiguelib.strength import Weibull, median_ranks

__all__ = ["distribution", "probability"]

_PERCENT = np.array([0.01, 0.1, 1, 2, 5, 10, 20, 40, 63.2, 90, 99, 99.99])
_TICK_MARGIN = 0.4  # ticks are shown this far beyond the data, in ln(−ln(1 − F))


def _height(share: ArrayLike) -> Any:
    return np.log(-np.log1p(-np.asarray(share)))


def probability(
    ax: Axes,
    values: ArrayLike,
    runout: ArrayLike | None = None,
    *,
    fit: Weibull | None = None,
    quantity: str = "Life N (cycles)",
    label: str | None = None,
    index: int = 0,
) -> None:
    """Draw a Weibull probability plot: the failures at their median ranks, and `fit`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    values : array_like
        The lives in cycles, or any other positive quantity.
    runout : array_like of bool, optional
        Which tests were stopped unbroken. They shift the ranks, and are not drawn.
    fit : Weibull, optional
        Drawn as a line.
    quantity : str, default "Life N (cycles)"
        The label of the horizontal axis.
    label : str, optional
        For the legend.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.

    Examples
    --------
    >>> from fatiguelib.plots.weibull import probability
    >>> from fatiguelib.strength import Weibull
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> probability(ax, [4e4, 9e4, 1.3e5], fit=Weibull(2, 1e5))
    """
    failures, share = median_ranks(values, runout)
    look = style.series(index)
    marker = style.MARKERS[index % len(style.MARKERS)]
    ax.plot(failures, _height(share), marker, color=look["color"], label=label)
    if fit is not None:
        ends = np.array([share.min(initial=0.2) / 2, (1 + share.max(initial=0.2)) / 2])
        ax.plot(fit.quantile(ends), _height(ends), **look)
    ax.set(xscale="log", xlabel=quantity, ylabel="Share failed (%)")
    ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.4)))
    ticks = _height(_PERCENT / 100)
    shown = (ticks > ax.dataLim.ymin - _TICK_MARGIN) & (ticks < ax.dataLim.ymax + _TICK_MARGIN)
    ax.set_yticks(ticks[shown], [f"{percent:g}" for percent in _PERCENT[shown]])


def distribution(
    ax: Axes,
    fit: Weibull,
    values: ArrayLike | None = None,
    *,
    quantity: str = "Life N (cycles)",
    label: str | None = None,
    index: int = 0,
    **options: Any,
) -> None:
    """Draw the cumulative probability of failure against a logarithmic axis.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    fit : Weibull
        The distribution.
    values : array_like, optional
        The line runs from the least to the greatest of these, or else from 0.5% to 99.5%.
    quantity : str, default "Life N (cycles)"
        The label of the horizontal axis.
    label : str, optional
        For the legend.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.
    **options
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.weibull import distribution
    >>> from fatiguelib.strength import Weibull
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> distribution(ax, Weibull(2, 1e5))
    """
    if values is None:
        values = fit.quantile([0.005, 0.995])
    span = floats("values", values)
    x = np.geomspace(span.min(), span.max(), 200)
    ax.plot(x, 100 * fit.cdf(x), label=label, **style.series(index) | options)
    ax.set(xscale="log", xlabel=quantity, ylabel="Share failed (%)", ylim=(0, 102))
