"""Finds the names and the units above a table's data: in plain rows, or in a logger's header."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_count_unit, is_unit
from fatiguelib.files._echo import Log
from fatiguelib.files._formats.text import ONE_COLUMN, SPACES, split_line
from fatiguelib.files._numbers import (
    Cell,
    Pattern,
    Row,
    is_commented,
    is_missing,
    is_number,
    is_value,
    parse_either,
    text_of,
    trimmed,
)

_LONGEST_BARE_NAME = 24
_STEADY_ROWS = 5  # so many rows of numbers in a row are data
_LONGEST_HEADER = 200
LABVIEW = "LabVIEW .lvm"
_X_HEADING = "X_Value"
_TOA5_HEADER_ROWS = 4  # the station, the names, the units and the processing


@dataclass(frozen=True)
class Headings:
    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # their indices among the rows above the data


def find_headings(
    above: list[list[Cell]], usual: Pattern, width: int, separator: str | None
) -> Headings:
    block = _heading_rows(above, usual, width, separator)
    if not block:
        return Headings()
    for upper, lower in pairwise(block):
        names, rows = block[upper], [upper, lower]
        if upper - 1 in block and _lacks_names(names, usual):  # two rows of names
            names, rows = _with_groups(block[upper - 1], names), [upper - 1, *rows]
        if not _lacks_names(names, usual) and is_units(block[lower]):
            return Headings(names, block[lower], rows)
    *earlier, last = block
    if earlier and _has_repeats(block[last]):
        return Headings(_with_groups(block[earlier[-1]], block[last]), [], [earlier[-1], last])
    return Headings(block[last], [], [last])


def _lacks_names(names: list[str], usual: Pattern) -> bool:
    return sum(map(bool, names)) < len(usual) - 1


def _heading_rows(
    above: list[list[Cell]], usual: Pattern, width: int, separator: str | None
) -> dict[int, list[str]]:
    """The unbroken rows of names just above the data, by their index."""
    found: dict[int, list[str]] = {}
    for index in reversed(range(len(above))):
        cells = above[index]
        if vocab.RULE.fullmatch(text_of(cells)) and "-" not in cells:
            continue
        names = as_heading(cells, usual, width, separator)
        if names is None and cells[0] == "" and len(found) == 1 and is_units(*found.values()):
            names = [text_of([cell]) for cell in cells]  # a second row names only some columns
        if found and names and any(is_number(name) for name in names):
            names = None  # a name with its value
        if names is not None:
            found[index] = names
        elif not is_commented(cells) and not is_first_section(above, index):
            break
    block = dict(sorted(found.items()))
    plain = {index: names for index, names in block.items() if not is_commented(above[index])}
    if not plain:
        return block
    # Comments hold the names only where no other row does.
    first = min(plain)
    names_are_commented = is_units(plain[first]) and first - 1 in block
    return block if names_are_commented else plain


def is_first_section(above: list[list[Cell]], index: int) -> bool:
    """Whether a lone title, such as "as built", stands between the headings and the data."""
    if index == 0 or index != len(above) - 1 or len(above[index]) > 1:
        return False
    columns = [Column.from_heading(0, text_of([cell])) for cell in above[index - 1]]
    return sum(column.holds("stress", "load", "cycles", "life") for column in columns) > 1


def as_heading(
    cells: list[Cell], usual: Pattern, width: int, separator: str | None
) -> list[str] | None:
    """A name for each column, if the row can be read so."""
    names = [text_of([cell]) for cell in cells]
    if is_commented(cells):
        return _names_in_comment(names, width, separator)
    if separator == SPACES:
        line = " ".join(f'"{name}"' if " " in name else name for name in names)
        return _split_names(line, width) or _split_names(line, width + 1)
    if len(names) == 1 and width > 1 and not is_units(names):
        return None  # a title
    named = len(usual & {position for position, name in enumerate(names) if name})
    if named >= len(usual) / 2 or (named and is_units(names)):
        return names
    return None


def _names_in_comment(cells: list[str], width: int, separator: str | None) -> list[str] | None:
    if cells[0] == "#" and len(cells) == width:
        return cells  # the heading of a column of row numbers
    joint = " " if separator is None or separator == ONE_COLUMN else separator
    line = joint.join(cells).lstrip("#%/! \t")
    if width == 1:
        is_short_name = len(line) <= _LONGEST_BARE_NAME and ":" not in line
        return [line] if is_short_name or Column.from_heading(0, line).unit else None
    names = _split_names(line, width)
    if names is None or any(name.endswith(":") or is_number(name) for name in names):
        return None
    return names


def _split_names(line: str, count: int) -> list[str] | None:
    """The first way to split a line that gives `count` names, which may have spaces."""
    ways = [split_line(line, mark) for mark in "\t;,"]
    words = split_line(line, SPACES)
    if line[:1] in '[("':
        ways.append(words)
    else:
        joined = vocab.SPACE_INSIDE_NAME.sub("\x1e", line).split()
        phrases = [name.replace("\x1e", " ") for name in joined]
        ways += [vocab.NAME_WITH_UNIT.findall(line), words, phrases]
    for names in ways:
        if len(names) == count:
            return names
    return None


def is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    others = [cell for cell in filled if not is_unit(cell) and cell[0] not in "[("]
    if len(others) < len(filled):  # a number among units, such as a stop count, proves nothing
        others = [cell for cell in others if not is_number(cell)]
    # "Stress, N" and "S, cycles, event" are names, though N and cycles are also units.
    for column in (Column.from_heading(0, other) for other in others):
        is_named = column.measure or column.holds("stress", "load", "ratio", "life")
        if is_named or column.says(vocab.OUTCOME_HEADING):
            return False
    return len(others) <= len(filled) / 2


def _has_repeats(names: list[str]) -> bool:
    filled = [name for name in names if name]
    return len(set(filled)) < len(filled)


def _with_groups(groups: list[str], names: list[str]) -> list[str]:
    """Each name after the name of its group, which a merged cell gives only once."""
    joined, group = [], ""
    for above, name in zip_longest(groups, names, fillvalue=""):
        group = above or group
        joined.append(f"{group} {name}".strip())
    return joined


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
    are_titles = sum(len(cells) > 1 for cells in rows) <= len(rows) / 2
    is_mistyped = len(rows) == 1 and not text_of(rows[0])[:1].isalpha()
    if are_titles or is_mistyped or headings.names in rows:
        return False
    last = [str(cell) for cell in rows[-1]]
    if any(is_value(cell) or re.search("[:=]", cell) for cell in last):
        return True
    columns = [Column.from_heading(0, cell) for cell in last]
    return not any(column.holds("time", "stress", "load", "cycles") for column in columns)


@dataclass(frozen=True)
class Logger:
    """What a logger's header says."""

    name: str
    last_row: int  # of the header
    columns: list[Column]
    headings: list[list[Cell]]  # the rows that may recur below
    decimal: str | None = None
    clocks: dict[int, tuple[float, float]] = field(default_factory=dict)  # start and interval
    has_timestamps: bool = False  # in the first column

    def is_header_row(self, cells: list[Cell]) -> bool:
        """LabVIEW repeats its rows of names and values, such as "Samples 20", for each segment."""
        return self.name == LABVIEW and re.match(r"(?!NaN|Inf)[A-Za-z*]", str(cells[0])) is not None


