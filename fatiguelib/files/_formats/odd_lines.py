"""Takes the lines that are no plain data out of a block, so that pandas can parse the rest.

A test machine may repeat its headings at every cycle. Such a run of lines is judged row by row
once, and its repeats are then known by their shape.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._formats.text import ONE_COLUMN, SPACES
from fatiguelib.files._formats.text_file import TextFile, plain_lines
from fatiguelib.files._layout.plain_rows import Request, parse_plain
from fatiguelib.files._layout.row_kinds import REPEATED_HEADING, RowClassifier
from fatiguelib.files._layout.table import Flags, Indices
from fatiguelib.files._numbers import Cell

_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_LONGEST_PADDING = 40
_MOST_SHAPES = 10_000


# Odd lines that follow each other: the first and the end among the block's lines, and their text.
Run = tuple[int, int, bytes]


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
