"""Finds the columns that give the size of the cycles, and makes ranges and means of them."""

import numpy as np

from fatiguelib._base.arrays import Floats, finite, floats
from fatiguelib._base.stress import MEASURES, mean_per_amplitude
from fatiguelib.files._columns import Column
from fatiguelib.files._conversion import to_megapascals
from fatiguelib.files._cycle_tables.stored_signal import is_stored_signal
from fatiguelib.files._echo import listed
from fatiguelib.files._histories.channels import load_columns
from fatiguelib.files._layout.matrix import MATRIX_ADVICE
from fatiguelib.files._layout.table import ColumnKey, Table
from fatiguelib.files._read.quantities import read_ratios

SIGNAL = "signal"
_SIZES = ("amplitude", "range")
_PAIRS = (
    ("maximum", "minimum"),
    ("peak", "minimum"),
    ("from", "to"),
    ("amplitude", "mean"),
    ("range", "mean"),
    ("maximum", "mean"),
    ("amplitude", "maximum"),
    ("amplitude", "minimum"),
    ("range", "maximum"),
    ("range", "minimum"),
)
_RANGES_TO_THE_MEAN = {"mean": 0, "maximum": -0.5, "minimum": 0.5}

Loads = dict[str, Column]  # by role


def find_loads(
    table: Table, key: ColumnKey | None, measure: str | None, taken: set[Column]
) -> Loads:
    """The columns of one quantity by their measure, or a sampled signal under `SIGNAL`."""
    if not table.has_headings and len(table.numeric) > 1:
        raise table.log.error(
            "there are no headings to say which column is an amplitude, a range or a count. Give "
            f"them by position, as in roles={{'range': 0, 'mean': 1, 'count': 2}}. {MATRIX_ADVICE}"
        )
    usable = [c for c in table.numeric if c not in taken and not c.holds("property")]
    measured = [c for c in usable if c.measure and not c.holds("time", "ambient", "ratio")]
    plain = [c for c in load_columns(table) if c in usable and not c.measure]
    plain += [c for c in usable if c in table.derived and not c.measure and c not in plain]
    if key is not None:
        asked = table.matching(key) or [table.find(key, "column")]
        quantities = {column.quantity for column in asked if column.measure}
        measured = [column for column in measured if column.quantity in quantities]
        plain = [] if measured else asked
    if any(column.measure != "mean" for column in measured):
        return _one_quantity(table, measured)
    chosen = table.only([c for c in plain if c.holds("stress")] or plain, "the load", "column")
    if measure is not None:
        means = [column for column in usable if column.measure == "mean"]
        return {measure: chosen, "mean": means[0]} if means else {measure: chosen}
    if is_stored_signal(table, chosen):
        return {SIGNAL: chosen}
    raise table.log.error(
        f"{chosen} does not say whether it is an amplitude, a range or a maximum. Give measure=. "
        "If its rows are samples of a signal, read it with read_history."
    )


def _one_quantity(table: Table, measured: list[Column]) -> Loads:
    by_measure = {str(column.measure): column for column in measured}
    units = {column.unit for column in measured} - {None}
    is_stress = all(column.holds("stress") or not column.quantity for column in measured)
    is_one = len(units) < 2 and len({column.quantity for column in measured} - {""}) < 2
    if len(by_measure) == len(measured) and (is_stress or is_one):
        return by_measure
    stresses = [column for column in measured if column.holds("stress")]
    if stresses and len(stresses) < len(measured):
        table.log.note("Of several quantities, the stress is read; see column=.")
        return _one_quantity(table, stresses)
    remedy = "Choose one with column=, by a word of its name or a position."
    if len({column.quantity for column in measured}) == 1:
        remedy = f"Choose, as in roles={{{measured[0].measure!r}: {measured[0].position}}}."
    raise table.log.error(f"it has cycles of several quantities: {table.menu(measured)}. {remedy}")


