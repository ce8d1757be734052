"""Classes of cycles: two columns of edges, or cells such as "0-20", in place of one value."""

import re

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.stress import MEASURES
from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import Table
from fatiguelib.files._numbers import Cell, interval, is_number, open_class, shapes

CHOICES = ("upper", "middle")

_LOWER = r"\b(min|minimum|low|lower|lo|from|start|begin|left|von|ab|untere?)\b|\bunter(?=grenze)"
_UPPER = r"\b(max|maximum|high|upper|hi|to|end|stop|right|bis|obere?)\b|\bober(?=grenze)"
_CLASS = r"\b(bins?|class|interval|band|edges?)\b|klasse|intervall"
_BOUND = r"\b(bound\w*|limit)\b|grenze"
_SIZES = ("range", "amplitude")
_LEAST_CLASSES = 3
_SMALL_GAP = 0.15  # of a class's width, as between 1-10 and 11-20


def without_bins(table: Table, measure: str | None, choice: str, finds_edges: bool) -> Table:
    """The table with one value for each class."""
    if not table.is_written:
        return table
    for column in table.columns:
        if _has_classes(table, column):
            table = _from_intervals(table, column, choice)
    if not finds_edges:
        return table
    for lower, upper in _edge_pairs(table):
        table = _from_edges(table, lower, upper, measure, choice)
    for column in table.numeric:
        if column.measure in _SIZES and column.says(_LOWER) and column not in table.derived:
            table = _from_lower_edges(table, column, choice)
    return table


def _has_classes(table: Table, column: Column) -> bool:
    if column.holds("time", "index", "cycles", "count", "ambient"):
        return False
    cells = table.sampled(column)
    if all(map(is_number, shapes(cells))):
        return False
    written = [str(cell) for cell in cells if not is_number(cell)]
    if column.measure and any(map(open_class, written)):
        return True
    return sum(interval(cell) is not None for cell in written) >= len(cells) / 2


def _from_lower_edges(table: Table, column: Column, choice: str) -> Table:
    """Evenly spaced lower edges give the width of their classes."""
    as_it_stands = f"roles={{{column.measure!r}: {column.position}}}"
    edges = np.unique(table.preview(column))
    steps = np.diff(edges[~np.isnan(edges)])
    width = steps.min(initial=np.inf)
    is_even = len(steps) > 1 and np.isclose(steps, width).mean() >= 0.5
    if not is_even or not (column.says(_CLASS) or column.says(_BOUND)):
        table.log.warn(
            f"{column} seems to be the lower edge of each class, which understates the damage. "
            f"It is read as it stands. Confirm that with {as_it_stands}."
        )
        return table
    table.log.warn(
        f"{column} is taken for the lower edge of classes that are {width:g} wide. To read it as "
        f"it stands, give {as_it_stands}."
    )
    table, _ = table.complete([column])
    (lower,) = table.numbers([column])
    values = _value(table, column, lower, lower + width, choice, str(column))
    sizes = Column(column.position, column.heading, str(column.measure), column.unit)
    return table.with_column(sizes, values, [column])


def _value(
    table: Table, column: Column, lower: Floats, upper: Floats, choice: str, name: str
) -> list[Cell]:
    is_upper = choice == "upper" and column.measure in (*_SIZES, None)
    if is_upper:
        table.log.note(
            f"The classes of {name} are read at their upper edge, which is safe. For their "
            "middle, give bins='middle'."
        )
    else:
        table.log.note(f"The classes of {name} are read at their middle.")
    return (upper if is_upper else (lower + upper) / 2).tolist()


def _from_intervals(table: Table, column: Column, choice: str) -> Table:
    cells = table.cells(column)
    thresholds = _thresholds(cells)
    if thresholds is not None:
        exceeded = Column(column.position, column.heading, f"{column.name} exceeded", column.unit)
        return table.with_column(exceeded, thresholds, [column])
    edges = [interval(cell) or _open_class(table, column, cell) for cell in cells]
    lower, upper = np.array([pair or (0, 0) for pair in edges]).T
    values = _value(table, column, lower, upper, choice, str(column))
    for index, pair in enumerate(edges):
        if pair is None:  # a plain number, or a fault that is reported when it is read
            values[index] = cells[index]
    return table.with_column(column, values, [column])


