"""Several series in one table: finds what divides the rows, and lets the user choose."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import listed
from fatiguelib.files._formats.text import is_comment
from fatiguelib.files._labels import (
    are_merged_cells,
    has_groups,
    name_stems,
    nominal_values,
    two_clusters,
)
from fatiguelib.files._layout.table import Flags, Indices, Table
from fatiguelib.files._numbers import normal_form
from fatiguelib.files._questions import as_list, as_mapping
from fatiguelib.files._read.quantities import states_ratio
from fatiguelib.files._sniffing.rows import text_of

ALL = "all"
EMPTY = "empty"  # in an argument, for an empty cell
SECTION = "section"
CONDITIONS = (
    r"material|werkstoff|alloy|legierung|\btemp(eratur\w*)?\b|angle|winkel|orientation|lay ?up"
    r"|serie|reihe|condition|zustand|surface|oberflache|environment|medium|batch|charge|\blot\b"
    r"|treatment|behandlung|notch|kerb|\bkt\b|direction|richtung|group|gruppe|variant|coating"
)
_BOOKKEEPING = (
    r"remark|comment|\bnotes?\b|bemerk|kommentar|anmerk|operator|prufer|tested by|machine|maschine"
    r"|\brig\b|fail|fractur|bruch|crack|riss|origin|initiation|location|\bfile\b|\bunits?\b"
)
_SOURCE = (
    r"^(channel|gauge|gage|sensor|node|element|location|variable|signal|kanal|messstelle)"
    r"( (name|id|no|nr|number))?$"
)
_NEARLY_ALL = 0.8
_SAME_TEMPERATURE = 5  # degrees
_SERIES_NAMED = 8


@dataclass(frozen=True)
class Division:
    """A label for each row. `is_telling` if it would divide series even if their lives agreed."""

    key: str | int  # for the argument `series`
    name: str
    labels: list[str]
    is_telling: bool
    is_condition: bool = False  # words under a heading such as "surface"

    def matches(self, wanted: object) -> Flags:
        key = normal_form(str(wanted).strip())
        return np.array([normal_form(label) == key for label in self.labels])

    def menu(self) -> str:
        sizes = Counter(self.labels)
        return listed([f"{label!r} ({size})" for label, size in sizes.items()], _SERIES_NAMED)


def choose_series(table: Table, wanted: object) -> Table:
    """The table of the rows that `wanted` names: a label, or a label for each of some columns."""
    if wanted is None or wanted == ALL:
        return table
    count = len(table.cells(table.columns[0]))
    divisions = divisions_of(table, count, [c for c in table.unused() if not c.holds("time")])
    mapping = as_mapping(wanted)
    if mapping is None or any(division.matches(wanted).any() for division in divisions):
        choices = [(_the_division_with(table, divisions, wanted), wanted)]
    else:
        choices = [(_named_division(table, count, key), label) for key, label in mapping.items()]
    chosen = np.ones(count, dtype=bool)
    for division, label in choices:
        labels = [label] if division.matches(label).any() else as_list(label)
        for each in labels:
            if not division.matches(each).any():
                raise table.log.error(
                    f"no row has {each!r} in {division.name}. Give series= out of "
                    f"{division.menu()}."
                )
        chosen &= np.logical_or.reduce([division.matches(each) for each in labels])
    if not chosen.any():
        raise table.log.error(f"no row meets all of series={wanted!r}.")
    table.log.note(f"Only series={wanted!r} is read: {chosen.sum()} of {counted(count, 'row')}.")
    return table.narrowed(np.flatnonzero(chosen))


def _the_division_with(table: Table, divisions: list[Division], wanted: object) -> Division:
    found = [division for division in divisions if division.matches(wanted).any()]
    if not found:
        found = [division for division in divisions if division.matches(as_list(wanted)[0]).any()]
    if not found:
        menus = [f"{each.name} has {each.menu()}" for each in divisions if has_groups(each.labels)]
        known = "; ".join(menus) or "nothing divides the rows"
        raise table.log.error(f"no row belongs to series={wanted!r}: {known}.")
    if any((other.matches(wanted) != found[0].matches(wanted)).any() for other in found):
        raise table.log.error(
            f"{wanted!r} stands in {listed([division.name for division in found])}. Say which, as "
            f"in series={ ({found[0].key: wanted})!r}."
        )
    return found[0]


def _named_division(table: Table, count: int, key: str | int) -> Division:
    sections = _sections(table, count)
    if key == SECTION and sections is not None:
        return sections
    return _by_column(table, table.find(key, "series"))


def divisions_of(table: Table, count: int, columns: list[Column]) -> list[Division]:
    found = [_by_column(table, column) for column in columns]
    sections = _sections(table, count)
    return found if sections is None else [*found, sections]


def _by_column(table: Table, column: Column) -> Division:
    spellings: dict[str, str] = {}  # "Air" and "air" are one label
    labels = []
    for cell in table.cells(column):
        labels.append(spellings.setdefault(normal_form(cell), text_of([cell])))
    is_text = column not in table.numeric
    is_bookkeeping = column.says(_BOOKKEEPING) or column.holds("time", "index")
    is_telling = column.says(CONDITIONS) or (is_text and not is_bookkeeping)
    is_condition = is_text and column.says(CONDITIONS) and not is_bookkeeping
    if is_telling and are_merged_cells(labels):
        for index in range(1, len(labels)):
            labels[index] = labels[index] or labels[index - 1]
    elif is_text and len(set(labels)) > _NEARLY_ALL * len(labels):
        is_telling = is_condition = False
        if not column.holds("time"):
            labels = name_stems(labels)
    elif not is_text and column.is_temperature:
        nominal = nominal_values(labels, _SAME_TEMPERATURE)
        is_telling = is_telling and nominal == labels  # a specimen may only have warmed up
        labels = nominal
    elif not is_text and not has_groups(labels) and not column.holds("time", "cycles", "life"):
        labels = two_clusters(labels)
    labels = [label or EMPTY for label in labels]
    return Division(_key(table, column), str(column), labels, is_telling, is_condition)


def _key(table: Table, column: Column) -> str | int:
    is_unique_name = column.heading and table.matching(column.heading) == [column]
    return column.heading if is_unique_name else column.position


def _sections(table: Table, count: int) -> Division | None:
    """The rows by the title that stands above them."""
    rows = table.rows_in_file(count)
    titles = {start: text for start, text in table.titles if start <= rows.max()}
    inner = [text for start, text in titles.items() if start > 0]
    if not inner:
        return _blocks(table, rows)
    labels = np.full(count, EMPTY, dtype=object)
    for start, text in titles.items():
        labels[rows >= start] = text.strip("#%/!: ") or EMPTY
    is_telling = any(not is_comment(text) and not states_ratio(text) for text in inner)
    return Division(SECTION, "the text between the rows", labels.tolist(), is_telling)


def _blocks(table: Table, rows: Indices) -> Division | None:
    """The rows by the empty rows or repeated headings that part them."""
    if not table.breaks:
        return None
    numbers = np.searchsorted(table.breaks, rows, side="right") + 1
    labels = [f"block {number}" for number in numbers]
    return Division(SECTION, "the grouping of the rows", labels, is_telling=False)


def choice_of_series(key: str | int, label: str) -> str:
    return f"Choose one, as in series={ ({key: label})!r}, or give series={ALL!r} to pool them."


def warn_of_mixed_sources(table: Table) -> None:
    """Loads of several gauges may share a column, with the gauge's name in another."""
    for column in table.unused():
        if column in table.numeric and not column.says(_SOURCE):
            continue
        labels = [text_of([cell]) for cell in table.sampled(column)]
        names = list(dict.fromkeys(labels))
        is_code = all(label.isdecimal() for label in names) and column.unit is None
        if not has_groups(labels) or "" in names or (column in table.numeric and not is_code):
            continue
        if column.says(_SOURCE) or _share_times(table, labels):
            table.log.warn(
                f"{column} has {listed([repr(name) for name in names], _SERIES_NAMED)}, but the "
                f"rows are read as one load. {choice_of_series(_key(table, column), names[0])}"
            )


def _share_times(table: Table, labels: list[str]) -> bool:
    """Whether each time stands once under each label."""
    clocks = [column for column in table.columns if column.holds("time")]
    if not clocks:
        return False
    times = table.sampled(clocks[-1])
    are_distinct = len(set(zip(times, labels, strict=True))) == len(times)
    return are_distinct and len(set(times)) <= len(times) / 2 + 1
