"""The stress intensity of a crack, K = Y·σ·√(πa), and the size at which it reaches a value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive, require, scalar_or_array
from fatiguelib._base.frozen import store_positive
from fatiguelib._base.roots import crossing
from fatiguelib.metals._constants import Constants

MM_PER_M = 1000
_SMALLEST, _LARGEST = 1e-30, 1e100  # mm; stand for no crack and for an endless one
_NEARLY = 1 - 1e-12


class Crack(Constants):
    """Describe the geometry of a crack in a part. This is the base class of all geometries.

    A subclass defines `compute_factor`, so that K rises with the size of the crack. If the part has
    a finite width, the subclass also sets `largest`.

    Examples
    --------
    >>> import numpy as np
    >>> from fatiguelib.metals import Crack
    >>> class Penny(Crack):
    ...     def compute_factor(self, size):
    ...         return np.full_like(size, 2 / np.pi)
    >>> round(Penny().intensity(100, size=5), 2)
    7.98
    """

    @property
    def largest(self) -> float:
        """The size in mm at which the crack has cut the part in two."""
        return np.inf

    def compute_factor(self, size: Floats) -> Floats:
        """Compute the geometry factor Y. A subclass defines this method.

        Parameters
        ----------
        size : numpy.ndarray
            In mm, between zero and `largest`.

        Returns
        -------
        numpy.ndarray
            Y, for the stress in the section without the crack.
        """
        raise NotImplementedError(f"{type(self).__name__} must define compute_factor")

    def _per_stress(self, size: Floats) -> Floats:
        return self.compute_factor(size) * np.sqrt(np.pi * size / MM_PER_M)

    def _checked(self, name: str, size: ArrayLike) -> Floats:
        checked = positive(name, size)
        rule = f"below {self.largest:g} mm, where the crack has cut through"
        require(name, checked, checked < self.largest, rule)
        return checked

    @property
    def _search_end(self) -> float:
        return min(_NEARLY * self.largest, _LARGEST)

    def intensity(self, stress: ArrayLike, size: ArrayLike) -> Any:
        """Compute the stress intensity factor K = Y·σ·√(πa). A stress range gives ΔK.

        Parameters
        ----------
        stress : array_like
            In the section without the crack, in MPa.
        size : array_like
            The crack's size a, in mm.

        Returns
        -------
        float or numpy.ndarray
            In MPa√m.
        """
        per_stress = self._per_stress(self._checked("size", size))
        return scalar_or_array(finite("stress", stress) * per_stress)

    def size_at(self, intensity: ArrayLike, stress: ArrayLike) -> Any:
        """Find the crack size at which K reaches a value. The toughness gives the critical size.

        Parameters
        ----------
        intensity : array_like
            In MPa√m.
        stress : array_like
            In MPa.

        Returns
        -------
        float or numpy.ndarray
            In mm, and `largest` if it never does.
        """

        def excess(log_size: Floats, wanted: Floats) -> Floats:
            return np.log(self._per_stress(np.exp(log_size)) / wanted)

        with np.errstate(divide="ignore", over="ignore"):
            wanted = positive("intensity", intensity) / np.maximum(finite("stress", stress), 0)
        found = crossing(excess, np.log(_SMALLEST), np.log(self._search_end), np.abs(wanted))
        return scalar_or_array(np.minimum(np.exp(found), self.largest))


@dataclass(frozen=True)
class SmallCrack(Crack):
    """Describe a crack that is much smaller than the part, so that Y is constant.

    Parameters
    ----------
    factor : float
        Y: 1 for a through crack of length 2a, and 1.12 for an edge crack of depth a.

    Examples
    --------
    >>> from fatiguelib.metals import SmallCrack
    >>> round(SmallCrack(1.12).intensity(100, size=2), 2)
    8.88
    """

    factor: float

    def __post_init__(self) -> None:
        store_positive(self, "factor")

    def compute_factor(self, size: Floats) -> Floats:
        return np.full(np.shape(size), self.factor)


@dataclass(frozen=True)
class CentreCrack(Crack):
    """Describe a through crack of length 2a in the middle of a strip under tension.

    Parameters
    ----------
    width : float
        The whole width W, in mm.

    Notes
    -----
    The geometry factor is the secant formula, Y = √sec(πa/W).

    Examples
    --------
    >>> from fatiguelib.metals import CentreCrack
    >>> round(CentreCrack(100).intensity(100, size=25), 1)
    33.3
    """

    width: float

    def __post_init__(self) -> None:
        store_positive(self, "width")

    @property
    def largest(self) -> float:
        """Half the width, in mm."""
        return self.width / 2

    def compute_factor(self, size: Floats) -> Floats:
        return np.cos(np.pi * size / self.width) ** -0.5


@dataclass(frozen=True)
class EdgeCrack(Crack):
    """Describe a crack of depth a in one edge of a strip under tension.

    Parameters
    ----------
    width : float
        In the direction of growth, in mm.

    Notes
    -----
    The strip is free to bend. The geometry factor is Tada's fit.

    Examples
    --------
    >>> from fatiguelib.metals import EdgeCrack
    >>> round(EdgeCrack(50).intensity(100, size=15), 1)
    35.9
    """

    width: float

    def __post_init__(self) -> None:
        store_positive(self, "width")

    @property
    def largest(self) -> float:
        """The width, in mm."""
        return self.width

    def compute_factor(self, size: Floats) -> Floats:
        share = size / self.width
        angle = np.pi * share / 2
        fit = 0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3
        return np.sqrt(np.tan(angle) / angle) * fit / np.cos(angle)
