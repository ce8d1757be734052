"""An S-N curve through given points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Floats, require
from fatiguelib._base.frozen import store
from fatiguelib._base.provenance import (
    DEFAULT_MEASURE,
    DEFAULT_RATIO,
    origin_of,
    settle_measure,
    settle_ratio,
)
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._specimens import column

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Tabulated(SNCurve):
    """An S-N curve through given points, joined by straight lines on log-log axes.

    The first and the last line go on beyond the points.

    Columns from `read_sn_tests` bring their own measure and ratio.

    Parameters
    ----------
    stresses : array_like
        In MPa, falling or level. Two equal ones at the end make a fatigue limit.
    lives : array_like
        The cycles to failure at each stress, rising.
    measure : {"amplitude", "range", "maximum", "peak"}
        The measure of the stresses:

        - "amplitude": half of the range.
        - "range": the maximum minus the minimum.
        - "maximum": the maximum stress.
        - "peak": the magnitude of the extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, ±inf for compression to zero.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import Tabulated
    >>> round(Tabulated([400, 100, 100], [1e2, 1e6, 1e7]).life(200))
    10000
    """

    stresses: Sequence[float] | Floats
    lives: Sequence[float] | Floats
    measure: str = DEFAULT_MEASURE
    ratio: float = DEFAULT_RATIO
    scatter: float | None = None
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        origin = origin_of(self.stresses, self.lives)
        ratio = settle_ratio(origin, self.ratio)
        store(self, ratio=ratio, measure=settle_measure(origin, self.measure, (ratio,)))
        super().__post_init__()
        stresses = column("stresses", self.stresses)
        lives = column("lives", self.lives, stresses.size)
        require("lives", lives, np.diff(lives, prepend=0) > 0, "above the one before")
        require("stresses", stresses, np.diff(stresses, prepend=np.inf) <= 0, "falling or level")
        if stresses.size < 2 or stresses[0] == stresses[-1]:
            raise ValueError(f"stresses must hold two different values, but is {self.stresses}")
        store(self, stresses=tuple(stresses.tolist()), lives=tuple(lives.tolist()))

    def compute_stress(self, life: Floats) -> Floats:
        return np.exp(_along(np.log(life), np.log(self.lives), np.log(self.stresses)))

    def compute_life(self, stress: Floats) -> Floats:
        return np.exp(_along(-np.log(stress), -np.log(self.stresses), np.log(self.lives)))

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the points.

        Returns
        -------
        pandas.DataFrame
            A row for each point.
        """
        import pandas as pd

        return pd.DataFrame({"life": self.lives, f"{self.measure} (MPa)": self.stresses})


def _along(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """Like `np.interp`, but the first and last segments go on."""
    end = np.clip(np.searchsorted(xs, x), 1, len(xs) - 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        rise = (x - xs[end - 1]) * (np.diff(ys) / np.diff(xs))[end - 1]
    return ys[end - 1] + np.where(np.isnan(rise), 0, rise)
