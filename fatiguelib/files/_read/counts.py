"""How many cycles each row of a table stands for: by a count, or by a machine's cycle counter."""

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.wording import counted
from fatiguelib.files._checks.continuity import in_cycles
from fatiguelib.files._columns import Column, words_of
from fatiguelib.files._conversion import unit_in_titles
from fatiguelib.files._cycle_tables.count_column import (
    COUNT,
    COUNTER,
    CUMULATIVE,
    HALF_FLAG,
    HALVES,
    is_half_flag,
    kind_of,
    may_be_cumulative,
    remedy,
    warn_if_no_count,
    warn_of_titles,
)
from fatiguelib.files._layout.matrix import MATRIX_ADVICE
from fatiguelib.files._layout.table import ABSENT, Flags, Table
from fatiguelib.files._numbers import normal_form
from fatiguelib.files._units import cycle_multiple

_HALF = {"half", "half cycle", "halb", "halbzyklus", "residue", "residual", "residuum"}
_FULL = {"full", "full cycle", "whole", "closed", "voll", "ganz", "vollzyklus"}
_LARGEST_LOGARITHM = 20


def find_counts(
    table: Table,
    columns: list[Column],
    kind: str | None,
    is_used: Flags | slice,
    ranges: Floats,
    means: Floats,
) -> Floats:
    """The count of each row that `is_used`. The others still move a counter on."""
    if not columns:
        return _halved(table, is_used, np.ones(len(ranges)))
    if len(columns) == 2:
        table.use("count", columns[0])
        table.use("half cycles", columns[1])
        return (_in_cycles(table, columns[0]) + _in_cycles(table, columns[1]))[is_used]
    (column,) = columns
    values = _in_cycles(table, column)
    if kind == COUNT:
        warn_if_no_count(table, column, values, ranges)
    if kind is None:
        values = _scaled_by_titles(table, column, values)
        kind = kind_of(table, column, values[is_used], ranges, means)
        if kind == COUNT:
            warn_of_titles(table, column, values)
    table.use(kind, column)
    if kind == CUMULATIVE:
        return _differences(table, column, values)[is_used]
    if kind == COUNTER:
        sizes = np.zeros(len(values))
        sizes[is_used] = ranges
        return counter_steps(table, column, values, sizes)[is_used]
    if column.counts_half_cycles:
        return values[is_used]
    if kind == HALVES:
        return values[is_used] / 2
    return _halved(table, is_used, values[is_used])


def warn_of_no_count(table: Table) -> None:
    for column in table.unused():
        if not _may_count(table, column):
            continue
        text = f"Each row is read as one cycle. If {column} counts cycles, give "
        text += remedy(COUNT, column)
        if may_be_cumulative(table.preview(column)):
            text += f", or {remedy(CUMULATIVE, column)} if each row includes those before it"
        text += f". If not, give roles={{'count': {ABSENT!r}}}."
        if sum(other in table.numeric for other in table.unused()) > 1:
            text += f" {MATRIX_ADVICE}"
        table.log.warn(text)
        return
    table.log.note("There is no count, so each row is one cycle.")


def _may_count(table: Table, column: Column) -> bool:
    if column not in table.numeric:
        return column.holds("count", "cycles") and not column.measure
    if column.holds("count") or column.says("^freq|^h$|^peaks$"):
        return True
    if column.says("^(no|nr|num)$"):
        numbers_the_rows = np.median(np.diff(table.preview(column), prepend=0)) == 1
        return not numbers_the_rows
    return not (column.measure or column.holds("time", "index", "ratio", "stress", "ambient"))


def _scaled_by_titles(table: Table, column: Column, values: Floats) -> Floats:
    if column.unit or column.cycle_multiple:
        return values
    way_back = f"To read it as it stands, give {remedy(COUNT, column)}."
    unit = unit_in_titles(table, column, cycle_multiple, way_back)
    return values * (cycle_multiple(unit or "") or 1)


def is_whole(column: Column) -> bool:
    return column.cycle_multiple is None and column.logarithm_base is None


