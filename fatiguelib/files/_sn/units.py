"""Turns the written lives into cycles, and the written stresses into MPa."""

import math
import re

import numpy as np

from fatiguelib._base.arrays import Floats, positive
from fatiguelib.files._columns import Column
from fatiguelib.files._conversion import to_megapascals, unit_in_titles
from fatiguelib.files._layout.table import Flags, Table
from fatiguelib.files._numbers import TRAILING_MINUS, split_mark
from fatiguelib.files._units import cycle_multiple, is_count_unit, megapascals

_EXPLAINS_THE_LIFE = re.compile(r"(?i)(cycles )?(to|at) failure|failure|bruch|n_?[fb]")
_LARGEST_LOGARITHM = 40
_MOST_KILOCYCLES = 1e5
_BROKEN_SHARE = 0.3  # of the lives; so many are not whole only if they are no cycles
_LARGEST_LOG_LIFE = 10  # lives that all lie below this are likelier logarithms, or millions
_PLAUSIBLE_MEGAPASCALS = (1.5, 2e4)


def read_lives(table: Table, column: Column, scale: float | None) -> tuple[Floats, list[str]]:
    """The cycles of each test, and any mark that stands beside them."""
    multiple = _cycles_in_a_unit(table, column, scale)
    is_plain = multiple is None and column.logarithm_base is None
    cells, marks = zip(*map(split_mark, table.cells(column)), strict=True)
    values = from_logarithms(table, column, table.parse(column, cells, whole=is_plain))
    table.require(column, values, values > 0, "a positive number of cycles")
    if multiple not in (None, 1):
        table.log.note(f"{column} is multiplied by {multiple:,.12g} to give cycles.")
        values = np.array([float(f"{value * multiple:.15g}") for value in values])  # 34.2 → 34200
    if is_plain and values.max() < _MOST_KILOCYCLES and (values % 0.5 != 0).mean() > _BROKEN_SHARE:
        text = "Many lives are not whole. If they are kilocycles, give cycles_scale=1000."
        if values.max() < _LARGEST_LOG_LIFE:
            text += " Logarithms need a heading that says so, such as log10(N)."
        table.log.warn(text)
    return values, [_mark_without_unit(mark, column) for mark in marks]


def as_written(table: Table, column: Column, cycles: float, scale: float | None) -> float:
    """What a column of lives would hold for a test that reached so many cycles."""
    value = cycles / (_cycles_in_a_unit(table, column, scale) or 1)
    if column.logarithm_base is None:
        return value
    return math.log(value * (1 + 1e-12), column.logarithm_base)  # not rounded down


def lacks_life(table: Table, column: Column, scale: float | None) -> Flags:
    is_plain = _cycles_in_a_unit(table, column, scale) is None and column.logarithm_base is None
    cells = [split_mark(cell)[0] for cell in table.cells(column)]
    return np.isnan(table.parse(column, cells, is_plain, lenient=True))


def _mark_without_unit(mark: str, column: Column) -> str:
    if mark == column.unit:
        return ""
    if mark.lower() in ("nf", TRAILING_MINUS):  # beside a life, NF is "no failure"
        return mark
    return "" if is_count_unit(mark) else mark


def _cycles_in_a_unit(table: Table, column: Column, scale: float | None) -> float | None:
    if scale is not None:
        return float(positive("cycles_scale", scale))
    multiple = column.cycle_multiple
    if multiple is None and column.unit is None:
        remedy = "To read it as it stands, give cycles_scale=1."
        multiple = cycle_multiple(unit_in_titles(table, column, cycle_multiple, remedy) or "")
    if column.counts_half_cycles:
        return (multiple or 1) / 2
    is_known = is_count_unit(column.unit) or _EXPLAINS_THE_LIFE.fullmatch(column.unit or "")
    if not (multiple or column.logarithm_base or is_known):
        raise table.log.error(
            f"the unit {column.unit!r} of {column} is not cycles. Give the cycles in one such "
            "unit as cycles_scale=."
        )
    return multiple


def from_logarithms(table: Table, column: Column, values: Floats) -> Floats:
    base = column.logarithm_base
    if base is None:
        return values
    if np.median(values) > _LARGEST_LOGARITHM:  # as under "N (log scale)"
        table.log.warn(f"{column} is too large for logarithms, so it is read as it stands.")
        return values
    table.require(column, values, values < _LARGEST_LOGARITHM, "a possible logarithm")
    table.log.note(f"{column} is read as a logarithm to the base {base:.4g}.")
    return base**values


def in_megapascals(
    table: Table, column: Column, values: Floats, unit: str | None, scale: float | None
) -> Floats:
    if scale is not None:
        table.log.note(f"{column} is multiplied by scale={scale:g} to give MPa.")
        return values * positive("scale", scale)
    if unit is None:
        _warn_of_factor(table, column)
    stated = unit or column.unit
    if stated is None:
        factors = _units_by_row(table)
        if factors is not None:
            return values * factors
        stated = unit_in_titles(table, column, megapascals)
    if stated is None:
        _take_megapascals(table, values)
    elif megapascals(stated) is None:
        raise table.log.error(
            f"{column} is in {stated!r}, which is not a known unit of stress. Give the MPa in one "
            "such unit as scale=, or the right unit (MPa, GPa, Pa, ksi, psi) as unit=."
        )
    return to_megapascals(table, column, values, stated)[0]


def _warn_of_factor(table: Table, column: Column) -> None:
    if column.says(r"\brms\b|effektivwert"):
        problem = "is a root mean square, and a sine's amplitude is 1.414 times that"
    elif re.search(r"10\^-?\d|[x×*] ?10+\b", column.name) and column.logarithm_base is None:
        problem = "names a factor"
    else:
        return
    table.log.warn(
        f"{column} {problem}, but it is read as it stands. Give the MPa in one of its units as "
        "scale=."
    )


def _take_megapascals(table: Table, values: Floats) -> None:
    table.log.assume("The file states no stress unit, so MPa is taken. State it with unit=.")
    least, most = _PLAUSIBLE_MEGAPASCALS
    if values.max() > most:
        table.log.warn(f"{values.max():g} is too large for MPa. State the unit with unit=.")
    elif values.max() < least:
        table.log.warn(
            f"{values.max():g} is too small for MPa. State the unit with unit=. For shares of a "
            "strength, give that strength as scale=."
        )


def _units_by_row(table: Table) -> Floats | None:
    """The MPa in each row's unit, if a column gives the units."""
    for column in table.columns:
        if not column.says(r"\b(units?|einheit)$"):
            continue
        factors = np.array([megapascals(str(cell)) for cell in table.cells(column)], float)
        is_unknown = np.isnan(factors)
        if is_unknown.all() and column.says(r"\w (units?|einheit)$") and not column.holds("stress"):
            continue  # such as "Test unit"
        if is_unknown.any():
            problem = "this is not a unit of stress. Correct it, or give unit= or scale=."
            raise table.bad_cell(int(np.argmax(is_unknown)), column, problem)
        table.use("unit", column)
        return factors
    return None
