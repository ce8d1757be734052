"""Finds the table among a file's first rows: its titles, its columns and its first data row."""

import re
from collections import Counter
from dataclasses import dataclass

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_count_unit, is_unit, megapascals
from fatiguelib.files._echo import Log
from fatiguelib.files._formats.text import SPACES
from fatiguelib.files._layout.headings import (
    Logger,
    below_properties,
    find_headings,
    find_logger,
    is_first_section,
    is_units,
)
from fatiguelib.files._numbers import (
    Cell,
    Pattern,
    Row,
    is_commented,
    is_missing,
    is_number,
    is_value,
    number_positions,
    split_mark,
    text_of,
    trimmed,
)

_ROWS_OF_A_SECTION = 3


@dataclass(frozen=True)
class Layout:
    first: int  # the number of the first data row
    columns: list[Column]
    core: list[int]  # the positions at which a data row has numbers
    headings: list[list[Cell]]
    titles: list[list[Cell]]
    has_comments: bool  # False where a leading "#" starts a specimen's name
    logger: Logger | None = None
    has_sections: bool = False  # whether a title stands between the headings and the data


def find_layout(sample: list[Row], separator: str | None, log: Log) -> Layout:
    """`separator` is None for a spreadsheet."""
    rows = [(number, trimmed(cells)) for number, cells in sample if trimmed(cells)]
    logger = find_logger(sample)
    if logger is not None:
        return _logger_layout(logger, rows, log)

    patterns, has_comments = _patterns(rows)
    if not any(patterns):
        raise log.no_numbers()
    usual = _usual_pattern(patterns)
    headings = None
    behind_properties = below_properties(rows, usual, log)
    if behind_properties is None:
        start = _first_data_row(rows, patterns, usual)
        _warn_of_numbers_above(rows[:start], patterns, usual, log)
    else:
        headings, start = behind_properties
    first = rows[start][0]
    above = [cells for _, cells in rows[:start]]
    body = [rows[index][1] for index in range(start, len(rows)) if patterns[index] & usual]
    if headings is None:
        headings = find_headings(above, usual, _commonest_width(body), separator)

    names, units = headings.names, headings.units
    if names and separator and _lacks_row_name(names, body):
        names, units = ["", *names], ["", *units]
    if separator == "," and names and names[0]:
        number, _ = rows[headings.rows[0]]
        untrimmed = dict(sample)[number]
        _refuse_unquoted_commas(untrimmed, usual, first, log)
    width = _width(len(names), body, usual, separator)
    names, units = names + [""] * width, units + [""] * width
    columns = [Column.from_heading(at, names[at], units[at]) for at in range(width)]

    titles = [cells for index, cells in enumerate(above) if index not in headings.rows]
    if titles:
        shown = text_of(titles[0])[:60]
        log.note(f"Skipped {counted(len(titles), 'row')} above the table, from {shown!r}.")
    if width == 1 and (first - 1, [""]) in sample and (headings.rows or separator):
        log.warn(f"Row {first - 1}, just above the values, is empty or holds an error.")
    heading_rows = [above[index] for index in headings.rows]
    last = len(above) - 1
    has_title_below = (
        bool(headings.rows) and last not in headings.rows and not is_commented(above[last])
    )
    has_sections = has_title_below and is_first_section(above, last)
    core = sorted(usual)
    return Layout(first, columns, core, heading_rows, titles, has_comments, None, has_sections)


def _logger_layout(logger: Logger, rows: list[Row], log: Log) -> Layout:
    log.format = f"{logger.name}, {log.format}"
    body = [row for row in rows if row[0] > logger.last_row and not logger.is_header_row(row[1])]
    patterns = [number_positions(cells) for _, cells in body]
    if not any(patterns):
        raise log.no_numbers()
    core = sorted(_usual_pattern(patterns))
    if max(core) >= len(logger.columns):
        raise log.error(
            f"row {body[0][0]} has more values than the header has names. To read it without "
            f"them, give skip_rows={logger.last_row}."
        )
    return Layout(body[0][0], logger.columns, core, logger.headings, [], True, logger)


def _patterns(rows: list[Row]) -> tuple[list[Pattern], bool]:
    """Where each row has numbers, and whether a leading "#" starts a comment."""
    patterns = [number_positions(cells) for _, cells in rows]
    commented = [is_commented(cells) for _, cells in rows]
    has_other_data = any(patterns[index] and not commented[index] for index in range(len(rows)))
    has_numbered_names = any(re.match(r"#\d", str(cells[0])) for _, cells in rows)
    has_comments = has_other_data or not has_numbered_names
    for index, (_, cells) in enumerate(rows):
        is_comment = has_comments and commented[index]
        is_last = index + 1 == len(rows)
        if is_comment or (not is_last and _are_stress_levels(cells, rows[index + 1][1])):
            patterns[index] = frozenset()
    return patterns, has_comments


