"""The readers of load histories: one channel, several channels, or the loads on a laminate."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from fatiguelib._base.arrays import Floats, one_of, positive
from fatiguelib._base.errors import ReadError
from fatiguelib._base.history_record import record_history, seconds_per_time_of
from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._checks.continuity import not_a_history, why_not_every_cycle, why_not_samples
from fatiguelib.files._checks.pooling import warn_of_mixed_sources
from fatiguelib.files._checks.spikes import SPIKE_CHOICES
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log
from fatiguelib.files._layout.matrix import MATRIX_ADVICE, is_matrix
from fatiguelib.files._layout.opening import FileOptions, open_table
from fatiguelib.files._layout.row_kinds import SEQUENCE_ADVICE
from fatiguelib.files._layout.series import choose_series
from fatiguelib.files._layout.table import ColumnKey, Table
from fatiguelib.files._layout.wide_tables import one_value_to_a_row
from fatiguelib.files._numbers import Row
from fatiguelib.files._questions import in_one_round
from fatiguelib.files._read.quantities import to_megapascals
from fatiguelib.files._read.samples import counter_columns, load_columns, read_samples

if TYPE_CHECKING:
    import pandas as pd

_LEAST_SAMPLES = 3
_LONGEST_LIST = 30  # of names and values, as on a workbook's cover sheet
_LOADS = {"x": "n_x", "y": "n_y", "xy": "n_xy"}
_DIRECTIONS = {"xx": "x", "yy": "y"}


@in_one_round
def read_history(
    path: str | Path,
    column: ColumnKey | None = None,
    *,
    unit: str | None = None,
    as_stored: bool = False,
    spikes: str = "warn",
    row_by_row: bool = False,
    series: str | float | Mapping[Any, Any] | None = None,
    **options: Unpack[FileOptions],
) -> pd.Series:
    """Read one channel of a load-time history from a file.

    Parameters
    ----------
    path : str or Path
        A text file, a spreadsheet or a binary file. The format is found from the content.
    column : str or int, optional
        The load's name or position, if several columns could be the load. Position 0 is the
        table's first column: empty columns at the left of a sheet are not counted.
    unit : str, optional
        The unit of the load. This overrides the file's unit.
    as_stored : bool
        Return the rows as they are, even if they are not a continuous history.
    spikes : {"warn", "skip", "keep"}
        Keep the samples far outside the rest with a warning, leave them out, or keep them silently.
    row_by_row : bool
        Read the file as one sequence that is written with several values on each line.
    series : str, float or mapping, optional
        Read only the rows that have this label in another column, as in ``{"Gauge": "A"}``.
    **options
        - `skip_missing=True` leaves out the rows that lack a number, and reports them.
        - `leave_out_rows` lists the rows of the file to ignore, counted from 1.
        - `sheet`, `separator`, `decimal`, `encoding` and `skip_rows` override what is detected.

    Returns
    -------
    pandas.Series
        The samples, indexed by time if the file has it. Stresses are converted to MPa, and other
        quantities keep their unit. Pass the result to `echo` to see how it was read.

    Raises
    ------
    ReadError
        If the file is ambiguous. The message lists the questions and suggests a call.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, echo, read_history
    >>> history = read_history(bundled_path("examples/synthetic_history.csv"))
    >>> len(history), history.index.name, echo(history).unit
    (6000, 'time', 'MPa')
    """
    import pandas as pd

    one_of("spikes", spikes, SPIKE_CHOICES)
    keys = [] if column is None else [column]
    reshape = None if as_stored else _refuse_a_matrix
    table = open_table(
        path,
        options,
        lambda table: _suits(table, keys),
        least_columns=2 if row_by_row else 1,
        reshape=one_value_to_a_row if row_by_row else reshape,
        names=(keys, series),
    )
    if not as_stored:
        _refuse_cycles(table, load_columns(table) if column is None else table.matching(column))
    chosen = _the_load(table, as_stored) if column is None else table.find(column, "column")
    table.use("history", chosen)
    table = choose_series(table, series)
    samples = read_samples(table, [chosen], as_stored, spikes)
    values, unit = to_megapascals(table, chosen, samples.channels[0], unit)
    if series is None and table.is_written:
        warn_of_mixed_sources(table)
    history = pd.Series(values, index=samples.index(), name=chosen.name or None, copy=False)
    summary = f"{counted(len(values), 'sample')} {_span(values, unit)}"
    history.attrs.update(table.log.close(summary, unit))
    record_history(history, samples.seconds_per_time)
    return history


@in_one_round
def read_channels(
    path: str | Path,
    columns: Sequence[ColumnKey] | None = None,
    *,
    unit: str | None = None,
    as_stored: bool = False,
    spikes: str = "warn",
    **options: Unpack[FileOptions],
) -> pd.DataFrame:
    """Read several channels of one load-time history from a file.

    Parameters
    ----------
    path : str or Path
        A text file, a spreadsheet or a binary file. The format is found from the content.
    columns : sequence of str or int, optional
        The channels' names, or their positions from 0. By default, every load is read.
    unit, as_stored, spikes, **options
        As for `read_history`. A row that is left out for one channel is left out for all.

    Returns
    -------
    pandas.DataFrame
        A column for each channel, under the file's name without its unit. ``attrs["units"]`` maps
        each name to the unit of its values, which is MPa for a stress, or to None.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_channels
    >>> read_channels(bundled_path("examples/synthetic_history.csv")).attrs["units"]
    {'Stress': 'MPa'}
    """
    import pandas as pd

    one_of("spikes", spikes, SPIKE_CHOICES)
    keys = [columns] if isinstance(columns, str | int) else list(columns or [])
    table = open_table(path, options, lambda table: _suits(table, keys), names=keys)
    chosen = [table.find(key, "columns") for key in keys] or load_columns(table)
    if not chosen or len(set(chosen)) < len(chosen):
        raise table.log.error(f"give columns= as different columns out of {table.menu()}.")
    samples = read_samples(table, chosen, as_stored, spikes)
    names = [column.name or str(column.position) for column in chosen]
    if len(set(names)) < len(names):
        names = [f"{column.heading} ({column.position})" for column in chosen]
    data, units = {}, {}
    for name, column, values in zip(names, chosen, samples.channels, strict=True):
        data[name], units[name] = to_megapascals(table, column, values, unit)
        table.use(f"channel {name}", column)
    frame = pd.DataFrame(data, index=samples.index(), copy=False)
    spans = "; ".join(f"{name} {_span(data[name], units[name])}" for name in names)
    shared = units[names[0]] if len(set(units.values())) == 1 else None
    frame.attrs.update(table.log.close(f"{counted(len(frame), 'sample')}: {spans}", shared))
    frame.attrs["units"] = units
    record_history(frame, samples.seconds_per_time)
    return frame


def _span(values: Floats, unit: str | None) -> str:
    return f"from {values.min():.6g} to {values.max():.6g} {unit or '(no unit stated)'}"


def _suits(table: Table, keys: Sequence[ColumnKey]) -> bool:
    """Whether a sheet could be the history, rather than a short list of names and values."""
    if not all(table.matching(key) for key in keys):
        return False
    first = next(
        c for c in table.columns if c.heading or any(table.sampled(c)) or c in table.numeric
    )
    may_be_list = first not in table.numeric and not first.holds("time")
    least = _LONGEST_LIST if may_be_list else _LEAST_SAMPLES
    return len(table.preview(table.numeric[0])) >= least


def _refuse_a_matrix(rows: Iterable[Row], log: Log) -> None:
    if is_matrix(rows):
        raise not_a_history(log, "it is a rainflow matrix, not a history")


def _refuse_cycles(table: Table, candidates: list[Column]) -> None:
    reasons = list(filter(None, (why_not_samples(table, column) for column in candidates)))
    if len(reasons) > len(candidates) / 2:
        raise not_a_history(table.log, reasons[0])


def _the_load(table: Table, as_stored: bool) -> Column:
    if len(table.numeric) > 2 and len(table.preview(table.numeric[0])) == 1:
        text = f"its numbers are all in one row. {SEQUENCE_ADVICE}"
        raise table.log.question(text, row_by_row=True)
    candidates = load_columns(table)
    if not as_stored and len(candidates) > 1:
        # Say this first, or the user would choose a column only to be refused again.
        for counter in counter_columns(table, candidates[0])[:1]:
            (numbers,) = table.numbers([counter], lenient=[counter])
            reason = why_not_every_cycle(counter, numbers)
            if reason is not None:
                choice = f"Choose the load with column=, out of {table.menu(candidates)}."
                raise not_a_history(table.log, reason, choice)
    advice = ""
    if candidates and table.is_written and not any(column.heading for column in candidates):
        advice = f"{SEQUENCE_ADVICE} {MATRIX_ADVICE}"
    chosen = table.only(candidates, "the load", "column", advice, table.numeric[-1:])
    others = [column for column in table.numeric if column != chosen and not column.holds("time")]
    if others:
        table.log.note(f"Not taken for the load: {table.menu(others)}.")
    return chosen


@in_one_round
def read_loads(
    path: str | Path,
    thickness: float,
    *,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    xy_column: str | int | None = None,
    unit: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read the histories of the in-plane loads on a laminate, for `laminate_life`.

    Parameters
    ----------
    path : str or Path
        A file of forces per width, or of stresses averaged over the laminate's thickness.
    thickness : float
        The laminate's thickness in mm, by which stresses are multiplied.
    x_column, y_column, xy_column : str or int, optional
        Each load's name, or its position from 0. If any is given, only those are read. Names like
        Nx, Nyy, sigma_x or tau_xy are found without them.
    unit : str, optional
        The unit of the loads. This overrides the file's unit.
    **options
        The options of `read_channels`.

    Returns
    -------
    pandas.DataFrame
        The columns `n_x`, `n_y` and `n_xy` in N/mm. A load that the file lacks is zero.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_loads
    >>> list(read_loads(bundled_path("laminate_example/synthetic_loads.csv"), thickness=2))
    ['n_x', 'n_y', 'n_xy']
    """
    import pandas as pd

    thickness = float(positive("thickness", thickness))
    given = zip(_LOADS, (x_column, y_column, xy_column), strict=True)
    chosen = {direction: key for direction, key in given if key is not None and key != ""}
    read = inspect.unwrap(read_channels)  # its warnings and questions are given once, from here
    channels = read(path, list(chosen.values()) or None, unit=unit, **options)
    file = Path(path).name
    directions = list(chosen) or _directions(file, list(channels.columns))
    loads = pd.DataFrame(0.0, index=channels.index, columns=list(_LOADS.values()))
    notes = []
    for direction, name in zip(directions, channels.columns, strict=True):
        stated = channels.attrs["units"][name]
        factor = thickness if stated == "MPa" else _per_width(file, name, stated)
        loads[_LOADS[direction]] = channels[name].to_numpy() * factor
        by = f"the thickness, {factor:g} mm" if stated == "MPa" else f"{factor:g}"
        scaled = "" if stated == "N/mm" else f" ({stated}) times {by}"
        notes.append(f"{_LOADS[direction]} in N/mm is the channel {name}{scaled}.")
    notes += [f"{_LOADS[absent]} is zero." for absent in _LOADS if absent not in directions]
    echo = channels.attrs["echo"]
    loads.attrs["echo"] = echo | {"unit": "N/mm", "notes": (*echo["notes"], *notes)}
    loads.attrs["answers"] = channels.attrs["answers"]
    record_history(loads, seconds_per_time_of(channels))
    return loads


def _directions(file: str, names: list[str]) -> list[str]:
    found = [vocab.LAMINATE_LOAD.fullmatch(re.sub(r"[\s_.-]", "", name.lower())) for name in names]
    directions = [_DIRECTIONS.get(match[1], match[1]) for match in found if match]
    if len(set(directions)) < len(names):
        raise ReadError(
            f"{file}: its columns {', '.join(map(repr, names))} are not plainly one each of Nx, Ny "
            "and Nxy. Choose them with x_column, y_column and xy_column."
        )
    return directions


def _per_width(file: str, name: str, unit: str | None) -> float:
    for known, factor in vocab.N_PER_MM.items():
        if unit and unit.replace(" ", "").lower() == known.lower():
            return factor
    if unit is None:
        raise ReadError(f"{file}: {name} has no unit. Give unit='N/mm' or unit='MPa'.")
    raise ReadError(
        f"{file}: {name} is in {unit}, but must be a stress or a force per width "
        f"({', '.join(vocab.N_PER_MM)}). Divide a force by the laminate's width: give unit='N/mm' "
        "for one in N or unit='kN/mm' for one in kN, and multiply the loads by 1 / width in mm (in "
        "the template, with load_factor)."
    )
