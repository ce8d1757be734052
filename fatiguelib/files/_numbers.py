"""Cells and rows as people write them: decimal commas, thousands marks, signs and dates."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguelib._base.arrays import Floats
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import is_unit

Cell = str | float  # a spreadsheet's own numbers arrive as floats


_GROUPED = r"[1-9]\d{{0,2}}(?:[{} '_]\d{{3}})+"
_NUMBER = {
    decimal: re.compile(
        rf"[-+]?(?:(?:{_GROUPED.format(other)}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
        r"(?:[eEdD][-+]?\d+)?",
        re.ASCII,
    )
    for decimal, other in (".,", ",.")
}
_PLAIN = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?", re.ASCII)  # for speed
_TO_PYTHON = {".": str.maketrans("dD", "ee", ", '_"), ",": str.maketrans("dD,", "ee.", ". '_")}
_DIGITS_AS_ONES = str.maketrans("23456789", "11111111")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\0": None, "\ufeff": None})
_SUPERSCRIPT = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_POWER = re.compile(r"(?:([-+]?[\d.,]+) ?[x×*·⋅] ?)?10(?:\^|\*\*)([-+]?\d+)")
# A life such as ">1e7", "1e7+" or "10000000 (run-out)".
_MARKED = re.compile(r"(>=?|≥)? ?([-+]?[\d.,].*?) ?(\+|\*|->|→|\(?[^\W\d_][\w /.-]*[^\W\d]\)?)?")
# Units of one letter. "2N" and "1000s" are headings.
_SHORT_UNIT = re.compile(r"(?!1[,. ]?000s)([-+]?[\d.,][\d.,eE+-]*)(?: ?([sh])| (N))")
BRACKETS, TRAILING_MINUS = "()", "-"  # the marks of (25.5) and 25.5-, as accountants write -25.5
_NEGATIVE = re.compile(r"\(([\d.,][\d., ']*)\)|([\d.,][\d., ']*)-")
_OPEN_BELOW = re.compile(r"[<≤]=? ?(.+)")
_OPEN_ABOVE = re.compile(r"[>≥]=? ?(.+)|(.+?) ?\+")
_EDGE = r"([-+]?\d+(?:[.,]\d+)?)"
_INTERVALS = (
    re.compile(rf">? ?{_EDGE} ?(?:-|\.{{2,3}}|to|bis|à) ?<?=? ?{_EDGE}"),
    re.compile(rf"[\[(\]]{_EDGE}(?:[;,] ?| - ){_EDGE}[\])\[]"),
)
_DATE_AND_TIME = (
    r"(?is)^(?P<date>.*?)(?:[ T]*(?P<hour>\d+):(?P<minute>\d\d)(?::(?P<second>\d+\.?\d*))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?(?: ?[a-z]+| ?[-+][\d:]+)?)?$"  # a time zone is ignored
)
_MOST_DAYS = 20_000  # each is parsed on its own, which is slow
Row = tuple[int, list[Cell]]  # the number that the user sees, and the cells
Pattern = frozenset[int]  # the positions at which a row has numbers
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def tidy(text: str) -> str:
    """`text` without padding, and with plain characters in place of typographic ones."""
    if text.isascii():
        return text.replace("\0", "").strip()
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\1", text))
    return text.translate(_TYPOGRAPHY).strip()


def parse(cell: Cell, decimal: str) -> float | None:
    """The number in a tidy cell, or None if it holds none with this decimal mark."""
    if not isinstance(cell, str):
        return cell
    power = _POWER.fullmatch(cell) if "^" in cell or "*" in cell else None
    if power:
        cell = f"{power[1] or 1}e{power[2]}"
    if _NUMBER[decimal].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[decimal]))
    return None


def parse_either(cell: Cell) -> float | None:
    """The number in a label or a header, where a lone comma is a decimal mark."""
    return parse(cell, "," if "," in str(cell) else ".")


def normal_form(cell: Cell) -> str:
    """A cell as a code or a name: "1.0" and "1" are the same, and so are "Yes" and "yes."."""
    number = parse_either(cell)
    if number is not None:
        return f"{number:.12g}"
    return str(cell).casefold().rstrip(".")


def interval(cell: Cell) -> tuple[float, float] | None:
    """The edges in a cell such as "0-20", "-50 to 0" or "(0, 20]"."""
    for form in _INTERVALS:
        found = form.fullmatch(str(cell))
        if found:
            lower, upper = (float(edge.replace(",", ".")) for edge in found.groups())
            return (lower, upper) if lower < upper else None
    return None


def open_class(cell: Cell) -> tuple[float, float] | None:
    """The edges of a first or last class such as "<20", ">80" or "80+". One is infinite."""
    below, above = _OPEN_BELOW.fullmatch(str(cell)), _OPEN_ABOVE.fullmatch(str(cell))
    found = below or above
    edge = parse_either(found[1] or found[2]) if found else None
    if edge is None:
        return None
    return (-math.inf, edge) if below else (edge, math.inf)


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        return True
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def is_missing(cell: Cell) -> bool:
    """Whether a cell stands where a number should be, such as "NaN" or "#DIV/0!"."""
    return isinstance(cell, str) and vocab.MISSING.fullmatch(cell) is not None


def split_mark(cell: Cell) -> tuple[Cell, str]:
    """A cell's number, and the sign or word written beside it."""
    if not isinstance(cell, str) or is_number(cell):
        return cell, ""
    negative = _NEGATIVE.fullmatch(cell)
    if negative and is_number(negative[1] or negative[2]):
        return negative[1] or negative[2], BRACKETS if negative[1] else TRAILING_MINUS
    short = _SHORT_UNIT.fullmatch(cell)
    if short and is_number(short[1]):
        return short[1], short[2] or short[3]
    found = _MARKED.fullmatch(cell)
    if found is None or not is_number(found[2]):
        return cell, ""
    before, number, after = found.groups("")
    return number, before or after.strip("()")