def _in_cycles(table: Table, column: Column) -> Floats:
    base, multiple = column.logarithm_base, column.cycle_multiple
    values = table.numbers([column], whole=[column] if is_whole(column) else [])[0]
    if base and values.max() < _LARGEST_LOGARITHM:
        table.log.note(f"{column} is read as a logarithm to the base {base:.4g}.")
        values = base**values
    table.require(column, values, values >= 0, "a possible number of cycles")
    if multiple:
        table.log.note(f"{column} is multiplied by {multiple:,.12g} to give cycles.")
        values = values * multiple
    if column.counts_half_cycles:
        table.log.note(f"{column} counts half cycles, so two of them make a cycle.")
    return in_cycles(column, values)


def _halved(table: Table, is_used: Flags | slice, counts: Floats) -> Floats:
    """Rows that another column calls half cycles count half, unless their counts say so too."""
    for column in table.unused():
        is_half = _half_rows(table, column)
        if is_half is None or (counts % 1).any():
            continue
        table.use("half cycles", column)
        return np.where(is_half[is_used], counts / 2, counts)
    return counts


def _half_rows(table: Table, column: Column) -> Flags | None:
    if column in table.numeric and not column.says(HALF_FLAG):
        return None
    seen = {words_of(normal_form(cell)) for cell in set(table.sampled(column))}
    if column.says(HALF_FLAG) and seen <= {"true", "false", "yes", "no", "x", ""}:
        marks = {"true", "yes", "x"}
    elif column in table.numeric and is_half_flag(table, column):
        marks = {"1"}
    elif seen <= _HALF | _FULL | {""} and seen != {""}:
        marks = _HALF
    else:
        return None
    return np.array([words_of(normal_form(cell)) in marks for cell in table.cells(column)])


def _differences(table: Table, column: Column, totals: Floats) -> Floats:
    """A spectrum's counts, from their sum down the table or up it."""
    table.log.note(f"{column} is cumulative, so each row has its difference from its neighbour.")
    steps = np.diff(totals)
    if (steps >= 0).all():
        return np.diff(totals, prepend=0)
    if (steps <= 0).all():
        return np.diff(totals[::-1], prepend=0)[::-1]
    turn = int(np.argmax(steps < 0 if totals[-1] >= totals[0] else steps > 0)) + 1
    raise table.bad_cell(
        turn,
        column,
        "a cumulative count must only rise or only fall. Correct the row, or "
        f"{table.way_past([turn])}. If it holds the cycles of each row, give "
        f"{remedy(COUNT, column)}.",
    )


def counter_steps(table: Table, column: Column, counter: Floats, ranges: Floats) -> Floats:
    """Cycles per row from a running counter: each stored cycle stands for those since the last."""
    steps = np.diff(counter)
    counts = np.r_[_first_step(table, counter[0], steps[steps > 0]), steps]
    restarts = np.flatnonzero(counts < 0)
    if len(restarts):
        counts[restarts] = np.maximum(counter[restarts], 1)
        table.log.warn(
            f"{column} falls in {table.places(restarts)}, and is taken to start again from 0 there."
        )
    repeats = np.flatnonzero(counts == 0)
    if len(repeats):
        counts = _to_the_largest(counts, ranges)
        table.log.warn(
            f"{column} repeats a value in {table.places(repeats)}, as at a new step. Of the rows "
            "with one value, only the largest cycle is counted."
        )
    if (counts > 1).any():
        table.log.warn(
            f"Only {(counts > 0).sum():,} of {counted(counts.sum(), 'cycle')} are stored. Each "
            "also stands for the unstored ones before it, which is right if the loading was steady."
        )
    return counts


def _first_step(table: Table, first: float, rises: Floats) -> float:
    if len(rises) and first + 1 == rises[0]:  # the counter starts from 0
        return float(rises[0])
    if len(rises) and first > rises.max():
        table.log.warn(f"The record starts at cycle {first:g}. Earlier cycles are not counted.")
        return float(rises[0])
    return max(first, 1)


def _to_the_largest(counts: Floats, ranges: Floats) -> Floats:
    """Each count moves to the largest range among its own row and the rows of 0 after it."""
    starts = np.flatnonzero(counts)
    by_group_and_size = np.lexsort((-ranges, np.cumsum(counts > 0)))
    moved = np.zeros(len(counts))
    moved[by_group_and_size[starts]] = counts[starts]
    return moved
