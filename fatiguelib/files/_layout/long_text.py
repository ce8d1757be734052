"""Delimited text of any length, read block by block.

pandas parses the lines that hold plain numbers in the usual number of cells. The other lines, such
as repeated headings, are judged one by one, which is slower but can say what it skips and where it
stops. A long file of nothing but wanted numbers is first tried in one piece.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._columns import Column
from fatiguelib.files._formats.blocks import Store, in_threads, parse_block, refined
from fatiguelib.files._formats.odd_lines import OddLines, Sifted
from fatiguelib.files._formats.text_file import TextFile, plain_lines
from fatiguelib.files._layout.plain_rows import Request, parse_whole
from fatiguelib.files._layout.row_kinds import RowClassifier
from fatiguelib.files._layout.table import MAX_ROWS
from fatiguelib.files._layout.written_table import Form, WrittenTable
from fatiguelib.files._numbers import Cell
from fatiguelib.files._sniffing.rows import Row

# Before 3.1, pandas needs twice the time to round the 17th digit exactly. Small files get it.
_EXACT_BYTES = 30_000_000
_WHOLE_BYTES = _EXACT_BYTES

# Numbers from rows of cells, given the index of each row among the data.
RowParser = Callable[[list[list[Cell]], Sequence[int]], list[Floats]]


class TextTable(WrittenTable):
    def __init__(self, file: TextFile, form: Form) -> None:
        self.file = file
        self.held: dict[Column, Floats] = {}
        super().__init__(file.log, form, file.separator, file.separator)

    def rows(self) -> Iterator[Row]:
        return self.file.rows()

    def hold(self, columns: Sequence[Column], whole: Collection[Column]) -> None:
        columns = [column for column in dict.fromkeys(columns) if column not in self.derived]
        if columns:
            self.held.update(zip(columns, self.all_numbers(columns, whole, columns), strict=True))

    def _is_held(self, column: Column, is_lenient: bool) -> bool:
        """A column with a fault is read again, which finds what the fault is."""
        return column in self.held and (is_lenient or not np.isnan(self.held[column]).any())

    def all_numbers(
        self, columns: Sequence[Column], whole: Collection[Column], lenient: Collection[Column]
    ) -> list[Floats]:
        if self.reading.data is not None:
            return super().all_numbers(columns, whole, lenient)
        if all(self._is_held(column, column in lenient) for column in columns):
            return [self.held[column] for column in columns]
        request = self._request(columns, whole, lenient)
        classifier = self.start_reading()
        arrays = self._read_whole(request)
        if arrays:
            classifier.accept(self.layout.first, len(arrays[0]))
        else:
            parse_rows = partial(self.parse_rows, columns, whole, lenient)
            arrays = self._read_blocks(columns, request, classifier, parse_rows)
        classifier.finish()
        return arrays

    def _request(
        self, columns: Sequence[Column], whole: Collection[Column], lenient: Collection[Column]
    ) -> Request:
        written = [column for column in columns if column != self.stamps]
        for column in written:
            self.marks.of_column(column, self.sampled(column), column in whole, self.bad_row)
        return Request(
            layout=self.layout,
            separator=self.file.separator,
            positions=[column.position for column in columns],
            lenient=[column.position for column in lenient],
            decimal=partial(self.marks.shared_by, written),
            exact=self.file.size < _EXACT_BYTES,
            expects_odd_lines=not self.sample_is_plain,
            origin=self.origin if self.stamps in columns else None,
        )

    def _read_whole(self, request: Request) -> list[Floats] | None:
        """A long file in one go, if that holds no column in memory that is not wanted."""
        is_long = _WHOLE_BYTES <= self.file.size <= 2 * MAX_ROWS  # a row takes two bytes at least
        wants_all = len(request.positions) == len(self.columns)
        is_plain = self.sample_is_plain and not self.form.leave_out_rows
        if is_long and wants_all and is_plain and request.origin is None:
            return parse_whole(self.log.path, request)
        return None

    def _read_blocks(
        self,
        columns: Sequence[Column],
        request: Request,
        classifier: RowClassifier,
        parse_rows: RowParser,
    ) -> list[Floats]:
        stores = [Store(self.file.expected_rows) for _ in columns]
        odd_lines = OddLines(self.file, classifier)
        parse = partial(parse_block, request)
        line = self.layout.first
        for block, parsed in in_threads(parse, self.file.blocks(line)):
            for text, sifted in refined(block, parsed, parse):
                if sifted is None:
                    lines = plain_lines(text)
                    parts = self._read_lines(lines, line, classifier, parse_rows)
                    line += len(lines)
                else:
                    parts = _with_odd_rows(sifted, line, odd_lines, parse_rows)
                    line += sifted.lines
                for store, part in zip(stores, parts, strict=True):
                    store.append(part)
            if classifier.count > MAX_ROWS:
                raise self.file.too_long()
        odd_lines.finish()
        return [store.finish() for store in stores]

    def _read_lines(
        self, lines: list[str], first: int, classifier: RowClassifier, parse_rows: RowParser
    ) -> list[Floats]:
        start = classifier.count
        rows = [cells for _, cells in classifier.data(self.file.split(lines, first))]
        return parse_rows(rows, range(start, classifier.count))


def _with_odd_rows(
    sifted: Sifted, first: int, odd_lines: OddLines, parse_rows: RowParser
) -> list[Floats]:
    """The plain rows of a block, and between them any data among its other lines."""
    found = odd_lines.data_in(sifted, first)
    if not found:
        return sifted.arrays
    parts = parse_rows([row.cells for row in found], [row.number for row in found])
    places = [row.plain_rows_before for row in found]
    return [np.insert(plain, places, odd) for plain, odd in zip(sifted.arrays, parts, strict=True)]
