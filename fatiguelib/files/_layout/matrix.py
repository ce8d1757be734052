"""A rainflow matrix that is written as a grid: one class to each row, and one to each column."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_unit
from fatiguelib.files._echo import Guess, Log
from fatiguelib.files._numbers import (
    Cell,
    Row,
    interval,
    is_commented,
    is_missing,
    is_number,
    open_class,
    parse_either,
    text_of,
    tidied,
    trimmed,
    with_leading_minus,
)

MATRIX_ADVICE = (
    "For a rainflow matrix, tell read_cycles what the rows and the columns are, as in "
    "matrix='range/mean' or matrix='from/to'."
)
_ROWS_SEARCHED = 40
_ROUNDED_STEP = 0.1
SIZES = ("range", "amplitude")
PARTNERS = {
    "range": ("mean", "ratio"),
    "amplitude": ("mean", "ratio"),
    "mean": SIZES,
    "ratio": SIZES,
    "from": ("to",),
    "to": ("from",),
    "maximum": ("minimum",),
    "peak": ("minimum",),
    "minimum": ("maximum", "peak"),
}
LEAST_BARE_CLASSES = 3
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_CLASS = re.compile(rf"(.*?)({_NUMBER}(?: ?(?:-|\.{{2,3}}|to|bis) ?{_NUMBER})?)(\D*)")
_STATED = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_EVEN = re.compile(rf"({_STATED}) to ({_STATED}) by ({_STATED})")
_CLASSES = re.compile(rf" ({_STATED} to {_STATED} by {_STATED}|{_STATED}(?: +{_STATED})+) *(?=/|$)")
_MOST_CLASSES = 10_000
_ROUNDING = 0.1  # of a step


def is_matrix(rows: Iterable[Row]) -> bool:
    """Whether a file says of itself that it is a matrix."""
    top = _filled(islice(rows, _ROWS_SEARCHED))
    grid = find_grid(_with_names_in_corner(top), is_stated=False)
    return grid is not None and (grid.is_named or grid.down.role in SIZES)


def one_cell_to_a_row(stated: str | None, rows: Iterable[Row], log: Log) -> list[Row] | None:
    """The cells of a matrix as a table of cycles, or None if the rows are no matrix."""
    rows = iter(rows)
    top = _filled(islice(rows, _ROWS_SEARCHED))
    if stated is None and find_grid(_with_names_in_corner(top), is_stated=False) is None:
        _refuse_a_flawed_matrix(top, log)
        return None
    names, classes = _names_and_classes(stated or "")
    every_row = _with_names_in_corner([*top, *_filled(rows)])
    if classes:
        every_row = with_stated_classes(every_row, classes, log)
    grid = find_grid(every_row[:_ROWS_SEARCHED], is_stated=stated is not None)
    if grid is None or not (classes or _has_own_classes(grid, every_row)):
        advice = classes_advice(*(axis.role for axis in axes_in(names)))
        raise log.error(
            f"its first row and column do not look like the classes of a matrix. {advice} If it "
            "is no matrix, leave out matrix=."
        )
    body = [row for row in every_row if row[0] > grid.number]
    down, across = _settled_axes(grid, body, names or None, log)
    log.note(f"It is a matrix, with the {down.role} down the rows and the {across.role} across.")
    if _are_numbered(grid) and not classes:
        log.warn(
            "The matrix's columns seem to be numbered, but the numbers are read as loads. "
            + classes_advice(down.role, across.role)
        )
    headings: list[Cell] = [down.heading(across), across.heading(down), "count"]
    table: list[Row] = [(number, [f"# {text_of(cells)}"]) for number, cells in grid.titles]
    return [*table, (grid.number, headings), *_cells(grid, body, log)]


def _has_own_classes(grid: Grid, rows: list[Row]) -> bool:
    """The first counts of a matrix without classes may happen to be in order, but are not even."""
    across = [size_of(value) for value in grid.classes.values()]
    down = [size_of(cells[0]) for number, cells in rows if number > grid.number]
    are_counts = all(value >= 0 and value % 0.5 == 0 for value in across + down)
    if not are_counts or not is_number(grid.corner):
        return True
    return parse_either(grid.corner) == 0 and _are_even(across) and _are_even(down)


def _are_even(classes: list[float]) -> bool:
    steps = np.diff(classes)
    return len(steps) > 1 and np.allclose(steps, steps[0], rtol=_ROUNDED_STEP)


def _are_numbered(grid: Grid) -> bool:
    sizes = [size_of(value) for value in grid.classes.values()]
    counts_up = all(later - earlier == 1 for earlier, later in pairwise(sizes))
    return counts_up and sizes[0] in (0, 1) and len(sizes) >= LEAST_BARE_CLASSES


def _refuse_a_flawed_matrix(rows: list[Row], log: Log) -> None:
    for (number, cells), (_, below) in pairwise(rows):
        if is_number(cells[0]):
            return
        down, across = axes_in(text_of(cells[:1]))
        has_classes = sum(class_of(cell) is not None for cell in cells[1:]) > 1
        if across.role in PARTNERS.get(str(down.role), ()) and has_classes and class_of(below[0]):
            raise log.error(
                f"it looks like a rainflow matrix, but row {number} does not hold one class for "
                f"each column: {text_of(cells[1:])[:60]!r}. Correct the row. "
                + classes_advice(down.role, across.role)
            )


def _cells(grid: Grid, body: list[Row], log: Log) -> list[Row]:
    table: list[Row] = []
    skipped = []
    for number, cells in body:
        if is_commented(cells) or is_total(cells[0]):
            continue
        label = class_of(cells[0])
        if label is None:
            skipped.append(number)
            continue
        if skipped:
            raise log.question(
                f"the matrix goes on below row {skipped[0]}, which has no class. To join the "
                f"parts, give leave_out_rows={skipped}. But a row of counts needs its class. "
                + classes_advice(grid.down.role, grid.across.role),
                leave_out_rows=skipped,
            )
        for position, other in grid.classes.items():
            count = cells[position] if position < len(cells) else ""
            if count not in vocab.NO_VALUE and parse_either(count) != 0 and str(count) != "NaN":
                table.append((number, [label[1], other, count]))
    if skipped:
        log.warn(f"Skipped {counted(len(skipped), 'row')} below the matrix, from {skipped[0]}.")
    if not table:
        raise log.error("its matrix holds no cycles.")
    return table


def _filled(rows: Iterable[Row]) -> list[Row]:
    tidy = ((number, trimmed([tidied(cell) for cell in written])) for number, written in rows)
    return [(number, cells) for number, cells in tidy if cells]


def _settled_axes(grid: Grid, body: list[Row], stated: str | None, log: Log) -> tuple[Axis, Axis]:
    down, across = grid.down, grid.across
    if stated is not None:
        given = axes_in(stated)
        if given[1].role not in PARTNERS.get(str(given[0].role), ()):
            raise ValueError(
                "matrix must name the rows and then the columns, such as 'range/mean', "
                f"'mean/amplitude' or 'from/to', but is {stated!r}."
            )
        return given[0].completed(down), given[1].completed(across)
    if not grid.is_named:
        rows = down.role or PARTNERS.get(str(across.role), SIZES)[0]
        raise log.question(
            "it looks like a rainflow matrix, but does not say what both its rows and its columns "
            f"are. Name them in that order, as in matrix='{rows}/{PARTNERS[rows][0]}'. If it is "
            "no matrix, name its columns, as in roles={'range': 0, 'count': 1}.",
            matrix=Guess(f"{rows}/{PARTNERS[rows][0]}"),
        )
    labels = [class_of(cells[0]) for _, cells in body]
    down_is_negative = any(size_of(label[1]) < 0 for label in labels if label)
    across_is_negative = any(size_of(value) < 0 for value in grid.classes.values())
    negative = down if down_is_negative else across
    if down_is_negative != across_is_negative and negative.role in SIZES:
        log.warn("The names of the matrix's axes are swapped, since no cycle has a negative size.")
        return across, down
    return down, across


@dataclass(frozen=True)
class Axis:
    role: str | None = None
    unit: str | None = None

    @classmethod
    def named(cls, text: str) -> Axis:
        column = Column.from_heading(0, text.strip(" =:_↓→"))
        unit = column.unit if column.unit and is_unit(column.unit) else None
        if column.holds("ratio"):
            return cls("ratio")
        if column.measure is None and column.says(r"\b(from|von|start)\b"):
            return cls("from", unit)
        if column.measure is None and column.says(r"\b(to|nach|target|ziel)\b"):
            return cls("to", unit)
        return cls(column.measure, unit)

    def completed(self, other: Axis) -> Axis:
        return Axis(self.role or other.role, self.unit or other.unit)

    def heading(self, other: Axis) -> str:
        unit = self.unit or other.unit
        return f"{self.role} [{unit}]" if unit and self.role != "ratio" else str(self.role)


def axes_in(corner: str) -> tuple[Axis, Axis]:
    """The first name in a corner such as "range/mean" is that of the rows, unless it says not."""
    parts = vocab.BETWEEN_AXES.split(re.sub(r"(?i)^(from|von)[ -](to|nach)\b", r"\1/\2", corner))
    axes = [Axis.named(part) for part in parts]
    named = [axis for axis in axes if axis.role]
    if len(named) != 2:
        return Axis.named(corner), Axis()
    if re.search(r"(?i)→|\bcol|spalte", parts[0]):
        return named[1], named[0]
    return named[0], named[1]


def axis_in_title(text: str, side: str) -> Axis:
    found = re.search(
        rf"(?i)\b(?:{side}) ?(?:[:=]|are|sind) ?([^,;]+?)(?=$|[,;]| col| spalt)", text
    )
    return Axis.named(found[1]) if found else Axis()


@dataclass(frozen=True)
class Grid:
    """The top of a matrix: what stands above it, and its row of classes."""

    titles: list[Row]
    number: int
    corner: str
    classes: dict[int, Cell]  # by position
    down: Axis
    across: Axis

    @property
    def is_named(self) -> bool:
        return self.across.role in PARTNERS.get(str(self.down.role), ())


def find_grid(rows: list[Row], is_stated: bool) -> Grid | None:
    for index, (number, cells) in enumerate(rows[:-1]):
        below = rows[index + 1][1]
        if is_commented(cells) or class_of(below[0]) is None:
            continue
        if is_stated and len(below) == len(cells) + 1 and is_number(cells[0]):
            cells = ["", *cells]  # spaces leave no trace of an empty corner
        is_data = is_number(cells[0]) or interval(cells[0]) is not None
        if not is_stated and (is_data or (index and _are_headings(rows[index - 1][1], cells))):
            return None
        grid = _as_grid(rows[:index], number, cells)
        if grid is not None and _looks_like_matrix(grid, rows[index + 1 :], is_stated):
            return grid
        if is_data:
            return None
    return None


def class_of(cell: Cell) -> tuple[str, Cell] | None:
    """The words and the value of a class such as "Mean -50", "0-20" or "50 MPa"."""
    cell = with_leading_minus(cell)
    if is_number(cell) or interval(cell) or open_class(cell):
        return "", cell
    found = _CLASS.fullmatch(str(cell).replace("²", "").replace("mm^2", "mm²"))
    if found is None:
        return None
    return f"{found[1].strip(' =:_')} {found[3].strip()}".strip(), found[2]


def is_total(cell: Cell) -> bool:
    """pandas calls the margins of a table "All"."""
    return cell in ("All", "Σ", "∑") or vocab.SUMMARY.fullmatch(str(cell)) is not None


def size_of(value: Cell) -> float:
    """A number by which classes can be ordered. That of an open class is infinite."""
    edges = interval(value) or open_class(value)
    if edges:
        return sum(edges) / 2
    return parse_either(value) or 0.0


def _is_ordered(classes: Iterable[Cell]) -> bool:
    values = [size_of(value) for value in classes]
    rises = {later > earlier for earlier, later in pairwise(values)}
    return len(rises) <= 1 and len(set(values)) == len(values)


def _with_names_in_corner(rows: list[Row]) -> list[Row]:
    return _without_pivot_row(_without_side_name(rows))


def _without_side_name(rows: list[Row]) -> list[Row]:
    """A merged cell left of the rows' classes may name them."""
    for index, (number, cells) in enumerate(rows):
        if cells[:2] != ["", ""] or len(cells) < 4 or not all(map(class_of, cells[2:])):
            continue
        names = [text_of(below[:1]) for _, below in rows[index + 1 :] if below[0] != ""]
        if len(names) != 1 or Axis.named(names[0]).role is None:
            return rows
        body = [(at, below[1:]) for at, below in rows[index + 1 :] if len(below) > 1]
        return [*rows[:index], (number, [names[0], *cells[2:]]), *body]
    return rows


