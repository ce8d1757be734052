"""Delimited text: finds its encoding and its separator, and splits its lines into cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple, TextIO

from fatiguelib._base.errors import ReadError
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._echo import Guess, Log
from fatiguelib.files._numbers import (
    Row,
    interval,
    is_comment,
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
_LINES_JUDGED = 200
_NEARLY_ALL = 0.9
_LEAST_ROW_NUMBERS = 5
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_SCRIPTS = ["cp1252", "cp1250", "cp1254", "cp1257", "iso8859-2"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
_RARER_PAGES = ["cp1255", "cp1256", "cp874", "cp850", "cp852", "cp866", "koi8-r", "mac-roman"]
_MOST_CONTROL_SHARE = 0.02
# In UTF-16, every second byte of a digit or a Latin letter is zero.
_UTF16_ZERO_SHARE = 0.4
_UTF16_STRAY_SHARE = 0.05

# Files edited on two systems mix encodings. A byte that does not decode is never a digit.
STRAY_BYTES = "fatiguelib-stray-bytes"
BLOCK = 1 << 21  # characters
_LONGEST_LINE = 1 << 20
_BYTES_FOR_ENCODING = 1 << 16
_LINES_FOR_LENGTH = 200
_MOST_LINES_IN_A_CELL = 100
MAX_ROWS = 200_000_000
SAMPLE_ROWS = 1500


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
    raise log.question(
        f"a line such as {lines[first].strip()!r} may be one number or two columns. "
        "Give decimal=',' for a decimal comma, separator=',' for two columns, or "
        "separator='absent' with decimal='.' for a thousands mark.",
        decimal=Guess(","),
    )


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def is_binary(head: bytes) -> bool:
    controls = re.findall(rb"[\x01-\x08\x0e-\x19]", head)
    return len(controls) > _MOST_CONTROL_SHARE * len(head)


def find_encoding(head: bytes, stated: str | None, log: Log, names: str = "") -> str:
    """The encoding of a file that starts with `head`, and in which the user expects `names`."""
    if stated is not None:
        try:
            "a".encode(stated)
        except LookupError:
            raise ValueError(f"encoding={stated!r} is unknown. Try 'cp1252' or 'utf-8'.") from None
        return stated
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > _UTF16_ZERO_SHARE * len(head) and fewer < _UTF16_STRAY_SHARE * len(head):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if is_binary(head):
        raise log.error(
            "this is a binary file of an unknown kind. Readable kinds are delimited text, Excel, "
            ".npy, RPC III, TDMS, .mat and OpenFAST's .outb. Export it as one of these. Results "
            "of HAWC2 (.dat beside .sel), Bladed (.$ files) and catman (.bin) need that too."
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        encoding = _encoding_that_spells(names, head, _legacy_encoding(head))
        log.guessed_encoding = True
        log.note(f"The text is not pure UTF-8. If names look wrong in {encoding}, give encoding=.")
        return encoding
    return "utf-8"


def _encoding_that_spells(names: str, head: bytes, likeliest: str) -> str:
    """The first code page in which the file has the words that the user asked for."""
    words = [word for word in re.findall(r"\w+", names.casefold()) if not word.isascii()]
    if not words:
        return likeliest
    for encoding in [likeliest, *_LATIN_SCRIPTS, *_OTHER_SCRIPTS, *_RARER_PAGES]:
        text = head.decode(encoding, STRAY_BYTES).casefold()
        if all(word in text for word in words):
            return encoding
    return likeliest


def _legacy_encoding(head: bytes) -> str:
    decoded = head.decode("utf-8", "replace")
    strays = decoded.count("\ufffd")
    if sum(not letter.isascii() for letter in decoded) >= 2 * strays:
        return "utf-8"
    # Western text has lone accents, on which statistical detection is unreliable.
    if not re.search(rb"[\x80-\xff]{4}", head):
        return "cp1252"
    from charset_normalizer import from_bytes

    whole_lines = head.splitlines()[:-1] or [head]
    text = b"\n".join(line for line in whole_lines if not line.isascii())
    best = from_bytes(text, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def plain_lines(text: str) -> list[str]:
    """Lines with one kind of end, and without the end-of-file mark of DOS."""
    return io.StringIO(text.replace("\r\r\n", "\n").replace("\x1a", ""), newline=None).readlines()


@dataclass(frozen=True)
class Form:
    """The user's `FileOptions`, with their defaults."""

    sheet: str | int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int = 0
    skip_missing: bool = False
    leave_out_rows: Collection[int] = ()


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
        stated = form.separator
        if stated is None and lines[0].startswith(vocab.LABVIEW_START):
            found = re.search(r"(?m)^(?:Separator|Writer_Version)([\t,;])", "".join(lines))
            stated = found[1] if found else None
        try:
            self.separator = find_separator(lines, stated, form.decimal, least_columns, log)
        except csv.Error as error:
            raise log.error(f"this is not a table of delimited text ({error}).") from None
        name = NAMES.get(self.separator, f"separated by {self.separator!r}")
        log.format = f"text, {name}, {self.encoding}"

    def _estimate_rows(self, lines: list[str], has_returns: bool) -> int:
        tail = lines[-_LINES_FOR_LENGTH:]
        length = len("".join(tail).encode(self.encoding, "replace")) / len(tail) + has_returns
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
                raise self.log.error("a line is over a million characters. Put values in rows.")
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

    def __iter__(self) -> Iterator[Row]:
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