def with_leading_minus(cell: Cell) -> Cell:
    """A cell such as "(25.5)" or "25.5-" as "-25.5", and any other as it is."""
    number, mark = split_mark(cell)
    return f"-{number}" if mark in (BRACKETS, TRAILING_MINUS) else cell


def has_value(cell: Cell) -> bool:
    """Whether a cell holds a number, perhaps with a mark beside it."""
    if not isinstance(cell, str):
        return math.isfinite(cell)
    return is_number(split_mark(cell)[0])


def shapes(cells: Iterable[Cell]) -> set[str]:
    """The few ways in which many cells of text are written: 12.5 and 37.2 are both 11.1."""
    text = "\0".join([cell for cell in cells if isinstance(cell, str)])
    return set(text.translate(_DIGITS_AS_ONES).split("\0"))


def parse_all(cells: Sequence[Cell], decimal: str) -> list[float | None]:
    """The numbers in tidy cells, whatever mark stands beside them."""
    are_plain = all(_PLAIN.fullmatch(shape) and "," not in shape for shape in shapes(cells))
    if are_plain and decimal == ".":
        return [float(cell) for cell in cells]
    numbers = [split_mark(with_leading_minus(cell))[0] for cell in cells]
    return [parse(number, decimal) for number in numbers]


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell proves, by being a number with that mark alone."""
    proven = set()
    for shape in shapes(cells):
        if "." in shape or "," in shape:
            number, _ = split_mark(shape)
            marks = [mark for mark in ".," if parse(number, mark) is not None]
            if len(marks) == 1:
                proven.add(marks[0])
    return proven


def two_readings(cell: Cell) -> tuple[float, float] | None:
    """The small and the large reading of a cell such as "1,000", if it has both."""
    point, comma = parse(cell, "."), parse(cell, ",")
    if point is None or comma is None or point == comma:
        return None
    return (point, comma) if abs(point) < abs(comma) else (comma, point)


def tidied(cell: Cell) -> Cell:
    return tidy(cell) if isinstance(cell, str) else cell


def trimmed(cells: list[Cell]) -> list[Cell]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]


def text_of(cells: list[Cell]) -> str:
    return " ".join(cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells).strip()


def number_positions(cells: list[Cell]) -> Pattern:
    return frozenset(position for position, cell in enumerate(cells) if is_value(cell))


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, perhaps with a sign or a unit."""
    if is_number(cell):
        return True
    number, mark = split_mark(cell)
    if not is_number(number):
        return False
    if mark == BRACKETS:  # headings may be numbered (1), (2), and (1) is also a unit
        return len(str(number)) > 1
    if not mark[:1].isalpha():
        return True
    # "10^3 cycles" is a unit, and "1st run" and "2Nf" are names.
    return is_unit(mark) and "^" not in str(cell) and cell != "2Nf"


def is_commented(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and is_comment(cells[0])


def seconds_since(origin: str, stamps: Any) -> Floats:
    """The seconds from `origin` to each ISO timestamp, and NaN for any other text."""
    import pandas as pd

    options = {"format": "ISO8601", "errors": "coerce", "utc": True, "cache": False}
    start = pd.to_datetime(origin, **options)
    if pd.isna(start):
        return np.full(len(stamps), np.nan)
    times = pd.to_datetime(pd.Index(stamps), **options)
    return np.array((times - start).total_seconds(), dtype=np.float64)


def elapsed_seconds(cells: Sequence[Cell]) -> Floats | None:
    """The seconds in dates, times of day or both. None if a cell is none of these."""
    import pandas as pd

    written = pd.Series(cells, dtype=str).str.replace(",", ".")
    seconds = seconds_since(written.iloc[0], written)
    if np.isnan(seconds).any():
        parts = written.str.extract(_DATE_AND_TIME)
        hour, minute, second = (
            parts[["hour", "minute", "second"]].astype(float).fillna(0).to_numpy().T
        )
        hour = np.where(parts["half"].isna(), hour, hour % 12 + 12 * parts["half"].isin(["p", "P"]))
        seconds = _starts_of_days(parts["date"]) + 3600 * hour + 60 * minute + second
    return None if np.isnan(seconds).any() or (written == "").any() else seconds


def _starts_of_days(dates: Any) -> Floats:
    """In seconds. Of day/month and month/day, the order that gives the smaller steps is taken."""
    import pandas as pd

    indices, days = pd.factorize(dates)
    if list(days) == [""]:
        return np.zeros(len(dates))
    if len(days) > _MOST_DAYS:
        return np.full(len(dates), np.nan)
    readings = []
    for order in (True, False):
        times = pd.to_datetime(days, format="mixed", dayfirst=order, errors="coerce", utc=True)
        readings.append(np.array((times - times[0]).total_seconds()))
    return min(readings, key=lambda seconds: np.abs(np.diff(seconds)).sum())[indices]


def is_comment(text: str) -> bool:
    return vocab.COMMENT.match(text) is not None and not is_missing(text.strip())
