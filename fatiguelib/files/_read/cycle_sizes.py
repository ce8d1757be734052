"""Finds the range and the mean of the cycles in each row: from two columns, or from classes."""

import re

import numpy as np

from fatiguelib._base.arrays import Floats, finite, floats
from fatiguelib._base.stress import MEASURES, mean_per_amplitude
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.matrix import MATRIX_ADVICE, SIZES
from fatiguelib.files._layout.table import ColumnKey, Table
from fatiguelib.files._numbers import Cell, interval, is_number, open_class, shapes
from fatiguelib.files._read.quantities import read_ratios, to_megapascals
from fatiguelib.files._read.samples import is_stored_signal, load_columns

BIN_CHOICES = ("upper", "middle")

_LEAST_CLASSES = 3
_SMALL_GAP = 0.15  # of a class's width, as between 1-10 and 11-20
SIGNAL = "signal"
_PAIRS = (
    ("maximum", "minimum"),
    ("peak", "minimum"),
    ("from", "to"),
    ("amplitude", "mean"),
    ("range", "mean"),
    ("maximum", "mean"),
    ("amplitude", "maximum"),
    ("amplitude", "minimum"),
    ("range", "maximum"),
    ("range", "minimum"),
)
_RANGES_TO_THE_MEAN = {"mean": 0, "maximum": -0.5, "minimum": 0.5}

Loads = dict[str, Column]  # by role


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
        is_edge = column.measure in SIZES and column.says(vocab.LOWER_EDGE)
        if is_edge and column not in table.derived:
            table = _from_lower_edges(table, column, choice)
    return table


def _has_classes(table: Table, column: Column) -> bool:
    if column.holds("time", "index", "cycles", "count", "ambient"):
        return False
    cells = table.sampled(column)
    if all(map(is_number, shapes(cells))):
        return False
    written = [str(cell) for cell in cells if not is_number(cell)]
    has_open_class = column.measure is not None and any(map(open_class, written))
    return has_open_class or sum(interval(cell) is not None for cell in written) >= len(cells) / 2


def _from_lower_edges(table: Table, column: Column, choice: str) -> Table:
    """Evenly spaced lower edges give the width of their classes."""
    as_it_stands = f"roles={{{column.measure!r}: {column.position}}}"
    edges = np.unique(table.preview(column))
    steps = np.diff(edges[~np.isnan(edges)])
    width = steps.min(initial=np.inf)
    is_even = len(steps) > 1 and np.isclose(steps, width).mean() >= 0.5
    if not is_even or not (column.says(vocab.CLASS) or column.says(vocab.BOUND)):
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
    if choice == "upper" and column.measure in (*SIZES, None):
        table.log.note(
            f"The classes of {name} are read at their upper edge, which is safe. For their "
            "middle, give bins='middle'."
        )
        return upper.tolist()
    table.log.note(f"The classes of {name} are read at their middle.")
    return ((lower + upper) / 2).tolist()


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
    if column.measure in (*SIZES, None):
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
        rest = _rest(lower, vocab.LOWER_EDGE)
        for upper in table.numeric:
            # Under a merged heading, only the first edge may have the name: "Range from", "to".
            is_next = upper.position == lower.position + 1
            other = _rest(upper, vocab.UPPER_EDGE)
            if rest is not None and (other == rest or (is_next and other == "")):
                pairs.append((lower, upper))
                break
    return pairs


