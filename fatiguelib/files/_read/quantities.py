"""The stress ratio of each test, and the sign and measure of its stress."""

import re

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.stress import MEASURES
from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import ABSENT, ColumnKey, Table
from fatiguelib.files._numbers import Cell, has_value, parse
from fatiguelib.files._units import megapascals

_STATED = re.compile(
    r"(?:\bR|(?i:\b(?:stress|load|r)[ _-]?ratio|verh\w+ltnis)(?: R)?)"
    r"(?:\s*[=:]\s*|(?<=\w{4})\s+|(?<=\w{4} R)\s+)([-+]?(?:\d+(?:[.,]\d+)?|inf|∞))(?![\d.,]*\s*mm)"
)
_NAME = re.compile(r"^R ?= ?")
_SAME_RATIO = 0.015  # what rounded stresses make of one ratio
_INFINITE = re.compile(r"(?i)[-+]?(inf(inity)?|∞)")


def read_ratios(table: Table, column: Column) -> Floats:
    """A column of R, in which ±∞ (from compression to zero) becomes −∞."""
    cells = _ratio_cells(table, column)
    infinite = np.array([_is_infinite(cell) for cell in cells])
    if not infinite.any() and cells == table.cells(column):
        return table.numbers([column])[0]
    finite: list[Cell] = [0.0 if _is_infinite(cell) else cell for cell in cells]
    return np.where(infinite, -np.inf, table.parse(column, finite))


def _ratio_cells(table: Table, column: Column) -> list[Cell]:
    """The cells without any "R =" before their numbers."""
    cells = table.cells(column)
    return [_NAME.sub("", cell) if isinstance(cell, str) else cell for cell in cells]


def _is_infinite(cell: Cell) -> bool:
    return _INFINITE.fullmatch(str(cell)) is not None


def lacks_ratio(table: Table, column: Column) -> np.ndarray:
    cells = _ratio_cells(table, column)
    return np.array([not (has_value(cell) or _is_infinite(cell)) for cell in cells])


def states_ratio(text: str) -> bool:
    return _STATED.search(text) is not None


def ratio_source(
    table: Table, stress: Column, measure: str | None, key: ColumnKey | None
) -> tuple[Column | None, Column | None]:
    """The column of R, or else one of minima or means that gives R together with the stress."""
    if key == ABSENT:
        return None, None
    if key is not None:
        return table.find(key, "ratio_column"), None
    ratios = [column for column in table.numeric if column.holds("ratio")]
    partner = _partner(table, stress, measure)
    if ratios:
        return table.only(ratios, "the stress ratio", "ratio_column"), None
    return None, partner


def find_ratios(
    table: Table,
    column: Column,
    stress: Floats,
    measure: str | None,
    source: tuple[Column | None, Column | None],
) -> tuple[Floats, Floats | None, str | None]:
    """The positive stress, the ratio (None if the file has none) and the measure of the tests."""
    if measure not in (None, *MEASURES):
        if not (stress < 0).all():
            raise table.log.error(f"{column} is a {measure}. Say what it stands for with measure=.")
        measure = "peak"
    ratios, partner = source
    ratio: Floats | None
    if ratios:
        table.use("ratio", ratios)
        ratio = read_ratios(table, ratios)
        table.require(ratios, ratio, ratio != 1, "the stress ratio of a cycle")
    elif partner:
        table.use("ratio, with the stress", partner)
        top, bottom = _extremes(table, column, stress, measure, partner)
        with np.errstate(divide="ignore"):
            ratio = _rounded(bottom / top)
        if measure in ("maximum", "peak") and (top <= 0).any():
            return np.maximum(top, -bottom), ratio, "peak"
    else:
        ratio = _from_titles(table, column, len(stress))
    compressive = stress < 0 if ratio is None else (ratio > 1) | np.isinf(ratio)
    if measure in (None, "maximum", "peak") and compressive.any():
        return _as_peak(table, column, stress, ratio, measure)
    table.require(column, stress, stress > 0, "a positive stress")
    return stress, ratio, measure


def steady_mean(
    table: Table, column: Column, stress: Floats, measure: str | None, partner: Column | None
) -> float | None:
    """The mean in the unit of `column`, if all tests share one. Their ratios are too rounded."""
    if partner is None or measure not in MEASURES:
        return None
    top, bottom = _extremes(table, column, stress, measure, partner)
    means = (top + bottom) / 2
    return float(np.median(means)) if np.allclose(means, means[0]) else None


