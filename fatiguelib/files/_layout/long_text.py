"""Delimited text of any length, read block by block.

pandas parses the lines that hold plain numbers in the usual number of cells. The other lines, such
as repeated headings, are judged one by one, which is slower but can say what it skips and where it
stops. A long file of nothing but wanted numbers is first tried in one piece.
"""

import os
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._columns import Column
from fatiguelib.files._formats.text import MAX_ROWS, Form, TextFile, plain_lines
from fatiguelib.files._layout.plain_rows import (
    OddLines,
    Request,
    Sifted,
    parse_plain,
    parse_whole,
    sift,
)
from fatiguelib.files._layout.row_kinds import RowClassifier, may_skip_rows
from fatiguelib.files._layout.written_table import WrittenTable
from fatiguelib.files._numbers import Cell, Row

# Before 3.1, pandas needs twice the time to round the 17th digit exactly. Small files get it.
_EXACT_BYTES = 30_000_000
_WHOLE_BYTES = _EXACT_BYTES

# Numbers from rows of cells, given the index of each row among the data.
RowParser = Callable[[list[list[Cell]], Sequence[int]], list[Floats]]
SMALL_BLOCK = 1 << 16  # characters; row by row is quick enough below this
_MOST_THREADS = 6
_PIECES = 6

Parsed = Sifted | None
Parser = Callable[[str], Parsed]


class TextTable(WrittenTable):
    def __init__(self, file: TextFile, form: Form) -> None:
        self.file = file
        self.held: dict[Column, Floats] = {}
        super().__init__(file.log, form, file.separator, file.separator)

    def rows(self) -> Iterator[Row]:
        return self.file.rows()

    def hold(self, columns: Sequence[Column]) -> None:
        columns = [column for column in dict.fromkeys(columns) if column not in self.derived]
        if columns:
            self.held.update(zip(columns, self.all_numbers(columns, columns), strict=True))

    def _is_held(self, column: Column, is_lenient: bool) -> bool:
        """A column with a fault is read again, which finds what the fault is."""
        return column in self.held and (is_lenient or not np.isnan(self.held[column]).any())

    def all_numbers(self, columns: Sequence[Column], lenient: Collection[Column]) -> list[Floats]:
        if self.reading.data is not None:
            return super().all_numbers(columns, lenient)
        if all(self._is_held(column, column in lenient) for column in columns):
            return [self.held[column] for column in columns]
        request = self._request(columns, lenient)
        classifier = self.start_reading()
        arrays = self._read_whole(request)
        if arrays:
            classifier.accept(self.layout.first, len(arrays[0]))
        else:
            parse_rows = partial(self.parse_rows, columns, lenient)
            arrays = self._read_blocks(columns, request, classifier, parse_rows)
        classifier.finish()
        return arrays

    def _request(self, columns: Sequence[Column], lenient: Collection[Column]) -> Request:
        written = [column for column in columns if column != self.stamps]
        for column in written:
            self.marks.of_column(column, self.sampled(column), self.bad_row)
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


class Store:
    """A column that grows in place, where joining its parts would hold it twice."""

    def __init__(self, expected: int) -> None:
        self.values, self.size = np.empty(expected), 0

    def append(self, part: Floats) -> None:
        end = self.size + len(part)
        if end > len(self.values):
            self.values.resize(end + end // 8, refcheck=False)
        self.values[self.size : end] = part
        self.size = end

    def finish(self) -> Floats:
        self.values.resize(self.size, refcheck=False)
        return self.values


def parse_block(request: Request, text: str) -> Parsed:
    """A block's plain rows and its other lines, or None if it must be read row by row."""
    if len(text) < SMALL_BLOCK:
        return None
    data = text.encode("utf-8", "replace")
    sifted = sift(data, request) if request.expects_odd_lines else None
    if sifted is not None:
        return sifted
    # A row that starts with text may be a comment or a total, whatever its numbers.
    starts_with_number = request.layout.core[0] == 0
    if starts_with_number or not may_skip_rows(text):
        arrays = parse_plain(data, request)
        if arrays is not None:
            return Sifted(arrays, [], len(arrays[0]))
    return None if request.expects_odd_lines else sift(data, request)


def in_threads(parse: Parser, blocks: Iterable[str]) -> Iterator[tuple[str, Parsed]]:
    """Each block with its result, in order. Only a few blocks are in memory at a time."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    waiting: deque[tuple[str, Future[Parsed]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for block in blocks:
            waiting.append((block, pool.submit(parse, block)))
            if len(waiting) > threads:
                done, future = waiting.popleft()
                yield done, future.result()
        for done, future in waiting:
            yield done, future.result()


def refined(text: str, parsed: Parsed, parse: Parser) -> Iterator[tuple[str, Parsed]]:
    """A block that failed, cut at line ends, so that one odd row slows only a small piece."""
    pieces = []
    if parsed is None and len(text) > 2 * SMALL_BLOCK:
        pieces = _cut(text)
    cuts_a_cell = any(piece.count('"') % 2 for piece in pieces)
    if len(pieces) < 2 or cuts_a_cell:
        yield text, parsed
        return
    for piece in pieces:
        yield from refined(piece, parse(piece), parse)


def _cut(text: str) -> list[str]:
    size = max(len(text) // _PIECES, SMALL_BLOCK)
    pieces, start = [], 0
    while start < len(text):
        line_end = text.find("\n", start + size)
        end = len(text) if line_end < 0 else line_end + 1
        pieces.append(text[start:end])
        start = end
    return pieces
