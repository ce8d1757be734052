"""What the sets of constants in this package share."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, require
from fatiguelib._base.errors import callers_level
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd

_WEAKEST, _STRONGEST = 200, 5000  # MPa; wide enough for any steel
_LARGEST_LIKELY_STRAIN = 0.1  # a metal lasts only a few such cycles
_SOFTEST, _STIFFEST = 5e3, 1.3e6  # MPa; from below the modulus of lead to above that of diamond
_LEAST_ELASTIC_STRAIN = 1e-4  # of a strength over the modulus; that of a metal is over 1e-3


class Constants(Tabular):
    """Base of the dataclasses that show as one row of their fields."""

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the constants.

        Returns
        -------
        pandas.DataFrame
            One row.
        """
        import pandas as pd

        return pd.DataFrame([vars(self)], index=[type(self).__name__])


def concentration(name: str, values: ArrayLike) -> Floats:
    factor = finite(name, values)
    require(name, factor, factor >= 1, "at least 1, the local over the nominal stress")
    return factor


def steel_strength(values: ArrayLike) -> Floats:
    """A tensile strength for the fits to steels, which go wrong in silence in any other unit."""
    strength = finite("strength", values)
    is_steel = (strength >= _WEAKEST) & (strength <= _STRONGEST)
    require("strength", strength, is_steel, f"a steel's, in MPa: from {_WEAKEST} to {_STRONGEST}")
    return strength


def warn_of(*doubts: str) -> None:
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=callers_level())


def require_same_unit(modulus: float, name: str, strength: float) -> None:
    """Refuse a modulus and a strength that cannot both be in one unit."""
    require("modulus", modulus, modulus > strength, f"in MPa, and so far above {name}")
    rule = f"in MPa like {name}, which is {strength:g} (divide Pa by 1e6)"
    require("modulus", modulus, strength > _LEAST_ELASTIC_STRAIN * modulus, rule)


def doubts_of_modulus(modulus: float) -> list[str]:
    if _SOFTEST <= modulus <= _STIFFEST:
        return []
    return [
        f"The modulus is {modulus:g} MPa, which no metal has. Give the modulus and all stresses "
        "in MPa: steel has about 200,000 MPa."
    ]


def warn_of_per_cent(name: str, strain: Floats) -> None:
    largest = np.abs(strain).max(initial=0)
    if largest > _LARGEST_LIKELY_STRAIN:
        warn_of(
            f"{name} reaches {largest:g}, which is {100 * largest:g}%. Strain is a plain number: "
            "divide per cent by 100, and microstrain by 1e6."
        )


def extremes(maximum: ArrayLike, minimum: ArrayLike) -> tuple[Floats, Floats]:
    high, low = finite("maximum", maximum), finite("minimum", minimum)
    require("minimum", low, low <= high, "at most the maximum")
    return high, low
