"""The report of a notebook that gives an answer, for a second engineer to check and sign."""

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from markupsafe import Markup

from fatiguelib._base.provenance import NEVER_POOL
from fatiguelib._presentation.calculation import Calculation
from fatiguelib._presentation.display import cell_text
from fatiguelib._presentation.statement import Statement
from fatiguelib._presentation.verdict import banner

_TITLE_BLOCK = ("part", "project", "author")
_TABLE_DIGITS = 4
_LONGEST_HEADER = 80
_IN_WORDS = {"True": "yes", "False": "no"}
_INFINITE_RATIO = re.compile(r"(?<=[=,] )(-?)inf\b(?![-.]\w)")


@dataclass(frozen=True)
class SignedReport:
    """What templates/answer.html shows, apart from the figures and the results."""

    statement: Statement
    title_block: Mapping[str, str]
    date: str
    calculation: Calculation
    tables: Sequence[tuple[str, list[list[str]]]]
    settings: Sequence[tuple[str, str]]

    @classmethod
    def read(
        cls,
        folder: Path,
        record: Mapping[str, Any],
        statement: Statement,
        captions: Mapping[str, str],
    ) -> "SignedReport":
        """Read a notebook's folder. `captions` has the caption of each table's file."""
        calculation = Calculation.load(folder)
        if not calculation.inputs:  # the notebook did not name them, but the run has
            files = record.get("input_sha256", {})
            calculation.inputs = [["File", path, digest] for path, digest in files.items()]
        tables = []
        for file, caption in captions.items():
            rows = _table(folder / file, calculation.headings.get(file, {}))
            if len(rows) > 1:
                tables.append((caption, rows))
        given = record["parameters"]
        title_block = {name: str(given.get(name) or "") for name in _TITLE_BLOCK}
        statement = _with_warnings(statement, record.get("warnings", ()))
        settings = list(_settings(record))
        return cls(statement, title_block, record.get("date", ""), calculation, tables, settings)

    def page_header(self, title: str) -> Markup:
        """The text at the top of each page, as a CSS string."""
        named = filter(None, (self.title_block["project"], self.title_block["part"]))
        text = " ".join((" · ".join(named) or title).split())
        if len(text) > _LONGEST_HEADER:
            text = text[: _LONGEST_HEADER - 1] + "…"
        return css_string(text)


def css_string(text: str) -> Markup:
    """Quote text for CSS. All but letters and digits are escaped, so nothing ends the string."""
    escaped = re.sub(r"[^A-Za-z0-9]", lambda found: f"\\{ord(found[0]):06x}", text)
    return Markup(f'"{escaped}"')


def with_infinity_sign(sentence: str) -> str:
    return _INFINITE_RATIO.sub(r"\1∞", sentence)


def value_in_words(value: Any) -> str:
    """Write a result, a setting or a cell of a table for a reader who does not know Python."""
    if isinstance(value, list | tuple):
        return ", ".join(map(value_in_words, value))
    if isinstance(value, float) and math.isinf(value):
        return "infinite"
    if isinstance(value, float):
        return cell_text(value, _TABLE_DIGITS)
    return "none" if value is None else _IN_WORDS.get(str(value), str(value))


def _with_warnings(statement: Statement, warnings: Sequence[str]) -> Statement:
    """Add each warning of the terminal that the cautions lack, with or without its file's name."""
    known = " ".join(statement.cautions)
    new = [text for text in warnings if text.split(": ", 1)[-1] not in known]
    new = [text for text in new if not text.endswith(NEVER_POOL)]  # no answer pools stress ratios
    return replace(statement, cautions=[*statement.cautions, *new])


def _settings(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name in record["changed"]:
        value = record["parameters"][name]
        if isinstance(value, float) and math.isfinite(value):
            value = f"{value:.15g}"  # a setting is never rounded
        items = value if isinstance(value, list) else [value]
        is_file = items and all(str(item) in record.get("input_sha256", ()) for item in items)
        if name not in _TITLE_BLOCK and not is_file:  # those have sections of their own
            meaning = record.get("meanings", {}).get(name) or name.replace("_", " ")
            yield meaning.replace(" or None ", " or none "), value_in_words(value)


def _table(path: Path, headings: Mapping[str, str]) -> list[list[str]]:
    """Read a table, less its empty rows and columns, and those whose new heading is empty."""
    with path.open(encoding="utf-8-sig", newline="") as lines:
        first, *rows = list(csv.reader(lines)) or [[]]
    columns = []
    for place, name in enumerate(first):
        cells = [_cell(row[place]) for row in rows]
        if any(cells) and headings.get(name) != "":
            columns.append([headings.get(name, name.removeprefix("'")), *cells])
    shown = map(list, zip(*columns, strict=True))
    return [row for row in shown if any(row[1:] or row)]


def _cell(text: str) -> str:
    try:
        return value_in_words(float(text))
    except ValueError:
        return value_in_words(text.removeprefix("'"))  # which guards text against spreadsheets


FILTERS = {
    "banner": banner,
    "css_string": css_string,
    "in_words": value_in_words,
    "with_infinity_sign": with_infinity_sign,
}
