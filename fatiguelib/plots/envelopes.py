"""Failure envelopes of a ply in a plane of stress."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LightSource
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from fatiguelib._base.arrays import Floats, floats
from fatiguelib.composites import MODES, Criterion, CuntzeCriterion, QuadraticCriterion
from fatiguelib.plots import style

__all__ = ["MODE_COLOURS", "envelope", "fracture_body", "mode_section", "quadratic"]

MODE_COLOURS = {
    "FF1": style.COLOURS[3],
    "FF2": style.COLOURS[4],
    "IFF1": style.COLOURS[1],
    "IFF2": style.COLOURS[0],
    "IFF3": style.COLOURS[2],
}
"""The colour of each failure mode, in every figure."""

_Plane = Sequence[int | Sequence[float]]
_LARGEST_EFFORT = 1e3  # contours cannot take the infinite effort past the Coulomb form's pole
_SYMBOLS = {1: r"\sigma_1", 2: r"\sigma_2", 6: r"\tau_{12}"}


def quadratic(
    ax: Axes,
    criterion: QuadraticCriterion,
    strengths: Sequence[float] | None = None,
    *,
    plane: _Plane = (1, 2),
    reach: float = 2.5,
    shade: bool = False,
    **line: Any,
) -> None:
    """Draw the curve on which a quadratic criterion's index is 1.

    An open envelope runs off the view, and its label says "(open)".

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    criterion : QuadraticCriterion
        The criterion.
    strengths : triple of float, optional
        F1, F2 and F6 in MPa. Without them, the stresses are normalised.
    plane : pair, default (1, 2)
        Each axis is 1 (σ1), 2 (σ2), 6 (τ12) or a direction (σ1, σ2, τ12). Label the axes yourself
        for directions.
    reach : float, default 2.5
        The view ends at this many times the strengths.
    shade : bool, default False
        Whether to tint the stresses that pass.
    **line
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.composites import QuadraticCriterion
    >>> from fatiguelib.plots.envelopes import quadratic
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> quadratic(ax, QuadraticCriterion("Tsai-Hahn", k12=-1), (100, 100, 40), shade=True)
    """
    f1 = f2 = f6 = 1.0
    if strengths is not None:
        f1, f2, f6 = floats("strengths", strengths)
    x, y = criterion.envelope(f1, f2, f6, plane=plane)
    label = criterion.name
    if x.size == 0 or np.isnan(x).any():
        label += " (open)"
    line.setdefault("label", label)
    earlier = np.zeros(2)  # the view never shrinks, so that earlier envelopes stay in it
    if ax.lines:
        earlier = np.abs([ax.get_xlim(), ax.get_ylim()]).max(axis=1)
    (drawn,) = ax.plot(x, y, **line)
    directions = _directions(plane)
    limits = np.maximum(earlier, reach / np.linalg.norm(directions / (f1, f2, f6), axis=1))
    if shade:
        width, height = limits
        across, up = np.meshgrid(np.linspace(-width, width, 121), np.linspace(-height, height, 121))
        sigma_1, sigma_2, tau_12 = _stresses_at(directions, across, up)
        index = criterion.index(sigma_1, sigma_2, tau_12, f1, f2, f6)
        levels = [index.min() - 1, 1]
        ax.contourf(across, up, index, levels=levels, colors=[drawn.get_color()], alpha=0.12)
    ax.set(xlim=(-limits[0], limits[0]), ylim=(-limits[1], limits[1]))
    _label(ax, plane, normalised=strengths is None)


def envelope(ax: Axes, criterion: Criterion, *, plane: _Plane = (2, 6), **line: Any) -> None:
    """Draw the static failure curve of a criterion.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    criterion : Criterion
        Any criterion, your own too.
    plane : pair, default (2, 6)
        Each axis is 1 (σ1), 2 (σ2), 6 (τ12) or a direction (σ1, σ2, τ12). Label the axes yourself
        for directions.
    **line
        Passed to `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.envelopes import envelope
    >>> from fatiguelib.composites import LaminaStrength, TsaiWu
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> envelope(ax, TsaiWu(LaminaStrength(2000, 1000, 80, 200, 100)))
    """
    ax.plot(*criterion.envelope(plane=plane), **{"label": criterion.name, **line})
    _label(ax, plane)


def mode_section(ax: Axes, criterion: CuntzeCriterion, *, plane: _Plane = (2, 6)) -> None:
    """Draw Cuntze's failure curve, coloured by the leading mode, inside each mode's own limit.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    criterion : CuntzeCriterion
        The criterion.
    plane : pair, default (2, 6)
        Each axis is 1 (σ1), 2 (σ2), 6 (τ12) or a direction (σ1, σ2, τ12). Label the axes yourself
        for directions.

    Examples
    --------
    >>> from fatiguelib.plots.envelopes import mode_section
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> mode_section(ax, lamina.criterion)
    """
    x, y = criterion.envelope(plane=plane, points=1441)
    directions = _directions(plane)
    leading = criterion.efforts(*_stresses_at(directions, x, y)).mode
    across, up = np.meshgrid(np.linspace(*_padded(x), 161), np.linspace(*_padded(y), 161))
    efforts = criterion.efforts(*_stresses_at(directions, across, up))
    for mode in MODES:
        leads = leading == mode
        if leads.any():
            colour = MODE_COLOURS[mode]
            joined = leads | np.roll(leads, 1)
            ax.plot(np.where(joined, x, np.nan), y, color=colour, linewidth=2.6, label=mode)
            limit = np.minimum(efforts[mode], _LARGEST_EFFORT)
            ax.contour(across, up, limit, [1], colors=[colour], linestyles=":", linewidths=1.1)
    ax.plot([], [], ":", color=style.GREY, linewidth=1.1, label="one mode alone")
    _label(ax, plane)


def fracture_body(ax: Any, criterion: CuntzeCriterion) -> None:
    """Draw the failure surface for τ12 ≥ 0 on a 3D Axes, coloured by the leading mode.

    Parameters
    ----------
    ax : mpl_toolkits.mplot3d.axes3d.Axes3D
        Where to draw.
    criterion : CuntzeCriterion
        The criterion.

    Examples
    --------
    >>> from fatiguelib.plots.envelopes import fracture_body
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> fracture_body(Figure().add_subplot(projection="3d"), lamina.criterion)
    """
    strength = criterion.strength
    u, v = np.meshgrid(np.linspace(-1, 1, 25), np.linspace(-1, 1, 25))
    one, up = np.ones_like(u), (v + 1) / 2
    # Each mode leads on one face of a box of signed efforts, so the colours meet in smooth edges.
    faces = [(one, u, up), (-one, u, up), (u, one, up), (u, -one, up), (u, v, one)]
    quads: list[Floats] = []
    colours: list[str] = []
    for mode, (x, y, z) in zip(MODES, faces, strict=True):
        size = np.linalg.norm([x, y, z], ord=criterion.interaction, axis=0)
        s1 = x / size * np.where(x > 0, strength.fibre_tension, strength.fibre_compression)
        across = np.where(y > 0, strength.transverse_tension, strength.transverse_compression)
        s2 = y / size * across
        effort_per_shear = criterion.efforts(0, s2, 1)["IFF3"]
        rays = np.array([s1, s2, z / size / effort_per_shear])
        grid = np.moveaxis(rays * criterion.reserve_factor(*rays), 0, -1)
        corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
        if mode in ("FF2", "IFF1"):
            corners.reverse()  # so that these faces look outwards too, for the shading
        face = np.stack(corners, axis=2).reshape(-1, 4, 3)
        quads += list(face)
        colours += [MODE_COLOURS[mode]] * len(face)
        ax.plot([], [], [], "s", color=MODE_COLOURS[mode], label=mode)
    light = LightSource(azdeg=20, altdeg=50)
    ax.add_collection3d(
        Poly3DCollection(
            quads,
            facecolors=colours,
            edgecolors=colours,
            linewidths=0.3,
            shade=True,
            lightsource=light,
        )
    )
    ax.set_xlabel(r"$\sigma_1$ (MPa)", labelpad=14)
    ax.set(ylabel=r"$\sigma_2$ (MPa)", zlabel=r"$\tau_{12}$ (MPa)")
    ax.locator_params(nbins=4)
    ax.view_init(elev=32, azim=55)
    ax.set_box_aspect((1.9, 1.3, 0.7), zoom=1.0)


def _directions(plane: _Plane) -> Floats:
    """Two rows: the stresses (σ1, σ2, τ12) for one unit along each axis."""
    rows: list[Any] = []
    for axis in plane:
        if np.ndim(axis) == 0:
            rows.append(np.equal((1, 2, 6), axis))
        else:
            rows.append(axis)
    return floats("plane", rows)


def _stresses_at(directions: Floats, x: Floats, y: Floats) -> Floats:
    """σ1, σ2 and τ12 along the first axis, for the points (x, y) of the plane."""
    return np.multiply.outer(directions[0], x) + np.multiply.outer(directions[1], y)


def _padded(values: Floats) -> tuple[float, float]:
    margin = 0.12 * np.ptp(values)
    return values.min() - margin, values.max() + margin


def _label(ax: Axes, plane: _Plane, *, normalised: bool = False) -> None:
    for side, axis in zip((ax.xaxis, ax.yaxis), plane, strict=True):
        if not isinstance(axis, int):
            continue
        if normalised:
            side.set_label_text(f"${_SYMBOLS[axis]}/F_{axis}$")
        else:
            side.set_label_text(f"${_SYMBOLS[axis]}$ (MPa)")
