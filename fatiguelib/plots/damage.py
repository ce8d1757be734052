"""How damage grows under each rule, and which cycles do it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from fatiguelib._base.arrays import Floats
from fatiguelib.damage import Levels, Rule
from fatiguelib.loading import Cycles
from fatiguelib.plots import style

__all__ = ["paths", "shares", "two_step"]

_POINTS = 400  # enough for a smooth line
_MOST_POINTS = 20_000
_NEAR_FAILURE = 0.5  # below this damage, a line at D = 1 would flatten the paths


def paths(
    ax: Axes,
    levels: Levels,
    rules: Iterable[Rule],
    *,
    against: Literal["cycles", "fraction"] = "cycles",
    log: bool = False,
) -> None:
    """Draw each rule's damage through one pass, against the cycles or against Miner's sum Σ n/N.

    Damage is the used share of the life at the current level, so it jumps between levels.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    levels : Levels
        One pass of the load, in its order.
    rules : iterable of Rule
        Each gets a line, under its `name`.
    against : {"cycles", "fraction"}, default "cycles"
        The horizontal axis: the cycles applied, or the sum of their fractions n/N.
    log : bool, default False
        Whether the damage axis is logarithmic.

    Examples
    --------
    >>> from fatiguelib.plots.damage import paths
    >>> from fatiguelib.damage import Levels, MansonHalford, Miner
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> paths(ax, Levels([300, 2e4], life=[1e3, 1e5]), [Miner(), MansonHalford()])
    """
    if against == "cycles":
        steps, xlabel = levels.count, "Cycles applied"
    elif against == "fraction":
        steps, xlabel = levels.fraction, "Miner's sum Σ n/N"
    else:
        raise ValueError(f'against must be "cycles" or "fraction", but is {against!r}')
    # Within a level damage is linear in the cycles, which shows where the levels are few.
    points_per_level = max(_POINTS // max(len(levels), 1), 1)
    still_to_come = 1 - np.linspace(1, 0, points_per_level)[::-1]

    def within_levels(at_ends: Floats, gains: Floats) -> Floats:
        return (at_ends[:, None] - gains[:, None] * still_to_come).ravel()

    x = within_levels(np.cumsum(steps), steps)
    stride = 1 + len(x) // _MOST_POINTS
    shown = np.arange(len(x) - 1, -1, -stride)[::-1]  # from the end, which must show
    undamaged = np.nan if log else 0
    nears_failure = False
    for index, rule in enumerate(rules):
        damage = within_levels(rule.path(levels), levels.fraction)
        damage = np.where(damage > 0, damage, undamaged)
        ax.plot(x[shown], damage[shown], label=rule.name, **style.series(index))
        if (damage >= _NEAR_FAILURE).any():
            nears_failure = True
    if nears_failure:
        ax.axhline(1, color=style.GREY, linewidth=0.8, label="Failure")
    if log:
        ax.set_yscale("log")
    ax.set_xlabel(xlabel)
    ax.set_ylabel("Damage D")
    ax.legend()


def shares(ax: Axes, cycles: Cycles, levels: Levels, *, bins: int = 20, unit: str = "MPa") -> None:
    """Draw each amplitude bin's share of the cycles beside its share of Miner's sum.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    cycles : Cycles
        Counted cycles or a block programme.
    levels : Levels
        Their lives, row for row, as `Levels.from_cycles` gives them.
    bins : int, default 20
        The number of equal bins, from zero to the largest amplitude.
    unit : str, default "MPa"
        For the axis labels only; nothing is converted.

    Examples
    --------
    >>> from fatiguelib.damage import Levels
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.plots.damage import shares
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> shares(ax, Cycles([400, 200], 0, count=[10, 500]), Levels([10, 500], [1e3, 1e6]))
    """
    if len(cycles) != len(levels):
        raise ValueError(f"cycles has {len(cycles)} rows, but levels has {len(levels)}")
    edges = np.linspace(0, cycles.amplitude.max(initial=0) or 1, bins + 1)
    width = 0.42 * edges[1]
    bars = {"Cycles": cycles.count, "Damage (Miner)": levels.fraction}
    for index, (label, weights) in enumerate(bars.items()):
        totals, _ = np.histogram(cycles.amplitude, edges, weights=weights)
        left = edges[:-1] + edges[1] / 2 + (index - 1) * width
        percent = 100 * totals / (totals.sum() or 1)
        ax.bar(left, percent, width, align="edge", color=style.COLOURS[index], label=label)
    ax.set_xlabel(f"Amplitude ({unit})", parse_math=False)
    ax.set_ylabel("Share (%)")
    ax.legend()


def two_step(ax: Axes, first: Levels, second: Levels, rules: Iterable[Rule]) -> None:
    """Draw the share of life left at the level `second` against the share used at `first`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    first, second : Levels
        One level each, of finite life. Their counts are ignored.
    rules : iterable of Rule
        Each gets a line, under its `name`.

    Examples
    --------
    >>> from fatiguelib.plots.damage import two_step
    >>> from fatiguelib.damage import Levels, MansonHalford
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> two_step(ax, Levels(1, life=1e3), Levels(1, life=1e5), [MansonHalford()])
    """
    for name, level in (("first", first), ("second", second)):
        if len(level) != 1 or not np.isfinite(level.life[0]):
            raise ValueError(f"{name} must be one level of finite life, but has lives {level.life}")
    used = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2  # closest at the ends, where curves bend
    applied = [Levels(part * first.life, first.life, first.peak, first.strength) for part in used]
    for index, rule in enumerate(rules):
        left = [rule.remaining_life(each, second) / second.life[0] for each in applied]
        ax.plot(used, left, label=rule.name, **style.series(index))
    ax.set_xlabel("Share of life used at the first level, n₁/N₁")
    ax.set_ylabel("Share left at the second level, n₂/N₂")
    ax.legend()
