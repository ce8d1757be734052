"""Turns written numbers into stresses in MPa, lives in cycles and stress ratios."""

import math
import re
from collections.abc import Callable

import numpy as np

from fatiguelib._base.arrays import Floats, positive
from fatiguelib._base.stress import MEASURES
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._checks.pooling import may_give_ratio
from fatiguelib.files._columns import (
    Column,
    cycle_multiple,
    is_count_unit,
    megapascals,
    preferring,
    units_in_prose,
)
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.table import ABSENT, ColumnKey, Table
from fatiguelib.files._numbers import TRAILING_MINUS, Cell, has_value, parse, split_mark

_SAME_RATIO = 0.015  # what rounded stresses make of one ratio
_LARGEST_USUAL_RATIO = 20
_LARGEST_LOGARITHM = 40
_MOST_KILOCYCLES = 1e5
_BROKEN_SHARE = 0.3  # of the lives; so many are not whole only if they are no cycles
_LARGEST_LOG_LIFE = 10  # lives that all lie below this are likelier logarithms, or millions
_FLATTEST_SLOPE = 2  # of an S-N curve; the logarithms of its lives change much less
_LOGARITHMS = ("log10", "ln")
# Each measure as so much of the maximum plus so much of the minimum.
_OF_EXTREMES = {
    "maximum": (1, 0),
    "peak": (1, 0),
    "minimum": (0, 1),
    "mean": (0.5, 0.5),
    "amplitude": (0.5, -0.5),
    "range": (1, -1),
}
_PLAUSIBLE_MEGAPASCALS = (1.5, 2e4)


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
    return [vocab.RATIO_NAME.sub("", cell) if isinstance(cell, str) else cell for cell in cells]


def _is_infinite(cell: Cell) -> bool:
    return vocab.INFINITE.fullmatch(str(cell)) is not None


def lacks_ratio(table: Table, column: Column) -> np.ndarray:
    cells = _ratio_cells(table, column)
    return np.array([not (has_value(cell) or _is_infinite(cell)) for cell in cells])


def ratio_source(
    table: Table, stress: Column, measure: str | None, key: ColumnKey | None
) -> tuple[Column | None, Column | None]:
    """The column of R, or else one of minima or means that gives R together with the stress."""
    if key == ABSENT:
        return None, None
    ratios = [column for column in table.numeric if column.holds("ratio")]
    if key is not None:
        chosen = table.find(key, "ratio_column")
        is_partner = chosen.measure in ("minimum", "mean") or may_give_ratio(chosen, stress)
        if not chosen.holds("ratio") and (is_partner or megapascals(chosen.unit)):
            partners = [chosen]
        else:
            if (
                not chosen.holds("ratio")
                and (abs(table.preview(chosen)) > _LARGEST_USUAL_RATIO).any()
            ):
                table.log.warn(
                    f"{chosen} is read as R, but is very large. If it is a stress, add its unit."
                )
            return chosen, None
    elif ratios:
        return table.only(ratios, "the stress ratio", "ratio_column"), None
    else:
        partners = _partners(table, stress)
        # Tests that all have a mean of zero are one series, whatever the stress is.
        partners = [c for c in partners if measure or c.measure != "mean" or table.preview(c).any()]
    if partners and measure is None:
        raise table.log.question(
            f"{partners[0]} gives the stress ratio only if it is known whether {stress} is an "
            "amplitude, a range or a maximum. Say which with measure=.",
            measure=Guess("maximum" if partners[0].measure == "minimum" else "amplitude"),
        )
    if partners and not _says_what_it_is(partners[0], stress, is_chosen=key is not None):
        table.log.warn(
            f"{partners[0]} is read as the {partners[0].measure or 'mean'} stress of each cycle. "
            f"If it is something else, correct its heading, or give ratio_column={ABSENT!r}."
        )
    return None, next(iter(partners), None)


def _says_what_it_is(partner: Column, stress: Column, is_chosen: bool) -> bool:
    if is_chosen:
        return bool(partner.measure) or partner.says(vocab.MAY_BE_A_MEAN)
    is_named = Column(0, name=partner.name).holds("stress", "load")
    return is_named or partner.quantity in ("", stress.quantity)


