"""A table of written cells, from text or a spreadsheet: sorts its rows and parses its numbers."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.errors import ReadError
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_count_unit, is_unit
from fatiguelib.files._echo import Guess, Log
from fatiguelib.files._formats.text import SAMPLE_ROWS, Form
from fatiguelib.files._layout.outline import find_layout
from fatiguelib.files._layout.row_kinds import RowClassifier
from fatiguelib.files._layout.table import SKIP_REMEDY, Table, Titles, why_no_number
from fatiguelib.files._numbers import (
    BRACKETS,
    TRAILING_MINUS,
    Cell,
    Indices,
    Row,
    elapsed_seconds,
    is_missing,
    is_number,
    parse,
    parse_all,
    proven_marks,
    seconds_since,
    split_mark,
    tidied,
    tidy,
    two_readings,
    with_leading_minus,
)

_TIMESTAMP_BYTES = 10_000_000  # dates are read row by row
_CELLS_FOR_KIND = 200
_CELLS_FOR_UNIT = 20
_CELLS_FOR_MARK = 300
_MOST_ROWS_TO_LEAVE_OUT = 200
_LEAST_STOP_COUNT = 1e5

# Other rows in place of a file's, or None to leave them as they are.
Reshape = Callable[[Iterable[Row], Log], list[Row] | None]
_USUALLY_ENOUGH = 40  # cells with a mark
_MOST_CELLS = 1500
_DIGIT = re.compile(r"\d")
Refusal = Callable[..., ReadError]  # from a cell's index, its column, its problem and an answer


@dataclass
class Reading:
    """The last pass over the file, which a table shares with its narrowed copies."""

    classifier: RowClassifier
    data: list[Row] | None = None  # every data row, if the cells were asked for


class WrittenTable(Table):
    """The `rows` of a sheet, of a reshaped table, or of a text file that is read at each pass.

    `written_with` is the separator in the file, which hints at its decimal mark.
    """

    is_written = True
    separator: str | None = None  # between the cells of `rows`, if they are lines of text

    def __init__(
        self, log: Log, rows: Iterable[Row], form: Form, written_with: str | None = None
    ) -> None:
        self.log, self.rows, self.form, self.skips_missing = log, rows, form, form.skip_missing
        self.whole = set()
        self._previews: dict[int, Floats] = {}
        sample = [(at, list(map(tidied, cells))) for at, cells in islice(self.rows, SAMPLE_ROWS)]
        self.layout = find_layout(sample, self.separator, log)
        classifier = RowClassifier(self.layout, self.separator, log, self.skips_missing)
        self.reading = Reading(classifier)
        self.sample = [cells for _, cells in classifier.data(sample)]
        self.sample_is_plain = not classifier.skipped
        self.columns = [self._with_cell_unit(column) for column in self.layout.columns]
        self.numeric = [column for column in self.columns if self._is_numeric(column)]

        logger = self.layout.logger
        decimal = form.decimal or (logger.decimal if logger else None)
        evidence = [cell for c in self.numeric for cell in self.sampled(c)[:_CELLS_FOR_MARK]]
        self.marks = DecimalMarks(decimal, evidence, written_with, self.whole, log)
        self.origin = ""
        if logger and logger.has_timestamps and self.sample:
            self.stamps, self.origin = self.columns[0], str(self.sample[0][0])

    def start_reading(self) -> RowClassifier:
        classifier = RowClassifier(self.layout, self.separator, self.log, self.skips_missing)
        self.reading.classifier = classifier
        return classifier

    @property
    def titles(self) -> Titles:
        return self.reading.classifier.titles

    @property
    def footnotes(self) -> Titles:
        return self.reading.classifier.footnotes

    @property
    def breaks(self) -> Sequence[int]:
        classifier = self.reading.classifier
        found = []
        for index in classifier.breaks:
            between = range(classifier.number_of(index - 1) + 1, classifier.number_of(index))
            if index > 0 and any(row not in self.form.leave_out_rows for row in between):
                found.append(index)
        return found

    def sampled(self, column: Column) -> list[Cell]:
        return [cells[column.position] for cells in self.sample]

    def _is_numeric(self, column: Column) -> bool:
        if column.position in self.layout.core:
            return True
        filled = [cell for cell in self.sampled(column) if cell not in vocab.NO_VALUE]
        filled = filled[:_CELLS_FOR_KIND]
        # A column that is named as a number stays one if it is badly written, so that its faults
        # are reported. But "Cycle 1" is a name.
        if column.measure or column.holds("ratio"):
            numbers = [cell for cell in filled if re.search(r"\d", str(cell))]
        elif column.holds("count", "cycles"):
            numbers = [cell for cell in filled if re.match(r"\W*\d", str(cell))]
        else:
            numbers = [cell for cell in filled if is_number(split_mark(cell)[0])]
        missing = [cell for cell in filled if is_missing(cell)]
        return len(numbers) + len(missing) > len(filled) / 2

    def _with_cell_unit(self, column: Column) -> Column:
        """The column with the unit that its cells carry, as in "300 MPa"."""
        if self._is_stop_count(column):
            self.log.note(f"The number {column.unit} under {column} is not read as a unit.")
            column = Column.from_heading(column.position, column.heading)
        marks = {split_mark(cell)[1] for cell in self.sampled(column)[:_CELLS_FOR_UNIT]}
        unit = min(marks, default="")
        if column.unit or len(marks) != 1 or unit in ("", TRAILING_MINUS) or not is_unit(unit):
            return column
        return replace(column, unit=unit)

    def _is_stop_count(self, column: Column) -> bool:
        """A large number in the row of units is a multiple only above much smaller values."""
        digits = re.sub(r"[ ,.'](?=\d{3})", "", column.unit or "")
        number = parse(digits, ".") or 0
        if number < _LEAST_STOP_COUNT or str(column.unit) in column.heading:
            return False
        values = np.array(parse_all(self.sampled(column), "."), dtype=float)
        return column.cycle_multiple is None or bool((values > number / 100).any())

    def all_cells(self, column: Column) -> list[Cell]:
        if self.reading.data is None:
            classifier = self.start_reading()
            self.reading.data = list(classifier.data(self.rows))
            classifier.finish()
        return [tidied(cells[column.position]) for _, cells in self.reading.data]

    def all_numbers(self, columns: Sequence[Column], lenient: Collection[Column]) -> list[Floats]:
        cells = [self.all_cells(column) for column in columns]
        pairs = zip(columns, cells, strict=True)
        return [self._parse(c, own, range(len(own)), c in lenient) for c, own in pairs]

    def parse_rows(
        self,
        columns: Sequence[Column],
        lenient: Collection[Column],
        rows: list[list[Cell]],
        indices: Sequence[int],
    ) -> list[Floats]:
        return [
            self._parse(column, [row[column.position] for row in rows], indices, column in lenient)
            for column in columns
        ]

    def parse(self, column: Column, cells: Sequence[Cell], lenient: bool = False) -> Floats:
        return self._parse(column, cells, self.rows_in_file(len(cells)).tolist(), lenient)

    def _parse(
        self, column: Column, cells: Sequence[Cell], rows: Sequence[int], lenient: bool
    ) -> Floats:
        """`rows` are the indices of the cells among the file's data."""

        def refusal(index: int, column: Column, problem: str, **answer: Any) -> ReadError:
            return self.bad_row(rows[index], column, problem, **answer)

        if column == self.stamps:
            return seconds_since(self.origin, cells)
        mark = self.marks.of_column(column, cells, refusal) or "."
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            value = parse(cell, mark)
            if value is None:
                value = parse(self._bare_number(column, tidied(cell)), mark)
            if value is None or not math.isfinite(value):
                if not lenient:
                    raise refusal(index, column, _complaint(tidied(cell), mark), skip_missing=True)
                value = math.nan
            values[index] = value
        return values

    def _bare_number(self, column: Column, cell: Cell) -> Cell:
        """A cell without its column's unit, and with any minus sign in front."""
        number, mark = split_mark(cell)
        if mark in (BRACKETS, TRAILING_MINUS):
            if column in self._signed:  # so the mark means something else
                return cell
            form = "in brackets" if mark == BRACKETS else "with a minus sign after them"
            text = f"In {column}, numbers {form} are read as negative."
            self.log.warn_about("Such numbers stand", column, text)
            return with_leading_minus(cell)
        if mark in ("", column.unit) or (column in self.whole and is_count_unit(mark)):
            return number
        return cell

    @cached_property
    def _signed(self) -> set[Column]:
        """The columns that have numbers with a leading minus sign."""

        def is_signed(cell: Cell) -> bool:
            return str(cell).startswith("-") and is_number(cell)

        return {column for column in self.numeric if any(map(is_signed, self.sampled(column)))}

    def bad_row(self, row: int, column: Column, problem: str, **answer: Any) -> ReadError:
        return self.log.question(f"{self.place_in_file(row)}, {column}: {problem}", **answer)

    def place_in_file(self, row: int) -> str:
        return f"row {self.reading.classifier.number_of(row)}"

    def way_past(self, indices: Sequence[int] | Indices) -> tuple[str, dict[str, Any]]:
        number_of = self.reading.classifier.number_of
        named = {number_of(self.row_in_file(at)) for at in indices[:_MOST_ROWS_TO_LEAVE_OUT]}
        rows = sorted(named.union(self.form.leave_out_rows))
        text = f"give leave_out_rows={rows}"
        if len(indices) > _MOST_ROWS_TO_LEAVE_OUT:
            return f"{text}, which names only the first of {len(indices):,} such rows", {}
        return text, {"leave_out_rows": rows}

    def preview(self, column: Column) -> Floats:
        if column.position not in self._previews:
            cells = self.sampled(column)
            values = parse_all(cells, self.marks.likeliest(cells))
            self._previews[column.position] = np.array(values, dtype=float)
        return self._previews[column.position]

    def even_clock(self, column: Column) -> tuple[float, float] | None:
        logger = self.layout.logger
        return logger.clocks.get(column.position) if logger else None

    def seconds(self, column: Column) -> Floats | None:
        if self.log.path.stat().st_size > _TIMESTAMP_BYTES:
            self.log.note(f"In a file this large, {column} is not checked for gaps.")
            return None
        if column in self.numeric:
            return self.numbers([column], lenient=[column])[0]
        seconds = elapsed_seconds(self.cells(column))
        if seconds is None:
            self.log.warn(f"{column} is not read as time, so it is not checked for gaps.")
        return seconds


