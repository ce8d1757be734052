"""Finds samples far outside the rest of a signal, and reports their share of the damage."""

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.wording import counted
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.table import Table
from fatiguelib.files._numbers import Indices
from fatiguelib.loading import rainflow

NONE = np.array([], dtype=np.intp)

_LOST_VALUES = (-9999, -99999, -999.25, -9999.9, -7999, -6999)  # as loggers write them
_RARER_LOST_VALUES = (-999, -999.9, 999, 999.9, 9999, 99999, 32767, -32767, -32768, 65535)
_OVERFLOW = 1e30
_LEAST_SAMPLES = 12
_LEAST_BESIDE_A_CODE = 4
_MOST_LOST = 0.4  # of the samples; every second one of them may be a peak
_FAR_AS_A_CODE, _FAR_AS_ANY = 3, 20  # times the largest other sample
_SAMPLES_JUDGED = 20_000
_TAIL = 0.1  # the share of samples at either end that may be spikes
_FEW_EVENTS = 5
_RARE = 0.002  # events per sample; what recurs more often is a part of the loading
_ABSURD = 10  # spans of the rest; what lies further out is never a part of it
_TOWERING = 3  # spans of the bulk
_APART = 10  # samples; the peaks of one ringing blow are closer
_SUDDEN = 0.5  # of a spike's height, within one sample
_GOLDEN = (5**0.5 - 1) / 2
SPIKE_CHOICES = ("warn", "skip", "keep")
_SLOPE = 5


def find_lost_values(values: Floats) -> Indices:
    """Samples that hold a logger's code, however many they are."""
    lowest, highest = float(values.min()), float(values.max())
    largest = lowest if -lowest > highest else highest
    is_lost = np.zeros(len(values), dtype=bool)
    if abs(largest) >= _OVERFLOW:
        is_lost |= np.abs(values) >= _OVERFLOW
    if lowest in _LOST_VALUES:
        is_lost |= values == lowest
    if not is_lost.any() and _is_a_code(values, largest):
        is_lost = values == largest
    return np.flatnonzero(is_lost)


def _is_a_code(values: Floats, largest: float) -> bool:
    """Whether one exact value dwarfs all the others."""
    factor = _FAR_AS_A_CODE if largest in _RARER_LOST_VALUES else _FAR_AS_ANY
    judged = _some_of(values)
    others = judged[judged != largest]
    is_a_spike = len(others) >= len(judged) - 1 and largest not in _RARER_LOST_VALUES  # it is alone
    if is_a_spike or len(others) < max(_LEAST_BESIDE_A_CODE, (1 - _MOST_LOST) * len(judged)):
        return False
    return bool(np.ptp(others) > 0 and abs(largest) > factor * np.abs(others).max())


def find_spikes(values: Floats) -> Indices:
    """Samples that lie further from the rest than the rest is wide, and are rare and sudden."""
    if len(values) < _LEAST_SAMPLES:
        return NONE
    judged = np.sort(_some_of(values))
    tail = int(np.ceil(_TAIL * (len(judged) - 1)))
    found = _beyond_a_gap(values, judged, float(judged[tail]), float(judged[-1 - tail]))
    if len(found):
        return found
    tail = min(tail, max(_FEW_EVENTS, int(_RARE * len(judged))))
    return _above_the_bulk(values, float(judged[tail]), float(judged[-1 - tail]))


def _some_of(values: Floats) -> Floats:
    """A long signal's samples at uneven steps, which no period of the load can match."""
    if len(values) <= _SAMPLES_JUDGED:
        return values
    places = np.arange(_SAMPLES_JUDGED) * _GOLDEN % 1 * len(values)
    return values[places.astype(np.intp)]


def _beyond_a_gap(values: Floats, judged: Floats, low: float, high: float) -> Indices:
    if low == high:
        return NONE
    low, high = _grown(judged, low, high)
    span = high - low
    if low - span <= values.min() and values.max() <= high + span:
        return NONE
    outside = np.flatnonzero((values < low) | (values > high))
    low, high = _grown(values[outside], low, high)
    outside = outside[(values[outside] < low) | (values[outside] > high)]
    if not len(outside):
        return NONE

    events = _events(outside)
    least_distance = 0.0 if _are_rare(events, values) else _ABSURD * (high - low)
    spikes = [NONE]
    for event in events:
        distance = _distance(values[event], low, high)
        if distance > least_distance and _is_sudden(values, event, distance):
            spikes.append(event)
    return np.concatenate(spikes)


