"""Finds what separates the cells of a text file, and splits its lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from fatiguelib.files._echo import Log
from fatiguelib.files._numbers import (
    interval,
    is_missing,
    is_number,
    split_mark,
    tidy,
    with_leading_minus,
)

SPACES = " "  # any run of spaces and tabs
ONE_COLUMN = "\x1f"  # a character that no text has
NAMES = {
    "\t": "tab-separated",
    ";": "semicolon-separated",
    "|": "bar-separated",
    ",": "comma-separated",
    SPACES: "space-separated",
    ONE_COLUMN: "in one column",
}
_SPELLED = {"tab": "\t", "\\t": "\t", "space": SPACES, "absent": ONE_COLUMN}
_WORD = re.compile(r'"([^"]*)"|((?:[>≥] )?[^ \t\n]+)')
_COMMENT = re.compile(r"\s*(#|%|//|!|```)")
_LINES_JUDGED = 200
_NEARLY_ALL = 0.9
_LEAST_ROW_NUMBERS = 5


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None and not is_missing(text.strip())


def without_lone_quote(line: str) -> str:
    """A quote in a comment, as in '# the 5" rig', must not swallow the lines after it."""
    if line[:1] in "#%/!" and line.count('"') % 2:
        return line.replace('"', "")
    return line


def split(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, after the number from 0 of the line that it starts on."""
    if separator == SPACES:
        for number, line in enumerate(lines):
            yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
        return
    if separator == ONE_COLUMN:  # so that only "", a missing value, gives an empty cell
        lines = (line if line.strip() else "" for line in lines)
    reader = csv.reader(map(without_lone_quote, lines), delimiter=separator, skipinitialspace=True)
    number = 0
    for cells in reader:
        yield number, cells
        number = reader.line_num


def split_line(line: str, separator: str) -> list[str]:
    return [tidy(cell) for _, cells in split([line], separator) for cell in cells]


def stated_separator(stated: str) -> str:
    """The character that the argument `separator` gives or spells."""
    separator = _SPELLED.get(stated, stated)
    if len(separator) != 1 or separator.isalnum() or separator in '"\r\n':
        raise ValueError(
            f"separator must be one character, 'tab', 'space' or 'absent', but is {stated!r}."
        )
    return separator


def declared_separator(first_line: str) -> str | None:
    """The separator in a line such as "sep=;", which Excel obeys."""
    declared = re.fullmatch(r'"?sep=([^\w"])"?[\s,;]*', first_line)
    return declared[1] if declared else None


def find_separator(
    lines: list[str], stated: str | None, decimal: str | None, least_columns: int, log: Log
) -> str:
    if stated is not None:
        return stated_separator(stated)
    declared = declared_separator(lines[0])
    if declared:
        return declared
    filled = [line for line in lines if line.strip()]
    plain = [line for line in filled if not is_comment(line)]
    if not any(re.search(r"\d", line) for line in plain):
        plain = filled
    tail = plain[-_LINES_JUDGED:]  # far from any preamble
    scores = {separator: _score(tail, separator) for separator in NAMES}
    most_rows = max(score.rows for score in scores.values())
    for separator in "\t;|":  # these are never part of a number
        if scores[separator].rows > most_rows / 2:
            return SPACES if separator == "\t" and _tabs_only_align(tail) else separator
    best = max((",", SPACES), key=lambda separator: scores[separator].digits)
    if best == "," and _commas_are_decimal(tail, scores):
        best = SPACES
    parted, whole = scores[best], scores[ONE_COLUMN]
    if not parted.rows:
        return ONE_COLUMN
    if whole.rows < _NEARLY_ALL * parted.rows or least_columns > 1:
        return best
    if whole.digits > 2 * parted.digits or (best == "," and decimal == ","):
        return ONE_COLUMN
    signed = [str(with_leading_minus(line.strip())) for line in plain]
    return _one_column_or_more(signed, best, log)


class _Score(NamedTuple):
    rows: int  # that hold a number and have the usual width
    digits: int  # in their numbers


def _score(lines: list[str], separator: str) -> _Score:
    rows: Counter[int] = Counter()
    digits: Counter[int] = Counter()
    for line in lines:
        if separator not in (SPACES, ONE_COLUMN) and separator not in line:
            continue
        cells = split_line(line, separator)
        if separator != ONE_COLUMN:
            if len(cells) < 2:
                continue
            cells = [str(split_mark(cell)[0]) for cell in cells]
        else:
            cells = [str(with_leading_minus(cell)) for cell in cells]
        numbers = "".join(cell for cell in cells if is_number(cell))
        if numbers and separator == ",":  # a class such as "20 to 40" speaks against spaces
            numbers += "".join(cell for cell in cells if interval(cell))
        if numbers:
            # Rows of delimited text may end early, so only spaces must give a steady width.
            width = len(cells) if separator == SPACES else 0
            rows[width] += 1
            digits[width] += sum(map(str.isdigit, numbers))
    if not rows:
        return _Score(0, 0)
    is_steady = len(rows) <= 2
    return _Score(max(rows.values()), digits.total() if is_steady else max(digits.values()))


def _commas_are_decimal(lines: list[str], scores: dict[str, _Score]) -> bool:
    """Whether the lines are like "1,5 2,5", which commas would cut in the wrong places."""
    spaced = sum(re.search(r",\d+ +[-+]?\d+(,|\s*$)", line) is not None for line in lines)
    return scores[SPACES].digits >= scores[","].digits and spaced > len(lines) / 2


def _tabs_only_align(lines: list[str]) -> bool:
    """Whether rows have as many tabs as it takes to line up, so that empty cells mean nothing."""
    rows = [split_line(line.rstrip(), "\t") for line in lines]
    rows = [row for row in rows if len(row) > 1]
    filled = {sum(map(bool, row)) for row in rows}
    return len(filled) == 1 and len({len(row) for row in rows}) > 1


def _one_column_or_more(lines: list[str], separator: str, log: Log) -> str:
    """Decide for lines such as "12,5" or "1 200", which are one number or two."""
    first = next(i for i, line in enumerate(lines) if is_number(tidy(line).strip('"')))
    rows = [split_line(line, separator) for line in lines[first:] if is_number(tidy(line))]
    if len({len(row) for row in rows}) != 1:
        return ONE_COLUMN
    if not any(row[-1] for row in rows):  # each line ends with a separator
        return separator
    if any(re.match(r"0\d", row[-1]) or row[0] == "-0" for row in rows):
        return ONE_COLUMN
    leading = [float(row[0]) for row in rows if re.fullmatch(r"[-+]?\d+", row[0])]
    steps = {later - earlier for earlier, later in pairwise(leading)}
    counts_up = len(steps) == 1 and min(steps) > 0
    has_heading = first > 0
    are_row_numbers = counts_up and len(leading) >= _LEAST_ROW_NUMBERS
    if has_heading and not are_row_numbers:
        without_units = re.sub(r"\[.*?\]|\(.*?\)", "", lines[first - 1])
        names_each_part = len(split_line(without_units, separator)) == len(rows[0])
        return separator if names_each_part else ONE_COLUMN
    if counts_up or separator == SPACES:
        return separator
    if leading and min(leading) < 0:
        log.note("Each line is read as one number with a comma. For columns, give separator=','.")
        return ONE_COLUMN
    raise log.error(
        f"a line such as {lines[first].strip()!r} may be one number or two columns. "
        "Give decimal=',' for a decimal comma, separator=',' for two columns, or "
        "separator='absent' with decimal='.' for a thousands mark."
    )
