"""S-N diagrams: tests, curves and bands, with life on a logarithmic axis."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import confidence_of, floats, one_of, plain
from fatiguelib._base.provenance import DEFAULT_MEASURE, origin_of, settle_measure
from fatiguelib._base.stress import MEASURES
from fatiguelib.plots import style
from fatiguelib.strength import SNCurve, SNFit, allow_extrapolation

__all__ = ["band", "curve", "fit", "label_axes", "tests"]

_USUAL_LIVES = (1e2, 1e7)
_DRAWABLE_LIVES = (1e-3, 1e30)  # bounds of zero or infinity are drawn at these
_UNBOUNDED = 1e12  # a band that reaches this life must not stretch the axis
_NAMES = {
    "amplitude": "Stress amplitude",
    "range": "Stress range",
    "maximum": "Maximum stress",
    "peak": "Peak stress, absolute",
}


def label_axes(ax: Axes, measure: str = "amplitude") -> None:
    """Make the life axis logarithmic and name both axes.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    measure : {"amplitude", "range", "maximum", "peak"}, default "amplitude"
        Which stress the vertical axis shows.

    Examples
    --------
    >>> from fatiguelib.plots.sn import label_axes
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> label_axes(ax, "range")
    >>> ax.get_ylabel()
    'Stress range (MPa)'
    """
    one_of("measure", measure, MEASURES)
    if ax.get_xscale() != "log":
        ax.set_xscale("log")
    ax.set(xlabel="Life N (cycles)", ylabel=f"{_NAMES[measure]} (MPa)")


def tests(
    ax: Axes,
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    *,
    measure: str = DEFAULT_MEASURE,
    label: str | None = None,
    index: int = 0,
    **options: Any,
) -> None:
    """Draw S-N tests: filled markers for failures, and open arrowheads for run-outs.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    stress : array_like
        Of each test, in MPa.
    cycles : array_like
        Until it failed or was stopped.
    runout : array_like of bool, optional
        Which tests were stopped unbroken.
    measure : {"amplitude", "range", "maximum", "peak"}, optional
        Which stress it is. The default is what columns from `read_sn_tests` say, or else amplitude.
    label : str, optional
        For the legend.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.
    **options
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.sn import tests
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> tests(ax, [300, 250, 200], [1e4, 2e5, 1e7], runout=[False, False, True])
    """
    s, n = floats("stress", stress), floats("cycles", cycles)
    origin = origin_of(stress, cycles)
    measure = settle_measure(origin, measure, origin.ratios)
    out = np.zeros(s.shape, dtype=bool)
    if runout is not None:
        out = plain("runout", runout).astype(bool)
    look = {**style.series(index), "marker": style.MARKERS[index % len(style.MARKERS)]}
    look |= {"linestyle": "none", "alpha": 0.8, "markeredgewidth": 0.0, **options}
    ax.plot(n[~out], s[~out], label=label, **look)
    if out.any():
        look |= {"marker": ">", "markerfacecolor": "none", "markeredgewidth": 1.1}
        ax.plot(n[out], s[out], label=label and f"{label}, run-outs", **look)
    label_axes(ax, measure)


def curve(
    ax: Axes,
    curve: SNCurve,
    lives: ArrayLike | None = None,
    *,
    label: str | None = None,
    index: int = 0,
    **options: Any,
) -> None:
    """Draw an S-N curve in its own stress measure. It is faint outside its tested range.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    curve : SNCurve
        The curve.
    lives : array_like, optional
        The line runs from the least to the greatest of these. Without them it spans the tested
        range, or else 1e2 to 1e7 cycles.
    label : str, optional
        For the legend.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.
    **options
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.sn import curve
    >>> from fatiguelib.strength import PowerLaw
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> curve(ax, PowerLaw(500, -0.1), lives=[1e3, 1e6])
    """
    if lives is None:
        lives = curve.tested or _USUAL_LIVES
    span = floats("lives", lives)
    edges = np.clip(curve.tested or span, span.min(), span.max())
    n = np.union1d(np.geomspace(span.min(), span.max(), 200), edges)
    with allow_extrapolation():
        stress = curve.stress(n)
    look = style.series(index) | options
    beyond = curve.extrapolated(n)
    ax.plot(n, np.where(beyond, np.nan, stress), label=label, **look)
    if beyond.any():
        look["alpha"] = 0.35
        ax.plot(n, stress, **look)
    label_axes(ax, curve.measure)


def band(
    ax: Axes,
    stress: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    label: str | None = None,
    index: int = 0,
    **options: Any,
) -> None:
    """Shade between a lower and an upper life at each stress, such as a confidence interval.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    stress : array_like
        Rising or falling stresses, in MPa.
    lower, upper : array_like
        The lives in cycles at each stress. They may be 0 or inf.
    label : str, optional
        For the legend.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.
    **options
        Passed to `Axes.fill_betweenx`.

    Examples
    --------
    >>> from fatiguelib.plots.sn import band
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> band(ax, [300, 200], lower=[1e4, 2e5], upper=[4e4, 9e5])
    """
    look = {"color": style.series(index)["color"], "alpha": 0.15, "linewidth": 0, **options}
    ends = np.clip([floats("lower", lower), floats("upper", upper)], *_DRAWABLE_LIVES)
    limits = None
    if ax.has_data() and ends.max() > _UNBOUNDED:
        limits = ax.get_xlim()
    ax.fill_betweenx(floats("stress", stress), ends[0], ends[1], label=label, **look)
    if limits:  # an unbounded interval runs off the figure instead of stretching it
        ax.set_xlim(limits)
    elif ax.get_xscale() != "log":
        ax.set_xscale("log")


def fit(
    ax: Axes,
    fit: SNFit,
    *,
    confidence: float | None = 0.95,
    level: float | None = 0.95,
    label: str | None = None,
    index: int = 0,
) -> None:
    """Draw a fit's tests and median curve, with its confidence and prediction bands.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    fit : SNFit
        From `fit_sn`.
    confidence : float or None, default 0.95
        Of both bands. None leaves them out.
    level : float or None
        Another name for `confidence`.
    label : str, optional
        One name in the legend for the whole fit, in place of one for each part.
    index : int, default 0
        Which of the figure's series this is, for its colour, dashes and marker.

    Examples
    --------
    >>> from fatiguelib.plots.sn import fit
    >>> from fatiguelib.strength import fit_sn
    >>> made_up = fit_sn([300] * 3 + [200] * 3, [1e4, 2e4, 3e4, 4e5, 6e5, 9e5])
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> fit(ax, made_up, confidence=0.9)
    """
    confidence = confidence_of(confidence, level)
    lives = (fit.cycles.min() / 3, fit.cycles.max() * 3)
    tests(ax, fit.stress, fit.cycles, fit.runout, label=label or "tests", index=index)
    curve(ax, fit.curve, lives, label=None if label else "median", index=index)
    if confidence is None:
        return
    xlim, (bottom, top) = ax.get_xlim(), ax.get_ylim()
    stress = np.linspace(max(bottom, fit.stress.min() / 10), top, 120)
    with allow_extrapolation():
        bands = {"prediction": fit.prediction(stress, confidence=confidence)}
        bands["confidence"] = fit.confidence(stress, confidence=confidence)
    for (name, found), alpha in zip(bands.items(), (0.1, 0.25), strict=True):
        text = None if label else f"{100 * confidence:g}% {name}"
        band(ax, stress, found.lower, found.upper, label=text, index=index, alpha=alpha)
    ax.set(xlim=xlim, ylim=(bottom, top))
