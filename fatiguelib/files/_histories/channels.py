"""Tells a table's loads from its clock and its counters."""

import numpy as np

from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import Table

_EVEN_STEPS = 1.01  # the longest over the shortest


def _is_clock(table: Table, column: Column) -> bool:
    """Whether a column that has no telling name only ever rises, as time or a row number does."""
    if column.unit or column.holds("stress", "load") or len(table.numeric) < 2:
        return False
    steps = np.diff(table.preview(column))
    if len(steps) < 2 or (steps <= 0).any():
        return False
    return column == table.numeric[0] or steps.max() < _EVEN_STEPS * steps.min()


def _may_be_load(column: Column) -> bool:
    if column.holds("stress", "load") and not column.says(r"^(\w+ )?time$"):
        return True
    return not column.holds("time", "index", "cycles", "ambient", "ratio")


def load_columns(table: Table) -> list[Column]:
    """The columns that could be a load: not time, a counter or the surroundings."""
    named = [column for column in table.numeric if _may_be_load(column)]
    if len(named) > 1:
        named = [column for column in named if column.unit or not column.holds("count")]
    loads = [column for column in named if not _is_clock(table, column)]
    if loads or named:
        return loads or named[-1:]
    if len(table.columns) == 1 and not table.columns[0].holds("time"):
        return table.numeric
    return []


def time_column(table: Table, loads: list[Column]) -> Column | None:
    """The clock of the `loads`: one in numbers if there is one, or else one in dates."""
    if table.stamps is not None:
        return table.stamps
    others = [column for column in table.beside(loads[0]) if column not in loads]
    timed = [column for column in others if column.holds("time")]
    if timed and timed[0].heading == "X_Value":  # LabVIEW may put one before each channel
        timed = [column for column in timed if column.position < loads[0].position][::-1]
    for column in timed:
        # Dates such as 20240131 or "31.01" look like numbers, but do not tell samples apart.
        if column in table.numeric and not column.says(r"\bdat(e|um)\b"):
            return column
    if not table.has_headings:
        for column in others:
            if column in table.numeric and _is_clock(table, column):
                return column
    return timed[-1] if timed else None
