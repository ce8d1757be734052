"""Static strength in tension and compression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import floats, scalar_or_array
from fatiguelib._base.frozen import store_positive
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StaticStrength(Tabular):
    """The ultimate strengths of a material.

    Parameters
    ----------
    tension, compression : float
        In MPa, both positive.

    Examples
    --------
    >>> from fatiguelib.strength import StaticStrength
    >>> StaticStrength(tension=600, compression=400).effort(amplitude=100, mean=-200)
    0.75
    """

    tension: float
    compression: float

    def __post_init__(self) -> None:
        store_positive(self, "tension", "compression")

    def effort(self, amplitude: ArrayLike, mean: ArrayLike) -> Any:
        """Compute the static utilisation of each cycle. At 1, the cycle fails at once.

        It is the larger of maximum/tension and −minimum/compression.

        Parameters
        ----------
        amplitude, mean : array_like
            The stress amplitude and mean stress of each cycle, in MPa.

        Returns
        -------
        float or numpy.ndarray
            The share of the strength that each cycle's peak uses.
        """
        a, m = floats("amplitude", amplitude), floats("mean", mean)
        return scalar_or_array(np.maximum((m + a) / self.tension, (a - m) / self.compression))

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the strengths.

        Returns
        -------
        pandas.DataFrame
            One row, in MPa.
        """
        import pandas as pd

        return pd.DataFrame([vars(self)], index=["strength (MPa)"])