def _as_peak(
    table: Table, column: Column, stress: Floats, ratio: Floats | None, measure: str | None
) -> tuple[Floats, Floats | None, str | None]:
    """Tests in compression are written in several ways, which all become the absolute peak."""
    table.require(column, stress, stress != 0, "the peak of a cycle")
    as_peak = None if measure is None else "peak"
    if ratio is None:
        if (stress > 0).any():
            table.require(column, stress, stress > 0, "positive like the rest, and R is not given")
        table.log.note("The stresses are negative, and are read as their magnitudes.")
        return -stress, None, as_peak
    table.require(column, stress, (stress > 0) | (np.abs(ratio) >= 1), "possible at this ratio")
    if measure == "maximum" and (stress < 0).any():
        table.log.warn(
            f"Negative values of {column} are read as the true maximum, so the peak is R times as "
            "large. If they are the peak itself, give measure='peak'."
        )
        reaches = ((stress < 0) | (ratio < -1)) & np.isfinite(ratio)
        return np.abs(stress * np.where(reaches, ratio, 1)), ratio, "peak"
    if measure == "maximum":
        table.log.note(f"{column} is positive in compression, so it is read as the absolute peak.")
    return np.abs(stress), ratio, as_peak


def _partner(table: Table, column: Column, measure: str | None) -> Column | None:
    """A column of minima or means that gives R together with the stress."""
    others = [c for c in table.numeric if c != column and c.measure in ("minimum", "mean")]
    others = [c for c in others if c.quantity == column.quantity or c.holds("stress")]
    others = [c for c in others if not c.holds("property")]
    if others and measure is None:
        raise table.log.error(
            f"{others[0]} gives the stress ratio only if it is known whether {column} is an "
            "amplitude, a range or a maximum. Say which with measure=."
        )
    return others[0] if others else None


def _extremes(
    table: Table, column: Column, stress: Floats, measure: str | None, partner: Column
) -> tuple[Floats, Floats]:
    other = table.numbers([partner])[0]
    if partner.unit and column.unit:
        other = other * ((megapascals(partner.unit) or 1) / (megapascals(column.unit) or 1))
    if measure in ("maximum", "peak"):
        top, bottom = stress, other
        if partner.measure == "mean":
            bottom = 2 * other - stress
    else:
        span = stress if measure == "range" else 2 * stress
        bottom = other
        if partner.measure == "mean":
            bottom = other - span / 2
        top = bottom + span
    # In compression, some laboratories call the extreme of larger magnitude the maximum.
    is_cycle = (top > bottom) | ((top < 0) & (top != bottom))
    table.require(column, stress, is_cycle, f"above {partner}")
    return np.maximum(top, bottom), np.minimum(top, bottom)


def _rounded(ratio: Floats) -> Floats:
    """Ratios that differ only through rounded stresses, such as 0.099 and 0.101, made equal."""
    ratio = np.where(np.isinf(ratio), -np.inf, ratio)
    left = np.isfinite(ratio)
    while left.any():
        lowest = ratio[left].min()
        near = left & (ratio <= lowest + _SAME_RATIO * max(1, abs(lowest)))
        middle = float(np.median(ratio[near]))
        ratio[near] = round(middle, 2 if abs(middle) < 2 else 1) + 0.0
        left &= ~near
    return ratio


def _from_titles(table: Table, column: Column, count: int) -> Floats | None:
    """R from text such as "R = 0.1" in the heading, above the table or above each section."""
    rows = table.rows_in_file(count)
    sections: dict[int, set[float]] = {}
    for start, text in [(0, column.heading), *table.titles]:
        for found in _STATED.finditer(text):
            value = parse(found[1].replace(",", "."), ".")
            if start <= rows.max():
                sections.setdefault(start, set()).add(-np.inf if value is None else value)
    if not sections:
        return None
    if min(sections) > rows.min() or any(len(values) > 1 for values in sections.values()):
        table.log.warn(
            "The text mentions stress ratios, but not one per test, so none is read. Give ratio= "
            "to the fit."
        )
        return None
    ratio = np.empty(count)
    for start in sorted(sections):
        ratio[rows >= start] = sections[start].pop()
    table.log.note("The stress ratio is taken from the text above the tests.")
    return ratio
