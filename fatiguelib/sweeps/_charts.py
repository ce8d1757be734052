"""Draws one result against the swept parameters."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from fatiguelib._presentation.display import cell_text
from fatiguelib.plots import style
from fatiguelib.sweeps._scales import Factor, Response

_PANEL = (4.7, 3.5)
_MOST_LINES = len(style.COLOURS) - 1
_MOST_NUMBERED_CELLS = 48
_MOST_TICKS = 12
_LONG_NAME = 9  # letters of an entry in a legend
_MOST_STEPS = 6  # between the numbers on an axis. With more, those of five digits touch


def chart(response: Response, factors: Sequence[Factor]) -> tuple[Figure, str]:
    """A panel for each parameter and a map over the two that matter most, with a caption."""
    # Seeds show as the spread about each line, unless nothing else varies.
    shown = [factor for factor in factors if not factor.is_seed] or list(factors)
    ranked = sorted(shown, key=response.influence, reverse=True)
    has_map = len(shown) > 1
    panels = len(shown) + 1 if has_map else 1
    columns = 2 if panels == 4 else min(panels, 3)
    rows = math.ceil(panels / columns)
    figure = Figure()
    if has_map:
        figure.set_size_inches(_PANEL[0] * columns, _PANEL[1] * rows)
    figure.set_layout_engine("constrained", wspace=0.06, hspace=0.06)
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(panels)]
    spread_over = "the other cases"
    if len(shown) <= 2 and len(shown) < len(factors):
        spread_over = "the seeds"
    notes = []
    for ax, factor in zip(axes, shown, strict=False):
        by = _legend_factor(factor, ranked)
        if factor.is_seed or (factor.is_scattered and len(factors) > 1):
            has_few = by is not None and by.count <= _MOST_LINES
            _points(ax, response, factor, by if has_few else None)
            notes.append("Each point is a case.")
        elif _lines(ax, response, factor, by):
            notes.append("Markers are medians.")
            notes.append(f"Bands and bars span {spread_over}, least to greatest.")
        if by and by.count > _MOST_LINES and not factor.is_scattered:
            notes.append(f"The lines show five of the {by.count:,} values of {by.name}.")
        _name_axes(ax, response, factor)
    if has_map:
        across, up = (each for each in shown if each in ranked[:2])
        notes += _map(axes[-1], response, across, up)
    if response.left_out:
        notes.append(f"Values off the scale ({response.off_scale}): {response.left_out:,}.")
    return figure, " ".join(dict.fromkeys(notes))


def _legend_factor(factor: Factor, ranked: Sequence[Factor]) -> Factor | None:
    """The other parameter that matters most, among those whose values can each have a line."""
    for other in ranked:
        if other is not factor and not other.is_scattered:
            return other
    return None


def _groups(by: Factor | None, size: int) -> list[tuple[str, Any, dict[str, Any]]]:
    """The legend entry, the cases and the look of each line."""
    if by is None:
        return [("", np.ones(size, bool), {"color": style.COLOURS[0], "marker": "o"})]
    levels = np.arange(by.count)
    if by.count > _MOST_LINES:  # a few spread evenly are enough: the map shows them all
        levels = np.linspace(0, by.count - 1, 5).round().astype(int)
    groups = []
    for index, level in enumerate(levels):
        look = {"color": style.COLOURS[index], "marker": style.MARKERS[index]}
        groups.append((by.names[level], by.codes == level, look))
    return groups


def _lines(ax: Axes, response: Response, factor: Factor, by: Factor | None) -> bool:
    """Returns whether some point stands for several cases."""
    groups = _groups(by, len(response.values))
    has_spread = False
    handles = []
    for index, (_, cases, look) in enumerate(groups):
        grouped = pd.Series(response.values[cases]).groupby(factor.codes[cases])
        middle = response.on_scale(grouped.median())
        low, high = response.on_scale(grouped.min()), response.on_scale(grouped.max())
        spread = bool((grouped.size() > 1).any())
        x = factor.positions[grouped.size().index]
        if factor.is_number:
            size = 4.5 if len(x) <= 30 else 1.5
            handles += ax.plot(x, middle, ls=style.series(index)["linestyle"], ms=size, **look)
            if spread:
                ax.fill_between(x, low, high, color=look["color"], alpha=0.14, linewidth=0)
        else:
            x = x + 0.6 * ((index + 0.5) / len(groups) - 0.5)
            handles += ax.plot(x, middle, ls="none", **look)
            ax.vlines(x, low, high, color=look["color"], alpha=0.5)
        has_spread |= spread
    _legend(ax, by, handles, [name for name, _, _ in groups])
    return has_spread


def _points(ax: Axes, response: Response, factor: Factor, by: Factor | None) -> None:
    groups = _groups(by, len(response.values))
    handles = []
    for _, cases, look in groups:
        x, y = factor.positions[factor.codes[cases]], response.on_scale(response.values[cases])
        handles += ax.plot(x, y, ls="none", ms=4 if len(x) < 500 else 1.5, alpha=0.75, **look)
    _legend(ax, by, handles, [name for name, _, _ in groups])


def _legend(ax: Axes, by: Factor | None, handles: list[Any], names: list[str]) -> None:
    if by is None:
        return
    columns = 5
    if max(map(len, names)) > _LONG_NAME:
        columns = 3
    elif len(names) > columns:
        columns = 4
    ax.legend(
        handles,
        names,
        title=by.title,
        title_fontsize=8.5,
        fontsize=7.5,
        ncols=columns,
        columnspacing=0.9,
        handletextpad=0.4,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        borderaxespad=0,
    )


def _name_axes(ax: Axes, response: Response, factor: Factor) -> None:
    ax.set(xlabel=factor.title, ylabel=response.title)
    if response.is_log:
        ax.set_yscale("log")
    if factor.is_log:
        ax.set_xscale("log")
    elif not factor.is_number:
        _tick_levels(ax.xaxis, factor)
    else:
        ax.locator_params(axis="x", integer=factor.is_whole, nbins=_MOST_STEPS)


def _tick_levels(axis: Any, factor: Factor) -> None:
    places = range(0, factor.count, math.ceil(factor.count / _MOST_TICKS))
    names = [factor.names[place] for place in places]
    is_crowded = axis.axis_name == "x" and len(names) * max(map(len, names)) > 32
    slanted = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axis.set_ticks(places, names, fontsize=8.5, **slanted)


def _map(ax: Axes, response: Response, across: Factor, up: Factor) -> list[str]:
    norm = LogNorm() if response.is_log else Normalize()
    colours = colormaps[style.SEQUENTIAL].with_extremes(bad="#eeeeee")
    notes = []
    if across.is_scattered or up.is_scattered:
        x, y = across.positions[across.codes], up.positions[up.codes]
        values = response.on_scale(response.values)
        drawn: Any = ax.scatter(x, y, c=values, s=16, norm=norm, cmap=colours)
        ax.set(xscale="log" if across.is_log else "linear", yscale="log" if up.is_log else "linear")
        ticked = [not across.is_number, not up.is_number]
    else:
        grouped = pd.Series(response.values).groupby([up.codes, across.codes])
        medians = grouped.median().unstack().reindex(range(up.count), columns=range(across.count))
        cells = response.on_scale(medians)
        if np.isnan(cells).all():
            ax.set_visible(False)
            return []
        drawn = ax.imshow(cells, origin="lower", aspect="auto", norm=norm, cmap=colours)
        ax.grid(False)
        ticked = [True, True]
        if grouped.size().max() > 1:
            notes.append("Each cell of the map is the median of its cases.")
    ax.figure.colorbar(drawn, label=response.title)
    if all(ticked) and across.count <= 6 and across.count * up.count <= _MOST_NUMBERED_CELLS:
        _number_cells(ax, drawn)
    for axis, factor, by_level in zip((ax.xaxis, ax.yaxis), (across, up), ticked, strict=True):
        axis.set_label_text(factor.title)
        if by_level:
            _tick_levels(axis, factor)
    return notes


def _number_cells(ax: Axes, image: Any) -> None:
    for (row, column), value in np.ndenumerate(np.ma.filled(image.get_array(), np.nan)):
        if math.isfinite(value):
            colour = "white" if image.norm(value) < 0.6 else "black"
            text = cell_text(value, 3).replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
            ax.text(column, row, text, ha="center", va="center", fontsize=7, color=colour)
