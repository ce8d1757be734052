"""From a user's files to the stress cycles of one pass of service."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base.arrays import non_negative, one_of
from fatiguelib._base.errors import callers_level
from fatiguelib.files import (
    Echo,
    NotAHistoryError,
    ReadError,
    ReadWarning,
    echo,
    read_cycles,
    read_history,
)
from fatiguelib.loading import Cycles, rainflow, repeated_in_turn

if TYPE_CHECKING:
    import pandas as pd

_FOR_CYCLES = ("roles", "measure", "mean", "ratio", "matrix", "bins")


@dataclass(frozen=True, eq=False)
class Loading:
    """Hold the stress cycles that `read_loading` made of one file.

    Parameters
    ----------
    cycles : Cycles
        The stress cycles in MPa.
    echo : Echo
        How the file was read.
    history : pandas.Series or None
        The stress in MPa, if the file is a history.

    Examples
    --------
    >>> from fatiguelib.assessment import read_loading
    >>> from fatiguelib.files import bundled_path
    >>> read_loading(bundled_path("examples/synthetic_blocks.csv")).history is None
    True
    """

    cycles: Cycles
    echo: Echo
    history: "pd.Series | None" = None


def read_loading(
    path: str | Path,
    column: str | int | None = None,
    *,
    kind: str = "auto",
    scale: float | None = None,
    offset: float = 0.0,
    residue: Any = "repeat",
    as_stored: bool = False,
    row_by_row: bool = False,
    gate: float = 0.0,
    name: str | None = None,
    **options: Any,
) -> Loading:
    """Read a load history or a table of cycles from a file, and give its stress cycles.

    The stress is scale·value + offset. A history is counted by the rainflow method.

    Parameters
    ----------
    path : str or Path
        The file. Its content tells the format.
    column : str or int, optional
        The load's name, or its position from 0.
    kind : {"auto", "history", "cycles"}
        What the file holds.

        - "auto": a history, unless the file or an option shows that it is a table of cycles.
        - "history": samples of load over time.
        - "cycles": a table of cycles, or a rainflow matrix.
    scale : float, optional
        The MPa in one unit of the load. A force or a strain needs it.
    offset : float
        A steady stress in MPa, added after scaling.
    residue : {"repeat", "half", "drop"}
        How `rainflow` counts a history's unclosed cycles.
    as_stored, row_by_row : bool
        As for `read_history`.
    gate : float
        Cycles whose range is smaller, in MPa, are dropped.
    name : str, optional
        What the answer calls the file, if its own name does not tell it from another file.
    **options
        Those of `read_history` and `read_cycles`.

    Returns
    -------
    Loading
        The cycles, with the echo of their file.

    Warns
    -----
    ReadWarning
        If the reader does, or if values without a unit are taken as MPa.

    Examples
    --------
    >>> from fatiguelib.assessment import read_loading
    >>> from fatiguelib.files import bundled_path
    >>> loading = read_loading(bundled_path("examples/synthetic_blocks.csv"), scale=2)
    >>> float(loading.cycles.count.sum())
    8320.0
    """
    one_of("kind", kind, ("auto", "history", "cycles"))
    for_cycles = {name: options.pop(name, None) for name in _FOR_CYCLES}
    for_cycles = {name: value for name, value in for_cycles.items() if value is not None}
    if kind == "history" and for_cycles:
        option = next(iter(for_cycles))
        raise ValueError(f"{option} applies to a table of cycles, but kind is history")
    factor = 1.0 if scale is None else scale

    if kind == "history" or (kind == "auto" and not for_cycles):
        try:
            history = read_history(
                path, column, as_stored=as_stored, row_by_row=row_by_row, **options
            )
        except NotAHistoryError as refusal:
            if kind == "history":
                raise NotAHistoryError(f"{refusal} Here, read_cycles is kind='cycles'.") from None
        else:
            read = _with_scale(echo(history), scale, offset, name)
            history = history * factor + offset
            return Loading(_as_stress(rainflow(history, residue), read, gate), read, history)

    cycles = read_cycles(path, column, **for_cycles, **options)
    read = _with_scale(echo(cycles), scale, offset, name)
    return Loading(_as_stress(cycles.scaled(factor).shifted(offset), read, gate), read)


def _as_stress(cycles: Cycles, read: Echo, gate: float) -> Cycles:
    """Gated cycles whose echo says how they became MPa, so that nobody asks about it again."""
    echoes = (asdict(replace(read, unit="MPa")),)
    passed = cycles.gated(gate)
    return passed.with_origin(replace(passed.counted_from, echoes=echoes, is_converted=False))


def _with_scale(read: Echo, scale: float | None, offset: float, name: str | None) -> Echo:
    read = replace(read, file=name or read.file)
    if scale is None and read.unit not in (None, "MPa"):
        raise ReadError(
            f"{read.file}: its values are in {read.unit}, but a life needs stress. Give scale, the "
            f"MPa for one {read.unit}."
        )
    notes, doubts = [], []
    if scale is not None and read.unit == "MPa":
        notes.append(f"Every stress is multiplied by {scale:g}.")
    elif scale is not None:
        notes.append(f"The stress is {scale:g} MPa for one {read.unit or 'unit of the file'}.")
    elif read.unit is None:
        doubts.append("The file states no unit, so MPa is taken. State it with unit= or scale=.")
        warnings.warn(f"{read.file}: {doubts[0]}", ReadWarning, stacklevel=callers_level())
    if offset:
        notes.append(f"{offset:g} MPa is added to every stress.")
    return replace(read, notes=(*read.notes, *notes), warnings=(*read.warnings, *doubts))


def in_service(parts: Sequence[Cycles], repeats: Sequence[float] = ()) -> Cycles:
    """Join the parts of a service into one pass: each part in turn, as often as it repeats.

    The cycles that span the joints between histories are counted too, so one record gives the same
    cycles in one file or in several. See `fatiguelib.loading.repeated_in_turn` for the details.

    Parameters
    ----------
    parts : sequence of Cycles
        The cycles of each part, in MPa.
    repeats : sequence of float
        The times that each part acts. By default, once.

    Returns
    -------
    Cycles
        The cycles of one pass.

    Examples
    --------
    >>> from fatiguelib.assessment import in_service
    >>> from fatiguelib.loading import Cycles
    >>> road, kerb = Cycles(100, 0, 50), Cycles(300, 0, 1)
    >>> in_service([road, kerb], [2, 1]).count
    array([50., 50.,  1.])
    """
    times = non_negative("repeats", list(repeats) or [1] * len(parts))
    if len(times) != len(parts):
        raise ValueError(f"repeats must have a number for each of {len(parts)} files: {repeats}")
    if not times.any():
        raise ValueError("repeats are all zero, so there is no loading")
    return repeated_in_turn(parts, times.tolist())
