"""Fatigue by failure mode: Cuntze's Haigh diagrams, split histories and damage."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import floats
from fatiguelib.composites import MODES, CuntzeCriterion, CuntzeDiagram, LaminateLife, mode_stresses
from fatiguelib.plots import haigh, style
from fatiguelib.plots.envelopes import MODE_COLOURS

__all__ = ["domains", "ply_damage", "split_history"]

_COMPONENTS = {r"$\sigma_1$": MODES[:2], r"$\sigma_2$": MODES[2:4], r"$\tau_{12,eq}$": MODES[4:]}
_MOST_RULED_PLIES = 48  # more rows are too thin for lines between them
_MOST_NAMED_PLIES = 24
_DECADES = 12  # of damage that the colours span; less than that is as good as none


def domains(
    ax: Axes,
    diagram: CuntzeDiagram,
    modes: Sequence[str],
    lives: Sequence[float] = (1e3, 1e5, 1e7),
) -> None:
    """Draw a Haigh diagram, and shade the domains of its two failure modes.

    The transition zone between R = ∞ and R = 0 stays white, with a ray at the transition ratio.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    diagram : CuntzeDiagram
        Such as `lamina.diagram("transverse")`.
    modes : pair of str
        The names of the tensile mode and of the compressive one.
    lives : sequence of float, default (1e3, 1e5, 1e7)
        In cycles. The line of one cycle is drawn too.

    Examples
    --------
    >>> from fatiguelib.plots.modes import domains
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> domains(ax, lamina.diagram("transverse"), ("IFF1", "IFF2"))
    """
    tension, compression = diagram.strength.tension, diagram.strength.compression
    haigh.line(ax, diagram, 1, color="black", linewidth=1.3, label="N = 1")
    haigh.diagram(ax, diagram, lives, legend=False)
    ax.set_ylim(0, 0.58 * (tension + compression))
    for mode, end in zip(modes, (tension, -compression), strict=True):
        colour = MODE_COLOURS[mode]
        ax.fill([0, end / 2, end], [0, abs(end) / 2, 0], color=colour, alpha=0.13, linewidth=0)
        side = "left" if end > 0 else "right"
        ax.text(end / 2, abs(end) / 2 * 1.12, mode, color=colour, weight="bold", ha=side)
    apex = (tension - compression) / 2, (tension + compression) / 2
    ax.plot([0, apex[0]], [0, apex[1]], "-.", color=style.GREY, linewidth=0.8)
    ratio = f"{diagram.transition_ratio:.2f}".replace("-", "−")
    ax.text(apex[0], apex[1] * 1.02, f"transition, R = {ratio}", ha="center", size=8.5)


def split_history(
    axes: Sequence[Axes], criterion: CuntzeCriterion, stresses: ArrayLike, shown: slice
) -> None:
    """Draw part of a ply's stress history, with one colour for each failure mode.

    Parameters
    ----------
    axes : sequence of matplotlib.axes.Axes
        Three, for σ1, σ2 and the shear.
    criterion : CuntzeCriterion
        Splits the stresses into modes.
    stresses : array_like
        Three rows of samples in MPa: σ1, σ2 and τ12.
    shown : slice
        The samples to draw.

    Examples
    --------
    >>> from fatiguelib.plots.modes import split_history
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> stresses = [[0, 500, -300], [0, 30, -60], [0, 20, -20]]
    >>> split_history(Figure().subplots(3), lamina.criterion, stresses, slice(None))
    """
    rows = floats("stresses", stresses)
    samples = np.arange(rows.shape[1])[shown]
    fine = np.linspace(samples[0], samples[-1], 1200)  # so that the zero crossings show
    components = [np.interp(fine, samples, row[shown]) for row in rows]
    parts = mode_stresses(criterion, *components)
    for ax, (symbol, pair) in zip(axes, _COMPONENTS.items(), strict=True):
        for mode in pair:
            ax.plot(fine, parts[mode], color=MODE_COLOURS[mode], linewidth=1, label=mode)
            ax.fill_between(fine, parts[mode], color=MODE_COLOURS[mode], alpha=0.25, linewidth=0)
        ax.set(xlabel="Sample", ylabel=f"{symbol} (MPa)")
        ax.margins(x=0)
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        ax.label_outer()


def ply_damage(ax: Axes, life: LaminateLife) -> None:
    """Draw the damage of one pass for each ply and mode, and frame the largest.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    life : LaminateLife
        From `laminate_life`.

    Examples
    --------
    >>> from fatiguelib.plots.modes import ply_damage
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    >>> ply_damage(ax, laminate_life(laminate, lamina, n_x=[0, 400]))
    """
    plies = len(life.angles)
    top = life.damage.max() or 1.0
    least = top * 10.0**-_DECADES
    mesh = ax.pcolormesh(
        np.arange(len(MODES) + 1) - 0.5,
        np.arange(plies + 1) + 0.5,
        np.ma.masked_less(life.damage, least),
        norm=LogNorm(least, top),
        edgecolors="white" if plies <= _MOST_RULED_PLIES else "none",
        linewidth=0.5,
    )
    ax.figure.colorbar(mesh, ax=ax, label="Damage of one pass (blank: off the scale)")
    if life.mode:
        x = MODES.index(life.mode) + np.array([-0.5, 0.5, 0.5, -0.5, -0.5])
        y = life.ply + np.array([-0.5, -0.5, 0.5, 0.5, -0.5])
        ax.plot(x, y, color=style.COLOURS[1], linewidth=2.5, clip_on=False)
    shown = np.arange(0, plies, math.ceil(plies / _MOST_NAMED_PLIES))
    names = [f"{ply + 1}: {life.angles[ply]:g}°".replace("-", "−") for ply in shown]
    ax.set_xticks(range(len(MODES)), MODES)
    ax.set_yticks(shown + 1, names)
    ax.set(xlabel="Failure mode", ylabel="Ply, from the bottom")
    ax.grid(False)