def _without_pivot_row(rows: list[Row]) -> list[Row]:
    """A pivot table names its columns in the corner, and its rows alone in the row below."""
    for index, ((_, cells), (number, below)) in enumerate(pairwise(rows)):
        down = Axis.named(text_of(below)).role if len(below) == 1 else None
        across = Axis.named(text_of(cells[:1])).role
        if across in PARTNERS.get(str(down), ()) and all(map(class_of, cells[1:])):
            corner = f"{text_of(below)} \\ {text_of(cells[:1])}"
            return [*rows[:index], (number, [corner, *cells[1:]]), *rows[index + 2 :]]
    return rows


def _are_headings(above: list[Cell], cells: list[Cell]) -> bool:
    """Whether the row above names each column, so that `cells` are data and no classes."""
    names = {cell for cell in above[1:] if cell != "" and class_of(cell) is None}
    return len(names) > 1 and len(above) >= len(cells)


def _as_grid(titles: list[Row], number: int, cells: list[Cell]) -> Grid | None:
    words, classes = set(), {}
    for position, cell in enumerate(cells[1:], 1):
        if is_total(cell) and position == len(cells) - 1:
            continue
        found = class_of(cell)
        if found is None:
            return None
        words.add(found[0])
        classes[position] = found[1]
    if len(classes) < 2 or len(words) > 1 or len(set(classes.values())) < len(classes):
        return None
    corner = text_of(cells[:1])
    down, across = axes_in(corner)
    own = Axis.named(words.pop())
    if own.role == down.role and across.role:  # the corner names the columns first
        down, across = across, down
    across = own.completed(across)
    if titles and len(titles[-1][1]) > 1:  # merged cells above the corner and the classes
        above = titles[-1][1]
        down = down.completed(Axis.named(text_of(above[:1])))
        across = across.completed(Axis.named(text_of(above[1:])))
    text = " ; ".join(text_of(cells) for _, cells in titles)
    down = down.completed(axis_in_title(text, "rows?|zeilen?"))
    across = across.completed(axis_in_title(text, "columns?|spalten?"))
    return Grid(titles, number, corner, classes, down, across)


