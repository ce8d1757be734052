"""What words and lives say about the outcome of a test: a failure or a run-out."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, words_of
from fatiguelib.files._numbers import Flags

_ROUND_COUNTS = np.outer(10.0 ** np.arange(5, 11), [1, 2, 2.5, 3, 4, 5, 6]).ravel()
_USUAL_COUNTS = np.outer(10.0 ** np.arange(6, 10), [1, 2, 5]).ravel()
# Shares of a stop count. A machine runs on while it slows down, or until someone comes by.
_UNDERSHOOT, _OVERSHOOT, _LATE_STOP, _VERY_LATE_STOP = 0.001, 0.01, 0.05, 0.25
_PROMPT_STOP = 0.0001
_SAME_LIFE = 0.002
_RARELY, _SELDOM, USUALLY, _NEARLY_ALWAYS = 0.25, 0.45, 0.6, 0.9  # chances to outlast another test
_WIDE_LIVES = 3  # the longest over the shortest; stopped tests are closer together
_LEAST_TESTS = 4


def runout_value(keys: list[str]) -> Any:
    """These cells as the value of the argument."""
    names = dict.fromkeys(vocab.EMPTY if key in vocab.BLANK else key for key in keys)
    values = [int(name) if name.isdecimal() else name for name in names]
    return values[0] if len(values) == 1 else values


def as_arguments(column: Column, keys: list[str]) -> str:
    """The arguments which say that these cells of a column mark the run-outs."""
    return f"runout_column={column.position} and runout_value={runout_value(keys)!r}"


def _exceeding(values: Floats, group: Flags) -> float:
    """The chance that a member of the group has a larger value than another test."""
    others = np.sort(values[~group])
    if not len(others) or not group.any():
        return 0.5
    below = np.searchsorted(others, values[group], "left")
    not_above = np.searchsorted(others, values[group], "right")
    return float((below + not_above).mean() / 2 / len(others))


def _stopped_at(cycles: Floats, count: float, overshoot: float = _OVERSHOOT) -> Flags:
    return (cycles >= count * (1 - _UNDERSHOOT)) & (cycles <= count * (1 + overshoot))


def _at_usual_counts(cycles: Floats) -> Flags:
    return np.logical_or.reduce([_stopped_at(cycles, count) for count in _USUAL_COUNTS])


@dataclass(frozen=True)
class Stop:
    """Tests that seem to have been stopped, and the runout_at that declares them."""

    tests: Flags
    count: float
    is_likely: bool


@dataclass(frozen=True)
class Tests:
    stress: Floats
    cycles: Floats

    def outlasting(self, group: Flags) -> float:
        return _exceeding(self.cycles, group)

    def are_the_longest(self, group: Flags) -> bool:
        are_low = np.ptp(self.stress) == 0 or _exceeding(self.stress, group) < _RARELY
        return are_low and len(group) >= _LEAST_TESTS and self.outlasting(group) >= _NEARLY_ALWAYS

    def prove_the_opposite(self, runout: Flags) -> bool:
        """Whether these tests are surely the failures. A few short ones may be interrupted."""
        if runout.all():
            is_wide = self.cycles.max() > _WIDE_LIVES * self.cycles.min()
            return bool(is_wide and _at_usual_counts(self.cycles).mean() < 0.5)
        outlasting = self.outlasting(runout)
        if outlasting >= _SELDOM or _exceeding(self.stress, runout) < 0.5:
            return False
        are_the_shortest = self.cycles[runout].max() < self.cycles[~runout].min()
        are_many = runout.sum() >= _LEAST_TESTS and np.ptp(self.stress[runout]) > 0
        is_clear = (are_the_shortest and are_many) or self.seem_stopped(~runout)
        return bool(runout.mean() > 0.5 or (is_clear and outlasting <= _RARELY))

    def seem_stopped(self, group: Flags) -> bool:
        """Whether these tests ended together, or mostly at the usual stop counts."""
        lives = self.cycles[group]
        are_alike = len(lives) > 1 and np.ptp(lives) <= _OVERSHOOT * lives.max()
        return bool(are_alike or _at_usual_counts(lives).mean() > 0.5)

    def stop(self, marked: Flags) -> Stop | None:
        """The sign that tests beyond the `marked` ones ran to a stop count."""
        for stopped, count, is_likely in self._possible_stops():
            if (stopped & ~marked).any():
                shortest = math.floor(self.cycles[stopped].min())
                return Stop(stopped & ~marked, min(count, shortest), is_likely)
        return None

    def stop_beside(self, marked: Flags) -> Stop | None:
        """The unmarked tests that ended where the longest of the `marked` ones was stopped."""
        longest = self.cycles[marked].max()
        alike = ~marked & (np.abs(self.cycles - longest) <= _SAME_LIFE * longest)
        if not alike.any() or longest < np.median(self.cycles):
            return None
        return Stop(alike, math.floor(self.cycles[alike].min()), is_likely=False)

    def just_short_of(self, count: float) -> Flags:
        return _stopped_at(self.cycles, count) & (self.cycles < count)

    def _possible_stops(self) -> list[tuple[Flags, float, bool]]:
        """Tests, their stop count and whether it is likely, from the clearest sign down."""
        cycles, longest = self.cycles, self.cycles.max()
        at_usual = _at_usual_counts(cycles)
        found = []
        for count in _USUAL_COUNTS:  # there may be several, as at 2 and at 10 million
            reached = cycles >= count * (1 - _UNDERSHOOT)
            together = _stopped_at(cycles, count).sum()
            if together > 1 and at_usual[reached].mean() > 0.5:
                found.append((reached & at_usual, count, True))
            elif together and reached.sum() > 1 and at_usual[reached].all():
                found.append((reached, count, False))
        for count in _ROUND_COUNTS:
            stopped = _stopped_at(cycles, count, _LATE_STOP)
            if stopped.sum() > 1 and cycles[stopped].max() == longest:
                is_likely = stopped.sum() > 2 or _stopped_at(cycles, count).sum() > 1
                found.append((stopped, count, bool(is_likely)))
        alike = cycles >= longest * (1 - _SAME_LIFE)
        if alike.sum() > 1:
            is_likely = alike.sum() > 2 or (cycles == longest).sum() > 1
            found.append((alike, longest, bool(is_likely)))
        for count in _USUAL_COUNTS:
            stopped = _stopped_at(cycles, count, _VERY_LATE_STOP)
            levels = len(set(self.stress[stopped]))
            if stopped.sum() > 2 and levels > 1 and cycles[stopped].max() == longest:
                found.append((stopped, count, False))
            if count <= longest <= count * (1 + _SAME_LIFE):
                found.append((alike, count, False))
        for count in _ROUND_COUNTS:
            if count > _USUAL_COUNTS[0] and count <= longest <= count * (1 + _PROMPT_STOP):
                found.append((alike, count, False))
        return found


def says_runout(text: str) -> bool | None:
    """True for "run-out" or "no failure", False for "broken" or "uncensored", else None."""
    words = words_of(text)
    if re.search(f"{vocab.NOT}({vocab.LASTED})", words):
        return False
    if re.search(vocab.LASTED, words):
        return True
    without_denials, denials = re.subn(f"{vocab.NOT}({vocab.BROKE})", " ", words)
    if denials:  # but "no crack at the toe, root failed" is a failure
        return re.search(r"\b(failed|broke|fractured|gebrochen)\b", without_denials) is None
    return False if re.search(vocab.BROKE, words) else None


def says_failure(text: str) -> bool:
    """In so many words, or by where the crack began."""
    meaning = says_runout(text)
    return meaning is False or (meaning is None and bool(re.search(vocab.ORIGIN, words_of(text))))


def says_retest(text: str) -> bool:
    return re.search(vocab.TESTED_AGAIN, words_of(text)) is not None


def says_invalid(text: str) -> bool:
    return re.search(vocab.INVALID, words_of(text)) is not None and not says_runout(text)


def names_the_outcome(column: Column) -> bool:
    """Whether a heading such as "status" or "failure/run-out" leaves the sense to the cells."""
    return column.says(vocab.OUTCOME) or (column.says(vocab.LASTED) and column.says(vocab.BROKE))


def is_used_both_ways(column: Column) -> bool:
    """Whether the lives may settle what a heading means. No other heading is turned round."""
    return column.says(vocab.USED_BOTH_WAYS) and not vocab.LEGEND.search(column.heading)


def sense_of(column: Column) -> bool | None:
    """What "yes" means in a column: True for a run-out, False for a failure."""
    legend = vocab.LEGEND.search(column.heading)
    meaning = says_runout(legend[2]) if legend else None
    if legend and meaning is not None:
        return meaning == (legend[1] == "1")
    if column.says(vocab.ABOUT_A_FRACTURE) or (
        column.says(vocab.LASTED) and column.says(vocab.BROKE)
    ):
        return None
    if column.says(r"^(event|ereignis)$"):
        return False
    return column.says("^cens$") or says_runout(column.name)


@dataclass(frozen=True)
class Outcomes:
    runout: Flags
    flag: Column | None  # the column that says of each test how it ended
    is_stated: bool  # whether the user said which of its cells mark run-outs