def _are_stress_levels(cells: list[Cell], below: list[Cell]) -> bool:
    """Whether the cells are headings such as "300 MPa", above bare numbers."""
    if is_number(cells[-1]):  # as in nearly every row
        return False
    levels = cells[1:] if len(cells) > 2 else cells  # the first may head a column of names
    if len(levels) < 2 or not all(megapascals(split_mark(cell)[1]) for cell in levels):
        return False
    return any(map(is_value, below)) and not any(megapascals(split_mark(c)[1]) for c in below)


def _commonest_width(body: list[list[Cell]]) -> int:
    return Counter(map(len, body)).most_common(1)[0][0]


def _width(named: int, body: list[list[Cell]], usual: Pattern, separator: str | None) -> int:
    width = least = max(named, _commonest_width(body))
    for cells in body:
        # A further cell of text is a remark. A further number may be half of "1,5".
        if separator != "," or not is_value(cells[-1]):
            width = max(width, len(cells))
    if separator == SPACES:  # the words of a remark are one cell
        width = min(width, max(least, max(usual) + 2))
    return width


def _refuse_unquoted_commas(heading: list[Cell], usual: Pattern, first: int, log: Log) -> None:
    if len(heading) <= max(usual) and not is_commented(heading):
        raise log.error(
            f"row {first} has more cells than there are headings, as when numbers "
            "with commas are not in quotes. Save the file with semicolons, or name each column."
        )


def _warn_of_numbers_above(
    above: list[Row], patterns: list[Pattern], usual: Pattern, log: Log
) -> None:
    for (number, _), pattern in zip(above, patterns, strict=False):
        if len(pattern & usual) > 1 and 0 in pattern:
            log.warn(f"Row {number} has numbers, but is above the table's start and is not read.")
            return


def _usual_pattern(patterns: list[Pattern]) -> Pattern:
    """Where data rows have numbers. Late, wide rows outvote a preamble of names and values."""
    votes: dict[Pattern, float] = {}
    for index, pattern in enumerate(patterns):
        lateness = index + len(patterns) / 4
        votes[pattern] = votes.get(pattern, 0) + len(pattern) * lateness
    return max(votes, key=lambda pattern: votes[pattern])


def _first_data_row(rows: list[Row], patterns: list[Pattern], usual: Pattern) -> int:
    start = patterns.index(usual)
    # Rows just above may be data with an empty or a bad cell, which must not pass for a title.
    for index in reversed(range(start)):
        cells = rows[index][1]
        if is_commented(cells):
            continue
        if not _is_flawed_data(cells, patterns[index], usual):
            break
        start = index
    # So may all the rows of an earlier section, if a remark interrupts the table.
    for index, pattern in enumerate(patterns[:start]):
        is_alike = len(pattern) > 1 and pattern < usual and min(pattern) == min(usual)
        if is_alike and patterns[index:][:_ROWS_OF_A_SECTION] == [pattern] * _ROWS_OF_A_SECTION:
            return index
    return start


def _is_flawed_data(cells: list[Cell], pattern: Pattern, usual: Pattern) -> bool:
    # The cells where the other rows have numbers.
    texts = [
        str(cells[at]) for at in sorted(usual - pattern) if at < len(cells) and cells[at] != ""
    ]
    if texts and all(is_missing(text) for text in texts):
        return True
    units = [text.strip("[]()") for text in texts if is_unit(text.strip("[]()"))]
    has_unit = not all(map(is_count_unit, units)) or (units and "^" in text_of(cells))
    if has_unit and is_units([text_of([cell]) for cell in cells]):
        return False  # units with a number among them, such as "MPa, 10^3"
    if not pattern & usual:
        undated = [text for text in texts if not vocab.DATE.search(text)]
        return len(usual) == 1 and any(vocab.MISTYPED_NUMBER.fullmatch(text) for text in undated)
    is_from_pandas = [text_of([cell]) for cell in cells] == ["", *map(str, range(len(cells) - 1))]
    is_a_setting = (
        str(cells[0]).endswith((":", "=")) or "=" in cells or re.search("[:=]", "".join(texts))
    )
    if is_from_pandas or is_a_setting:
        return False
    # "Time, 1, 2" is a heading, and "Frequency, 10" a name with its value.
    label = Column.from_heading(0, texts[0] if texts else "")
    is_stress_heading = label.holds("stress") and len(cells) > 2
    return not (is_stress_heading or label.holds("time", "ambient", "property", "ratio"))


def _lacks_row_name(names: list[str], body: list[list[Cell]]) -> bool:
    """Whether the first column numbers the rows and has no heading, as R writes it."""
    is_numbered = [cells[0] for cells in body[:5]] == ["1", "2", "3", "4", "5"]
    names_a_counter = Column.from_heading(0, names[0]).holds("time", "index", "cycles")
    is_one_short = all(len(cells) == len(names) + 1 for cells in body)
    return is_numbered and is_one_short and not names_a_counter
