"""Dates and clock times, as seconds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._numbers import Cell


def seconds_since(origin: str, stamps: Any) -> Floats:
    """The seconds from `origin` to each ISO timestamp, and NaN for any other text."""
    import pandas as pd

    options = {"format": "ISO8601", "errors": "coerce", "utc": True, "cache": False}
    start = pd.to_datetime(origin, **options)
    if pd.isna(start):
        return np.full(len(stamps), np.nan)
    times = pd.to_datetime(pd.Index(stamps), **options)
    return np.array((times - start).total_seconds(), dtype=np.float64)


def elapsed_seconds(cells: Sequence[Cell]) -> Floats | None:
    """The seconds in clock times, or in dates of ISO or German form. None if a cell is neither."""
    import pandas as pd

    written = pd.Series(cells, dtype=str).str.replace(",", ".")
    if written.str.fullmatch(r"\d+:\d\d:[\d.]+").all():
        seconds = pd.to_timedelta(written, errors="coerce").dt.total_seconds().to_numpy()
    else:
        iso = written.str.replace(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", regex=True)
        seconds = seconds_since(iso.iloc[0], iso)
    return None if np.isnan(seconds).any() else seconds
