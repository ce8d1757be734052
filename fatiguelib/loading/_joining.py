"""Counting the cycles that span the joints between histories."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fatiguelib._base.arrays import non_negative
from fatiguelib._base.table_columns import join_rows
from fatiguelib.loading._cycles import Cycles, remembering, timeline_of, unchecked_cycles
from fatiguelib.loading._omitted import Omitted
from fatiguelib.loading._rainflow import rainflow
from fatiguelib.loading._timeline import OpenResidue, chained

_MOST_REPEATED_ROWS = 100_000


def as_one_history(cycles: Cycles) -> Cycles:
    """Count the cycles that span the joints between histories that were counted separately.

    `Cycles.concatenate` keeps the rows of its parts, and remembers the open residue of each. This
    function counts those residues again, one after another. The result has the cycles that
    `rainflow` finds in the joined history. `assess` and `CrackGrowth.passes` call it themselves.

    Parameters
    ----------
    cycles : Cycles
        From `Cycles.concatenate`, in any unit. Other cycles are returned as they are.

    Returns
    -------
    Cycles
        Without positions. The cycles of the residue come last.

    Notes
    -----
    A part with a weight above 1 repeats before the next part begins. A part with a weight of 0.1
    acts in one pass out of ten. A part that was merged or binned keeps all its rows and gains the
    cycles across its joints, which errs towards more damage.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles, as_one_history, rainflow
    >>> low, high = rainflow([0, 10, 0], "repeat"), rainflow([200, 210, 200], "repeat")
    >>> float(as_one_history(Cycles.concatenate([low, high])).range.max())
    210.0
    """
    residues = cycles._open_residues
    if len(residues) < 2 and not any(each.uncounted_repeats for each in residues):
        return cycles
    timeline = timeline_of(cycles)
    chain = chained([each for each in residues if each.repeats])

    added = []
    for each in residues:
        if each.uncounted_repeats:
            rows = _counted([each._replace(is_replaceable=True)], "repeat", each.uncounted_repeats)
            added.append(rows | {"open_share": np.zeros(len(rows["count"]))})
    for acting, share in _layers(residues, most=1):
        added.append(_counted(acting, chain.counted_as, share))
    new = join_rows(added)
    [still_open] = rainflow(chain.values, "drop")._open_residues
    left = chain._replace(
        values=still_open.values,
        times=chain.times[still_open.times],
        is_replaceable=all(each.is_replaceable for each in residues),
    )

    old = cycles._columns() | timeline.rows()
    old["count"] = cycles.count * (1.0 - timeline.open_share)
    old["open_share"] = np.zeros(len(cycles))
    is_kept = timeline.open_share < 1
    rows = join_rows([{name: old[name][is_kept] for name in new}, new])
    if not left.is_replaceable:
        rows["open_share"] = np.zeros(len(rows["count"]))
    columns = {name: rows.pop(name) for name in ("range", "mean", "count")}
    joined = unchecked_cycles(**columns, start=None, end=None)
    origin = cycles.counted_from
    timeline = replace(timeline, **rows, residues=(left,))
    # The gate has already reported the small cycles of each part's own residue.
    return remembering(joined, origin, timeline)._selected(joined.range >= origin.gate)


def _layers(
    residues: Sequence[OpenResidue], most: float
) -> Iterator[tuple[list[OpenResidue], float]]:
    """Deal the repeats out into rounds: which histories act together, and in how many rounds."""
    below = 0.0
    for level in sorted({min(each.repeats, most) for each in residues} - {0}):
        yield [each for each in residues if each.repeats >= level], level - below
        below = level


def _counted(residues: Sequence[OpenResidue], counted_as: Any, times: float) -> dict[str, Any]:
    """The rows of the residues in turn, but for those that a merged or binned part still holds."""
    values = np.concatenate([each.values for each in residues])
    clock = np.concatenate([each.times for each in residues])
    owner = np.repeat(np.arange(len(residues)), [len(each.values) for each in residues])
    is_replaceable = np.array([each.is_replaceable for each in residues])
    cycles = rainflow(values, counted_as)
    first, second = owner[cycles.start], owner[cycles.end]
    rows = cycles._columns() | timeline_of(cycles).rows()
    rows |= {"count": cycles.count * times, "start": clock[cycles.start], "end": clock[cycles.end]}
    is_new = (first != second) | is_replaceable[first]
    return {name: column[is_new] for name, column in rows.items()}


def repeated_in_turn(parts: Sequence[Cycles], repeats: Sequence[float]) -> Cycles:
    """Join parts into one pass, in which each part repeats before the next part begins.

    The cycles across the joints are counted as by `as_one_history`. The repeats may instead be
    shares of a mixed service, in which the parts alternate. The cycles that this would add are
    remembered, and `assess` gives a caution if they would shorten the life.

    Parameters
    ----------
    parts : sequence of Cycles
        The cycles of each part, in one unit.
    repeats : sequence of float
        The times that each part acts, zero or more.

    Returns
    -------
    Cycles
        Without positions. If the repeats of a part would take over 100,000 rows, they are written
        in fewer groups with higher counts, which leaves Miner's sum as it is.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles, repeated_in_turn
    >>> repeated_in_turn([Cycles(100, 0, 50), Cycles(300, 0, 1)], [2, 1]).count
    array([50., 50.,  1.])
    """
    acting = [
        (as_one_history(part), float(times))
        for part, times in zip(parts, non_negative("repeats", repeats), strict=True)
        if times
    ]
    written_out = []
    for part, times in acting:
        most_groups = max(_MOST_REPEATED_ROWS // max(len(part), 1), 1)
        written_out.append(part._repeated(times, min(math.ceil(times), most_groups)))
    joined = as_one_history(Cycles.concatenate(written_out))
    joined = remembering(
        unchecked_cycles(**joined._columns() | {"start": None, "end": None}),
        joined.counted_from,
        joined._timeline,
    )
    if len(acting) < 2:
        return joined
    origin = joined.counted_from
    return joined.with_origin(replace(origin, omitted=(*origin.omitted, *_alternation(acting))))


def _alternation(parts: Sequence[tuple[Cycles, float]]) -> list[Omitted]:
    """The residues' cycles if the parts alternate as often as they can, less those as counted."""
    histories, tables = [], []
    for part, times in parts:
        acts = part.count > 0
        if part._open_residues:
            histories.append(part._open_residues[0]._replace(repeats=times, is_replaceable=True))
        elif acts.any():  # of a table of cycles, only the extremes are known
            values = np.array([part.minimum[acts].min(), part.maximum[acts].max()])
            tables.append(OpenResidue(values, np.zeros(2), "repeat", times))
    rounds = list(_layers([*histories, *tables], most=math.inf))
    rounds += [(acting, -times) for acting, times in _layers(histories, most=1)]
    rounds += [([each], -max(each.repeats - 1, 0)) for each in histories]
    rounds += [([each], -each.repeats) for each in tables]
    if not rounds:
        return []
    rows = join_rows([_counted(acting, "repeat", times) for acting, times in rounds])
    return [Omitted("alternation", rows["range"], rows["mean"], rows["count"])]
