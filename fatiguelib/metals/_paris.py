"""Paris's law for the rate at which a crack grows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import non_negative, number, require, scalar_or_array
from fatiguelib._base.frozen import store, store_positive
from fatiguelib.metals._constants import Constants, warn_of

# The lines of steels cross near ΔK = 30 MPa√m, at 1e-7 to 4e-7 m a cycle. Light alloys grow faster.
_USUAL_INTENSITY, _SLOWEST, _FASTEST = 30, 3e-8, 1e-4
_HIGHEST_THRESHOLD = 25  # MPa√m
FROM_NEWTONS = "If it is in N/mm^1.5, divide it by 31.6."


@dataclass(frozen=True)
class Paris(Constants):
    """Model the rate of crack growth by Paris's law, da/dN = C·ΔK^m.

    A crack does not grow while ΔK is below the threshold.

    Parameters
    ----------
    coefficient : float
        C, in metres a cycle for ΔK in MPa√m. Divide a C in mm a cycle by 1000.
    exponent : float
        m.
    threshold : float
        ΔKth in MPa√m. By default every cycle grows the crack.

    Warns
    -----
    UserWarning
        If the constants seem to be in other units. That is a rate at ΔK = 30 MPa√m outside 3e-8 to
        1e-4 m a cycle, or a threshold above 25 MPa√m.

    Notes
    -----
    The law is due to Paris and Erdogan (1963).

    Examples
    --------
    >>> from fatiguelib.metals import Paris
    >>> Paris(1e-11, 3, threshold=5).rate([4, 10]).round(12).tolist()
    [0.0, 1e-08]
    """

    coefficient: float
    exponent: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        store_positive(self, "coefficient", "exponent")
        rule = "far below 1 metre a cycle: C comes first, and then m"
        require("coefficient", self.coefficient, self.coefficient < 1, rule)
        store(self, threshold=float(non_negative("threshold", number("threshold", self.threshold))))
        warn_of(*self._doubts())

    def _doubts(self) -> list[str]:
        found = []
        with np.errstate(over="ignore"):
            rate = self.coefficient * np.float64(_USUAL_INTENSITY) ** self.exponent
        if not _SLOWEST <= rate <= _FASTEST:
            found.append(
                f"At ΔK = {_USUAL_INTENSITY} MPa√m, this Paris law gives {rate:.2g} m a cycle, but "
                "steel has about 2e-7 and aluminium about 5e-6. C must be in metres a cycle, for "
                "ΔK in MPa√m. Divide a C in mm a cycle by 1000. If ΔK was in N/mm^1.5, also "
                "multiply C by 31.6^m."
            )
        if self.threshold > _HIGHEST_THRESHOLD:
            found.append(
                f"The threshold is {self.threshold:g} MPa√m, but that of a metal is seldom above "
                f"10. {FROM_NEWTONS}"
            )
        return found

    def rate(self, intensity_range: ArrayLike) -> Any:
        """Compute the crack growth rate da/dN.

        Parameters
        ----------
        intensity_range : array_like
            ΔK in MPa√m.

        Returns
        -------
        float or numpy.ndarray
            In metres, as `coefficient` is.
        """
        driving = non_negative("intensity_range", intensity_range)
        rate = self.coefficient * driving**self.exponent
        return scalar_or_array(np.where(driving < self.threshold, 0, rate))
