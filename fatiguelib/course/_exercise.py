"""What an exercise is: given numbers, answers, and the mistakes that have a hint."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import combinations
from typing import Any, TypeVar

import numpy as np

from fatiguelib._base.arrays import plain

_T = TypeVar("_T")
_CLEARLY_APART = 3  # tolerances; no answer can then lie within the tolerance of both values


class Draw:
    """Random numbers that are the same on the student's machine and the lecturer's.

    Everything comes from `random.random()`, the one stream that Python promises never to change.

    Parameters
    ----------
    key : str
        The same key gives the same numbers. `Lesson.draw` makes it from the student's seed.

    Examples
    --------
    >>> from fatiguelib.course import Draw
    >>> Draw("Ada").number(300, 500, 10) == Draw("Ada").number(300, 500, 10)
    True
    """

    def __init__(self, key: str) -> None:
        self.uniform = random.Random(key).random

    def number(self, low: float, high: float, step: float = 1) -> Any:
        """Draw a random number from `low` to `high`, in steps.

        Parameters
        ----------
        low, high : float
            The smallest and the largest.
        step : float, default 1
            The result is an int if this and `low` are.
        """
        positions = round((high - low) / step) + 1
        steps = int(self.uniform() * positions)
        return round(low + step * steps, 10)

    def choice(self, options: Sequence[_T]) -> _T:
        """Choose one of several values at random.

        Parameters
        ----------
        options : sequence
            Each is as likely as the others.
        """
        return options[int(self.uniform() * len(options))]

    def normal(self) -> float:
        """Draw a number from the standard normal distribution."""
        radius = math.sqrt(-2 * math.log1p(-self.uniform()))
        return radius * math.cos(2 * math.pi * self.uniform())


@dataclass(frozen=True)
class Answer:
    """The right answer to an exercise, with a hint for each expected mistake.

    Parameters
    ----------
    value : str, float or sequence of float
        The right answer.
    mistakes : mapping, optional
        Each hint, and the wrong value that gets it.
    tolerance : float, default 0.005
        Relative to `value`.
    arguments : tuple, optional
        If the student hands in a function, it is called with these.
    tidy : callable, optional
        Removes differences that do not matter, as `sorted` does for the order of a list.

    Examples
    --------
    >>> from fatiguelib.course import Answer
    >>> amplitude = Answer(200, {"That is the range.": 400}, tolerance=0.01)
    >>> amplitude.same(201, amplitude.value), amplitude.hint(399)
    (True, 'That is the range.')
    """

    value: Any
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    tolerance: float = 0.005
    arguments: tuple[Any, ...] | None = None
    tidy: Callable[[Any], Any] = lambda value: value

    def same(self, value: Any, other: Any, *, slack: float = 1) -> bool:
        """Return whether two values are equal within this answer's tolerance.

        Parameters
        ----------
        value, other : str, float or sequence of float
            The student's, and the one that the tolerance is relative to.
        slack : float, default 1
            Multiplies the tolerance.
        """
        if isinstance(other, str):
            return isinstance(value, str) and value.strip().casefold() == other.casefold()
        try:
            first, second = _reals(self.tidy(value)), _reals(self.tidy(other))
        except (TypeError, ValueError, IndexError):
            return False
        if first.shape != second.shape:
            return False
        return bool(np.allclose(first, second, rtol=slack * self.tolerance, atol=0))

    def hint(self, value: Any) -> str | None:
        """Return the hint for an expected mistake, or None for any other value.

        Parameters
        ----------
        value : str, float or sequence of float
            The student's answer.
        """
        for hint, wrong in self.mistakes.items():
            if self.same(value, wrong):
                return hint
        return None

    @property
    def is_clear(self) -> bool:
        """Return whether the answer and all expected mistakes differ from each other."""
        values = [self.value, *self.mistakes.values()]
        return not any(self.same(*pair, slack=_CLEARLY_APART) for pair in combinations(values, 2))


def _reals(value: Any) -> Any:
    return plain("the answer", value).ravel().astype(float, casting="same_kind")


@dataclass(frozen=True)
class Exercise:
    """`given` maps a name to its value and meaning. `nudge` answers an unforeseen mistake."""

    given: Mapping[str, tuple[Any, str]]
    answers: Mapping[str, Answer]
    nudge: str


Maker = Callable[[Draw], Exercise]


def rounded(value: float, digits: int = 3) -> int:
    """A count as a test report would print it."""
    return int(float(f"{value:.{digits}g}"))