def _complaint(cell: Cell, mark: str) -> str:
    if is_number(cell) and parse(cell, mark) is None:
        return (
            f"{cell!r} is not a number with the decimal mark {mark!r}. Correct the cell, state "
            f"the file's mark with decimal=, or {SKIP_REMEDY}."
        )
    return why_no_number(cell)


class DecimalMarks:
    """`evidence` is some cells of every column, and `separator` is None for a spreadsheet."""

    def __init__(
        self,
        stated: str | None,
        evidence: Iterable[Cell],
        separator: str | None,
        whole: set[Column],
        log: Log,
    ) -> None:
        self.stated, self.separator, self.whole, self.log = stated, separator, whole, log
        self.in_file = proven_marks(evidence)
        self.known: dict[Column, str] = {}

    def likeliest(self, cells: Sequence[Cell]) -> str:
        """A guess that never fails, for a preview."""
        marks = proven_marks(cells) or self.in_file
        return self.stated or ("," if marks == {","} else ".")

    def shared_by(self, columns: Sequence[Column]) -> str | None:
        """The one mark of these columns, as far as it is known, or None if they differ."""
        marks = {self.known[column] for column in columns if column in self.known}
        if self.stated or not marks:
            return self.likeliest([])
        return marks.pop() if len(marks) == 1 else None

    def of_column(self, column: Column, cells: Sequence[Cell], refusal: Refusal) -> str | None:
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
            mark = self._settle(column, cells, written, refusal)
        if mark == ",":
            self.log.note("Numbers are read with a decimal comma.")
        self.known[column] = mark
        return mark

    def _settle(
        self, column: Column, cells: Sequence[Cell], written: dict[int, str], refusal: Refusal
    ) -> str:
        """The decimal mark of a column whose marked cells are all like "1,000" or "1.000"."""
        numbers = ((index, str(split_mark(cell)[0])) for index, cell in written.items())
        doubts = ((at, cell, pair) for at, cell in numbers if (pair := two_readings(cell)))
        first = next(doubts, None)
        if first is None:
            return "."
        (index, cell, (small, large)), whole = first, column in self.whole
        seen, other = (",", ".") if "," in cell else (".", ",")
        if whole and (small % 0.5 or any(pair[0] % 0.5 for _, _, pair in doubts)):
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
            decimal=Guess(other if whole else seen),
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


def _readable(cells: Iterable[Cell], mark: str) -> int:
    return sum(parse(split_mark(cell)[0], mark) is not None for cell in cells)
