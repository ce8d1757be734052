"""Cells without a number that are no fault in a table of tests."""

import numpy as np

from fatiguelib._base.arrays import positive
from fatiguelib._base.wording import counted
from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import SKIP_REMEDY, Table
from fatiguelib.files._numbers import NO_VALUE, Cell, has_value, split_mark
from fatiguelib.files._sn.outcome_words import says_runout
from fatiguelib.files._sn.units import as_written
from fatiguelib.files._sniffing.rows import text_of


def without_empty_rows(table: Table, load: Column, life: Column) -> Table:
    """A row may have its specimen's number, and no test yet."""
    is_empty = np.ones(len(table.cells(life)), dtype=bool)
    for column in (load, life):
        is_empty &= [cell in NO_VALUE for cell in table.cells(column)]
    if is_empty.any() and not is_empty.all():
        table.log.note(
            f"Left out {counted(is_empty.sum(), 'row')} with neither a stress nor a life: "
            f"{table.places(np.flatnonzero(is_empty))}."
        )
        table = table.narrowed(np.flatnonzero(~is_empty))
    return table


def with_merged_stresses(table: Table, load: Column, life: Column) -> Table:
    """Each stress may be written once, in the first row of its tests."""
    cells = list(table.cells(load))
    levels = [cell for cell in cells if cell != ""]
    if table.skips_missing or cells[0] == "" or len(set(levels)) < len(levels):
        return table
    lives = table.cells(life)
    empty = [row for row, cell in enumerate(cells) if cell == "" and lives[row] not in NO_VALUE]
    shared_levels = sum(cells[row - 1] != "" for row in empty)
    if shared_levels < 2 or shared_levels <= len(levels) / 2:
        return table
    for row in empty:
        cells[row] = cells[row - 1]
    table.log.warn(
        f"{load} is empty in {table.places(np.array(empty))}, and is read as the stress above, as "
        f"in a merged cell. If those stresses are unknown, {SKIP_REMEDY}."
    )
    return table.with_column(load, cells, [load])


def with_runouts_column(table: Table, life: Column) -> Table:
    """The lives of run-outs may have a column of their own. They join the others, after ">"."""
    for column in table.numeric:
        if column == life or not says_runout(column.name) or not table.is_written:
            continue
        lives, stops = list(table.cells(life)), table.cells(column)
        rows = [row for row, cell in enumerate(stops) if has_value(cell)]
        fills_gaps = bool(rows) and all(lives[row] in NO_VALUE for row in rows)
        are_flags = np.nanmax(table.preview(column), initial=0) <= 1
        if not fills_gaps or are_flags or column.cycle_multiple != life.cycle_multiple:
            continue
        for row in rows:
            number, _ = split_mark(stops[row])
            lives[row] = f">{text_of([number])}"
        table.use("cycles of run-outs", column)
        return table.with_column(life, lives, [life, column])
    return table


def with_stop_count(
    table: Table, life: Column, runout_at: float | None, scale: float | None
) -> Table:
    """A word may stand in place of a run-out's life. To skip such tests would bias the fit."""
    lives = list(table.cells(life))
    rows = [row for row, cell in enumerate(lives) if _is_only_a_word(cell)]
    if not rows:
        return table
    if runout_at is None or np.isinf(runout_at):
        if table.skips_missing:
            return table
        problem = (
            f"{lives[rows[0]]!r} does not say how long the test ran. Give the cycles at which "
            f"tests were stopped, as in runout_at=10000000, or {SKIP_REMEDY}."
        )
        raise table.bad_cell(rows[0], life, problem)
    written = as_written(table, life, float(positive("runout_at", runout_at)), scale)
    for row in rows:
        lives[row] = written
    return table.with_column(life, lives, [life])


def _is_only_a_word(cell: Cell) -> bool:
    return not any(map(str.isdigit, str(cell))) and bool(says_runout(str(cell)))
