"""The tests that a fit cannot explain, and the caution about each."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Indices
from fatiguelib._base.stress import ratio_in_words
from fatiguelib.strength import SNFit

if TYPE_CHECKING:
    import pandas as pd


def rows_of(fit: SNFit, tests: pd.DataFrame, ratio: float) -> Indices:
    """Find the positions in the whole table of the tests that were fitted at one ratio."""
    return np.flatnonzero((tests["ratio"] == ratio) & (tests["stress"] >= fit.stress.min()))


def outliers_in_words(fit: SNFit) -> dict[int, str]:
    """Word the end of a caution for each outlier, by its position among the fit's tests."""
    found = {}
    for place in np.flatnonzero(fit.outliers()).tolist():
        found[place] = (
            f"is an outlier: it lasted {fit.cycles[place]:,.0f} cycles at "
            f"{fit.stress[place]:.4g} MPa and R = {ratio_in_words(fit.curve.ratio)}. "
            "The test stays in the fit, so look up its record."
        )
    return found
