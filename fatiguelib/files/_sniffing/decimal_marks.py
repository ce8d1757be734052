"""Finds the decimal mark of each column, where "1,000" may be one or a thousand."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log, ReadError
from fatiguelib.files._numbers import (
    Cell,
    parse,
    proven_marks,
    split_mark,
    tidy,
    two_readings,
)

_USUALLY_ENOUGH = 40  # cells with a mark
_MOST_CELLS = 1500
_DIGIT = re.compile(r"\d")

Refusal = Callable[[int, Column, str], ReadError]  # from a cell's index, column and problem


class DecimalMarks:
    """`evidence` is some cells of every column, and `separator` is None for a spreadsheet."""

    def __init__(
        self, stated: str | None, evidence: Iterable[Cell], separator: str | None, log: Log
    ) -> None:
        self.stated, self.separator, self.log = stated, separator, log
        self.in_file = proven_marks(evidence)
        self.known: dict[Column, str] = {}

    def likeliest(self, cells: Sequence[Cell]) -> str:
        """A guess that never fails, for a preview."""
        marks = proven_marks(cells) or self.in_file
        if self.stated:
            return self.stated
        return "," if marks == {","} else "."

    def shared_by(self, columns: Sequence[Column]) -> str | None:
        """The one mark of these columns, as far as it is known, or None if they differ."""
        marks = {self.known[column] for column in columns if column in self.known}
        if self.stated or not marks:
            return self.likeliest([])
        return marks.pop() if len(marks) == 1 else None

    def of_column(
        self, column: Column, cells: Sequence[Cell], whole: bool, refusal: Refusal
    ) -> str | None:
        """A column's decimal mark, from the first `cells` that have one."""
        if self.stated or column in self.known:
            return self.stated or self.known[column]
        written = _marked_cells(cells, _USUALLY_ENOUGH)
        if not written:
            return None
        if not proven_marks(written.values()):
            written = _marked_cells(cells, _MOST_CELLS)
        proven = proven_marks(written.values())
        if len(proven) == 2:  # the rarer notation is then reported as a bad cell
            mark = max(".,", key=lambda mark: _readable(written.values(), mark))
        elif proven:
            mark = proven.pop()
        else:
            mark = self._settle(column, cells, written, whole, refusal)
        if mark == ",":
            self.log.note("Numbers are read with a decimal comma.")
        self.known[column] = mark
        return mark

    def _settle(
        self,
        column: Column,
        cells: Sequence[Cell],
        written: dict[int, str],
        whole: bool,
        refusal: Refusal,
    ) -> str:
        """The decimal mark of a column whose marked cells are all like "1,000" or "1.000"."""
        first = next(_doubtful(written), None)
        if first is None:
            return "."
        index, cell, small, large = first
        seen, other = (",", ".") if "," in cell else (".", ",")
        if whole and any(doubt.small % 0.5 for doubt in _doubtful(written)):
            self.log.note(f"{cell!r} in {column} is read as {large:g}, since cycles are whole.")
            return other
        if len(self.in_file) == 1 and not (whole and seen in self.in_file):
            return next(iter(self.in_file))
        # Points between thousands go with semicolons, or with numbers that lack any mark.
        has_bare = any(isinstance(c, str) and re.fullmatch(r"[-+]?\d{2,3}", c) for c in cells)
        is_english = self.separator == "," or (self.separator != ";" and not has_bare)
        if seen == "." and not whole and is_english:
            return "."
        raise refusal(
            index,
            column,
            f"{cell!r} may mean {small:g} or {large:g}, and nothing else in the file decides. "
            f"Give decimal={seen!r} for {small:g}, or decimal={other!r} for {large:g}.",
        )


def _marked_cells(cells: Sequence[Cell], most: int) -> dict[int, str]:
    """The first cells with a point or a comma, by their index. A lone point is a missing value."""
    found = {}
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell) and _DIGIT.search(cell):
            found[index] = tidy(cell)
            if len(found) == most:
                break
    return found


class _Doubt(NamedTuple):
    row: int
    cell: str
    small: float
    large: float


def _doubtful(written: dict[int, str]) -> Iterator[_Doubt]:
    for index, cell in written.items():
        number, _ = split_mark(cell)
        readings = two_readings(number)
        if readings is not None:
            yield _Doubt(index, str(number), *readings)


def _readable(cells: Iterable[Cell], mark: str) -> int:
    return sum(parse(split_mark(cell)[0], mark) is not None for cell in cells)