def _looks_like_matrix(grid: Grid, body: list[Row], is_stated: bool) -> bool:
    """Numbered channels, such as "Gauge 1" and "Gauge 2", have no classes down their side."""
    labels = []
    for _, cells in body:
        label = class_of(cells[0])
        if label is None:
            break
        labels.append(label[1])
        counts = [cell for cell in cells[1:] if cell not in vocab.NO_VALUE and not is_missing(cell)]
        if any((parse_either(cell) or 0) < 0 for cell in counts):
            return False
    if grid.is_named and len(set(labels)) == len(labels):
        return True
    if not _is_ordered(labels) or not _is_ordered(grid.classes.values()):
        return False
    if is_stated or (grid.down.role in PARTNERS and grid.across.role is None):
        return True
    is_bare = grid.down.role is None and not Column.from_heading(0, grid.corner).holds("time")
    return is_bare and len(grid.classes) >= LEAST_BARE_CLASSES


def classes_advice(down: str | None = None, across: str | None = None) -> str:
    example = f"{down or 'range'} 10 to 80 by 10/{across or 'mean'} -20 0 50"
    return (
        "State the classes of its rows and then of its columns, by their step or one by one, with "
        f"your own values in place of these: matrix={example!r}."
    )


def _names_and_classes(text: str) -> tuple[str, list[list[Cell]]]:
    """The parts of the argument `matrix`, such as "range 10 to 80 by 10/mean -20 0 50"."""
    names, classes = _CLASSES.sub("", text), _CLASSES.findall(text)
    if len(classes) not in (0, 2) or re.search(r" [-+]?\d", names):
        raise ValueError(f"matrix={text!r} is not understood. {classes_advice()}")
    return names, [_values(side) for side in classes]


