"""Reports samples far outside the rest of a signal, and how much of the damage they do."""

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.wording import counted
from fatiguelib.files._checks.spikes import NONE, find_lost_values, find_spikes
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.table import Indices, Table
from fatiguelib.loading import rainflow

CHOICES = ("warn", "skip", "keep")
_SLOPE = 5


def spikes_to_skip(
    table: Table, name: str, values: Floats, choice: str, per_row: int = 1
) -> Indices:
    """Report a signal's spikes, and return the rows that the user's `choice` leaves out."""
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
        table.log.warn(f"{name} holds only what loggers write for a lost value.")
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
    if choice == "skip":
        table.log.warn(f"{text}Such spikes are left out. They would do {share}.")
        return rows
    table.log.warn(
        f"{text}Such spikes do {share}. Give spikes='skip' to leave them out, or spikes='keep' if "
        "they are real."
    )
    return NONE


def _damage_share(values: Floats, others: Floats) -> float:
    """The share of Miner's sum that goes when only the `others` are counted."""
    size = np.abs(values).max()
    sums = []
    for signal in (others, values):
        cycles = rainflow(signal / size)
        sums.append(float(cycles.count @ cycles.range**_SLOPE))
    return 1 - sums[0] / sums[1]
