"""The life to a small crack, from the strain at the place where it starts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    finite,
    non_negative,
    number,
    one_of,
    positive,
    require,
    scalar_or_array,
)
from fatiguelib._base.frozen import store, store_positive
from fatiguelib._base.roots import LONGEST, crossing
from fatiguelib.metals._constants import (
    Constants,
    concentration,
    doubts_of_modulus,
    require_same_unit,
    warn_of,
    warn_of_per_cent,
)
from fatiguelib.metals._cyclic_curve import CyclicCurve, Loop
from fatiguelib.strength import SNCurve

_ONE_REVERSAL = 0.5  # cycles; the shortest life that the curve describes
_MOST_DUCTILE = 5  # ε′f is near the true strain at fracture, which is seldom above 2


@dataclass(frozen=True)
class StrainLife(Constants):
    """Model the strain-life curve (Coffin-Manson-Basquin): εa = σ′f/E·(2N)^b + ε′f·(2N)^c.

    The formula counts reversals 2N, but all lives here are in cycles N. No life is shorter than one
    reversal.

    Parameters
    ----------
    modulus : float
        E, in MPa.
    strength_coefficient, strength_exponent : float
        σ′f in MPa, and b, which is negative.
    ductility_coefficient, ductility_exponent : float
        ε′f, and c, which is below b.

    Raises
    ------
    ValueError
        If E and σ′f cannot be in the same unit.

    Warns
    -----
    UserWarning
        If E does not seem to be in MPa, or if ε′f is above 5 and so seems to be in per cent.

    Examples
    --------
    >>> from fatiguelib.metals import StrainLife
    >>> steel = StrainLife(200_000, 1000, -0.1, 0.5, -0.5)
    >>> steel.strain(512), round(steel.life(0.018125)), round(steel.transition_life)
    (0.018125, 512, 50000)
    """

    modulus: float
    strength_coefficient: float
    strength_exponent: float
    ductility_coefficient: float
    ductility_exponent: float

    def __post_init__(self) -> None:
        store_positive(self, "modulus", "strength_coefficient", "ductility_coefficient")
        b = number("strength_exponent", self.strength_exponent)
        c = number("ductility_exponent", self.ductility_exponent)
        require("strength_exponent", b, b < 0, "negative")
        require("ductility_exponent", c, -np.inf < c < b, f"below strength_exponent, {b:g}")
        require_same_unit(self.modulus, "strength_coefficient", self.strength_coefficient)
        store(self, strength_exponent=b, ductility_exponent=c)
        warn_of(*self._doubts())

    def _doubts(self) -> list[str]:
        found = doubts_of_modulus(self.modulus)
        if self.ductility_coefficient > _MOST_DUCTILE:
            found.append(
                f"The ductility coefficient is {self.ductility_coefficient:g}, but that of a metal "
                "is seldom above 2. If it is in per cent, divide it by 100, or the life is far "
                "too long."
            )
        return found

    def _stress(self, life: Floats) -> Floats:
        return self.strength_coefficient * (2 * life) ** self.strength_exponent

    def _plastic(self, life: Floats) -> Floats:
        return self.ductility_coefficient * (2 * life) ** self.ductility_exponent

    def _strain(self, life: Floats) -> Floats:
        return self._stress(life) / self.modulus + self._plastic(life)

    def _product(self, life: Floats) -> Floats:
        return self._stress(life) * self._strain(life)

    @property
    def transition_life(self) -> float:
        """The cycles at which the elastic and the plastic strain are equal."""
        ratio = self.ductility_coefficient * self.modulus / self.strength_coefficient
        return float(ratio ** (1 / (self.strength_exponent - self.ductility_exponent)) / 2)

    def cyclic_curve(self) -> CyclicCurve:
        """Derive the cyclic stress-strain curve from these constants. A measured one may differ.

        Returns
        -------
        CyclicCurve
            With n′ = b/c and K′ = σ′f/ε′f^n′.
        """
        exponent = self.strength_exponent / self.ductility_exponent
        coefficient = self.strength_coefficient / self.ductility_coefficient**exponent
        return CyclicCurve(self.modulus, coefficient, exponent)

    def strain(self, life: ArrayLike) -> Any:
        """Compute the strain amplitude that gives a life, at zero mean stress.

        Parameters
        ----------
        life : array_like
            In cycles.

        Returns
        -------
        float or numpy.ndarray
            Elastic and plastic together.
        """
        return scalar_or_array(self._strain(positive("life", life, infinite=True)))

    def life(self, strain_amplitude: ArrayLike) -> Any:
        """Find the life at a strain amplitude, at zero mean stress.

        Parameters
        ----------
        strain_amplitude : array_like
            0.01 for 1%.

        Returns
        -------
        float or numpy.ndarray
            In cycles.
        """
        strain = non_negative("strain_amplitude", strain_amplitude)
        warn_of_per_cent("strain_amplitude", strain)
        return scalar_or_array(_life_at(self._strain, strain))

    def loop_life(self, loop: Loop, rule: str = "swt") -> Any:
        """Find the life of a hysteresis loop, with a correction for its mean stress.

        Parameters
        ----------
        loop : Loop
            From `CyclicCurve.loop` or `CyclicCurve.notch_loop`.
        rule : {"swt", "morrow", "none"}
            The mean stress correction.

            - "swt": Smith, Watson and Topper (1970). The product σmax·εa gives the life. A loop
              without tension does no damage.
            - "morrow": the mean stress is subtracted from σ′f in the elastic term.
            - "none": the mean stress is ignored.

        Returns
        -------
        float or numpy.ndarray
            In cycles.

        Examples
        --------
        >>> from fatiguelib.metals import StrainLife
        >>> steel = StrainLife(200_000, 1000, -0.1, 0.5, -0.5)
        >>> loop = steel.cyclic_curve().notch_loop(250, 0, kt=3)
        >>> steel.loop_life(loop) < steel.loop_life(loop, "none")
        True
        """
        strain = non_negative("the loop's strain amplitude", loop.strain_amplitude)
        mean = finite("the loop's mean stress", loop.mean)
        if one_of("rule", rule, ("swt", "morrow", "none")) == "none":
            return self.life(strain)
        if rule == "swt":
            return scalar_or_array(_life_at(self._product, np.maximum(loop.max_stress, 0) * strain))

        def lowered(life: Floats, share: Floats) -> Floats:
            return share * self._stress(life) / self.modulus + self._plastic(life)

        share_left = 1 - mean / self.strength_coefficient
        require("the loop's mean stress", mean, share_left > 0, "below strength_coefficient")
        return scalar_or_array(_life_at(lowered, strain, share_left))


def _life_at(falling: Any, value: Floats, *arguments: Floats) -> Floats:
    """The life at which `falling(life, *arguments)` has come down to `value`."""

    def excess(log_life: Floats, wanted: Floats, *rest: Floats) -> Floats:
        return np.log(wanted / falling(np.exp(log_life), *rest))

    log_life = crossing(excess, np.log(_ONE_REVERSAL), LONGEST, value, *arguments)
    return np.where(value > 0, np.exp(log_life), np.inf)


@dataclass(frozen=True)
class NotchCurve(SNCurve):
    """Give the S-N curve of a notched part by the local strain approach.

    The curve combines strain-life with Neuber's rule: Kt·S = √(E·σa·εa). It is in nominal
    amplitudes at R = −1. It holds while the section as a whole stays elastic.

    Parameters
    ----------
    material : StrainLife
        From smooth specimens.
    kt : float
        The stress concentration factor Kt, or the fatigue notch factor Kf.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. Outside them, `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.metals import NotchCurve, StrainLife
    >>> curve = NotchCurve(StrainLife(200_000, 1000, -0.1, 0.5, -0.5), kt=3)
    >>> round(curve.stress(50_000), 1)
    149.1
    """

    material: StrainLife
    kt: float
    scatter: float | None = None
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.material, StrainLife):
            raise TypeError(f"material must be a StrainLife, but is {self.material!r}")
        store(self, kt=float(concentration("kt", number("kt", self.kt))))

    @property
    def caution(self) -> str:
        """The warnings about the units of the material's constants. Empty if there are none."""
        return " ".join(self.material._doubts())

    def compute_stress(self, life: Floats) -> Floats:
        return np.sqrt(self.material.modulus * self.material._product(life)) / self.kt

    def compute_life(self, stress: Floats) -> Floats:
        return _life_at(self.material._product, (self.kt * stress) ** 2 / self.material.modulus)
