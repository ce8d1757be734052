"""The trend line of a spreadsheet."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import positive, scalar_or_array
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._specimens import column

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class PowerLawFit(Tabular):
    """The result of `fit_power_law`: y = coefficient·x^exponent. Call it with x to get y.

    Parameters
    ----------
    coefficient : float
        y at x = 1.
    exponent : float
        The slope on log-log axes.
    r_squared : float
        R² of the logarithms.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLawFit
    >>> PowerLawFit(8, -0.5, 1)(16)
    2.0
    """

    coefficient: float
    exponent: float
    r_squared: float

    def __call__(self, x: ArrayLike) -> Any:
        return scalar_or_array(self.coefficient * positive("x", x) ** self.exponent)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the constants.

        Returns
        -------
        pandas.DataFrame
            One row.
        """
        import pandas as pd

        return pd.DataFrame([vars(self)], index=["power law"])


def fit_power_law(x: ArrayLike, y: ArrayLike) -> PowerLawFit:
    """Fit a power law by least squares of log y on log x, like a spreadsheet's trend line.

    For fatigue tests, where life is the response, use `fit_sn`.

    Parameters
    ----------
    x, y : array_like
        Equally many positive numbers, in any units.

    Returns
    -------
    PowerLawFit
        The coefficient, the exponent and R².

    Examples
    --------
    >>> from fatiguelib.strength import fit_power_law
    >>> round(fit_power_law([1, 4, 16], [8, 4, 2]).exponent, 6)
    -0.5
    """
    u = np.log(column("x", x))
    v = np.log(column("y", y, u.size))
    if np.unique(u).size < 2:
        raise ValueError(f"x must have two different values, but has {np.unique(u).size}")
    (uu, uv), (_, vv) = np.cov(u, v)
    exponent = uv / uu
    r_squared = min(uv * uv / (uu * vv), 1.0) if np.ptp(v) else 1.0
    return PowerLawFit(
        float(np.exp(v.mean() - exponent * u.mean())), float(exponent), float(r_squared)
    )
