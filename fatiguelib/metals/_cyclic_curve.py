"""The cyclic stress-strain curve, its loops, and Neuber's rule for a notch that yields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, require, scalar_or_array
from fatiguelib._base.frozen import store_positive
from fatiguelib._base.roots import crossing
from fatiguelib._base.tabular import Tabular
from fatiguelib.metals._constants import (
    Constants,
    concentration,
    doubts_of_modulus,
    extremes,
    require_same_unit,
    warn_of,
    warn_of_per_cent,
)

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Loop(Tabular):
    """Hold the tips of one or many stable hysteresis loops, as `CyclicCurve` gives them.

    Parameters
    ----------
    max_stress, min_stress : float or numpy.ndarray
        In MPa.
    max_strain, min_strain : float or numpy.ndarray
        At those stresses.

    Examples
    --------
    >>> from fatiguelib.metals import Loop
    >>> Loop(400, -200, 0.006, 0.002).mean
    100.0
    """

    max_stress: Any
    min_stress: Any
    max_strain: Any
    min_strain: Any

    @property
    def amplitude(self) -> Any:
        """The stress amplitude in MPa."""
        return (self.max_stress - self.min_stress) / 2

    @property
    def mean(self) -> Any:
        """The mean stress in MPa."""
        return (self.max_stress + self.min_stress) / 2

    @property
    def strain_amplitude(self) -> Any:
        """Half the range of strain."""
        return (self.max_strain - self.min_strain) / 2

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the tips of the loops.

        Returns
        -------
        pandas.DataFrame
            A row for each loop.
        """
        import pandas as pd

        return pd.DataFrame({name: np.ravel(tips) for name, tips in vars(self).items()})


@dataclass(frozen=True)
class CyclicCurve(Constants):
    """Model the cyclic stress-strain curve by Ramberg-Osgood: ε = σ/E + (σ/K′)^(1/n′).

    The curve passes through the tips of stable hysteresis loops, and is the same in compression.

    Parameters
    ----------
    modulus : float
        E, in MPa.
    coefficient : float
        K′, in MPa.
    exponent : float
        n′, between 0 and 1.

    Notes
    -----
    The formula is due to Ramberg and Osgood (1943). Each branch of a loop is the curve at twice its
    size, which is Masing's hypothesis.

    Examples
    --------
    >>> from fatiguelib.metals import CyclicCurve
    >>> steel = CyclicCurve(200_000, 1200, 0.2)
    >>> round(steel.strain(400), 5), round(steel.neuber(600))
    (0.00612, 374)
    """

    modulus: float
    coefficient: float
    exponent: float

    def __post_init__(self) -> None:
        store_positive(self, "modulus", "coefficient", "exponent")
        require("exponent", self.exponent, self.exponent < 1, "below 1: n′, not 1/n′")
        require_same_unit(self.modulus, "the coefficient", self.coefficient)
        warn_of(*doubts_of_modulus(self.modulus))

    def _strain(self, stress: Floats) -> Floats:
        plastic = (np.abs(stress) / self.coefficient) ** (1 / self.exponent)
        return stress / self.modulus + np.sign(stress) * plastic

    def strain(self, stress: ArrayLike) -> Any:
        """Compute the total strain, elastic plus plastic, at a stress on the curve.

        Parameters
        ----------
        stress : array_like
            In MPa.

        Returns
        -------
        float or numpy.ndarray
            With the sign of the stress.
        """
        return scalar_or_array(self._strain(finite("stress", stress)))

    def stress(self, strain: ArrayLike) -> Any:
        """Find the stress at a strain on the curve.

        Parameters
        ----------
        strain : array_like
            0.01 for 1%.

        Returns
        -------
        float or numpy.ndarray
            In MPa, with the sign of the strain.
        """

        def excess(stress: Floats, elastic: Floats) -> Floats:
            return self.modulus * self._strain(stress) - elastic

        strain = finite("strain", strain)
        warn_of_per_cent("strain", strain)
        return _below_elastic(excess, self.modulus * strain)

    def neuber(self, elastic_stress: ArrayLike) -> Any:
        """Find the local stress at a notch by Neuber's rule.

        The rule says that the product σ·ε is the same as it would be without yielding. It holds
        only while the section as a whole stays elastic.

        Parameters
        ----------
        elastic_stress : array_like
            Kt times the nominal stress, or the result of an elastic analysis, in MPa.

        Returns
        -------
        float or numpy.ndarray
            In MPa. `strain` gives the strain that goes with it.

        Notes
        -----
        The rule is due to Neuber (1961).
        """

        def excess(stress: Floats, elastic: Floats) -> Floats:
            return np.sqrt(self.modulus * stress * self._strain(stress)) - elastic

        return _below_elastic(excess, finite("elastic_stress", elastic_stress))

    def loop(self, maximum: ArrayLike, minimum: ArrayLike) -> Loop:
        """Find the hysteresis loop between two strains. The material starts free of stress.

        Parameters
        ----------
        maximum, minimum : array_like
            The strains, 0.01 for 1%.

        Returns
        -------
        Loop
            Its mean stress does not relax.

        Examples
        --------
        >>> from fatiguelib.metals import CyclicCurve
        >>> loop = CyclicCurve(200_000, 1200, 0.2).loop(0.006, 0)
        >>> round(loop.max_stress), round(loop.min_stress)
        (398, -246)
        """
        return self._loop(self.stress, *extremes(maximum, minimum))

    def notch_loop(self, maximum: ArrayLike, minimum: ArrayLike, kt: ArrayLike) -> Loop:
        """Find the hysteresis loop at a notch between two nominal stresses, by Neuber's rule.

        Parameters
        ----------
        maximum, minimum : array_like
            The nominal stresses in MPa. Each pair acts on a new notch, free of stress.
        kt : array_like
            The stress concentration factor Kt, or the fatigue notch factor Kf.

        Returns
        -------
        Loop
            The local stresses and strains.

        Examples
        --------
        >>> from fatiguelib.metals import CyclicCurve
        >>> loop = CyclicCurve(200_000, 1200, 0.2).notch_loop(200, 0, kt=3)
        >>> round(loop.max_stress), round(loop.min_stress)
        (374, -141)
        """
        high, low = extremes(maximum, minimum)
        factor = concentration("kt", kt)
        return self._loop(self.neuber, factor * high, factor * low)

    def _loop(self, stress_at: Callable[[Floats], Floats], high: Floats, low: Floats) -> Loop:
        # The tip that is farther from zero lies on the curve, and the other is a range away.
        side = np.where(high + low >= 0, 1, -1)
        tip = stress_at(np.where(side > 0, high, low))
        amplitude = stress_at((high - low) / 2)
        strain_amplitude = self._strain(amplitude)
        mean = tip - side * amplitude
        mean_strain = self._strain(tip) - side * strain_amplitude
        stresses = (mean + amplitude, mean - amplitude)
        strains = (mean_strain + strain_amplitude, mean_strain - strain_amplitude)
        return Loop(*map(scalar_or_array, (*stresses, *strains)))


def _below_elastic(excess: Callable[[Floats, Floats], Floats], elastic: Floats) -> Any:
    """The stress at which `excess` is zero. Yielding keeps it below the elastic one."""
    size = np.abs(elastic)
    found = np.minimum(crossing(excess, 0, size, size), size)
    return scalar_or_array(np.sign(elastic) * found)