def _adjoin(classes: Floats) -> bool:
    """Whether most classes start where the last one ends. Empty ones may be left out."""
    lower, upper = classes.T
    adjoins = lower[1:] - upper[:-1] <= _SMALL_GAP * (upper - lower)[1:]
    return len(classes) >= _LEAST_CLASSES and bool(adjoins.mean() > 0.5)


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
    rest = Column(upper.position, name=_rest(lower, vocab.LOWER_EDGE) or "")
    bottoms, tops = table.preview(lower), table.preview(upper)
    classes = np.unique(np.c_[bottoms, tops][~np.isnan(bottoms + tops)], axis=0)
    are_apart = (classes[:, 0] < classes[:, 1]).all() and (classes[1:, 0] >= classes[:-1, 1]).all()
    role = rest.measure if rest.measure in (*MEASURES, "mean") else None
    are_classes = are_apart and (role or _adjoin(classes) or rest.says(vocab.CLASS))
    if not are_classes or lower.holds("time", "index", "cycles", "ambient"):
        return table

    names = f"{lower} and {upper}"
    if role is None and measure is None:
        extremes = f"roles={{'minimum': {lower.position}, 'maximum': {upper.position}}}"
        question = (
            f"{names} look like the edges of classes. Say of what, with measure='range' or "
            f"measure='amplitude'. If they are the extremes of each cycle, give {extremes}."
        )
        if rest.says(vocab.CLASS) or rest.says(vocab.BOUND):
            raise table.log.question(question, measure=Guess("range"))
        table.log.warn(f"{question} They are read as extremes.")
        return table
    table = _with_closed_top(table, lower, upper)
    table, _ = table.complete([lower, upper])
    heading = f"{lower.heading} to {upper.heading}"
    column = Column(upper.position, heading, str(role or measure), upper.unit or lower.unit)
    bottoms, tops = table.numbers([lower, upper])
    values = _value(table, column, bottoms, tops, choice, names)
    return table.with_column(column, values, [lower, upper])


def find_loads(
    table: Table, key: ColumnKey | None, measure: str | None, taken: set[Column]
) -> Loads:
    """The columns of one quantity by their measure, or a sampled signal under `SIGNAL`."""
    if not table.has_headings and len(table.numeric) > 1:
        positions = [column.position for column in table.numeric]
        roles = ("range", "mean", "count") if len(positions) > 2 else ("range", "count")
        raise table.log.question(
            "there are no headings to say which column is an amplitude, a range or a count. Give "
            f"them by position, as in roles={{'range': 0, 'mean': 1, 'count': 2}}. {MATRIX_ADVICE}",
            roles=dict(zip(roles, map(Guess, positions), strict=False)),
        )
    usable = [c for c in table.numeric if c not in taken and not c.holds("property")]
    measured = [c for c in usable if c.measure and not c.holds("time", "ambient", "ratio")]
    plain = [c for c in load_columns(table) if c in usable and not c.measure]
    plain += [c for c in usable if c in table.derived and not c.measure and c not in plain]
    if key is not None:
        asked = table.matching(key) or [table.find(key, "column")]
        quantities = {column.quantity for column in asked if column.measure}
        measured = [column for column in measured if column.quantity in quantities]
        plain = [] if measured else asked
    if any(column.measure != "mean" for column in measured):
        return _one_quantity(table, measured)
    chosen = table.only([c for c in plain if c.holds("stress")] or plain, "the load", "column")
    if measure is not None:
        means = [column for column in usable if column.measure == "mean"]
        return {measure: chosen, "mean": means[0]} if means else {measure: chosen}
    if is_stored_signal(table, chosen):
        return {SIGNAL: chosen}
    raise table.log.question(
        f"{chosen} does not say whether it is an amplitude, a range or a maximum. Give measure=. "
        "If its rows are samples of a signal, read it with read_history.",
        measure=Guess("amplitude"),
    )


def _one_quantity(table: Table, measured: list[Column]) -> Loads:
    by_measure = {str(column.measure): column for column in measured}
    units = {column.unit for column in measured} - {None}
    is_stress = all(column.holds("stress") or not column.quantity for column in measured)
    is_one = len(units) < 2 and len({column.quantity for column in measured} - {""}) < 2
    if len(by_measure) == len(measured) and (is_stress or is_one):
        return by_measure
    stresses = [column for column in measured if column.holds("stress")]
    if stresses and len(stresses) < len(measured):
        table.log.note("Of several quantities, the stress is read; see column=.")
        return _one_quantity(table, stresses)
    remedy = "Choose one with column=, by a word of its name or a position."
    answer: dict[str, object] = {"column": Guess(measured[0].position)}
    if len({column.quantity for column in measured}) == 1:
        first_of_each = {column.measure: column.position for column in reversed(measured)}
        remedy = f"Choose, as in roles={first_of_each}."
        answer = {"roles": {role: Guess(position) for role, position in first_of_each.items()}}
    text = f"it has cycles of several quantities: {table.menu(measured)}. {remedy}"
    raise table.log.question(text, **answer)


