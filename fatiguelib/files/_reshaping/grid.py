"""Finds the row of classes at the top of a rainflow matrix, and tells it from other headings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from fatiguelib.files._columns import Column
from fatiguelib.files._layout.row_kinds import SUMMARY
from fatiguelib.files._numbers import (
    NO_VALUE,
    Cell,
    interval,
    is_missing,
    is_number,
    open_class,
    parse_either,
    with_leading_minus,
)
from fatiguelib.files._reshaping.axes import PARTNERS, Axis, axes_in, axis_in_title
from fatiguelib.files._sniffing.rows import Row, is_commented, text_of

LEAST_BARE_CLASSES = 3
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_CLASS = re.compile(rf"(.*?)({_NUMBER}(?: ?(?:-|\.{{2,3}}|to|bis) ?{_NUMBER})?)(\D*)")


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
    return cell in ("All", "Σ", "∑") or SUMMARY.fullmatch(str(cell)) is not None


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


def with_names_in_corner(rows: list[Row]) -> list[Row]:
    """The rows of a matrix whose axes are named beside it, as if the corner named them."""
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
        counts = [cell for cell in cells[1:] if cell not in NO_VALUE and not is_missing(cell)]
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