def find_ratios(
    table: Table,
    column: Column,
    stress: Floats,
    measure: str | None,
    source: tuple[Column | None, Column | None],
) -> tuple[Floats, Floats | None, str | None, float | None]:
    """The tests' positive stress, and if known their ratio, their measure and their one mean."""
    mean, is_a_size = None, measure in MEASURES
    if measure not in (None, *MEASURES):
        if not (stress < 0).all():
            text = f"{column} is a {measure}. Say what it stands for with measure=."
            raise table.log.question(text, measure=Guess("peak"))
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
        if is_a_size and np.allclose(top + bottom, top[0] + bottom[0]):
            mean = float(np.median(top + bottom) / 2)  # the rounded ratios would not give it
        with np.errstate(divide="ignore"):
            ratio = _rounded(bottom / top)
        if measure in ("maximum", "peak") and (top <= 0).any():
            return np.maximum(top, -bottom), ratio, "peak", mean
    else:
        ratio = _from_titles(table, column, len(stress))
    compressive = stress < 0 if ratio is None else (ratio > 1) | np.isinf(ratio)
    if measure in (None, "maximum", "peak") and compressive.any():
        return *_as_peak(table, column, stress, ratio, measure), mean
    table.require(column, stress, stress > 0, "a positive stress")
    return stress, ratio, measure, mean


def _as_peak(
    table: Table, column: Column, stress: Floats, ratio: Floats | None, measure: str | None
) -> tuple[Floats, Floats | None, str | None]:
    """Tests in compression are written in several ways, which all become the absolute peak."""
    table.require(column, stress, stress != 0, "the peak of a cycle")
    if ratio is None:
        is_alike = (stress > 0) | (stress < 0).all()
        table.require(column, stress, is_alike, "positive like the rest, and R is not given")
        table.log.note("The stresses are negative, and are read as their magnitudes.")
        return -stress, None, measure and "peak"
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
    return np.abs(stress), ratio, measure and "peak"


def _partners(table: Table, load: Column) -> list[Column]:
    """The columns of minima or means that could give R together with the stress, the best first."""
    others = [c for c in table.numeric if c != load and c.measure in ("minimum", "mean")]
    others = [c for c in others if c.quantity == load.quantity or c.holds("stress")]
    others = [c for c in others if not c.holds("property")]
    others = preferring(others, lambda column: column.quantity == load.quantity)
    rivals = [column for column in others if column.measure == others[0].measure]
    if len(rivals) < 2:
        return others
    # Of several pairs of extremes, the second maximum goes with the second minimum.
    twins = [column for column in table.numeric if column.measure == load.measure]
    if len(twins) == len(rivals) and load in twins:
        return [rivals[twins.index(load)]]
    table.log.warn(
        f"{table.menu(rivals)} could each give the stress ratio. The first is read. Choose with "
        f"ratio_column={rivals[0].position}, or another position."
    )
    return rivals


def _extremes(
    table: Table, column: Column, stress: Floats, measure: str | None, partner: Column
) -> tuple[Floats, Floats]:
    other = table.numbers([partner])[0]
    if partner.unit and column.unit:
        other = other * ((megapascals(partner.unit) or 1) / (megapascals(column.unit) or 1))
    (a, b), (c, d) = _OF_EXTREMES[str(measure)], _OF_EXTREMES[partner.measure or "mean"]
    determinant = a * d - b * c
    if determinant == 0:
        raise table.log.error(
            f"{column} and {partner} give no stress ratio. Correct ratio_column=."
        )
    top, bottom = (d * stress - b * other) / determinant, (a * other - c * stress) / determinant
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
        for found in vocab.STATED_RATIO.finditer(text):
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


def with_logarithms(
    table: Table, load: Column, life: Column, stated: float | str | None
) -> tuple[Table, Column]:
    """Mark the lives as logarithms if `stated` says so, or if their values show it."""
    if stated is None and _can_only_be_logarithms(table, load, life):
        stated = "log10"
        table.log.ask(
            f"{life} is too small for cycles, and changes too little for a multiple of them, so it "
            "is read as log10 of the cycles. Confirm that with cycles_scale='log10', or give 'ln' "
            "for natural logarithms, or the cycles in one unit.",
            cycles_scale=stated,
        )
    if stated not in _LOGARITHMS:
        return table, life
    named = Column(life.position, life.heading, f"{stated} N")
    return table.with_column(named, table.cells(life), [life]), named


def _can_only_be_logarithms(table: Table, load: Column, life: Column) -> bool:
    is_plain = life.is_plain_count and is_count_unit(life.unit)
    if not is_plain or table.derived.keys() & {load, life} or {load, life} - {*table.numeric}:
        return False
    stress, lives = np.abs(table.preview(load)), table.preview(life)
    is_test = (stress > 0) & (lives > 0)
    stress, lives = stress[is_test], lives[is_test]
    if not (lives % 1).any() or lives.min() < 1 or lives.max() >= _LARGEST_LOG_LIFE:
        return False
    is_stated = any(map(cycle_multiple, (text for _, text in table.titles)))
    return not is_stated and np.ptp(np.log(lives)) < _FLATTEST_SLOPE * np.ptp(np.log(stress))


