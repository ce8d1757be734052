"""A file of in-plane load histories, as forces per width."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base.arrays import positive
from fatiguelib._base.errors import ReadError
from fatiguelib._base.history_record import record_history, seconds_per_time_of
from fatiguelib.files._read.history import read_channels

if TYPE_CHECKING:
    import pandas as pd

_LOADS = {"x": "n_x", "y": "n_y", "xy": "n_xy"}
_NAME = re.compile(r"(?:n|s|sig|sigma|σ|t|tau|τ|stress)(x|xx|y|yy|xy)")
_DIRECTIONS = {"xx": "x", "yy": "y"}
_POUND_FORCE = 4.4482216152605
_N_PER_MM = {"N/mm": 1.0, "kN/m": 1.0, "N/m": 1e-3, "kN/mm": 1e3, "N/cm": 0.1}
_N_PER_MM |= dict.fromkeys(("lbf/in", "lb/in"), _POUND_FORCE / 25.4)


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
    """The columns `n_x`, `n_y` and `n_xy` in N/mm, for `laminate_life`. An absent load is zero.

    Parameters
    ----------
    path : str or Path
        Histories of forces per width, or of the laminate's mean stresses.
    thickness : float
        The laminate's thickness in mm, by which stresses are multiplied.
    x_column, y_column, xy_column : str or int, optional
        Each load's name, or its position from 0. If any is given, only those are read. Names like
        Nx, Nyy, sigma_x or tau_xy are found without them.
    unit : str, optional
        The unit of the loads, in place of the file's.
    **options
        Those of `read_channels`.

    Returns
    -------
    pandas.DataFrame
        A row for each sample. `echo` says how it was read.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path
    >>> list(read_loads(bundled_path("laminate_example/synthetic_loads.csv"), thickness=2))
    ['n_x', 'n_y', 'n_xy']
    """
    import pandas as pd

    thickness = float(positive("thickness", thickness))
    given = zip(_LOADS, (x_column, y_column, xy_column), strict=True)
    chosen = {direction: key for direction, key in given if key is not None and key != ""}
    channels = read_channels(path, list(chosen.values()) or None, unit=unit, **options)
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
    record_history(loads, seconds_per_time_of(channels))
    return loads


def _directions(file: str, names: list[str]) -> list[str]:
    found = [_NAME.fullmatch(re.sub(r"[\s_.-]", "", name.lower())) for name in names]
    directions = [_DIRECTIONS.get(match[1], match[1]) for match in found if match]
    if len(set(directions)) < len(names):
        raise ReadError(
            f"{file}: its columns {', '.join(map(repr, names))} are not plainly one each of Nx, Ny "
            "and Nxy. Choose them with x_column, y_column and xy_column."
        )
    return directions


def _per_width(file: str, name: str, unit: str | None) -> float:
    for known, factor in _N_PER_MM.items():
        if unit and unit.replace(" ", "").lower() == known.lower():
            return factor
    if unit is None:
        raise ReadError(f"{file}: {name} has no unit. Give unit='N/mm' or unit='MPa'.")
    raise ReadError(
        f"{file}: {name} is in {unit}, but must be a stress or a force per width "
        f"({', '.join(_N_PER_MM)}). Divide a force by the laminate's width: give unit='N/mm' for "
        "one in N or unit='kN/mm' for one in kN, and multiply the loads by 1 / width in mm (in "
        "the template, with load_factor)."
    )
