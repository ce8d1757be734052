"""A rainflow matrix that is written as a grid: one class to each row, and one to each column."""

from collections.abc import Iterable
from itertools import islice, pairwise

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files._echo import Log
from fatiguelib.files._numbers import (
    NO_VALUE,
    Cell,
    is_number,
    parse_either,
)
from fatiguelib.files._reshaping.axes import PARTNERS, SIZES, Axis, axes_in
from fatiguelib.files._reshaping.grid import (
    LEAST_BARE_CLASSES,
    Grid,
    class_of,
    find_grid,
    is_total,
    size_of,
    with_names_in_corner,
)
from fatiguelib.files._reshaping.stated_classes import (
    StatedMatrix,
    classes_advice,
    with_stated_classes,
)
from fatiguelib.files._sniffing.rows import Row, is_commented, text_of, tidied, trimmed

MATRIX_ADVICE = (
    "For a rainflow matrix, tell read_cycles what the rows and the columns are, as in "
    "matrix='range/mean' or matrix='from/to'."
)
_ROWS_SEARCHED = 40
_ROUNDED_STEP = 0.1


def is_matrix(rows: Iterable[Row]) -> bool:
    """Whether a file says of itself that it is a matrix."""
    top = _filled(islice(rows, _ROWS_SEARCHED))
    grid = find_grid(with_names_in_corner(top), is_stated=False)
    return grid is not None and (grid.is_named or grid.down.role in SIZES)


def one_cell_to_a_row(stated: str | None, rows: Iterable[Row], log: Log) -> list[Row] | None:
    """The cells of a matrix as a table of cycles, or None if the rows are no matrix."""
    rows = iter(rows)
    top = _filled(islice(rows, _ROWS_SEARCHED))
    if stated is None and find_grid(with_names_in_corner(top), is_stated=False) is None:
        _refuse_a_flawed_matrix(top, log)
        return None
    given = StatedMatrix.from_text(stated or "")
    every_row = with_names_in_corner([*top, *_filled(rows)])
    if given.classes:
        every_row = with_stated_classes(every_row, given.classes, log)
    grid = find_grid(every_row[:_ROWS_SEARCHED], is_stated=stated is not None)
    if grid is None or not (given.classes or _has_own_classes(grid, every_row)):
        advice = classes_advice(*(axis.role for axis in axes_in(given.names)))
        raise log.error(
            f"its first row and column do not look like the classes of a matrix. {advice} If it "
            "is no matrix, leave out matrix=."
        )
    body = [row for row in every_row if row[0] > grid.number]
    down, across = _settled_axes(grid, body, given.names or None, log)
    log.note(f"It is a matrix, with the {down.role} down the rows and the {across.role} across.")
    if _are_numbered(grid) and not given.classes:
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
            raise log.error(
                f"the matrix goes on below row {skipped[0]}, which has no class. To join the "
                f"parts, give leave_out_rows={skipped}. But a row of counts needs its class. "
                + classes_advice(grid.down.role, grid.across.role)
            )
        for position, other in grid.classes.items():
            count = cells[position] if position < len(cells) else ""
            if count not in NO_VALUE and parse_either(count) != 0 and str(count) != "NaN":
                table.append((number, [label[1], other, count]))
    if skipped:
        log.warn(f"Skipped {counted(len(skipped), 'row')} below the matrix, from {skipped[0]}.")
    if not table:
        raise log.error("its matrix holds no cycles.")
    return table


def _filled(rows: Iterable[Row]) -> list[Row]:
    filled = []
    for number, written in rows:
        cells = trimmed([tidied(cell) for cell in written])
        if cells:
            filled.append((number, cells))
    return filled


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
        raise log.error(
            "it looks like a rainflow matrix, but does not say what both its rows and its columns "
            f"are. Name them in that order, as in matrix='{rows}/{PARTNERS[rows][0]}'. If it is "
            "no matrix, name its columns, as in roles={'range': 0, 'count': 1}."
        )
    labels = [class_of(cells[0]) for _, cells in body]
    down_is_negative = any(size_of(label[1]) < 0 for label in labels if label)
    across_is_negative = any(size_of(value) < 0 for value in grid.classes.values())
    negative = down if down_is_negative else across
    if down_is_negative != across_is_negative and negative.role in SIZES:
        log.warn("The names of the matrix's axes are swapped, since no cycle has a negative size.")
        return across, down
    return down, across