def read_lives(table: Table, column: Column, multiple: float | None) -> tuple[Floats, list[str]]:
    """The cycles of each test, and any mark that stands beside them."""
    cells, marks = zip(*map(split_mark, table.cells(column)), strict=True)
    values = from_logarithms(table, column, table.parse(column, cells))
    table.require(column, values, values > 0, "a positive number of cycles")
    if multiple not in (None, 1):
        table.log.note(f"{column} is multiplied by {multiple:,.12g} to give cycles.")
        values = np.array([float(f"{value * multiple:.15g}") for value in values])  # 34.2 → 34200
    are_broken = values.max() < _MOST_KILOCYCLES and (values % 0.5 != 0).mean() > _BROKEN_SHARE
    if are_broken and column in table.whole:
        table.log.warn(
            "Many lives are not whole. If they are thousands or millions, give cycles_scale=1000 "
            "or 1000000. If they are logarithms, give cycles_scale='log10' or 'ln'."
        )
    return values, [_mark_without_unit(mark, column) for mark in marks]


def as_written(column: Column, cycles: float, multiple: float | None) -> float:
    """What a column of lives would hold for a test that reached so many cycles."""
    value, base = cycles / (multiple or 1), column.logarithm_base
    return math.log(value * (1 + 1e-12), base) if base else value  # not rounded down


def _mark_without_unit(mark: str, column: Column) -> str:
    is_a_mark = mark.lower() in ("nf", TRAILING_MINUS)  # beside a life, NF is "no failure"
    return "" if mark == column.unit or (is_count_unit(mark) and not is_a_mark) else mark


def cycles_in_a_unit(table: Table, column: Column, scale: float | str | None) -> float | None:
    if scale is not None and scale not in _LOGARITHMS:
        return float(positive("cycles_scale", scale))
    multiple = column.cycle_multiple
    if multiple is None and column.unit is None:
        remedy = "To read it as it stands, give cycles_scale=1."
        multiple = cycle_multiple(unit_in_titles(table, column, cycle_multiple, remedy) or "")
    if column.counts_half_cycles:
        return (multiple or 1) / 2
    is_known = is_count_unit(column.unit) or vocab.EXPLAINS_THE_LIFE.fullmatch(column.unit or "")
    if not (multiple or column.logarithm_base or is_known):
        raise table.log.question(
            f"the unit {column.unit!r} of {column} is not cycles. Give the cycles in one such "
            "unit as cycles_scale=.",
            cycles_scale=Guess(1),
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
        raise table.log.question(
            f"{column} is in {stated!r}, which is not a known unit of stress. Give the MPa in one "
            "such unit as scale=, or the right unit (MPa, GPa, Pa, ksi, psi) as unit=.",
            scale=Guess(1),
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
            raise table.bad_cell(int(np.argmax(is_unknown)), column, problem, scale=Guess(1))
        table.use("unit", column)
        return factors
    return None


def unit_in_titles(
    table: Table, column: Column, factor: Callable[[str], float | None], remedy: str = ""
) -> str | None:
    """The unit that the text above the table gives, for a column that has none."""
    text = " ; ".join(title for _, title in table.titles)
    by_size = {factor(unit): unit for unit in sorted(units_in_prose(text)) if factor(unit)}
    if not by_size:
        return None
    if len(by_size) > 1:
        raise table.log.error(
            f"{column} has no unit, and the text above mentions "
            f"{listed(list(by_size.values()))}. {remedy or 'State the right one with unit=.'}"
        )
    size, unit = by_size.popitem()
    text = f"{column} has no unit, and is taken to be in {unit} from the text above it."
    if size == 1:
        table.log.note(text)
    else:
        table.log.warn_about(f"{unit} is taken", column, f"{text} {remedy}".strip())
    return unit


def to_megapascals(
    table: Table, column: Column, values: Floats, stated: str | None = None
) -> tuple[Floats, str | None]:
    """Values and unit: stresses are converted to MPa, and anything else stays as it is."""
    unit = stated or column.unit
    is_the_only_load = len(table.numeric) <= 2
    if unit is None and (column.holds("stress") or is_the_only_load):
        unit = unit_in_titles(table, column, megapascals)
    if stated and column.unit and stated != column.unit:
        table.log.note(f"{column} is taken to be in {stated}, though the file says {column.unit}.")
    factor = megapascals(unit)
    if factor is None:
        return values, unit
    if factor == 1:
        return values, "MPa"
    table.log.note(f"{column} is converted from {unit} to MPa (× {factor:.7g}).")
    if factor in (1e-3, 1e-6):
        # Dividing by 1e6 is exact for round values, where multiplying by 1e-6 is not.
        return values / round(1 / factor), "MPa"
    return values * factor, "MPa"