def _above_the_bulk(values: Floats, low: float, high: float) -> Indices:
    """Spikes of many heights leave no gap between them and the rest, but each stands alone."""
    span = high - low
    if span == 0 or _distance(values, low, high) <= _TOWERING * span:
        return NONE
    outside = np.flatnonzero((values < low - span) | (values > high + span))
    events = _events(outside)
    if not _are_rare(events, values):
        return NONE
    for event in events:
        around = values[max(event[0] - _APART, 0) : event[-1] + _APART + 1]
        is_alone = ((around < low - span) | (around > high + span)).sum() == len(event)
        if not (is_alone and _is_sudden(values, event, _distance(values[event], low, high))):
            return NONE
    return outside


def _events(samples: Indices) -> list[Indices]:
    """Runs of samples that follow each other."""
    return np.split(samples, np.flatnonzero(np.diff(samples) > 1) + 1)


def _are_rare(events: list[Indices], values: Floats) -> bool:
    return len(events) <= max(_FEW_EVENTS, _RARE * len(values))


def _distance(values: Floats, low: float, high: float) -> float:
    return float(max(values.max() - high, low - values.min()))


def _grown(values: Floats, low: float, high: float) -> tuple[float, float]:
    """The interval, widened again and again to the values that lie within its own width of it."""
    while True:
        span = high - low
        near = values[(values >= low - span) & (values <= high + span)]
        wider = float(near.min(initial=low)), float(near.max(initial=high))
        if wider == (low, high):
            return wider
        low, high = wider


def _is_sudden(values: Floats, event: Indices, distance: float) -> bool:
    """A real load builds up and dies away, and a test may start and end at rest."""
    first, last = event[0], event[-1]
    is_at_an_end = first == 0 or last == len(values) - 1
    if is_at_an_end and np.abs(values[event]).max() < _SUDDEN * distance:
        return False
    pairs = ((first, first - 1), (last, last + 1))
    jumps = [
        abs(values[end] - values[beside]) for end, beside in pairs if 0 <= beside < len(values)
    ]
    return bool(min(jumps) > _SUDDEN * distance)


def report_spikes(
    table: Table, name: str, values: Floats, choice: str, per_row: int = 1
) -> Indices:
    """Report a signal's spikes, and return their rows if the user's `choice` is to skip them."""
    if choice == "keep":
        return NONE
    lost = find_lost_values(values)
    if len(lost):
        rest = np.delete(np.arange(len(values)), lost)
        found = np.union1d(lost, rest[find_spikes(values[rest])])
    else:
        found = find_spikes(values)
    if not len(found):
        return NONE
    if len(found) == len(values):
        text = f"{name} holds only what loggers write for a lost value."
        table.log.warn_about("Nothing else stands", name, text)
        return NONE

    others = np.delete(values, found)
    shown = listed([f"{value:g}" for value in dict.fromkeys(values[found[:100]].tolist())], 3)
    rows = np.unique(found // per_row)
    text = (
        f"{name} has {counted(len(found), 'sample')} far outside the rest, which run from "
        f"{others.min():.4g} to {others.max():.4g}: {shown} in {table.places(rows)}. "
    )
    if len(lost):
        text += f"{values[lost[0]]:g} may be a logger's code for a lost value. "
    share = f"{_damage_share(values, others):.1%} of the damage at an S-N slope of {_SLOPE}"
    remedy = "Give spikes='skip' to leave them out, or spikes='keep' if they are real."
    endings = {
        "skip": f"Such spikes are left out. They would do {share}.",
        "warn": f"Such spikes do {share}. {remedy}",
    }
    table.log.warn_about("Spikes stand", f"{name} ({table.places(rows)})", text + endings[choice])
    return rows if choice == "skip" else NONE


def _damage_share(values: Floats, others: Floats) -> float:
    """The share of Miner's sum that goes when only the `others` are counted."""
    size = np.abs(values).max()
    sums = []
    for signal in (others, values):
        cycles = rainflow(signal / size)
        sums.append(float(cycles.count @ cycles.range**_SLOPE))
    return 1 - sums[0] / sums[1]