def _values(stated: str) -> list[Cell]:
    even = _EVEN.fullmatch(stated)
    if even is None:
        return [float(value) for value in stated.split()]
    first, last, step = map(float, even.groups())
    steps = abs((last - first) / step) if step else 0
    if not 1 <= round(steps) < _MOST_CLASSES or abs(steps - round(steps)) > _ROUNDING:
        raise ValueError(f"In matrix, the steps of {stated!r} do not lead from first to last.")
    return np.linspace(first, last, round(steps) + 1).tolist()


def with_stated_classes(rows: list[Row], classes: list[list[Cell]], log: Log) -> list[Row]:
    """The counts under the stated classes. One more row and column are the file's own classes."""
    down, across = classes
    grid = [row for row in rows if _has_counts(row[1])]
    if not grid:
        raise log.no_numbers()
    titles = [row for row in rows if row[0] < grid[0][0]]
    if len(grid) == len(down) and titles and _has_class_names(titles[-1][1]):
        grid.insert(0, titles.pop())
    number, top = grid[0]
    width = max(len(cells) for _, cells in grid)
    if is_total(top[-1]):
        width -= 1

    corner: Cell = ""
    if (len(grid), width) == (len(down) + 1, len(across) + 1):
        log.note("The classes in matrix= are read in place of the file's first row and column.")
        counts = [(at, cells[1:width]) for at, cells in grid[1:]]
        if not is_number(top[0]):
            corner = top[0]
    elif (len(grid), width) == (len(down), len(across)):
        counts, number = grid, number - 1
    else:
        raise log.error(
            f"matrix= states {len(down)} by {len(across)} classes, but the grid has {len(grid)} "
            f"rows and {width} columns, with any classes of its own. Correct matrix=."
        )
    body = [(at, [value, *cells]) for value, (at, cells) in zip(down, counts, strict=True)]
    return [*titles, (number, [corner, *across]), *body]


def _has_counts(cells: list[Cell]) -> bool:
    if is_commented(cells) or is_total(cells[0]):
        return False
    if len(cells) == 1:
        return class_of(cells[0]) is not None and not str(cells[0])[0].isalpha()
    filled = [cell for cell in cells[1:] if cell not in vocab.NO_VALUE and not is_missing(cell)]
    return sum(map(is_number, filled)) >= len(filled) / 2


def _has_class_names(cells: list[Cell]) -> bool:
    """As in "Bin 1, Bin 2" or "0-20, 20-40"."""
    return sum(class_of(cell) is not None for cell in cells[1:]) > 1
