"""The steps of the template fit_tests around the fit itself."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.errors import callers_level
from fatiguelib.files import ReadError, ReadWarning, echo
from fatiguelib.strength import SN_MODELS, SNFit, StaticStrength, fit_sn

if TYPE_CHECKING:
    import pandas as pd


def settled(
    tests: pd.DataFrame, *, ratio: float | None = None, leave_out: Sequence[int] = ()
) -> pd.DataFrame:
    """Check that the tests have a stress measure, a ratio and run-out flags.

    One error names everything that is missing. Stresses without a unit give a `ReadWarning`.

    Parameters
    ----------
    tests : pandas.DataFrame
        What `read_sn_tests` gave.
    ratio : float, optional
        Minimum over maximum stress, for a file that has none.
    leave_out : sequence of int
        The tests to drop, numbered from 1.

    Returns
    -------
    pandas.DataFrame
        The tests, numbered from 1 and with a column `ratio`.

    Examples
    --------
    >>> from fatiguelib.assessment import settled
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> settled(tests, leave_out=[2]).index[:3].tolist()
    [1, 3, 4]
    """
    read = echo(tests)
    lacking = list(read.unsettled)
    if read.measure is None:
        lacking.append(
            "It does not say what the stress is: give measure as amplitude, range, maximum or peak."
        )
    if "ratio" not in tests and ratio is None:
        lacking.append("It has no stress ratio: give ratio, such as -1 for fully reversed tests.")
    if "ratio" in tests and ratio is not None and (tests["ratio"] != ratio).any():
        lacking.append(f"It has its own stress ratios, so leave out ratio, which is {ratio:g}.")
    if lacking:
        raise ReadError(f"{read.file}: {' '.join(lacking)}")
    for text in read.assumed:
        warnings.warn(f"{read.file}: {text}", ReadWarning, stacklevel=callers_level())
    for number in leave_out:
        if not 1 <= number <= len(tests):
            raise ValueError(f"leave_out has {number}, but the tests are 1 to {len(tests)}.")
    tests = tests.assign(ratio=tests.get("ratio", ratio)).set_axis(range(1, len(tests) + 1))
    return tests.drop(index=list(leave_out)).rename_axis("test")


def static_strength(tension: float | None, compression: float | None) -> StaticStrength | None:
    """Make the static strengths from two numbers. Both must be given, or neither.

    Parameters
    ----------
    tension, compression : float or None
        The ultimate strengths in MPa, both positive.

    Returns
    -------
    StaticStrength or None
        None if neither is given.

    Examples
    --------
    >>> from fatiguelib.assessment import static_strength
    >>> static_strength(600, 400), static_strength(None, None)
    (StaticStrength(tension=600.0, compression=400.0), None)
    """
    if tension is None and compression is None:
        return None
    if tension is None or compression is None:
        raise ValueError(
            "Give both tensile_strength and compressive_strength. For a ductile metal, it is "
            "usual to give the tensile strength for both."
        )
    return StaticStrength(tension, compression)


def compare_models(fits: Mapping[float, SNFit]) -> pd.DataFrame:
    """Compare the S-N models on the same tests by Akaike's information criterion (AIC).

    Parameters
    ----------
    fits : mapping of float to SNFit
        The fit at each stress ratio, as from `fit_each_ratio`.

    Returns
    -------
    pandas.DataFrame
        Each model's AIC above the best, with a row for each ratio. A model that cannot be fitted
        has NaN.

    Examples
    --------
    >>> from fatiguelib.assessment import compare_models, fit_each_ratio
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> list(compare_models(fit_each_ratio(tests)[0]))
    ['power', 'semi-log', 'knee', 'random-limit']
    """
    import pandas as pd

    def aic(fit: SNFit, model: str) -> float:
        if model == fit.model:
            return fit.aic
        tests = fit.stress, fit.cycles, fit.runout
        try:
            return fit_sn(*tests, model=model, measure=fit.curve.measure, ratio=fit.curve.ratio).aic
        except ValueError:
            return np.nan

    scores = np.array([[aic(fit, model) for model in SN_MODELS] for fit in fits.values()])
    above = scores - np.nanmin(scores, axis=1, keepdims=True)
    return pd.DataFrame(above, pd.Index(list(fits), name="R"), SN_MODELS)
