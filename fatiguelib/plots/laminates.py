"""The course of a laminate's life."""

from __future__ import annotations

import math

from matplotlib.axes import Axes

from fatiguelib.composites import FinalLife, PlyEvent
from fatiguelib.plots import style

__all__ = ["stiffness"]

_MARGIN = 10  # the factor in passes by which the view reaches beyond the first and last event
_MARKERS = [marker for marker in style.MARKERS if marker != "X"]  # a cross is the final failure


def stiffness(ax: Axes, life: FinalLife) -> None:
    """Draw a laminate's stiffness over its life, with each crack and the final failure.

    What happens statically in the first pass is drawn at the left edge.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    life : FinalLife
        From `laminate_life` with `until="final"`.

    Examples
    --------
    >>> from fatiguelib.plots.laminates import stiffness
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("optimat_ud")
    >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    >>> stiffness(Figure().subplots(), laminate_life(laminate, lamina, [10, 100], until="final"))
    """
    if not isinstance(life, FinalLife):
        raise ValueError(
            f'life must come from laminate_life(until="final"), but is a {type(life).__name__}'
        )
    timed = [event.passes for event in life.events if event.passes > 0]
    left, right = min(timed, default=1) / _MARGIN, max(timed, default=1) * _MARGIN
    is_static = len(timed) < len(life.events)
    if is_static:  # or the first loading would seem to come after many passes
        left = min(left, 1)

    def places(events: list[PlyEvent]) -> tuple[list[float], list[float]]:
        passes = [max(event.passes, left) for event in events]
        return passes, [100 * event.stiffness for event in events]

    passes, percent = places(list(life.events))
    passes, percent = [left, *passes], [100.0, *percent]
    if math.isinf(life.passes):
        passes, percent = [*passes, right], [*percent, percent[-1]]
    ax.step(passes, percent, where="post", color=style.GREY, linewidth=1.3, clip_on=False)

    cracks: dict[float, list[PlyEvent]] = {}
    for event in life.events:
        if event.kind == "crack":
            cracks.setdefault(event.angle, []).append(event)
    for index, (angle, events) in enumerate(cracks.items()):
        ax.plot(
            *places(events),
            linestyle="none",
            marker=_MARKERS[index % len(_MARKERS)],
            color=style.series(index)["color"],
            fillstyle="none",
            markeredgewidth=1.4,
            clip_on=False,
            label=f"{_degrees(angle)} plies crack",
        )
    if life.failure:
        label = f"{life.failure.capitalize()} at {_degrees(life.angle)} ({life.mode})"
        ax.plot(passes[-1], percent[-1], "kX", markersize=9, clip_on=False, label=label)
    if life.events:
        ax.legend()
    ax.set(xscale="log", xlim=(left, right), ylabel="Stiffness (% of the intact laminate's)")
    ax.set_xlabel("Passes (left edge: at the first loading)" if is_static else "Passes")


def _degrees(angle: float) -> str:
    return f"{angle:g}°".replace("-", "−")
