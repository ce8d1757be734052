"""Mean-stress corrections: constant-life diagrams that need only one S-N curve."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    finite,
    non_negative,
    number,
    one_of,
    require,
    scalar_or_array,
)
from fatiguelib._base.frozen import store, store_positive
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._diagram import Diagram, check_curve
from fatiguelib.strength._static_strength import StaticStrength


@dataclass(frozen=True)
class _Correction(Diagram):
    """Cycles of one equivalent, fully reversed amplitude have one life.

    The curve may be at any ratio: its own cycles are converted by the same formula.
    """

    curve: SNCurve
    strength: StaticStrength

    def __post_init__(self) -> None:
        super().__post_init__()
        check_curve("curve", self.curve)

    def _equivalent(self, amplitude: Floats, mean: Floats) -> Floats:
        """The amplitude at zero mean that gives the same life."""
        raise NotImplementedError

    def _on_ray(self, slope: Floats | float, equivalent: Floats) -> Floats:
        """The amplitude of that `equivalent` on the ray mean = slope·amplitude."""
        raise NotImplementedError

    def equivalent_amplitude(self, amplitude: ArrayLike, mean: ArrayLike) -> Any:
        """Compute the equivalent fully reversed amplitude, which gives the same life.

        Parameters
        ----------
        amplitude, mean : array_like
            The stress amplitude and mean stress of each cycle, in MPa.

        Returns
        -------
        float or numpy.ndarray
            In MPa.
        """
        a, m = non_negative("amplitude", amplitude), finite("mean", mean)
        with np.errstate(divide="ignore", invalid="ignore"):
            return scalar_or_array(np.where(a > 0, self._equivalent(a, m), 0.0))

    def _reversed(self, life: Floats) -> Floats:
        amplitude = self.curve.amplitude(life)
        return self._equivalent(amplitude, self.curve.mean_per_amplitude * amplitude)

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        equivalent = self._equivalent(amplitude, mean)
        life = self.curve.life_at_amplitude(self._on_ray(self.curve.mean_per_amplitude, equivalent))
        return np.where(np.isinf(equivalent), 1.0, life)

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        static = np.where(slope > 0, self.strength.tension, self.strength.compression)
        return np.minimum(self._on_ray(slope, self._reversed(life)), static / np.abs(slope))


@dataclass(frozen=True)
class _Intercept(_Correction):
    """σa/σar + (σm/limit)^power = 1, for a power of 1 or 2."""

    _: KW_ONLY
    compressive_mean: str = "ignored"
    _power: ClassVar[int] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        choices = ["harmful", "ignored"]
        if self._power == 1:  # a parabola cannot go on rising
            choices.append("helpful")
        one_of("compressive_mean", self.compressive_mean, choices)

    @property
    def _limit(self) -> float:
        return self.strength.tension

    def _share(self, mean: Floats | float) -> Floats:
        """The mean over the limit on its own side."""
        below = {
            "harmful": -1 / self.strength.compression,
            "ignored": 0,
            "helpful": 1 / self._limit,
        }
        return mean * np.where(mean >= 0, 1 / self._limit, below[self.compressive_mean])

    def _equivalent(self, amplitude: Floats, mean: Floats) -> Floats:
        return amplitude / np.maximum(1 - self._share(mean) ** self._power, 0)

    def _on_ray(self, slope: Floats | float, equivalent: Floats) -> Floats:
        if self._power == 1:
            return 1 / np.maximum(1 / equivalent + self._share(slope), 0)
        return 2 / (1 / equivalent + np.hypot(1 / equivalent, 2 * self._share(slope)))

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        rest = 1 - self._share(mean) ** self._power
        return np.where(rest > 0, self._reversed(life), 0) * rest


@dataclass(frozen=True)
class Goodman(_Intercept):
    """Correct for mean stress by Goodman's line.

    The line is σa/σar + σm/tension = 1, where σar is the amplitude at zero mean stress.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio.
    strength : StaticStrength
        The ultimate strengths in MPa.
    compressive_mean : {"harmful", "ignored", "helpful"}
        The effect of a compressive mean stress:

        - "harmful": the line runs to the compressive strength, as for composites.
        - "ignored": σa = σar, which is the cautious choice for metals.
        - "helpful": the line for tension goes on, so the life gets longer.

    References
    ----------
    Dowling, Calhoun and Arcari, "Mean stress effects in stress-life fatigue and the Walker
    equation", doi:10.1111/j.1460-2695.2008.01322.x, compare this rule with tests of metals.

    Examples
    --------
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
    >>> round(diagram.life(amplitude=250, mean=400))
    1024
    """

    _: KW_ONLY
    compressive_mean: str = "harmful"


@dataclass(frozen=True)
class Gerber(_Intercept):
    """Correct for mean stress by Gerber's parabola.

    The parabola is σa/σar + (σm/tension)² = 1, where σar is the amplitude at zero mean stress.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio.
    strength : StaticStrength
        The ultimate strengths in MPa.
    compressive_mean : {"harmful", "ignored"}
        What a compressive mean stress does: see `Goodman`.

    Examples
    --------
    >>> from fatiguelib.strength import Gerber, PowerLaw, StaticStrength
    >>> diagram = Gerber(PowerLaw(1000, -0.1), StaticStrength(800, 800))
    >>> round(diagram.equivalent_amplitude(amplitude=150, mean=400))
    200
    """

    _power: ClassVar[int] = 2


@dataclass(frozen=True)
class Soderberg(_Intercept):
    """Correct for mean stress by Soderberg's line, which ends at the yield strength.

    The line is σa/σar + σm/yield_strength = 1, where σar is the amplitude at zero mean stress.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio.
    strength : StaticStrength
        The ultimate strengths in MPa.
    yield_strength : float
        In MPa, at most the tensile strength.
    compressive_mean : {"harmful", "ignored", "helpful"}
        What a compressive mean stress does: see `Goodman`.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLaw, Soderberg, StaticStrength
    >>> diagram = Soderberg(PowerLaw(1000, -0.1), StaticStrength(800, 800), yield_strength=500)
    >>> round(diagram.equivalent_amplitude(amplitude=100, mean=400))
    500
    """

    yield_strength: float

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "yield_strength")
        rule = f"at most the tensile strength, {self.strength.tension:g}"
        require("yield_strength", self._limit, self._limit <= self.strength.tension, rule)

    @property
    def _limit(self) -> float:
        return self.yield_strength


@dataclass(frozen=True)
class Morrow(_Intercept):
    """Correct for mean stress by Morrow's line, which ends at the true fracture strength.

    The line is σa/σar + σm/fracture_strength = 1, where σar is the amplitude at zero mean stress.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio.
    strength : StaticStrength
        The ultimate strengths in MPa.
    fracture_strength : float
        The true fracture strength or Basquin's σf′, in MPa.
    compressive_mean : {"harmful", "ignored", "helpful"}
        What a compressive mean stress does: see `Goodman`.

    References
    ----------
    Dowling, Calhoun and Arcari, "Mean stress effects in stress-life fatigue and the Walker
    equation", doi:10.1111/j.1460-2695.2008.01322.x, compare this rule with tests of metals.

    Examples
    --------
    >>> from fatiguelib.strength import Morrow, PowerLaw, StaticStrength
    >>> diagram = Morrow(PowerLaw(1000, -0.1), StaticStrength(800, 800), 1200)
    >>> round(diagram.equivalent_amplitude(amplitude=100, mean=400))
    150
    """

    fracture_strength: float
    _: KW_ONLY
    compressive_mean: str = "helpful"

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "fracture_strength")

    @property
    def _limit(self) -> float:
        return self.fracture_strength


@dataclass(frozen=True)
class Walker(_Correction):
    """Correct for mean stress by Walker's equation.

    The amplitude at zero mean stress is σar = σmax^(1 − gamma)·σa^gamma.

    A cycle that never reaches tension does no damage.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio that reaches tension.
    strength : StaticStrength
        The ultimate strengths in MPa.
    gamma : float
        Above 0 and at most 1. The smaller it is, the more the mean stress matters.

    References
    ----------
    Dowling, Calhoun and Arcari, "Mean stress effects in stress-life fatigue and the Walker
    equation", doi:10.1111/j.1460-2695.2008.01322.x, compare this rule with tests of metals.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLaw, StaticStrength, Walker
    >>> diagram = Walker(PowerLaw(1000, -0.1), StaticStrength(800, 800), gamma=0.75)
    >>> round(diagram.equivalent_amplitude(amplitude=40, mean=600))
    80
    """

    gamma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        store(self, gamma=number("gamma", self.gamma))
        require("gamma", self.gamma, 0 < self.gamma <= 1, "above 0 and at most 1")
        if self.curve.mean_per_amplitude <= -1:
            raise ValueError(
                f"curve must reach tension for {type(self).__name__}, "
                f"but its ratio is {self.curve.ratio:g}"
            )

    def _equivalent(self, amplitude: Floats, mean: Floats) -> Floats:
        maximum = np.maximum(amplitude + mean, 0)
        return np.where(maximum > 0, maximum ** (1 - self.gamma) * amplitude**self.gamma, 0.0)

    def _on_ray(self, slope: Floats | float, equivalent: Floats) -> Floats:
        maximum = np.where(slope > -1, 1 + slope, 1)
        return np.where(slope > -1, equivalent / maximum ** (1 - self.gamma), np.inf)


@dataclass(frozen=True)
class SmithWatsonTopper(Walker):
    """Correct for mean stress by the Smith-Watson-Topper (SWT) parameter.

    The amplitude at zero mean stress is σar = √(σmax·σa). This is `Walker` with gamma = 1/2.

    Parameters
    ----------
    curve : SNCurve
        The S-N curve, at any stress ratio that reaches tension.
    strength : StaticStrength
        The ultimate strengths in MPa.

    References
    ----------
    Dowling, Calhoun and Arcari, "Mean stress effects in stress-life fatigue and the Walker
    equation", doi:10.1111/j.1460-2695.2008.01322.x, compare this rule with tests of metals.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLaw, SmithWatsonTopper, StaticStrength
    >>> diagram = SmithWatsonTopper(PowerLaw(1000, -0.1), StaticStrength(800, 800))
    >>> round(diagram.equivalent_amplitude(amplitude=100, mean=300))
    200
    """

    gamma: float = field(default=0.5, init=False, repr=False)
