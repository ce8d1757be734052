"""Delimited text of any length, read block by block.

pandas parses the lines that hold plain numbers in the usual number of cells. The other lines, such
as repeated headings, are judged one by one, which is slower but can say what it skips and where it
stops. A long file of nothing but wanted numbers is first tried in one piece.
"""

from __future__ import annotations

import io
import os
import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column
from fatiguelib.files._formats.text import MAX_ROWS, ONE_COLUMN, SPACES, Form, TextFile, plain_lines
from fatiguelib.files._layout.outline import Layout
from fatiguelib.files._layout.row_kinds import REPEATED_HEADING, RowClassifier, may_skip_rows
from fatiguelib.files._layout.written_table import WrittenTable
from fatiguelib.files._numbers import Cell, Flags, Indices, seconds_since

# Before 3.1, pandas needs twice the time to round the 17th digit exactly. Small files get it.
_EXACT_BYTES = 30_000_000
_WHOLE_BYTES = _EXACT_BYTES

# Numbers from rows of cells, given the index of each row among the data.
RowParser = Callable[[list[list[Cell]], Sequence[int]], list[Floats]]
SMALL_BLOCK = 1 << 16  # characters; row by row is quick enough below this
_MOST_THREADS = 6
_PIECES = 6

_SWAP_MARKS = bytes.maketrans(b",.", b".,")
_CHUNK_BYTES = 1 << 18
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_LONGEST_PADDING = 40
_MOST_SHAPES = 10_000


# Odd lines that follow each other: the first and the end among the block's lines, and their text.
Run = tuple[int, int, bytes]


class TextTable(WrittenTable):
    def __init__(self, file: TextFile, form: Form) -> None:
        self.file, self.separator = file, file.separator
        self.held: dict[Column, Floats] = {}
        super().__init__(file.log, file, form, file.separator)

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
                    lines, start = plain_lines(text), classifier.count
                    rows = [cells for _, cells in classifier.data(self.file.split(lines, line))]
                    parts = parse_rows(rows, range(start, classifier.count))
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


def parse_block(request: Request, text: str) -> Sifted | None:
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


