"""The templates' figures that must cope with any user's data."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Floats, floats
from fatiguelib._base.history_record import clock_in_seconds
from fatiguelib.loading import Cycles
from fatiguelib.materials import Material
from fatiguelib.plots import haigh, sn, style, weibull
from fatiguelib.strength import Diagram, SNCurve, SNFit, Weibull, allow_extrapolation, fit_weibull

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

__all__ = ["design_curves_figure", "draw_haigh", "draw_weibull", "elapsed_seconds"]

_WIDE_SPAN = 20  # of stresses, beyond which a linear axis hides the long lives
_LIVES = 10.0 ** np.arange(3, 8)
_FEWEST_FAILURES = 3  # different lives at one stress, for a Weibull fit of its own
_MOST_LEVELS = 6
_NO_SCATTER = 1e-9  # in ln N: lives this close together differ only by rounding
_MOST_POINTS = 4000
_FEW_POINTS = 50  # fewer get large markers
_COLOUR_SPAN = 1e4  # from the largest share of the damage down to the palest colour

_Row = dict[str, float]


def design_curves_figure(
    medians: Mapping[str, SNCurve], designs: Mapping[str, SNCurve] | None = None
) -> Figure:
    """Plot each median S-N curve with its design curve, and shade its tested range of lives.

    Parameters
    ----------
    medians : mapping of str to SNCurve
        Each median curve under the title of its panel.
    designs : mapping of str to SNCurve, optional
        The design curves, under the same titles.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each curve, with stress in MPa against life in cycles.

    Examples
    --------
    >>> from fatiguelib.plots.assessment import design_curves_figure
    >>> from fatiguelib.strength import PowerLaw
    >>> len(design_curves_figure({"R = -1": PowerLaw(1000, -0.1)}).axes)
    1
    """
    from matplotlib.figure import Figure

    columns = min(len(medians), 3)
    rows = math.ceil(len(medians) / columns)
    figure = Figure(figsize=(3.4 + 2.2 * columns, 0.8 + 2.3 * rows), layout="constrained")
    legend: dict[str, Artist] = {}
    for place, (title, median) in enumerate(medians.items(), 1):
        ax = figure.add_subplot(rows, columns, place, title=title)
        shortest, longest = median.tested or (_LIVES[0], _LIVES[-1])
        lives = (max(shortest / 10, 1), longest * 100)
        design = (designs or {}).get(title)
        if design is not median:
            sn.curve(ax, median, lives, label="median curve")
        if design is not None:
            sn.curve(ax, design, lives, label="design curve", index=1)
        if median.tested:
            ax.axvspan(shortest, longest, color="0.92", zorder=0, label="tested range")
        if ax.dataLim.ymax > _WIDE_SPAN * ax.dataLim.ymin > 0:
            ax.set_yscale("log")
        else:
            ax.set_ylim(bottom=0)
        handles, labels = ax.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    figure.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=3)
    return figure


def elapsed_seconds(history: pd.Series | pd.DataFrame) -> Floats | None:
    """Give the time axis of a history's plot, whatever the unit of the file's clock.

    Parameters
    ----------
    history : pandas.Series or pandas.DataFrame
        As a reader returns it.

    Returns
    -------
    numpy.ndarray or None
        The seconds since the first sample, without the pauses of the logger. None if the history
        has no clock.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.plots.assessment import elapsed_seconds
    >>> clock = pd.to_timedelta([500, 1000, 2500], "ms")
    >>> elapsed_seconds(pd.Series([0, 80, 10], clock)).tolist()
    [0.0, 0.5, 2.0]
    """
    seconds = clock_in_seconds(history)
    return None if seconds is None else seconds - seconds[0]


def draw_weibull(
    by_level: Axes, pooled: Axes, fit: SNFit, *, confidence: float | None = None
) -> pd.DataFrame:
    """Weibull plots of each stress level with three failures, and of all lives over the median.

    Parameters
    ----------
    by_level : matplotlib.axes.Axes
        For the levels. Of many, six are drawn.
    pooled : matplotlib.axes.Axes
        For all lives, each divided by the median life at its stress.
    fit : SNFit
        From `fit_sn`.
    confidence : float, optional
        Adds each level's B10 life, and the bounds of its shape, scale and B10.

    Returns
    -------
    pandas.DataFrame
        The tests, run-outs and maximum-likelihood shape and scale of each level, and of all.

    Examples
    --------
    >>> from fatiguelib.plots.assessment import draw_weibull
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.strength import fit_sn
    >>> made_up = fit_sn([300] * 3 + [200] * 3, [1e4, 2e4, 3e4, 4e5, 6e5, 9e5])
    >>> draw_weibull(*Figure().subplots(1, 2), made_up).index.tolist()
    ['300 MPa', '200 MPa', 'all, over the median']
    """
    import pandas as pd

    rows = _weibull_by_level(by_level, fit, confidence) | _weibull_pooled(pooled, fit)
    by_level.set_title(f"R = {fit.curve.ratio:g}, by stress level")
    pooled.set_title(f"R = {fit.curve.ratio:g}, all levels")
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="stress"))
    return table if rows else table.reindex(columns=["tests", "run-outs", "shape", "scale"])


def _row(found: Weibull, runout: np.ndarray, confidence: float | None = None) -> _Row:
    row: _Row = {"tests": len(runout), "run-outs": int(runout.sum())}
    row |= {"shape": found.shape, "scale": found.scale}
    if confidence is not None:
        for name, bounds in found.confidence(confidence).iterrows():
            row[str(name)] = bounds.estimate
            row |= {f"{name} from": bounds.lower, f"{name} to": bounds.upper}
    return row


def _weibull_by_level(ax: Axes, fit: SNFit, confidence: float | None) -> dict[str, _Row]:
    stresses = []
    for stress in np.unique(fit.stress)[::-1]:
        failures = fit.cycles[(fit.stress == stress) & ~fit.runout]
        if len(set(failures)) >= _FEWEST_FAILURES:
            stresses.append(stress)
    if not stresses:
        ax.text(0.5, 0.5, "No stress level has three failures.", ha="center")
        ax.set_axis_off()
        return {}
    drawn = stresses[:: math.ceil(len(stresses) / _MOST_LEVELS)]
    rows = {}
    for stress in stresses:
        lives, runout = fit.cycles[fit.stress == stress], fit.runout[fit.stress == stress]
        found, label = fit_weibull(lives, runout), f"{stress:.4g} MPa"
        rows[label] = _row(found, runout, confidence)
        if stress in drawn:
            index = drawn.index(stress)
            weibull.probability(ax, lives, runout, fit=found, label=label, index=index)
    ax.legend(fontsize=7)
    return rows


def _weibull_pooled(ax: Axes, fit: SNFit) -> dict[str, _Row]:
    with allow_extrapolation():
        relative = fit.cycles / fit.life(fit.stress)
    relative, runout = relative[relative > 0], fit.runout[relative > 0]
    has_scatter = np.ptp(np.log(relative[~runout])) > _NO_SCATTER
    if not has_scatter:
        return {}
    found = fit_weibull(relative, runout)
    weibull.probability(ax, relative, runout, fit=found, quantity="Life / median life")
    _plain_ticks(ax)
    return {"all, over the median": _row(found, runout)}


def _plain_ticks(ax: Axes) -> None:
    """Numbers such as 0.3 on the logarithmic axis: the more decades, the fewer in each."""
    from matplotlib.ticker import LogLocator, NullFormatter

    decades = np.ptp(np.log10(ax.get_xlim()))
    marks: tuple[float, ...] = (1,)
    if decades < 1.2:
        marks = (1, 1.5, 2, 3, 5, 7)
    elif decades < 4:
        marks = (1, 3)
    ax.xaxis.set_major_locator(LogLocator(subs=marks))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def draw_haigh(
    ax: Axes,
    material: Material,
    diagram: Diagram,
    cycles: Cycles | None = None,
    damage: ArrayLike | None = None,
) -> None:
    """Lines of constant life, and over them any `cycles`, coloured by their share of `damage`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    material : Material
        A ray is drawn at the ratio of each of its curves.
    diagram : Diagram
        The material's constant-life diagram.
    cycles : Cycles, optional
        In MPa.
    damage : array_like, optional
        The damage of each row of `cycles`; needed with them.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.plots.assessment import draw_haigh
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> curve, strength = PowerLaw(500, -0.1), StaticStrength(600, 400)
    >>> material = Material(name="made up", curves=(curve,), strength=strength)
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> draw_haigh(ax, material, Goodman(curve, strength), Cycles(300, 50, 10), damage=[1e-4])
    """
    ratios = [curve.ratio for curve in material.curves]
    if material.strength:
        haigh.diagram(ax, diagram, _LIVES, legend=False)
        ax.legend(loc="upper left")
    else:
        _without_static_limit(ax, material, diagram)
    if cycles is not None and len(cycles):
        (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
        ax.set_xlim(min(left, 1.1 * cycles.mean.min()), max(right, 1.1 * cycles.mean.max()))
        ax.set_ylim(0, max(top, 1.1 * cycles.amplitude.max()))
        _scatter(ax, cycles, floats("damage", damage))
    haigh.rays(ax, ratios)


def _without_static_limit(ax: Axes, material: Material, diagram: Diagram) -> None:
    import matplotlib as mpl

    colours = mpl.colormaps[style.SEQUENTIAL](np.linspace(0, 0.85, len(_LIVES)))
    lives = [life for life in _LIVES if not diagram.extrapolated(life)] or list(_LIVES)
    with allow_extrapolation():
        reach = max(c.amplitude(lives[0]) + abs(c.mean(lives[0])) for c in material.curves)
    for life, colour in zip(lives, colours, strict=False):
        haigh.line(ax, diagram, life, color=colour)
    ax.set(xlim=(-0.8 * reach, 1.6 * reach), ylim=(0, 1.5 * reach))
    ax.legend(loc="upper right")


def _scatter(ax: Axes, cycles: Cycles, damage: np.ndarray) -> None:
    from matplotlib.colors import LogNorm

    kinds, kind = np.unique(cycles.mean + 1j * cycles.amplitude, return_inverse=True)
    percent = 100 * np.bincount(kind, damage) / (damage.sum() or 1)
    order = np.argsort(percent, kind="stable")
    # Of very many cycles, the most damaging and an even sample of the rest look the same.
    rest, most_damaging = order[:-_MOST_POINTS], order[-_MOST_POINTS:]
    stride = 1 + len(order) // _MOST_POINTS
    shown = np.concatenate([rest[::stride], most_damaging])
    highest = percent.max() or 100
    points = ax.scatter(
        kinds.real[shown],
        kinds.imag[shown],
        c=np.maximum(percent[shown], highest / _COLOUR_SPAN),
        s=40 if len(shown) < _FEW_POINTS else 9,
        norm=LogNorm(highest / _COLOUR_SPAN, highest),
        cmap="magma_r",
        edgecolors=style.GREY,
        linewidths=0.2,
        zorder=3,
    )
    ax.figure.colorbar(points, ax=ax, label="Share of the damage (%)", extend="min", format="%g")
