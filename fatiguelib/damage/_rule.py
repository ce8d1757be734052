"""What every damage rule can do, given its exponents."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats, floats, require
from fatiguelib._base.tabular import Tabular
from fatiguelib.damage._levels import Levels
from fatiguelib.damage._recursion import Recursion

if TYPE_CHECKING:
    import pandas as pd

_MOST_CYCLES = 1e308  # near the largest float


@dataclass(frozen=True)
class Life(Tabular):
    """The fatigue life under a repeated load programme, as `Rule.life` returns it.

    Parameters
    ----------
    passes : float
        Repeats of the programme until failure, with the share of the last one's cycles.
    cycles : float
        Cycles until failure. Both are inf if nothing does damage.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, Miner
    >>> Miner().life(Levels(count=250, life=1e3))
    Life(passes=4.0, cycles=1000.0)
    """

    passes: float
    cycles: float

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the life.

        Returns
        -------
        pandas.DataFrame
            One row, with the columns `passes` and `cycles`.

        Examples
        --------
        >>> from fatiguelib.damage import Life
        >>> Life(4.0, 1000.0).to_frame().shape
        (1, 2)
        """
        import pandas as pd

        return pd.DataFrame({"passes": [self.passes], "cycles": [self.cycles]}, index=["life"])


class Rule:
    """The base class of the cumulative damage rules. A subclass must define `exponents`.

    Damage D is the used share of the life at the level that acted last. From one level to the
    next, D ← (D·m₁^q₁)^(q₂/q₁)/m₂^q₂ + n/N, with the exponents q and margins m of the two levels.
    The margins are 1 unless a rule defines them, which leaves D ← D^(q₂/q₁) + n/N. Failure is
    D = 1. Levels without cycles, or of infinite life, are passed over.

    The hooks for a subclass are `exponents`, `margins` and `name`.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, Rule
    >>> class SquareRoot(Rule):
    ...     def exponents(self, levels):
    ...         return levels.life**-0.5
    >>> round(SquareRoot().remaining_life(Levels(250, life=1e3), Levels(1, life=4e3)))
    2000
    """

    @property
    def name(self) -> str:
        """What tables and legends call the rule."""
        return type(self).__name__

    @property
    def _life_factor(self) -> float:
        """The cycles that one level lasts by this rule, over its life N."""
        return 1.0

    def exponents(self, levels: Levels) -> ArrayLike:
        """Give the exponent q of each level. Every rule must define this hook.

        Parameters
        ----------
        levels : Levels
            One pass of the load, in its order.

        Returns
        -------
        array_like
            A positive number for each level, or one for all. Levels that do not act may have any.

        Examples
        --------
        >>> from fatiguelib.damage import HashinRotem, Levels
        >>> HashinRotem().exponents(Levels(1, 1e4, peak=[150, 300], strength=600))
        array([0.75, 0.5 ])
        """
        raise NotImplementedError(f"{self.name} must define exponents(self, levels)")

    def margins(self, levels: Levels) -> ArrayLike:
        """Give the margin m of each level. A residual-strength rule defines this hook.

        D^(1/q)·m is carried from level to level, so a level fails when that reaches its margin.

        Parameters
        ----------
        levels : Levels
            One pass of the load, in its order.

        Returns
        -------
        array_like
            A positive number for each level, or one for all; 1 by default.

        Examples
        --------
        >>> from fatiguelib.damage import BroutmanSahu, Levels
        >>> BroutmanSahu().margins(Levels(1, 1e4, peak=[150, 300], strength=600))
        array([0.75, 0.5 ])
        """
        return 1.0

    def path(self, levels: Levels) -> Floats:
        """Compute the damage D after each level of one pass.

        After failure, the cycle ratios n/N are simply added.

        Parameters
        ----------
        levels : Levels
            One pass of the load, in its order.

        Returns
        -------
        numpy.ndarray
            One damage for each level.

        Examples
        --------
        >>> from fatiguelib.damage import Levels, Miner
        >>> Miner().path(Levels([100, 2000], life=[1e3, 1e4]))
        array([0.1, 0.3])
        """
        fraction = self._fraction_of_sum(_checked(levels))
        end = _first_break(levels)
        acting = np.flatnonzero(fraction[:end])
        damage = np.zeros(len(acting) + 1)
        if len(acting):
            damage[1:] = self._recursion(levels, fraction, acting).path()
        # A level that does not act keeps the damage of the last one that did.
        acted_so_far = np.cumsum(fraction[:end] > 0)
        before_break = damage[acted_so_far]
        from_break_on = damage[-1] + np.cumsum(fraction[end:])
        return np.concatenate([before_break, from_break_on])

    def damage(self, levels: Levels) -> float:
        """Compute the cumulative damage D after one pass.

        For a non-linear rule, the life is not 1/D. Use `life` for the life.

        Parameters
        ----------
        levels : Levels
            One pass of the load, in its order.

        Returns
        -------
        float
            0 when new, and 1 or more after failure.

        Examples
        --------
        >>> from fatiguelib.damage import Levels, Miner
        >>> Miner().damage(Levels([250, 2500], life=[1e3, 1e4]))
        0.5
        """
        path = self.path(levels)
        if not len(path):
            return 0.0
        return float(path[-1])

    def remaining_life(self, applied: Levels, then: Levels) -> float:
        """Compute the remaining life at one level, after other levels have acted.

        Parameters
        ----------
        applied : Levels
            What has acted so far, in its order.
        then : Levels
            The one level that acts until failure. Its count is ignored.

        Returns
        -------
        float
            Cycles; 0 if the applied levels have caused failure already.

        Examples
        --------
        >>> from fatiguelib.damage import Levels, Miner
        >>> Miner().remaining_life(Levels(250, life=1e3), then=Levels(1, life=1e4))
        7500.0
        """
        if len(_checked(then)) != 1:
            raise ValueError(f"then must be one level, but has {len(then)}")
        last = _until_failure(then, self._life_factor)
        passes, level, cycles = self._failure(Levels.concatenate([_checked(applied), last]))
        if passes > 0:
            return math.inf
        if level < len(applied):
            return 0.0
        return cycles

    def life(self, levels: Levels) -> Life:
        """Compute the fatigue life when the levels repeat in their order until failure.

        Parameters
        ----------
        levels : Levels
            One pass of the load, in its order.

        Returns
        -------
        Life
            In `passes` and in `cycles`.

        Examples
        --------
        >>> from fatiguelib.damage import Levels, Miner
        >>> Miner().life(Levels(250, life=1e3)).passes
        4.0
        """
        passes, level, cycles = self._failure(_checked(levels))
        if math.isinf(passes):
            return Life(math.inf, math.inf)
        if levels.fails_at_once[level]:
            cycles = min(cycles, self._left_of_one_cycle(levels, level))
        per_pass = float(levels.count.sum())
        in_last_pass = float(levels.count[:level].sum()) + cycles
        return Life(passes + in_last_pass / per_pass, passes * per_pass + in_last_pass)

    def _left_of_one_cycle(self, levels: Levels, level: int) -> float:
        """What the earlier damage leaves of the one cycle of a level that fails at once.

        With a whole cycle, that level would outlast a lighter one whose life is just above 1.
        """
        fraction = self._fraction_of_sum(levels)
        acting = np.flatnonzero(fraction[:level])
        damage = 0.0
        if len(acting):
            last = acting[-1]
            damage = self._recursion(levels, fraction, acting).path()[-1]
            with np.errstate(all="ignore"):
                exponents = per_level("exponent", self.exponents(levels), levels)
                margins = per_level("margin", self.margins(levels), levels)
                if margins[level] > 0:
                    damage *= (margins[last] / margins[level]) ** (1 / exponents[last])
        return float(np.fmax(1 - damage, 0)) * min(self._life_factor, 1)

    def _fraction_of_sum(self, levels: Levels) -> Floats:
        """n/N by this rule. A level that fails at once does so by any rule."""
        fraction = levels.fraction
        if self._life_factor == 1:
            return fraction
        return np.where(levels.fails_at_once, fraction, fraction / self._life_factor)

    def _failure(self, levels: Levels) -> tuple[float, int, float]:
        """Whole passes survived, the level that fails, and the cycles that it lasts."""
        fraction, end = self._fraction_of_sum(levels), _first_break(levels)
        acting = np.flatnonzero(fraction[:end])
        if len(acting):
            failure = self._recursion(levels, fraction, acting).failure()
            if end == len(levels) or failure.passes == 0:
                level = int(acting[failure.level])
                left = failure.share_left * self._life_factor * levels.life[level]
                cycles = min(left, levels.count[level])
                return failure.passes, level, float(cycles)
        if end < len(levels):
            return 0.0, end, min(float(levels.count[end]), 1.0)
        return math.inf, 0, 0.0

    def _recursion(self, levels: Levels, fraction: Floats, acting: NDArray[np.intp]) -> Recursion:
        # Levels that do not act may have any exponent, such as log(inf).
        with np.errstate(all="ignore"):
            exponents, margins = self.exponents(levels), self.margins(levels)
        return Recursion(
            fraction[acting],
            _of_acting(f"the exponent of {self.name}", exponents, levels, acting),
            np.log(_of_acting(f"the margin of {self.name}", margins, levels, acting)),
        )


