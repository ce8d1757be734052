"""Haigh diagrams: stress amplitude against mean stress."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import floats
from fatiguelib._base.stress import mean_per_amplitude
from fatiguelib.plots import style
from fatiguelib.strength import Diagram, StaticStrength

__all__ = ["diagram", "label_axes", "line", "rays", "static_limit"]

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FARTHEST_MEAN = 1.5  # times the larger strength; a line without a static limit is cut off there
_NEAR_MEAN, _NEAR_AMPLITUDE = 0.05, 0.02  # of a strength: this close, a line is joined to it


def label_axes(ax: Axes) -> None:
    """Name the axes of a Haigh diagram.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.

    Examples
    --------
    >>> from fatiguelib.plots.haigh import label_axes
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> label_axes(ax)
    >>> ax.get_xlabel()
    'Mean stress (MPa)'
    """
    ax.set(xlabel="Mean stress (MPa)", ylabel="Stress amplitude (MPa)")


def _life_label(life: float) -> str:
    power = np.log10(life)
    if power == round(power) and power > 1:
        return "N = 10" + str(round(power)).translate(_SUPERSCRIPTS)
    return f"N = {life:.3g}"


def static_limit(ax: Axes, strength: StaticStrength, *, label: str | None = "static limit") -> None:
    """Draw the triangle on which a cycle's peak equals the static strength.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    strength : StaticStrength
        In tension and compression, in MPa.
    label : str or None, default "static limit"
        For the legend.

    Examples
    --------
    >>> from fatiguelib.plots.haigh import static_limit
    >>> from fatiguelib.strength import StaticStrength
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> static_limit(ax, StaticStrength(600, 400))
    """
    t, c = strength.tension, strength.compression
    ax.plot([-c, (t - c) / 2, t], [0, (t + c) / 2, 0], ":", color=style.GREY, lw=1.2, label=label)
    label_axes(ax)


def line(ax: Axes, diagram: Diagram, life: float, **options: Any) -> None:
    """Draw one line of constant life.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    diagram : Diagram
        The constant-life diagram.
    life : float
        In cycles.
    **options
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.haigh import line
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> goodman = Goodman(PowerLaw(500, -0.1), StaticStrength(600, 400))
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> line(ax, goodman, 1e6, color="black")
    """
    tension, compression = diagram.strength.tension, diagram.strength.compression
    mean, amplitude = diagram.line(life)
    shown = np.abs(mean) <= _FARTHEST_MEAN * max(tension, compression)
    shown &= amplitude <= tension + compression
    mean, amplitude = mean[shown], amplitude[shown]
    # Rays never quite reach the mean axis: close the line where it is about to.
    if mean.size and _is_near(-mean[0], amplitude[0], compression):
        mean, amplitude = np.r_[-compression, mean], np.r_[0, amplitude]
    if mean.size and _is_near(mean[-1], amplitude[-1], tension):
        mean, amplitude = np.r_[mean, tension], np.r_[amplitude, 0]
    options.setdefault("label", _life_label(life))
    ax.plot(mean, amplitude, **options)
    label_axes(ax)


def _is_near(mean: float, amplitude: float, strength: float) -> bool:
    return abs(mean - strength) < _NEAR_MEAN * strength and amplitude < _NEAR_AMPLITUDE * strength


def diagram(
    ax: Axes,
    diagram: Diagram,
    lives: ArrayLike = (1e3, 1e4, 1e5, 1e6, 1e7),
    *,
    ratios: ArrayLike = (),
    legend: bool = True,
) -> None:
    """Draw a Haigh (constant-life) diagram. Extrapolated parts of its lines are dashed.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    diagram : Diagram
        The constant-life diagram.
    lives : array_like, optional
        In cycles; by default each decade from 1e3 to 1e7.
    ratios : array_like, optional
        Stress ratios R at which to draw a ray.
    legend : bool, default True
        Whether to add the legend.

    Examples
    --------
    >>> from fatiguelib.plots.haigh import diagram
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> goodman = Goodman(PowerLaw(500, -0.1), StaticStrength(600, 400))
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> diagram(ax, goodman, lives=[1e4, 1e6], ratios=[-1, 0.1])
    """
    values = np.atleast_1d(floats("lives", lives))
    colours = mpl.colormaps[style.SEQUENTIAL](np.linspace(0, 0.85, values.size))
    static_limit(ax, diagram.strength)
    for life, colour in zip(values, colours, strict=True):
        if diagram.extrapolated(life):
            label = f"{_life_label(life)}, extrapolated"
            line(ax, diagram, life, color=colour, linestyle="--", label=label)
        else:
            line(ax, diagram, life, color=colour)
    t, c = diagram.strength.tension, diagram.strength.compression
    highest = min(ax.dataLim.ymax, 0.75 * (t + c))
    ax.set(xlim=(-1.05 * c, 1.05 * t), ylim=(0, 1.08 * highest))
    rays(ax, ratios)
    if legend:
        ax.legend(loc="upper right" if t >= c else "upper left")


def rays(ax: Axes, ratios: ArrayLike) -> None:
    """Draw a labelled line from the origin to the edge of the axes for each stress ratio.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    ratios : array_like
        R = minimum/maximum. R = 1 is the mean axis, and gets no ray.

    Examples
    --------
    >>> from fatiguelib.plots.haigh import rays, static_limit
    >>> from fatiguelib.strength import StaticStrength
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> static_limit(ax, StaticStrength(600, 400))
    >>> rays(ax, [10, -1, 0.1])
    """
    (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
    for ratio in np.atleast_1d(floats("ratios", ratios)):
        if ratio == 1:
            continue
        slope = float(mean_per_amplitude(ratio))
        height = top
        if slope > 0:
            height = min(top, right / slope)
        elif slope < 0:
            height = min(top, left / slope)
        label_at = (0.7 * slope * height, 0.7 * height)
        if slope == 0:
            label_at = (0, 0.96 * height)
        ray = ([0, slope * height], [0, height])
        ax.plot(*ray, color=style.GREY, lw=0.6, alpha=0.6, zorder=1, scalex=False, scaley=False)
        ax.annotate(
            f"R = {ratio:g}".replace("inf", "∞").replace("-", "−"),
            label_at,
            ha="center",
            va="center",
            fontsize=8,
            color=style.GREY,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
        )
