"""Tables of cycles: counted cycles, block programmes, and machines' records of each cycle."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from fatiguelib._base.arrays import one_of
from fatiguelib._base.frozen import set_frozen
from fatiguelib._base.stress import MEASURES
from fatiguelib._base.wording import counted
from fatiguelib.files._checks.continuity import in_cycles
from fatiguelib.files._checks.pooling import warn_of_mixed_sources
from fatiguelib.files._checks.spikes import SPIKE_CHOICES, report_spikes
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.matrix import one_cell_to_a_row
from fatiguelib.files._layout.opening import FileOptions, open_table
from fatiguelib.files._layout.series import choose_series
from fatiguelib.files._layout.table import ABSENT, ColumnKey, Table
from fatiguelib.files._questions import as_mapping, in_one_round
from fatiguelib.files._read.counts import (
    COUNTER,
    CUMULATIVE,
    KINDS,
    count_columns,
    counter_steps,
    find_counts,
)
from fatiguelib.files._read.cycle_sizes import (
    BIN_CHOICES,
    SIGNAL,
    Loads,
    find_loads,
    load_values,
    needed_loads,
    ranges_and_means,
    without_bins,
)
from fatiguelib.files._read.quantities import lacks_ratio, to_megapascals
from fatiguelib.files._read.samples import counter_columns
from fatiguelib.loading import Cycles

_LOAD_ROLES = (*MEASURES, "minimum", "mean", "from", "to")
_ROLES = (*_LOAD_ROLES, "ratio", *KINDS)
_LONG_RECORD = 12  # rows

Named = dict[str, Column | None]  # by role; None if the user says that there is no such column
_WHOLE_CYCLE = 0.6  # of the usual samples


class _ReadCycles(Cycles):
    """Cycles that keep the echo of their file, where a pandas object keeps it."""

    attrs: dict[str, Any]


@in_one_round
def read_cycles(
    path: str | Path,
    column: ColumnKey | None = None,
    *,
    roles: Mapping[str, ColumnKey] | str | None = None,
    measure: str | None = None,
    mean: float | None = None,
    ratio: float | None = None,
    series: str | float | Mapping[Any, Any] | None = None,
    matrix: str | None = None,
    bins: str = "upper",
    unit: str | None = None,
    spikes: str = "warn",
    **options: Unpack[FileOptions],
) -> Cycles:
    """Read counted cycles, a block programme, a load spectrum or a rainflow matrix from a file.

    A row gives a maximum and a minimum, or an amplitude, range or maximum with a mean or a
    stress ratio, and perhaps a count. In a machine's export with a cycle counter, each stored
    cycle has a count that includes the skipped cycles before it.

    Parameters
    ----------
    path : str or Path
        A text file, a spreadsheet or a binary file. The format is found from the content.
    column : str or int, optional
        The quantity to read, such as "Load", if the file has several.
    roles : mapping or str, optional
        Columns by name or position, as in ``{"range": 0, "mean": 1, "count": 2}`` or
        ``"range:0, mean:1, count:2"``. The other roles are amplitude, maximum, minimum, peak, from,
        to, ratio, halves (a count of half cycles), counter (a running cycle number) and cumulative
        (a summed count). A count or a ratio may be "absent".
    measure : {"amplitude", "range", "maximum", "peak"}, optional
        What the values are, if the heading says only "stress" or gives the edges of classes.
    mean, ratio : float, optional
        The mean in MPa, or the stress ratio, of every cycle, if the file has neither.
    matrix : str, optional
        The rows and then the columns of a matrix that does not name them, as in "range/mean".
        Where its classes are absent or faulty, add them: "range 10 to 80 by 10/mean -20 0 50".
    bins : {"upper", "middle"}
        Read each class of ranges or amplitudes at its upper edge (safe), or at its middle.
    series, unit, spikes, **options
        As for `read_history`. Spikes are looked for only beside a machine's cycle counter.

    Returns
    -------
    Cycles
        The cycles in the file's order. Stresses are in MPa, and other quantities keep their unit.

    Raises
    ------
    ReadError
        If the file is ambiguous. The message lists the questions and suggests a call.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_cycles
    >>> read_cycles(bundled_path("examples/synthetic_blocks.csv")).count
    array([4000.,  300.,   20., 4000.])
    """
    if measure is not None:
        one_of("measure", measure, MEASURES)
    one_of("bins", bins, BIN_CHOICES)
    one_of("spikes", spikes, SPIKE_CHOICES)
    if mean is not None and ratio is not None:
        raise ValueError("Give mean or ratio, not both.")
    keys = _checked_roles(roles)
    names_loads = not keys.keys().isdisjoint(_LOAD_ROLES)
    reshape = None
    if matrix is not None or not names_loads:
        reshape = partial(one_cell_to_a_row, matrix)
    least_columns = 1 if measure or keys else 2
    names = (column, keys, series)
    table = open_table(
        path, options, _suits, least_columns=least_columns, reshape=reshape, names=names
    )
    table = choose_series(table, series)
    table = without_bins(table, measure, bins, finds_edges=not names_loads)
    named: Named = {}
    for role, key in keys.items():
        is_absent = key == ABSENT and role not in _LOAD_ROLES
        named[role] = None if is_absent else table.find(key, f"roles[{role!r}]")
    loads = {role: found for role, found in named.items() if found and role in _LOAD_ROLES}
    loads = loads or find_loads(table, column, measure, set(filter(None, named.values())))

    if SIGNAL in loads:
        cycles, unit = stored_cycles(table, loads[SIGNAL], named.get("counter"), unit, spikes)
    else:
        loads = needed_loads(table, loads)
        cycles, unit = _row_by_row(table, loads, named, mean, ratio, unit, spikes)
    if series is None:
        warn_of_mixed_sources(table)
    table.note_unused()
    summary = (
        f"{counted(cycles.count.sum(), 'cycle')} in {counted(len(cycles), 'row')}, from "
        f"{cycles.minimum.min():.6g} to {cycles.maximum.max():.6g} {unit or '(no unit stated)'}"
    )
    result = object.__new__(_ReadCycles)  # so that long columns are not checked and copied again
    set_frozen(
        result, range=cycles.range, mean=cycles.mean, count=cycles.count, start=None, end=None
    )
    object.__setattr__(result, "attrs", table.log.close(summary, unit))
    return result


def _checked_roles(roles: object) -> dict[str, ColumnKey]:
    keys = as_mapping(roles or {})
    if keys is None:
        raise ValueError(f"roles must be like 'range:0, mean:1, count:2', but is {roles!r}.")
    for role in keys:
        if role not in _ROLES:
            known = listed(list(_ROLES), len(_ROLES))
            raise ValueError(f"roles has {role!r}, which is none of {known}.")
    return keys


def _suits(table: Table) -> bool:
    return any(column.measure or column.holds("cycles") for column in table.numeric)


def _row_by_row(
    table: Table,
    loads: Loads,
    named: Named,
    mean: float | None,
    ratio: float | None,
    unit: str | None,
    spikes: str,
) -> tuple[Cycles, str | None]:
    kind = next((kind for kind in KINDS if kind in named), None)
    if kind is None:
        counting = count_columns(table, list(loads.values()))
    else:
        counting = list(filter(None, [named[kind]]))
    sizes = [loads[role] for role in ("range", "amplitude") if role in loads]
    are_exceeded = any(size.says("exceed|uberschritt") for size in sizes)
    if kind is None and are_exceeded and len(counting) == 1:
        kind = CUMULATIVE
    ratios = _ratio_column(table, loads, named)

    table.whole.update(column for column in counting if column.is_plain_count)
    table.hold([*counting, *loads.values()])
    counted_rows, _ = table.complete(counting)
    table, is_used = counted_rows.complete(list(loads.values()))
    if ratios and table.skips_missing:
        table, has_ratio = table.without_missing({ratios: lacks_ratio(table, ratios)})
        is_used = np.array(is_used)
        is_used[is_used] = has_ratio
    values, unit = load_values(table, loads, unit)
    ranges, means = ranges_and_means(table, loads, values, ratios, mean, ratio)
    counts = find_counts(counted_rows, counting, kind, is_used, ranges, means)
    cycles = Cycles(ranges, means, counts)
    if COUNTER in table.log.columns and len(cycles) >= _LONG_RECORD:
        cycles = _without_spikes(table, cycles, spikes)
    return cycles, unit


def _without_spikes(table: Table, cycles: Cycles, choice: str) -> Cycles:
    """A machine's record of each cycle is as prone to spikes as the signal that it came from."""
    amplitude = cycles.range / 2
    extremes = np.empty(2 * len(cycles))
    np.subtract(cycles.mean, amplitude, out=extremes[0::2])
    np.add(cycles.mean, amplitude, out=extremes[1::2])
    rows = report_spikes(table, "The record of cycles", extremes, choice, per_row=2)
    return cycles[np.delete(np.arange(len(cycles)), rows)] if len(rows) else cycles


