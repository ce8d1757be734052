"""Sorts the rows below a table's headings into data and everything else."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._echo import Log, and_more, listed
from fatiguelib.files._formats.text import ONE_COLUMN, SPACES
from fatiguelib.files._layout.outline import Layout
from fatiguelib.files._numbers import (
    Cell,
    Row,
    is_comment,
    is_missing,
    is_number,
    number_positions,
    split_mark,
    text_of,
    tidied,
    trimmed,
)

REPEATED_HEADING = "repeated heading row"
SEQUENCE_ADVICE = "For one history of several values to a line, give read_history row_by_row=True."
_TITLE, _EMPTY, _TEXT, _UNEVEN = "section title", "empty row", "text row", "uneven row"
_ROWS_NAMED = 5


def may_skip_rows(text: str) -> bool:
    """A quick test for lines that have numbers but may be comments or totals."""
    return vocab.COMMENT_OR_SUMMARY.search("\n" + text) is not None


@dataclass
class Tally:
    """How many rows of one kind were skipped, and the numbers of the first few."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    @property
    def is_full(self) -> bool:
        return len(self.first) == _ROWS_NAMED

    def add(self, row: int) -> None:
        self.count += 1
        if not self.is_full:
            self.first.append(row)

    def __str__(self) -> str:
        return listed(self.first) + and_more(self.count - _ROWS_NAMED)


