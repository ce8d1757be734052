"""What a file said about a history, carried from the reader to the count in pandas' `attrs`."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from fatiguelib._base.clock_steps import odd_steps

# What an echo says of a clock without a unit. The second is for steps of 1 or more.
TAKEN_AS_SECONDS = "The time has no unit, so a life in hours takes it as seconds."
MAY_BE_MILLISECONDS = (
    f"{TAKEN_AS_SECONDS} If it is in milliseconds, the hours are 1,000 times too many."
)
_KEY = "history"
_CHECKED_PAIRS = 16
_FILTER_CHANGE = 2  # a filter changes the spread of the samples by less than this factor


def record_history(history: Any, seconds_per_time: float | None) -> None:
    """Keep the clock's unit, and some samples: pandas hands `attrs` on through arithmetic too."""
    rows = _checked_rows(len(history))
    some = history.iloc[rows]
    labels = some.index.tolist()
    values = some.to_numpy().reshape(len(rows), -1).tolist()
    samples = [[label, row] for label, row in zip(labels, values, strict=True)]
    history.attrs[_KEY] = {
        "seconds_per_time": seconds_per_time,
        "samples": samples,
        "length": len(history),
        "index": history.index.name,
        "pauses": _pauses(history.index),
    }


def _pauses(clock: Any) -> str:
    """When each pause of the logger begins and ends. As one text, since pandas copies `attrs`."""
    if clock.name != "time":
        return ""
    time = clock.to_numpy()
    found = odd_steps(time)
    rows = found.rows[found.is_gap]
    edges = np.column_stack([time[rows - 1] + found.usual, time[rows]])
    return base64.b64encode(edges.astype("<f8").tobytes()).decode()


def has_pauses(signal: Any) -> bool:
    return bool(signal.attrs.get(_KEY, {}).get("pauses"))


def _without_pauses(signal: Any, readings: Any) -> Any:
    """Stop the clock in each pause: time without samples is no evidence of time without damage."""
    record = signal.attrs[_KEY]
    edges = np.frombuffer(base64.b64decode(record["pauses"]), "<f8")
    if len(signal) == record["length"]:  # the clock may have got a new zero or a new unit
        as_read = [record["samples"][row][0] for row in (0, -1)]
        edges = np.interp(edges, as_read, signal.index[[0, -1]])
    paused = np.repeat(np.r_[0, np.cumsum(edges[1::2] - edges[::2])], 2)[1:-1]
    return readings - np.interp(readings, edges, paused)


def _checked_rows(length: int) -> Any:
    """Neighbours in pairs, since one sample cannot tell a factor from an offset."""
    firsts = np.linspace(0, max(length - 2, 0), _CHECKED_PAIRS).astype(int)
    return np.union1d(firsts, np.minimum(firsts + 1, length - 1))


def echoes_of(signal: Any) -> tuple[dict[str, Any], ...]:
    if "echo" not in signal.attrs:
        return ()
    echo = signal.attrs["echo"]
    unit = signal.attrs.get("units", {}).get(signal.name, echo["unit"])  # of one of some channels
    return (echo | {"unit": unit},)


def seconds_per_time_of(signal: Any) -> float | None:
    """None if the file gave its clock a unit that is no time."""
    return signal.attrs.get(_KEY, {}).get("seconds_per_time", 1.0)


def clock_in_seconds(signal: Any, rows: Any = slice(None)) -> Any:
    """The readings of the signal's clock at `rows`, or None if it has no clock that rises.

    The clock stands still where the reader found a pause of the logger.
    """
    clock = signal.index
    is_dated = clock.dtype.kind in "mM"
    is_timed = clock.name == "time" and clock.dtype.kind in "iuf"
    if not len(clock) or not (is_dated or is_timed) or not clock.is_monotonic_increasing:
        return None
    if is_dated:
        readings = clock.values[rows]
        return (readings - np.zeros((), readings.dtype)) / np.timedelta64(1, "s")
    seconds_per_time = seconds_per_time_of(signal)
    if seconds_per_time is None:
        return None
    readings = np.asarray(clock[rows], float)
    if has_pauses(signal):
        readings = _without_pauses(signal, readings)
    return readings * seconds_per_time


def seconds_of(signal: Any) -> float | None:
    """From the first sample to the last, which errs towards the shorter life."""
    ends = clock_in_seconds(signal, [0, -1])
    if ends is None:
        return None
    if signal.index.dtype.kind in "mM":  # seconds since 1970 would round a short record
        return float((signal.index[-1] - signal.index[0]).total_seconds()) or None
    return float(ends[1] - ends[0]) or None


def checked_samples(signal: Any) -> list[tuple[float, list[float]]]:
    """For each recorded sample that the signal still has: its value now, and its row as read."""
    record = signal.attrs.get(_KEY, {})
    if len(signal) == record.get("length") and signal.index.name != record["index"]:
        # The same rows under a new index, as after `reset_index`.
        values = signal.to_numpy()[_checked_rows(len(signal))].tolist()
        return [(now, row) for now, (_, row) in zip(values, record["samples"], strict=True)]
    found = []
    for label, as_read in record.get("samples", ()):
        if label in signal.index:
            now = np.ravel(signal.loc[label])  # a clock may give several samples one label
            is_unchanged = np.isin(now, as_read)
            found.append((float(now[is_unchanged.argmax()]), as_read))
    return found


def is_scaled(samples: list[tuple[float, list[float]]]) -> bool:
    """Whether the samples were multiplied by a factor. A new zero, sign or filter is no factor."""
    if not samples:
        return False
    now = np.array([value for value, _ in samples])
    channels = np.array([row for _, row in samples], float).T
    if all(value in row for value, row in samples):
        return False
    if np.ptp(now) == 0:  # one value cannot tell a factor from an offset
        return True
    moves = now - now.mean()
    is_filtered = False
    for channel in channels[np.ptp(channels, axis=1) > 0]:
        as_read = channel - channel.mean()
        factor = float(moves @ as_read / (as_read @ as_read))
        if np.allclose(moves, factor * as_read, rtol=0, atol=1e-6 * np.ptp(now)):
            return not np.isclose(abs(factor), 1)
        is_filtered |= 1 / _FILTER_CHANGE < moves.std() / as_read.std() < _FILTER_CHANGE
    # Of several channels, a weighted sum may well have the spread of one of them.
    return len(channels) > 1 or not is_filtered


def is_converted(signal: Any) -> bool:
    """Whether the signal is no longer in the unit that its file gave."""
    return is_scaled(checked_samples(signal))


def require_unit(name: str, values: Any, units: Sequence[str], remedy: str) -> None:
    """Refuse a Series that is still in its file's unit, unless that is one of `units`."""
    if not hasattr(values, "iloc") or values.ndim != 1:
        return
    accepted = [unit.lower() for unit in units]
    for echo in echoes_of(values):
        unit = echo["unit"]
        if unit and unit.replace(" ", "").lower() not in accepted and not is_converted(values):
            raise ValueError(
                f"{name} must be in {units[0]}, but {echo['file']} is in {unit}: {remedy}"
            )