def _ratio_column(table: Table, loads: Loads, named: Named) -> Column | None:
    if len(loads) == 2:
        return None
    if "ratio" in named:
        return named["ratio"]
    found = [column for column in table.numeric if column.holds("ratio")]
    if len(found) > 1:
        raise table.log.question(
            f"several columns could be the stress ratio: {table.menu(found)}. Choose one, as in "
            f"roles={{'ratio': {found[0].position}}}.",
            roles={"ratio": Guess(found[0].position)},
        )
    return found[0] if found else None


def stored_cycles(
    table: Table, load: Column, counter: Column | None, unit: str | None, spikes: str
) -> tuple[Cycles, str | None]:
    """Each stored cycle by its extremes, and their unit."""
    counter = counter or counter_columns(table, load)[0]
    table.hold([load, counter])
    table, _ = table.complete([load, counter])
    signal, numbers = table.numbers([load, counter])
    rows = np.delete(np.arange(len(signal)), report_spikes(table, str(load), signal, spikes))
    signal, unit = to_megapascals(table, load, signal[rows], unit)
    numbers = np.floor(in_cycles(counter, numbers[rows]))
    table.use("load", load)
    table.use("counter", counter)

    starts = np.flatnonzero(np.diff(numbers, prepend=-np.inf))
    sizes = np.diff(starts, append=len(numbers))
    # A stored stretch may run a few samples into the next cycle, which shows no extremes.
    is_whole = sizes > _WHOLE_CYCLE * np.quantile(sizes, 0.75)
    if not is_whole.all():
        table.log.note(f"Left out the samples of {counted((~is_whole).sum(), 'incomplete cycle')}.")
    table.log.note("Each stored cycle is reduced to its maximum and minimum.")
    top = np.maximum.reduceat(signal, starts)[is_whole]
    bottom = np.minimum.reduceat(signal, starts)[is_whole]
    starts = starts[is_whole]
    counts = counter_steps(table.narrowed(rows[starts]), counter, numbers[starts], top - bottom)
    return Cycles.from_extremes(top, bottom, counts), unit