class RowClassifier:
    """Tells data rows from the rest, in one pass over a file, and reports what it left out."""

    def __init__(
        self, layout: Layout, separator: str | None, log: Log, skips_missing: bool
    ) -> None:
        self.layout, self.separator, self.log = layout, separator, log
        self.skips_missing = skips_missing
        self.count = 0
        self.skipped: dict[str, Tally] = defaultdict(Tally)
        self.titles = [(0, text_of(cells)) for cells in layout.titles]
        self._blanks: list[int] = []  # since the last data row
        self._strays: list[Row] = []  # text since the last data row: a footer, unless data follow
        self._title_shapes = {_shape(cells) for cells in layout.titles}
        self._record: dict[str, list[int]] | None = None
        # From the data row `breaks[i]` on, a row's number is its index plus `_shifts[i]`.
        self.breaks, self._shifts = [0], [layout.first]

    def number_of(self, index: int) -> int:
        """The row in the file of the data row `index`."""
        return index + self._shifts[bisect_right(self.breaks, index) - 1]

    @property
    def footnotes(self) -> list[tuple[int, str]]:
        return [(self.count, text_of(cells)) for _, cells in self._strays]

    def accept(self, number: int, count: int = 1) -> None:
        """Count data rows that follow each other from the row `number` on."""
        if self._strays or self._blanks:
            self.resume()
        if number - self.count != self._shifts[-1]:
            self.breaks.append(self.count)
            self._shifts.append(number - self.count)
        self.count += count

    @contextmanager
    def recording(self) -> Iterator[dict[str, list[int]]]:
        """The numbers of the rows that are skipped meanwhile, by their kind."""
        self._record = defaultdict(list)
        yield self._record
        self._record = None

    def data(self, rows: Iterable[Row]) -> Iterator[Row]:
        width, starts_with_number = len(self.layout.columns), self.layout.core[0] == 0
        for number, cells in rows:
            if number < self.layout.first:
                continue
            if not (starts_with_number and len(cells) == width and _is_numeral(cells[0])):
                fitted = self._as_data(number, cells)
                if fitted is None:
                    continue
                cells = fitted
            self.accept(number)
            yield number, cells

    def resume(self) -> None:
        """Data follow, so the rows held back were inside the table."""
        if self._strays and not self.skips_missing:
            number, cells = self._strays[0]
            raise self.log.question(
                f"row {number} has {text_of(cells)[:60]!r} where numbers should be. Correct the "
                "row, or give skip_missing=True to leave out such rows. If the table starts below "
                f"it, give skip_rows={number - 1}.",
                skip_missing=True,
            )
        self._strays_as_titles(_TEXT)
        for number in self._blanks:
            self._skip(_EMPTY, number)
        self._blanks = []

    def _skip(self, kind: str, number: int) -> None:
        self.skipped[kind].add(number)
        if self._record is not None:
            self._record[kind].append(number)

    def _strays_as_titles(self, kind: str) -> None:
        for number, cells in self._strays:
            self.titles.append((self.count, text_of(cells)))
            self._skip(kind, number)
        self._strays = []

    def _as_data(self, number: int, written: list[Cell]) -> list[Cell] | None:
        """The cells of a data row, one for each column, or None for any other row."""
        cells = trimmed([tidied(cell) for cell in written])
        if not cells:
            if self.separator == ONE_COLUMN and len(written) == 1:
                return [""]  # a missing value, as pandas writes it
            self._blanks.append(number)
            return None
        kind = self._kind(cells)
        if kind is None:
            return self._fitted(number, cells, len(written))
        if kind == _TEXT:
            self._strays.append((number, cells))
            return None
        if kind == REPEATED_HEADING:
            self._strays_as_titles(_TITLE)
            self._blanks = []
        elif kind in ("comment", _TITLE):
            self.titles.append((self.count, text_of(cells)))
        self._skip(kind, number)
        return None

    def _kind(self, cells: list[Cell]) -> str | None:
        """What a row is, if it is no data."""
        layout = self.layout
        core = [cells[position] for position in layout.core if position < len(cells)]
        label = next(cell for cell in cells if cell != "")
        if cells in layout.headings:
            return REPEATED_HEADING
        if layout.logger and layout.logger.is_header_row(cells):
            # Other names than at the top are other channels, which must not be joined.
            return _TEXT if cells[0] == layout.headings[0][0] else "header row"
        if layout.has_comments and is_comment(str(cells[0])):
            return "comment"
        if self.count > 0 and vocab.SUMMARY.fullmatch(str(label)):
            return "summary row"
        if any(map(is_missing, core)) or len(number_positions(core)) == len(layout.core):
            return None
        if _shape(cells) in self._title_shapes:
            return _TITLE
        if any(is_number(split_mark(cell)[0]) for cell in core):
            return None
        is_alone = len(cells) == 1 and len(layout.columns) > 1
        if is_alone and vocab.SPECIMEN.fullmatch(str(label)) and layout.columns[0].holds("index"):
            return None  # a specimen that is not tested yet
        return _TITLE if is_alone and layout.has_sections and str(label)[0].isalpha() else _TEXT

    def _fitted(self, number: int, cells: list[Cell], written: int) -> list[Cell] | None:
        width, separator = len(self.layout.columns), self.separator
        extra = cells[width:]
        is_short = separator == SPACES and len(cells) <= self.layout.core[-1]
        is_long = separator in (",", SPACES) and bool(extra) and is_number(extra[0])
        if (is_short or is_long) and self.skips_missing:
            self._skip(_UNEVEN, number)
            return None
        if is_short or is_long:
            advice = "" if self.layout.headings else f" {SEQUENCE_ADVICE}"
            raise self.log.question(
                f"row {number} has {counted(written, 'cell')} where the table has {width}, so "
                f"its values may be in the wrong columns: {text_of(cells)[:60]!r}. Correct the "
                f"row, or give skip_missing=True to leave out such rows.{advice}",
                skip_missing=True,
            )
        ends_in_words = width == 1 or not is_number(text_of(cells[width - 1 : width]))
        if extra and separator and ends_in_words:
            return [*cells[: width - 1], text_of(cells[width - 1 :])]
        return cells[:width] + [""] * (width - len(cells))

    def finish(self) -> None:
        """Report the skipped rows."""
        log, is_alone = self.log, len(self.layout.columns) == 1
        if self._strays:
            number, cells = self._strays[0]
            is_closing = vocab.CLOSING.match(text_of(cells))
            if is_alone and not is_closing and not self.skips_missing:
                self.resume()  # it may be a mistyped last value
            rows = counted(len(self._strays), "row")
            report = log.note if is_closing else log.warn
            report(f"Skipped {rows} without numbers from row {number}: {text_of(cells)[:60]!r}.")
        elif is_alone and self.separator is None:
            self.resume()  # a sheet's last rows look empty if they hold errors such as #N/A
        for kind, tally in self.skipped.items():
            may_be_lost_values = kind in (_TEXT, _UNEVEN) or (is_alone and kind == _EMPTY)
            report = log.warn if may_be_lost_values else log.note
            report(f"Skipped {counted(tally.count, kind)} (row {tally}).")


def _is_numeral(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell.lstrip("-+ ")[:1].isdigit()


def _shape(cells: list[Cell]) -> str:
    """A title without its numbers, by which its repeats further down are known."""
    return re.sub(r"[-+]?\d[\d.,]*|\b[AP]M\b|\s", "", text_of(cells))
