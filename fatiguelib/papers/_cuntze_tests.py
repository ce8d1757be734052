"""The SNL/MSU/DOE laminate tests as bundled summaries, and the scores of Cuntze's method on them.

`data/cuntze2019/make_summaries.py` makes the bundled files from the database.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fatiguelib._base.arrays import one_of
from fatiguelib._base.bundled import DATA
from fatiguelib.composites import Laminate
from fatiguelib.files import read_bundled
from fatiguelib.loading import Cycles
from fatiguelib.materials import read_lamina
from fatiguelib.papers._cuntze_life import ModeWiseLife


def snl_laminate(
    name: str, modes: Sequence[str] = ("FF1", "FF2"), **criterion: Any
) -> ModeWiseLife:
    """Set up Cuntze's method for a laminate of the SNL database, from our fits of its plies.

    Parameters
    ----------
    name : {"DD5P", "DD16"}
        The laminate.
    modes : sequence of str, default ("FF1", "FF2")
        The modes whose damage counts.
    **criterion
        Options of `CuntzeCriterion`, such as `interaction=3`.

    Returns
    -------
    ModeWiseLife
        Its laminate is 1 mm thick, so a force in N/mm is a stress in MPa.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import snl_laminate
    >>> snl_laminate("DD5P").laminate.angles.tolist()
    [0.0, 45.0, -45.0, 0.0, 0.0, -45.0, 45.0, 0.0]
    """
    layups = read_bundled("cuntze2019/snl_layups.csv", index="laminate")
    plies = layups.loc[one_of("name", name, layups.index.unique().tolist())]
    lamina = read_lamina(DATA / "cuntze2019" / f"snl_ply_{name.lower()}.toml", **criterion)
    assert lamina.elasticity is not None
    shares = (plies["share"] / plies["share"].sum()).tolist()
    laminate = Laminate(plies["angle"].tolist(), lamina.elasticity, shares)
    return ModeWiseLife(laminate, lamina, modes)


def summary_points(series: pd.DataFrame) -> pd.DataFrame:
    """Replace each series of tests by four weighted points that have the same statistics.

    The points have the series' means, standard deviations and correlation of log life and log
    stress. A prediction that is straight on log-log axes therefore has exactly the same mean and
    RMS error in logarithms on the points as on the specimens. The points are not specimens.

    Parameters
    ----------
    series : pandas.DataFrame
        A row for each series, with the columns of `cuntze2019/snl_series.csv`. Logarithms are to
        base 10, of cycles and of MPa.

    Returns
    -------
    pandas.DataFrame
        Four rows for each series, with its columns and these: `cycles`, the size of the peak
        `stress` in MPa, and `weight`, which is a quarter of the number of tests.

    Examples
    --------
    >>> from fatiguelib.files import read_bundled
    >>> from fatiguelib.papers.cuntze2019 import summary_points
    >>> points = summary_points(read_bundled("cuntze2019/snl_series.csv"))
    >>> points.groupby("kind").weight.sum().tolist()
    [912.0, 153.0]
    """
    points = series.merge(pd.DataFrame({"along": [-1, -1, 1, 1], "across": [-1, 1] * 2}), "cross")
    along, across, correlation = points.pop("along"), points.pop("across"), points["correlation"]
    stress_steps = correlation * along + np.sqrt(1 - correlation**2) * across
    return points.assign(
        cycles=10 ** (points["log_life"] + points["log_life_sd"] * along),
        stress=10 ** (points["log_stress"] + points["log_stress_sd"] * stress_steps),
        weight=points["tests"] / 4,
    )


def predict_strengths(
    tests: pd.DataFrame, modes: Sequence[str] = ("FF1", "FF2"), **criterion: Any
) -> pd.Series:
    """Predict the peak stress of constant-amplitude tests, each at its own life.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the columns `laminate` ("DD5P" or "DD16"), `ratio` and `cycles`.
    modes, **criterion
        As in `snl_laminate`.

    Returns
    -------
    pandas.Series
        The size of the peak stress by Cuntze's method, MPa.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.papers.cuntze2019 import predict_strengths
    >>> tests = pd.DataFrame({"laminate": ["DD16"], "ratio": [0.1], "cycles": [1e5]})
    >>> predict_strengths(tests).round().tolist()
    [237.0]
    """
    predicted = pd.Series(np.nan, tests.index)
    for name, own in tests.groupby("laminate"):
        method = snl_laminate(str(name), modes, **criterion)
        predicted[own.index] = method.fatigue_strength(own["ratio"], own["cycles"])
    return predicted


def predict_spectrum_lives(tests: pd.DataFrame) -> pd.Series:
    """Predict the lives of tests under WISPERX and its variants, with a damage sum of 1.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the columns `laminate`, `spectrum` (a name in `cuntze2019/spectrum_cycles.csv`) and
        `stress`, which is the spectrum's highest peak in MPa.

    Returns
    -------
    pandas.Series
        The life by the fibre modes of Cuntze's method, in cycles.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.papers.cuntze2019 import predict_spectrum_lives
    >>> tests = pd.DataFrame({"laminate": ["DD16"], "spectrum": ["wisperx"], "stress": [300]})
    >>> print(f"{predict_spectrum_lives(tests)[0]:.0e}")
    2e+06
    """
    counts = read_bundled("cuntze2019/spectrum_cycles.csv", index="spectrum")
    predicted = pd.Series(np.nan, tests.index)
    for name, of_laminate in tests.groupby("laminate"):
        method = snl_laminate(str(name))
        for spectrum, own in of_laminate.groupby("spectrum"):
            rows = counts.loc[one_of("spectrum", spectrum, counts.index.unique().tolist())]
            cycles = Cycles(rows["range"], rows["mean"], rows["count"])
            predicted[own.index] = method.spectrum_life(cycles, own["stress"])
    return predicted


def stress_errors(tests: pd.DataFrame, predicted: pd.Series) -> pd.Series:
    """Compute the mean and the root mean square (RMS) of the error in stress.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the size of the measured peak `stress` in MPa. An optional column `weight` says how
        many tests each row stands for.
    predicted : pandas.Series
        The predicted size in MPa, with the index of `tests`. Further rows are ignored.

    Returns
    -------
    pandas.Series
        The number of tests, and both errors in percent of the measured stress. Above 0 is unsafe.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.papers.cuntze2019 import stress_errors
    >>> stress_errors(pd.DataFrame({"stress": [100, 100]}), pd.Series([99, 107])).round().tolist()
    [2.0, 3.0, 5.0]
    """
    weight = tests.get("weight", pd.Series(1.0, tests.index))
    error = 100 * (predicted.loc[tests.index] / tests["stress"] - 1)
    mean, square = np.average(error, weights=weight), np.average(error**2, weights=weight)
    return pd.Series({"tests": weight.sum(), "mean error (%)": mean, "RMS error (%)": square**0.5})