def _thresholds(cells: list[Cell]) -> list[Cell] | None:
    """The edges, if every row is like ">50", as in a cumulative spectrum."""
    edges: list[Cell] = []
    for cell in cells:
        found = open_class(cell)
        if found is None or np.isinf(found[0]):
            return None
        edges.append(found[0])
    return edges if len(set(edges)) > 1 else None


def _open_class(table: Table, column: Column, cell: Cell) -> tuple[float, float] | None:
    found = open_class(cell)
    if found is None:
        return None
    lower, upper = found
    if np.isinf(upper):
        table.log.warn(f"The class {cell!r} has no upper edge, and is read as {lower:g}.")
        return lower, lower
    if column.measure in (*_SIZES, None):
        return 0.0, upper
    return upper, upper


def _rest(column: Column, edge: str) -> str | None:
    """The words of a heading beside the one for an edge, or None if it has no such word."""
    if not column.says(edge):
        return None
    return " ".join(re.sub(edge, " ", column.words, count=1).split())


def _edge_pairs(table: Table) -> list[tuple[Column, Column]]:
    pairs = []
    for lower in table.numeric:
        rest = _rest(lower, _LOWER)
        for upper in table.numeric:
            # Under a merged heading, only the first edge may have the name: "Range from", "to".
            is_next = upper.position == lower.position + 1
            other = _rest(upper, _UPPER)
            if rest is not None and (other == rest or (is_next and other == "")):
                pairs.append((lower, upper))
                break
    return pairs


def _adjoin(classes: Floats) -> bool:
    """Whether most classes start where the last one ends. Empty ones may be left out."""
    if len(classes) < _LEAST_CLASSES:
        return False
    lower, upper = classes.T
    adjoins = lower[1:] - upper[:-1] <= _SMALL_GAP * (upper - lower)[1:]
    return bool(adjoins.mean() > 0.5)


def _with_closed_top(table: Table, lower: Column, upper: Column) -> Table:
    """The last class may have no upper edge. To skip it would lose the largest cycles."""
    bottoms, tops = table.numbers([lower, upper], lenient=[lower, upper])
    edge = np.nanmax(tops)
    is_open = np.isnan(tops) & (bottoms >= edge)
    if not is_open.any():
        return table
    cells = list(table.cells(upper))
    for row in np.flatnonzero(is_open):
        cells[row] = float(bottoms[row])
    table.log.warn(
        f"The class in {table.places(np.flatnonzero(is_open))} has no upper edge, and is read at "
        "its lower one."
    )
    return table.with_column(upper, cells, [upper])


def _from_edges(
    table: Table, lower: Column, upper: Column, measure: str | None, choice: str
) -> Table:
    """Two such columns are a cycle's extremes, unless their names or their values say not."""
    rest = Column(upper.position, name=_rest(lower, _LOWER) or "")
    bottoms, tops = table.preview(lower), table.preview(upper)
    classes = np.unique(np.c_[bottoms, tops][~np.isnan(bottoms + tops)], axis=0)
    are_apart = (classes[:, 0] < classes[:, 1]).all() and (classes[1:, 0] >= classes[:-1, 1]).all()
    role = rest.measure if rest.measure in (*MEASURES, "mean") else None
    if not are_apart or lower.holds("time", "index", "cycles", "ambient"):
        return table
    if not (role or _adjoin(classes) or rest.says(_CLASS)):
        return table

    names = f"{lower} and {upper}"
    if role is None and measure is None:
        extremes = f"roles={{'minimum': {lower.position}, 'maximum': {upper.position}}}"
        question = (
            f"{names} look like the edges of classes. Say of what, with measure='range' or "
            f"measure='amplitude'. If they are the extremes of each cycle, give {extremes}."
        )
        if rest.says(_CLASS) or rest.says(_BOUND):
            raise table.log.error(question)
        table.log.warn(f"{question} They are read as extremes.")
        return table
    table = _with_closed_top(table, lower, upper)
    table, _ = table.complete([lower, upper])
    heading = f"{lower.heading} to {upper.heading}"
    column = Column(upper.position, heading, str(role or measure), upper.unit or lower.unit)
    bottoms, tops = table.numbers([lower, upper])
    values = _value(table, column, bottoms, tops, choice, names)
    return table.with_column(column, values, [lower, upper])
