"""Loggers' rows between the units and the data: each channel's rate, zero, sensor and so on."""

import re

from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log
from fatiguelib.files._numbers import Cell, is_missing, is_number
from fatiguelib.files._sniffing.headings import Headings, is_units
from fatiguelib.files._sniffing.rows import Pattern, Row, is_commented, is_value, text_of
from fatiguelib.files._units import is_count_unit, is_unit

_STEADY_ROWS = 5  # so many rows of numbers in a row are data
_LONGEST_HEADER = 200


def below_properties(rows: list[Row], usual: Pattern, log: Log) -> tuple[Headings, int] | None:
    """The headings and the index of the first data row, if properties stand between them."""
    is_text = [_starts_with_text(cells, usual) for _, cells in rows[:_LONGEST_HEADER]]
    start = _start_of_data(rows, is_text, usual)
    if start is None or len(usual) < 2:
        return None
    headings = _names_and_units(rows[:start], usual)
    if headings is None:
        return None
    between = range(headings.rows[-1] + 1, start)
    texts = [rows[index][1] for index in between if is_text[index]]
    if not _are_properties(texts, headings) or len(between) > 2 * len(texts):
        return None
    for index in range(start + 1, min(start + _STEADY_ROWS, len(rows) - 1)):
        if rows[index][0] > rows[index - 1][0] + 1:  # an empty row ends the header
            start = index
            break
    properties = rows[between.start : start]
    with_numbers = [number for number, cells in properties if any(map(is_value, cells))]
    if with_numbers and len(texts) == 1:
        log.warn(
            f"Row {with_numbers[0]} has numbers, but is taken for a part of the header and is "
            "not read."
        )
    return headings, start


def _starts_with_text(cells: list[Cell], usual: Pattern) -> bool:
    if is_commented(cells):
        return False
    filled = [cells[position] for position in sorted(usual) if position < len(cells)]
    filled = [cell for cell in filled if cell != ""]
    return bool(filled) and not is_value(filled[0]) and not is_missing(filled[0])


def _start_of_data(rows: list[Row], is_text: list[bool], usual: Pattern) -> int | None:
    for index in range(len(is_text)):
        cells = rows[index][1]
        has_number = any(is_value(cells[at]) for at in usual if at < len(cells))
        if has_number and not is_commented(cells) and not any(is_text[index:][:_STEADY_ROWS]):
            return index
    return None


def _names_and_units(above: list[Row], usual: Pattern) -> Headings | None:
    """A row of names above a row of units: the last that has a time, or else the first."""
    pairs = []
    for index in range(len(above) - 1):
        names = [text_of([cell]) for cell in above[index][1]]
        units = [text_of([cell]) for cell in above[index + 1][1]]
        has_unit = any(is_unit(unit.strip("[]()")) and not is_count_unit(unit) for unit in units)
        if has_unit and is_units(units) and _are_names(names, usual):
            pairs.append(Headings(names, units, [index, index + 1]))
    for pair in reversed(pairs):
        if any(Column.from_heading(0, name).holds("time") for name in pair.names):
            return pair
    return pairs[0] if pairs else None


def _are_names(names: list[str], usual: Pattern) -> bool:
    if len(names) <= max(usual) or len(set(names)) < 2 or is_commented(list(names)):
        return False
    return not any(is_number(name) or "=" in name for name in names)


def _are_properties(rows: list[list[Cell]], headings: Headings) -> bool:
    """Not titles, not the headings again, not other headings, and not one mistyped number."""
    if not rows or headings.names in rows:
        return False
    if sum(len(cells) > 1 for cells in rows) <= len(rows) / 2:
        return False
    if len(rows) == 1 and not text_of(rows[0])[:1].isalpha():
        return False
    last = [str(cell) for cell in rows[-1]]
    if any(is_value(cell) or re.search("[:=]", cell) for cell in last):
        return True
    columns = [Column.from_heading(0, cell) for cell in last]
    return not any(column.holds("time", "stress", "load", "cycles") for column in columns)
