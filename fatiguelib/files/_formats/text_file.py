"""The lines of a text file, once its encoding and its separator are known."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TextIO

from fatiguelib.files._echo import Log, ReadError
from fatiguelib.files._formats.text import NAMES, find_separator, split
from fatiguelib.files._layout.loggers import logger_separator
from fatiguelib.files._layout.table import MAX_ROWS, SAMPLE_ROWS
from fatiguelib.files._layout.written_table import Form
from fatiguelib.files._sniffing.encoding import STRAY_BYTES, find_encoding
from fatiguelib.files._sniffing.rows import Row

BLOCK = 1 << 21  # characters
_LONGEST_LINE = 1 << 20
_BYTES_FOR_ENCODING = 1 << 16
_LINES_FOR_LENGTH = 200
_MOST_LINES_IN_A_CELL = 100


def plain_lines(text: str) -> list[str]:
    """Lines with one kind of end, and without the end-of-file mark of DOS."""
    return io.StringIO(text.replace("\r\r\n", "\n").replace("\x1a", ""), newline=None).readlines()


class TextFile:
    def __init__(self, log: Log, form: Form, least_columns: int, names: str) -> None:
        self.log, self.skip_rows, self.size = log, form.skip_rows, log.path.stat().st_size
        self.left_out = form.leave_out_rows
        with log.path.open("rb") as file:
            head = file.read(_LONGEST_LINE)
        self.encoding = find_encoding(head[:_BYTES_FOR_ENCODING], form.encoding, log, names)
        # Translating line ends is slow, and pandas needs it only for those of old Macs.
        is_old_mac = re.search("\r[^\r\n]", head.decode(self.encoding, "replace"))
        self.newline = None if is_old_mac else "\n"
        with self._open() as file:
            lines = list(islice(self._lines(file), SAMPLE_ROWS))
        if not any(line.strip() for line in lines):
            raise log.no_numbers()
        if lines[0].lstrip().startswith(("{", "[{", "[[", "<")):
            raise log.error("this looks like JSON, XML or HTML. Save the table as CSV.")
        self.expected_rows = self._estimate_rows(lines, b"\r" in head and not is_old_mac)
        stated = logger_separator(lines) if form.separator is None else form.separator
        try:
            self.separator = find_separator(lines, stated, form.decimal, least_columns, log)
        except csv.Error as error:
            raise log.error(f"this is not a table of delimited text ({error}).") from None
        name = NAMES.get(self.separator, f"separated by {self.separator!r}")
        log.format = f"text, {name}, {self.encoding}"

    def _estimate_rows(self, lines: list[str], has_returns: bool) -> int:
        tail = lines[-_LINES_FOR_LENGTH:]
        length = len("".join(tail).encode(self.encoding, "replace")) / len(tail)
        if has_returns:
            length += 1
        rows = int(self.size / length)
        if rows > 2 * MAX_ROWS:  # the first rows may be shorter than the rest
            raise self.too_long()
        return rows

    def too_long(self) -> ReadError:
        return self.log.error(
            f"it has more rows than the limit of {MAX_ROWS:,}. Split it, or feed it in chunks "
            "to fatiguelib.loading.RainflowCounter."
        )

    def _open(self) -> TextIO:
        file = self.log.path.open(encoding=self.encoding, errors=STRAY_BYTES, newline=self.newline)
        for _ in islice(file, self.skip_rows):
            pass
        return file

    def _lines(self, file: TextIO) -> Iterator[str]:
        while line := file.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise self.log.error(
                    "a line is over a million characters long. Put values in rows."
                )
            if "\r" in line or "\x1a" in line:
                yield from plain_lines(line)
            else:
                yield line

    def split(self, lines: Iterable[str], first: int) -> Iterator[Row]:
        """The cells of `lines`, which start at the row `first`."""
        number = 0
        try:
            for number, cells in split(lines, self.separator):
                yield first + number, list(cells)
        except csv.Error:
            raise self.log.error(
                f"a quote near row {first + number} is never closed. Correct the row."
            ) from None

    def rows(self) -> Iterator[Row]:
        with self._open() as file:
            first = self.skip_rows + 1
            yield from self.split(self._emptied(self._lines(file), first), first)

    def _emptied(self, lines: Iterable[str], first: int) -> Iterator[str]:
        """The rows that the user leaves out become empty, so that the others keep their numbers."""
        for number, line in enumerate(lines, first):
            yield "\n" if number in self.left_out else line

    def blocks(self, first: int) -> Iterator[str]:
        """The text from the row `first` on, in pieces that end where a row ends."""
        with self._open() as file:
            for _ in range(first - 1 - self.skip_rows):
                file.readline()
            while block := file.read(BLOCK):
                block += file.readline()
                for _ in range(_MOST_LINES_IN_A_CELL):
                    if '"' not in block or block.count('"') % 2 == 0:
                        break
                    block += file.readline()
                if first <= max(self.left_out, default=0):
                    lines = plain_lines(block)
                    block = "".join(self._emptied(lines, first))
                    first += len(lines)
                yield block
