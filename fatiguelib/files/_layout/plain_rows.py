"""Lets pandas parse rows of plain numbers, and makes sure that it has lost or shifted none."""

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._formats.text import ONE_COLUMN, SPACES
from fatiguelib.files._layout.headings import Layout
from fatiguelib.files._sniffing.timestamps import seconds_since

_SWAP_MARKS = bytes.maketrans(b",.", b".,")
_CHUNK_BYTES = 1 << 18
# Any other cell without a number sends its rows the slow way, to the same result.
_USUAL_MISSING = ["", ".", ",", "-", "--", "NaN", "NAN", "nan", "NA", "N/A", "n/a", "#N/A", "null"]


@dataclass(frozen=True)
class Request:
    """Which columns are wanted, and how the file writes them."""

    layout: Layout
    separator: str
    positions: list[int]
    lenient: list[int]  # the positions at which a missing value is NaN
    decimal: Callable[[], str | None]  # later rows may be the first to show it; None if mixed
    exact: bool
    expects_odd_lines: bool  # since the first rows had some
    origin: str | None  # the logger's first timestamp, if its timestamps are wanted

    def usable_decimal(self) -> str | None:
        decimal = self.decimal()
        if not self.separator.isascii() or decimal == self.separator:
            return None
        return decimal

    def for_pandas(self) -> dict[str, Any]:
        options: dict[str, Any] = {"header": None, "na_filter": bool(self.lenient)}
        options["sep"] = r"\s+" if self.separator == SPACES else self.separator
        if self.lenient:
            options["keep_default_na"] = False
            options["na_values"] = dict.fromkeys(self.lenient, _USUAL_MISSING)
        return options


def _count(data: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _has_even_rows(data: bytes, lines: int, request: Request) -> bool:
    """With `usecols`, pandas would not notice a row whose cells are shifted."""
    if request.separator in (SPACES, ONE_COLUMN):
        return True
    separator = request.separator.encode()
    first = data[: data.find(b"\n")]
    if first.rstrip(separator + b"\r").count(separator) >= len(request.layout.columns):
        return False
    return _count(data, request.separator) == first.count(separator) * lines


def parse_plain(data: bytes, request: Request) -> list[Floats] | None:
    """The wanted columns, if each line is a data row with the usual cells."""
    import pandas as pd

    layout, decimal = request.layout, request.usable_decimal()
    lines = _count(data, "\n")
    if not data.endswith(b"\n"):
        lines += 1
    if decimal is None or b"\0" in data or not _has_even_rows(data, lines, request):
        return None
    if decimal == "," and b"." in data:
        # Swapped, so that a point in a number is an error and not a decimal mark.
        data, decimal = data.translate(_SWAP_MARKS), "."

    options = request.for_pandas()
    if request.separator == SPACES:
        types: dict[int, Any] = dict.fromkeys([*request.positions, *layout.core], np.float64)
    else:
        types = dict.fromkeys([*request.positions, layout.core[0]], np.float64)
        options["usecols"] = sorted(types)
    if request.origin is not None:
        types.pop(0)
        options |= {"parse_dates": [0], "date_format": "ISO8601", "cache_dates": False}
    if request.exact and pd.__version__.startswith(("2.", "3.0.")):
        options["float_precision"] = "round_trip"
    try:
        frame = pd.read_csv(
            io.BytesIO(data), decimal=decimal, dtype=types, low_memory=False, **options
        )
        if len(frame) != lines or frame.shape[1] > len(layout.columns):
            return None
        return _checked_columns(frame, request)
    except (ValueError, KeyError):
        return None


def _checked_columns(frame: Any, request: Request) -> list[Floats] | None:
    arrays = []
    is_data = np.isfinite(frame[request.layout.core[0]].to_numpy(dtype=np.float64))
    for position in request.positions:
        if position == 0 and request.origin is not None:
            arrays.append(seconds_since(request.origin, frame[0]))
            continue
        values = frame[position].to_numpy(dtype=np.float64)
        is_finite = np.isfinite(values)
        if not is_finite.all():
            if position not in request.lenient:
                return None
            values = np.where(is_finite, values, np.nan)
        if position in request.layout.core:
            is_data |= is_finite
        arrays.append(values)
    # A row without any number may be empty or a title, and is not for pandas to judge.
    return arrays if is_data.all() else None


def parse_whole(path: Path, request: Request) -> list[Floats] | None:
    """The same for a whole UTF-8 file of nothing but numbers, which pandas reads best by path."""
    import pandas as pd

    layout, decimal = request.layout, request.usable_decimal()
    lines = _count_lines(path)
    if decimal is None or lines is None:
        return None
    above = layout.first - 1
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # text is refused below
            frame = pd.read_csv(
                path, skiprows=above, decimal=decimal, compression=None, **request.for_pandas()
            )
    except ValueError:
        return None
    # A stray quote or an empty line would make pandas lose rows without a word.
    if frame.shape != (lines - above, len(layout.columns)):
        return None
    if any(dtype.kind not in "fi" for dtype in frame.dtypes):
        return None
    arrays = _checked_columns(frame, request)
    for values in arrays or ():
        values.flags.writeable = True  # pandas lends them read-only, but nobody else has the frame
    return arrays


def _count_lines(path: Path) -> int | None:
    """None for a file with zero bytes, as in UTF-16."""
    lines, last = 0, b"\n"
    with path.open("rb") as file:
        while data := file.read(_CHUNK_BYTES):
            if b"\0" in data:
                return None
            lines += _count(data, "\n")
            last = data[-1:]
    return lines if last == b"\n" else lines + 1