def needed_loads(table: Table, loads: Loads) -> Loads:
    """Two columns that make a cycle, or else one that gives its size."""
    for roles in (*_PAIRS, *((size,) for size in MEASURES)):
        if set(roles) <= loads.keys():
            return {role: loads[role] for role in roles}
    raise table.log.question(
        f"{table.menu(list(loads.values()))} does not give the size of a cycle. Name an "
        "amplitude, a range or both extremes in roles=."
    )


def load_values(
    table: Table, loads: Loads, unit: str | None
) -> tuple[dict[str, Floats], str | None]:
    """The values by role, and their one unit."""
    stated = [column.unit for column in loads.values() if column.unit]
    shared_unit = stated[0] if stated else None
    values, units = {}, []
    written = table.numbers(list(loads.values()))
    for (role, column), numbers in zip(loads.items(), written, strict=True):
        table.use(role, column)
        if role in SIZES:
            table.require(column, numbers, numbers >= 0, f"a possible {role}")
        own = unit or column.unit or shared_unit
        values[role], converted = to_megapascals(table, column, numbers, own)
        units.append(converted)
    if len(set(units)) > 1:
        raise table.log.error(
            f"its columns are in {listed(units)}. Choose columns of one quantity with roles=, or "
            "state their unit with unit=."
        )
    return values, units[0]


def ranges_and_means(
    table: Table,
    loads: Loads,
    values: dict[str, Floats],
    ratios: Column | None,
    mean: float | None,
    ratio: float | None,
) -> tuple[Floats, Floats]:
    """`mean` and `ratio` are the user's, for a table that has neither."""
    if (len(loads) == 2 or ratios) and (mean is not None or ratio is not None):
        raise table.log.error(
            "it gives the mean of each cycle itself, so leave out mean= and ratio=."
        )
    if len(loads) == 2:
        return _from_pair(table, loads, values)
    ((role, column),) = loads.items()
    if ratios:
        table.use("ratio", ratios)
        return _from_ratio(table, column, role, values[role], read_ratios(table, ratios))
    if ratio is not None:
        table.log.note(f"Every cycle is at ratio={ratio:g}.")
        return _from_ratio(table, column, role, values[role], floats("ratio", ratio))
    if mean is None and role not in SIZES:
        text = f"{column} alone does not make a cycle. Give ratio= or mean=."
        raise table.log.question(text, ratio=Guess(0))
    if mean is None:
        table.log.warn("There is no mean or ratio, so every mean is zero. See mean= and ratio=.")
    means = np.full(len(values[role]), finite("mean", mean or 0.0))
    return _from_pair(table, loads, {**values, "mean": means})


def _from_pair(table: Table, loads: Loads, values: dict[str, Floats]) -> tuple[Floats, Floats]:
    first, second = values
    one, other = values.values()
    if first in SIZES:
        span = one if first == "range" else 2 * one
        return span, other + _RANGES_TO_THE_MEAN[second] * span
    if first != "from":
        # In compression, some machines call the extreme of larger magnitude the maximum.
        table.require(loads[first], one, (one >= other) | (other <= 0), f"at least the {second}")
    if second == "mean":
        return 2 * np.abs(one - other), other
    return np.abs(one - other), (one + other) / 2


def _from_ratio(
    table: Table, column: Column, role: str, size: Floats, ratio: Floats
) -> tuple[Floats, Floats]:
    ratio = np.broadcast_to(ratio, size.shape)
    table.require(column, ratio, (ratio != 1) & ~np.isnan(ratio), "the stress ratio of a cycle")
    offset = mean_per_amplitude(ratio)
    compressive = offset <= -1
    if role == "maximum" and (size[compressive] > 0).any():
        table.log.note(f"{column} is positive in compression, so it is read as the absolute peak.")
        role = "peak"
    if role == "maximum":
        valid = np.where(compressive, offset < -1, size >= 0)
        table.require(column, size, valid, "a possible maximum at this stress ratio")
        amplitude = size / (offset + 1)
    elif role == "peak":
        amplitude = np.abs(size) / (np.abs(offset) + 1)
    else:
        amplitude = size / 2 if role == "range" else size
    return 2 * amplitude, offset * amplitude
