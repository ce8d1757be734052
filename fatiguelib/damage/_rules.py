"""The published damage rules. Each is the recursion of `Rule` with its own exponents."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import non_negative, positive
from fatiguelib._base.frozen import store, store_positive
from fatiguelib.damage._levels import Levels
from fatiguelib.damage._own_damage_sum import respect_own_damage_sum
from fatiguelib.damage._rule import Rule, per_level

PerLevel = ArrayLike | Callable[[Levels], ArrayLike]


@dataclass(frozen=True, init=False)
class Miner(Rule):
    """Sum damage by the Palmgren-Miner linear damage rule.

    The damage is D = Σ n/N, whatever the order of the levels.

    Parameters
    ----------
    damage_sum : float, default 1
        The Σ n/N at which failure comes, as a design code or tests give it. D is Σ n/N over this
        sum, so that failure is still D = 1. It shortens or lengthens constant-amplitude lives too.

    See Also
    --------
    MansonHalford : A rule in which the order of the levels matters.

    References
    ----------
    Miner (1945), "Cumulative damage in fatigue", Journal of Applied Mechanics 12, A159-A163.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, Miner
    >>> levels = Levels(count=[100, 1000], life=[1e3, 1e4])
    >>> Miner().life(levels).cycles
    5500.0
    >>> Miner(damage_sum=0.5).damage(levels), Miner(damage_sum=0.5).name
    (0.4, 'Miner, sum 0.5')
    """

    # By keyword in a dataclass that inherits it, whose own fields then come first.
    damage_sum: float = field(default=1.0, kw_only=True)
    name = "Miner"
    _applies_own_sum = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        respect_own_damage_sum(cls)

    def __init__(self, damage_sum: float = 1.0) -> None:
        if self._applies_own_sum and damage_sum == 1:
            return
        store(self, damage_sum=damage_sum)
        store_positive(self, "damage_sum")
        if self.damage_sum != 1:
            store(self, name=f"{self.name}, sum {self.damage_sum:g}")

    @property
    def _life_factor(self) -> float:
        return self.damage_sum

    def exponents(self, levels: Levels) -> ArrayLike:
        return 1.0


@dataclass(frozen=True)
class HashinRotem(Rule):
    """Sum damage by Hashin and Rotem's non-linear rule.

    The exponent of `Rule` is q = 1 − peak/strength. So the levels need their peak stresses and
    static strengths.

    References
    ----------
    Hashin and Rotem (1978), "A cumulative damage theory of fatigue failure", Materials Science and
    Engineering 34, 147-160.

    Examples
    --------
    >>> from fatiguelib.damage import HashinRotem, Levels
    >>> high, low = Levels(250, 1e3, peak=450, strength=600), Levels(1, 1e5, peak=300, strength=600)
    >>> round(HashinRotem().remaining_life(high, then=low))
    93750
    """

    name = "Hashin-Rotem"

    def exponents(self, levels: Levels) -> ArrayLike:
        return 1 - levels.relative_peak


@dataclass(frozen=True)
class Batsoulas(Rule):
    """Sum damage by Batsoulas's continuum damage rule.

    The exponent of `Rule` is q = log(σf/peak), as in eq. 5 of Duran et al. (2025).

    Parameters
    ----------
    coefficient : array_like, optional
        σf in MPa, the peak stress of the S-N curve at one cycle: one value, or one per level.
        Without it q = log N, which is the same rule on one power-law S-N curve.

    References
    ----------
    Batsoulas (2016), "Cumulative fatigue damage: CDM-based engineering rule and life prediction
    aspect", Steel Research International 87, 1670-1677.

    Examples
    --------
    >>> from fatiguelib.damage import Batsoulas, Levels
    >>> round(Batsoulas().remaining_life(Levels(500, life=1e3), then=Levels(1, life=1e6)))
    750000
    """

    coefficient: ArrayLike | None = None
    name = "Batsoulas"

    def __post_init__(self) -> None:
        if self.coefficient is not None:
            positive("coefficient", self.coefficient)

    def exponents(self, levels: Levels) -> ArrayLike:
        if self.coefficient is None:
            return np.log(levels.life)
        if levels.peak is None:
            raise ValueError("Batsoulas with a coefficient needs Levels(count, life, peak)")
        return np.log(per_level("coefficient", self.coefficient, levels) / levels.peak)


@dataclass(frozen=True)
class MansonHalford(Rule):
    """Sum damage by Manson and Halford's damage curve approach.

    The exponent of `Rule` is q = N^−exponent. High cycles before low ones then give a shorter life
    than Miner's rule. Manson and Halford (1981) give the exponent 0.4.

    Parameters
    ----------
    exponent : float, default 0.4
        Zero or positive. At 0 this is Miner's rule.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, MansonHalford
    >>> left = MansonHalford().remaining_life(Levels(500, life=1e3), Levels(1, life=1e5))
    >>> round(left)
    10404
    """

    exponent: float = 0.4
    name = "Manson-Halford"

    def __post_init__(self) -> None:
        non_negative("exponent", self.exponent)

    def exponents(self, levels: Levels) -> ArrayLike:
        return levels.life**-self.exponent


@dataclass(frozen=True)
class MarcoStarkey(Rule):
    """Sum damage by Marco and Starkey's non-linear rule.

    Damage grows as (n/N)^x, with an x for each level. So the exponent of `Rule` is q = 1/x.

    Parameters
    ----------
    exponent : array_like or callable
        x, which the rule leaves open: one positive value per level, or a function of the levels.
        Only the ratios between the levels' values matter.

    References
    ----------
    Marco and Starkey (1954), "A concept of fatigue damage", Transactions of the ASME 76, 627-632.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, MarcoStarkey
    >>> rule = MarcoStarkey(lambda levels: 600 / levels.peak)
    >>> round(rule.remaining_life(Levels(250, 1e3, peak=400), Levels(1, 1e5, peak=200)))
    50000
    """

    exponent: PerLevel
    name = "Marco-Starkey"

    def __post_init__(self) -> None:
        _check(self.exponent)

    def exponents(self, levels: Levels) -> ArrayLike:
        return _inverse(self.exponent, levels)


@dataclass(frozen=True)
class BroutmanSahu(Rule):
    """Sum damage by Broutman and Sahu's linear residual-strength rule.

    The strength falls linearly with the cycles, until it meets the peak stress. With S =
    peak/strength, the damage is D = Σ (1 − Sᵢ)·nᵢ/Nᵢ / (1 − S), where S belongs to the level that
    acted last.

    References
    ----------
    Broutman and Sahu (1972), "A new theory to predict cumulative fatigue damage in fiberglass
    reinforced plastics", ASTM STP 497, 170-188.

    Examples
    --------
    >>> from fatiguelib.damage import BroutmanSahu, Levels
    >>> high, low = Levels(500, 1e3, peak=400, strength=600), Levels(1, 1e5, peak=200, strength=600)
    >>> round(BroutmanSahu().remaining_life(high, then=low))
    75000
    """

    name = "Broutman-Sahu"

    def exponents(self, levels: Levels) -> ArrayLike:
        return 1.0

    def margins(self, levels: Levels) -> ArrayLike:
        return 1 - levels.relative_peak


@dataclass(frozen=True)
class ResidualStrength(Rule):
    """Sum damage by a non-linear residual-strength rule.

    The strength falls as a power of the cycles, until it meets the peak stress.

    At constant amplitude, residual = strength − (strength − peak)·(n/N)^ν. A new level starts from
    the number of its own cycles that gives the same relative loss (after Schaff and Davidson 1997).

    Parameters
    ----------
    exponent : array_like or callable
        ν: below 1 strength is lost early, at 1 this is `BroutmanSahu`, and far above 1 (sudden
        death) it tends to `Miner`. It may also be given per level, as for `MarcoStarkey`.
        `calibrate` finds it from block tests.

    Examples
    --------
    >>> from fatiguelib.damage import Levels, ResidualStrength
    >>> high, low = Levels(250, 1e3, peak=400, strength=600), Levels(1, 1e5, peak=200, strength=600)
    >>> round(ResidualStrength(0.5).remaining_life(high, then=low))
    93750
    """

    exponent: PerLevel
    name = "Residual strength"

    def __post_init__(self) -> None:
        _check(self.exponent)

    def exponents(self, levels: Levels) -> ArrayLike:
        return _inverse(self.exponent, levels)

    def margins(self, levels: Levels) -> ArrayLike:
        return 1 - levels.relative_peak


def _check(exponent: PerLevel) -> None:
    if not callable(exponent):
        positive("exponent", exponent)


def _inverse(exponent: PerLevel, levels: Levels) -> ArrayLike:
    if callable(exponent):
        exponent = exponent(levels)
    return 1 / per_level("exponent", exponent, levels)