def per_level(name: str, values: ArrayLike, levels: Levels) -> Floats:
    array = floats(name, values)
    if array.shape not in ((), (1,), (len(levels),)):
        raise ValueError(
            f"{name} must be one number or one for each of the {len(levels)} levels (in "
            f"remaining_life, the last level counts too), but has shape {array.shape}"
        )
    if array.shape == (len(levels),):
        return array
    return np.full(len(levels), array)


def _of_acting(name: str, values: ArrayLike, levels: Levels, acting: NDArray[np.intp]) -> Floats:
    array = per_level(name, values, levels)
    valid = np.ones(len(levels), dtype=bool)
    valid[acting] = (np.isfinite(array) & (array > 0))[acting]
    require(name, array, valid, "positive and finite")
    return array[acting]


def _until_failure(level: Levels, life_factor: float) -> Levels:
    """The one level with twice the cycles of its life, or with none if that life is infinite."""
    life = float(level.life[0])
    if level.fails_at_once[0]:
        life = 1.0
    count = 0.0
    if math.isfinite(life):
        count = min(2 * max(life_factor, 1) * life, _MOST_CYCLES)
    return Levels(count, life, level.peak, level.strength)


def _first_break(levels: Levels) -> int:
    """The first level that acts and fails at once, or the number of levels if there is none."""
    breaks = np.flatnonzero(levels.fails_at_once & (levels.count > 0))
    if not len(breaks):
        return len(levels)
    return int(breaks[0])


def _checked(levels: Levels) -> Levels:
    if not isinstance(levels, Levels):
        raise TypeError(
            f"a rule takes Levels, but got {type(levels).__name__}; "
            "make them with Levels(count, life) or Levels.from_cycles(cycles, diagram)"
        )
    return levels
