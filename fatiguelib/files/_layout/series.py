"""Several series in one table: finds what divides the rows, and lets the user choose."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.table import Table
from fatiguelib.files._numbers import Flags, Indices, is_comment, normal_form, parse_either, text_of
from fatiguelib.files._questions import as_list, as_mapping

ALL = "all"
SECTION = "section"
_NEARLY_ALL = 0.8
_SAME_TEMPERATURE = 5  # degrees
_SERIES_NAMED = 8
_MOST_SERIES = 200
_LEAST_CLUSTER = 3  # rows
_WIDE_GAP = 0.8  # of the span of all the values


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
                raise table.log.question(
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
    found = found or [each for each in divisions if each.matches(as_list(wanted)[0]).any()]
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
    is_temperature = column.unit in vocab.TEMPERATURE_UNITS or column.says(vocab.TEMPERATURE)
    is_bookkeeping = column.says(vocab.BOOKKEEPING) or column.holds("time", "index")
    is_telling = column.says(vocab.CONDITIONS) or (is_text and not is_bookkeeping)
    is_condition = is_text and column.says(vocab.CONDITIONS) and not is_bookkeeping
    if is_telling and are_merged_cells(labels):
        for index in range(1, len(labels)):
            labels[index] = labels[index] or labels[index - 1]
    elif is_text and len(set(labels)) > _NEARLY_ALL * len(labels):
        is_telling = is_condition = False
        if not column.holds("time"):
            labels = name_stems(labels)
    elif not is_text and is_temperature:
        nominal = nominal_values(labels, _SAME_TEMPERATURE)
        is_telling = is_telling and nominal == labels  # a specimen may only have warmed up
        labels = nominal
    elif not is_text and not has_groups(labels) and not column.holds("time", "cycles", "life"):
        labels = two_clusters(labels)
    labels = [label or vocab.EMPTY for label in labels]
    return Division(key_of(table, column), str(column), labels, is_telling, is_condition)


def key_of(table: Table, column: Column) -> str | int:
    is_unique_name = column.heading and table.matching(column.heading) == [column]
    return column.heading if is_unique_name else column.position


def _sections(table: Table, count: int) -> Division | None:
    """The rows by the title that stands above them."""
    rows = table.rows_in_file(count)
    titles = {start: text for start, text in table.titles if start <= rows.max()}
    inner = [text for start, text in titles.items() if start > 0]
    if not inner:
        return _blocks(table, rows)
    labels = np.full(count, vocab.EMPTY, dtype=object)
    for start, text in titles.items():
        labels[rows >= start] = text.strip("#%/!: ") or vocab.EMPTY
    is_telling = any(not is_comment(text) and not vocab.STATED_RATIO.search(text) for text in inner)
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


def has_groups(labels: list[str]) -> bool:
    return 1 < len(set(labels)) <= min(len(labels) / 2, _MOST_SERIES)


def name_stems(names: list[str]) -> list[str]:
    """What names such as A-1 and B-1, or 1-L and 1-T, have beside their numbers."""
    for number in (r"[\W_]*\d+$", r"[-_ ]?\d+[-_ ]?"):
        stems = [re.sub(number, "", name) for name in names]
        if has_groups(stems):
            return stems
    return names


def two_clusters(labels: list[str]) -> list[str]:
    """Measured values, such as thicknesses near 8 and near 25, by the size that they stand for."""
    values = list(_numbers(labels).values())
    if len(values) < 2 * _LEAST_CLUSTER:
        return labels
    nominal = nominal_values(labels, _WIDE_GAP * float(np.ptp(values)))
    sizes = Counter(nominal).values()
    return nominal if len(sizes) > 1 and min(sizes) >= _LEAST_CLUSTER else labels


def _numbers(labels: list[str]) -> dict[str, float]:
    return {label: value for label in labels if (value := parse_either(label)) is not None}


def nominal_values(labels: list[str], gap: float) -> list[str]:
    """Numbers that no `gap` parts all get the label of the middle one."""
    values = _numbers(labels)
    groups: list[list[str]] = []
    for label in sorted(values, key=lambda label: values[label]):
        if not groups or values[label] - values[groups[-1][-1]] >= gap:
            groups.append([])
        groups[-1].append(label)
    nominal: dict[str, str] = {}
    for group in groups:
        nominal |= dict.fromkeys(group, group[len(group) // 2])
    return [nominal.get(label, label) for label in labels]


def are_merged_cells(labels: list[str]) -> bool:
    """Whether each label stands only in the first of its rows."""
    filled = [label for label in labels if label]
    are_distinct = len(set(filled)) == len(filled)
    return labels[0] != "" and are_distinct and len(filled) <= len(labels) / 2