def needed_loads(table: Table, loads: Loads) -> Loads:
    """Two columns that make a cycle, or else one that gives its size."""
    for roles in (*_PAIRS, *((size,) for size in MEASURES)):
        if set(roles) <= loads.keys():
            return {role: loads[role] for role in roles}
    raise table.log.error(
        f"{table.menu(list(loads.values()))} does not give the size of a cycle. Name an "
        "amplitude, a range or both extremes in roles=."
    )


def load_values(
    table: Table, loads: Loads, unit: str | None
) -> tuple[dict[str, Floats], str | None]:
    """The values by role, and their one unit."""
    stated = [column.unit for column in loads.values() if column.unit]
    shared_unit = stated[0] if stated else None
    values, units = {}, []
    written = table.numbers(list(loads.values()))
    for (role, column), numbers in zip(loads.items(), written, strict=True):
        table.use(role, column)
        if role in _SIZES:
            table.require(column, numbers, numbers >= 0, f"a possible {role}")
        own = unit or column.unit or shared_unit
        values[role], converted = to_megapascals(table, column, numbers, own)
        units.append(converted)
    if len(set(units)) > 1:
        raise table.log.error(
            f"its columns are in {listed(units)}. Choose columns of one quantity with roles=, or "
            "state their unit with unit=."
        )
    return values, units[0]


def ranges_and_means(
    table: Table,
    loads: Loads,
    values: dict[str, Floats],
    ratios: Column | None,
    mean: float | None,
    ratio: float | None,
) -> tuple[Floats, Floats]:
    """`mean` and `ratio` are the user's, for a table that has neither."""
    if (len(loads) == 2 or ratios) and (mean is not None or ratio is not None):
        raise table.log.error(
            "it gives the mean of each cycle itself, so leave out mean= and ratio=."
        )
    if len(loads) == 2:
        return _from_pair(table, loads, values)
    ((role, column),) = loads.items()
    if ratios:
        table.use("ratio", ratios)
        return _from_ratio(table, column, role, values[role], read_ratios(table, ratios))
    if ratio is not None:
        table.log.note(f"Every cycle is at ratio={ratio:g}.")
        return _from_ratio(table, column, role, values[role], floats("ratio", ratio))
    if mean is None and role not in _SIZES:
        raise table.log.error(f"{column} alone does not make a cycle. Give ratio= or mean=.")
    if mean is None:
        table.log.warn("There is no mean or ratio, so every mean is zero. See mean= and ratio=.")
    means = np.full(len(values[role]), finite("mean", mean or 0.0))
    return _from_pair(table, loads, {**values, "mean": means})


def _from_pair(table: Table, loads: Loads, values: dict[str, Floats]) -> tuple[Floats, Floats]:
    first, second = values
    one, other = values.values()
    if first in _SIZES:
        span = one if first == "range" else 2 * one
        return span, other + _RANGES_TO_THE_MEAN[second] * span
    if first != "from":
        # In compression, some machines call the extreme of larger magnitude the maximum.
        table.require(loads[first], one, (one >= other) | (other <= 0), f"at least the {second}")
    if second == "mean":
        return 2 * np.abs(one - other), other
    return np.abs(one - other), (one + other) / 2


def _from_ratio(
    table: Table, column: Column, role: str, size: Floats, ratio: Floats
) -> tuple[Floats, Floats]:
    ratio = np.broadcast_to(ratio, size.shape)
    table.require(column, ratio, (ratio != 1) & ~np.isnan(ratio), "the stress ratio of a cycle")
    offset = mean_per_amplitude(ratio)
    compressive = offset <= -1
    if role == "maximum" and (size[compressive] > 0).any():
        table.log.note(f"{column} is positive in compression, so it is read as the absolute peak.")
        role = "peak"
    if role == "maximum":
        valid = np.where(compressive, offset < -1, size >= 0)
        table.require(column, size, valid, "a possible maximum at this stress ratio")
        amplitude = size / (offset + 1)
    elif role == "peak":
        amplitude = np.abs(size) / (np.abs(offset) + 1)
    else:
        amplitude = size / 2 if role == "range" else size
    return 2 * amplitude, offset * amplitude