def find_logger(sample: list[Row]) -> Logger | None:
    start = text_of(sample[0][1][:1]) if sample else ""
    if start == "TOA5" and len(sample) > _TOA5_HEADER_ROWS:
        return _toa5(sample[:_TOA5_HEADER_ROWS])
    if start == vocab.LABVIEW_START:
        return _labview(sample)
    return None


def _cell(cells: list[Cell], position: int) -> str:
    return text_of(cells[position : position + 1])


def _channel(position: int, heading: str, unit: str) -> Column:
    """Brackets in a channel's name, as in "Force (Trigger)", hold only a known or stated unit."""
    column = Column.from_heading(position, heading)
    is_stated = column.unit == unit
    if column.unit and not is_stated and (column.unit.isdecimal() or not is_unit(column.unit)):
        column = Column(position, column.heading, column.heading)
    return Column(position, column.heading, column.name, unit or column.unit)


def _toa5(header: list[Row]) -> Logger:
    station, names, units, processing = (trimmed(cells) for _, cells in header)
    columns = []
    for position in range(len(names)):
        unit = _cell(units, position)
        if unit in ("TS", "RN"):  # for the timestamp and the record's number
            unit = ""
        columns.append(_channel(position, _cell(names, position), unit))
    return Logger(
        "Campbell TOA5",
        last_row=header[-1][0],
        columns=columns,
        headings=[station, names, units, processing],
        has_timestamps=_cell(names, 0).upper() == "TIMESTAMP",
    )


def _labview(sample: list[Row]) -> Logger | None:
    fields: dict[str, list[Cell]] = {}
    for number, cells in sample:
        fields[_cell(cells, 0)] = cells
        if _X_HEADING in fields:
            return _labview_header(fields, number)
    return None


def _labview_header(fields: dict[str, list[Cell]], last_row: int) -> Logger:
    def stated(key: str, position: int = 1) -> str:
        return _cell(fields.get(key, []), position)

    names = trimmed(fields[_X_HEADING])
    has_x_values = stated("X_Columns") != "No"
    is_timed = (stated("X_Dimension") or "Time") == "Time"
    columns, clocks = [], {}
    for position in range(len(names)):
        heading = _cell(names, position)
        if heading != _X_HEADING:
            columns.append(_channel(position, heading, stated("Y_Unit_Label", position)))
        elif has_x_values and is_timed:
            columns.append(Column(position, heading, "Time", "s"))
        else:
            columns.append(Column(position, heading, "Index"))
        interval = parse_either(stated("Delta_X", position))
        if interval and is_timed:
            clocks[position] = (parse_either(stated("X0", position)) or 0.0, interval)
    decimal = stated("Decimal_Separator")
    return Logger(
        LABVIEW, last_row, columns, [names], decimal if decimal in (".", ",") else None, clocks
    )
