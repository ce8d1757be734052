"""A load sequence that is written several values to a line, as the standard ones are."""

import re
from collections.abc import Iterable

from fatiguelib.files._echo import Log
from fatiguelib.files._numbers import Cell, is_missing
from fatiguelib.files._sniffing.rows import Row, is_commented, is_value, text_of, tidied, trimmed

_DECIMAL = r"\d*\.\d+(?:[eE][-+]\d+)?"
_RUN_TOGETHER = re.compile(rf"-?{_DECIMAL}(?:-{_DECIMAL})+")
_MOST_VALUES = 5_000_000  # they are all held as text


def one_value_to_a_row(rows: Iterable[Row], log: Log) -> list[Row]:
    """The values in the order of reading. Each keeps the number of its line."""
    column: list[Row] = []
    for number, written in rows:
        cells = trimmed(_parted(written))
        if not cells:
            continue
        if _is_data(cells):
            column += [(number, [cell]) for cell in cells if cell != ""]
        else:
            column.append((number, [text_of(cells)]))
        if len(column) > _MOST_VALUES:
            raise log.error(f"row_by_row reads up to {_MOST_VALUES:,} values. Put one on each row.")
    log.note("The values are read row by row, as one sequence.")
    return column


def _parted(written: list[Cell]) -> list[Cell]:
    """In columns of fixed width, a minus sign may take the place of the space: "7.5-11.2"."""
    cells: list[Cell] = []
    for cell in map(tidied, written):
        if isinstance(cell, str) and _RUN_TOGETHER.fullmatch(cell):
            cells += re.split(r"(?<=\d)(?=-)", cell)
        else:
            cells.append(cell)
    return cells


def _is_data(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    values = sum(is_value(cell) or is_missing(cell) for cell in filled)
    return not is_commented(cells) and values > len(filled) / 2