def in_threads(
    parse: Callable[[str], Sifted | None], blocks: Iterable[str]
) -> Iterator[tuple[str, Sifted | None]]:
    """Each block with its result, in order. Only a few blocks are in memory at a time."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    waiting: deque[tuple[str, Future[Sifted | None]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for block in blocks:
            waiting.append((block, pool.submit(parse, block)))
            if len(waiting) > threads:
                done, future = waiting.popleft()
                yield done, future.result()
        for done, future in waiting:
            yield done, future.result()


def refined(
    text: str, parsed: Sifted | None, parse: Callable[[str], Sifted | None]
) -> Iterator[tuple[str, Sifted | None]]:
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


@dataclass(frozen=True)
class Request:
    """Which columns are wanted, and how the file writes them."""

    layout: Layout
    separator: str
    positions: list[int]
    lenient: list[int]  # the positions at which a missing value is NaN
    decimal: Callable[[], str | None]  # later rows may be the first to show it; None if mixed
    exact: bool
    expects_odd_lines: bool  # since the first rows had some
    origin: str | None  # the logger's first timestamp, if its timestamps are wanted

    def usable_decimal(self) -> str | None:
        decimal = self.decimal()
        if not self.separator.isascii() or decimal == self.separator:
            return None
        return decimal

    def for_pandas(self) -> dict[str, Any]:
        options: dict[str, Any] = {"header": None, "na_filter": bool(self.lenient)}
        options["sep"] = r"\s+" if self.separator == SPACES else self.separator
        if self.lenient:
            options["keep_default_na"] = False
            options["na_values"] = dict.fromkeys(self.lenient, vocab.USUAL_MISSING)
        return options


def _count(data: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _has_even_rows(data: bytes, lines: int, request: Request) -> bool:
    """With `usecols`, pandas would not notice a row whose cells are shifted."""
    if request.separator in (SPACES, ONE_COLUMN):
        return True
    separator = request.separator.encode()
    first = data[: data.find(b"\n")]
    if first.rstrip(separator + b"\r").count(separator) >= len(request.layout.columns):
        return False
    return _count(data, request.separator) == first.count(separator) * lines


def parse_plain(data: bytes, request: Request) -> list[Floats] | None:
    """The wanted columns, if each line is a data row with the usual cells."""
    import pandas as pd

    layout, decimal = request.layout, request.usable_decimal()
    lines = _count(data, "\n")
    if not data.endswith(b"\n"):
        lines += 1
    if decimal is None or b"\0" in data or not _has_even_rows(data, lines, request):
        return None
    if decimal == "," and b"." in data:
        # Swapped, so that a point in a number is an error and not a decimal mark.
        data, decimal = data.translate(_SWAP_MARKS), "."

    options = request.for_pandas()
    if request.separator == SPACES:
        types: dict[int, Any] = dict.fromkeys([*request.positions, *layout.core], np.float64)
    else:
        types = dict.fromkeys([*request.positions, layout.core[0]], np.float64)
        options["usecols"] = sorted(types)
    if request.origin is not None:
        types.pop(0)
        options |= {"parse_dates": [0], "date_format": "ISO8601", "cache_dates": False}
    if request.exact and pd.__version__.startswith(("2.", "3.0.")):
        options["float_precision"] = "round_trip"
    try:
        frame = pd.read_csv(
            io.BytesIO(data), decimal=decimal, dtype=types, low_memory=False, **options
        )
        if len(frame) != lines or frame.shape[1] > len(layout.columns):
            return None
        return _checked_columns(frame, request)
    except (ValueError, KeyError):
        return None


def _checked_columns(frame: Any, request: Request) -> list[Floats] | None:
    arrays = []
    is_data = np.isfinite(frame[request.layout.core[0]].to_numpy(dtype=np.float64))
    for position in request.positions:
        if position == 0 and request.origin is not None:
            arrays.append(seconds_since(request.origin, frame[0]))
            continue
        values = frame[position].to_numpy(dtype=np.float64)
        is_finite = np.isfinite(values)
        if not is_finite.all():
            if position not in request.lenient:
                return None
            values = np.where(is_finite, values, np.nan)
        if position in request.layout.core:
            is_data |= is_finite
        arrays.append(values)
    # A row without any number may be empty or a title, and is not for pandas to judge.
    return arrays if is_data.all() else None


def parse_whole(path: Path, request: Request) -> list[Floats] | None:
    """The same for a whole UTF-8 file of nothing but numbers, which pandas reads best by path."""
    import pandas as pd

    layout, decimal = request.layout, request.usable_decimal()
    lines = _count_lines(path)
    if decimal is None or lines is None:
        return None
    above = layout.first - 1
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # text is refused below
            frame = pd.read_csv(
                path, skiprows=above, decimal=decimal, compression=None, **request.for_pandas()
            )
    except ValueError:
        return None
    # A stray quote or an empty line would make pandas lose rows without a word.
    if frame.shape != (lines - above, len(layout.columns)):
        return None
    if any(dtype.kind not in "fi" for dtype in frame.dtypes):
        return None
    arrays = _checked_columns(frame, request)
    for values in arrays or ():
        values.flags.writeable = True  # pandas lends them read-only, but nobody else has the frame
    return arrays


def _count_lines(path: Path) -> int | None:
    """None for a file with zero bytes, as in UTF-16."""
    lines, last = 0, b"\n"
    with path.open("rb") as file:
        while data := file.read(_CHUNK_BYTES):
            if b"\0" in data:
                return None
            lines += _count(data, "\n")
            last = data[-1:]
    return lines if last == b"\n" else lines + 1


class OddRow(NamedTuple):
    """A row of data among the odd lines, such as one with a remark or a missing value."""

    cells: list[Cell]
    number: int  # among all the data of the file
    plain_rows_before: int  # in its block


@dataclass(frozen=True)
class Sifted:
    arrays: list[Floats]  # of the plain rows
    runs: list[Run]
    lines: int


def sift(data: bytes, request: Request) -> Sifted | None:
    if not request.separator.isascii():
        return None
    if not data.endswith(b"\n"):
        data += b"\n"
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(characters == ord("\n")) + 1
    starts = np.r_[0, ends[:-1]]
    is_plain = _starts_with_number(characters, starts, request.separator)
    if is_plain.any() and request.separator not in (SPACES, ONE_COLUMN):
        separators_before = np.searchsorted(
            np.flatnonzero(characters == ord(request.separator)), ends
        )
        separators = np.diff(separators_before, prepend=0)
        is_plain &= separators == np.bincount(separators[is_plain]).argmax()
    if is_plain.all() or not is_plain.any():
        return None

    changes = np.flatnonzero(np.diff(np.r_[True, is_plain, True]))
    first_lines, end_lines = changes[0::2], changes[1::2]
    byte_ranges = zip(starts[first_lines].tolist(), ends[end_lines - 1].tolist(), strict=True)
    texts, plain, done = [], [], 0
    for start, end in byte_ranges:
        plain.append(data[done:start])
        texts.append(data[start:end])
        done = end
    plain.append(data[done:])
    if b'"' in data and any(text.count(b'"') % 2 for text in texts):
        return None  # a cell may span lines
    arrays = parse_plain(b"".join(plain), request)
    if arrays is None:
        return None
    runs = list(zip(first_lines.tolist(), end_lines.tolist(), texts, strict=True))
    return Sifted(arrays, runs, len(ends))


def _starts_with_number(characters: np.ndarray, starts: Indices, separator: str) -> Flags:
    is_padding = np.zeros(256, dtype=bool)
    is_padding[list(f' \t"{separator}'.encode())] = True
    is_numeral = np.zeros(256, dtype=bool)
    is_numeral[list(b"0123456789+-.")] = True
    places = starts.copy()
    for _ in range(_LONGEST_PADDING):
        padded = is_padding[characters[places]]
        if not padded.any():
            break
        places += padded
    return is_numeral[characters[places]]


@dataclass
class _Verdict:
    """What a run of lines without data was found to be."""

    skipped: dict[str, int]  # rows, by their kind
    headings: list[bytes]  # which must recur to the digit
    repeats: int = 0  # that the classifier has not been told of


class OddLines:
    """Hands the lines of sifted blocks to the classifier, in the file's order."""

    def __init__(self, file: TextFile, classifier: RowClassifier) -> None:
        self.file, self.classifier = file, classifier
        self.verdicts: dict[bytes, _Verdict] = {}

    def data_in(self, block: Sifted, first: int) -> list[OddRow]:
        """The data among the odd lines of a block that starts at the row `first`."""
        found: list[OddRow] = []
        done = plain_rows = 0
        for start, end, text in block.runs:
            if start > done:
                self.classifier.accept(first + done, start - done)
                plain_rows += start - done
            is_between_data = start > 0 and end < block.lines
            if not (is_between_data and self._is_repeat(text)):
                found += self._judge(text, first + start, plain_rows, is_between_data)
            done = end
        if block.lines > done:
            self.classifier.accept(first + done, block.lines - done)
        return found

    def finish(self) -> None:
        for verdict in self.verdicts.values():
            for kind, rows in verdict.skipped.items():
                self.classifier.skipped[kind].count += rows * verdict.repeats

    def _is_repeat(self, text: bytes) -> bool:
        verdict = self.verdicts.get(text.translate(_DIGITS_AS_ZEROS))
        if verdict is None:
            return False
        for heading in verdict.headings:
            if heading not in text:
                return False
        verdict.repeats += 1
        return True

    def _judge(self, text: bytes, row: int, plain_rows: int, is_between_data: bool) -> list[OddRow]:
        classifier = self.classifier
        lines = plain_lines(text.decode("utf-8"))
        found = []
        with classifier.recording() as skipped:
            for _, cells in classifier.data(self.file.split(lines, row)):
                found.append(OddRow(cells, classifier.count - 1, plain_rows))
            if is_between_data:
                classifier.resume()
        are_named = all(classifier.skipped[kind].is_full for kind in skipped)
        if is_between_data and are_named and not found and len(self.verdicts) < _MOST_SHAPES:
            kinds = {kind: len(rows) for kind, rows in skipped.items()}
            headings = [lines[at - row].rstrip().encode() for at in skipped[REPEATED_HEADING]]
            self.verdicts.setdefault(text.translate(_DIGITS_AS_ZEROS), _Verdict(kinds, headings))
        return found
