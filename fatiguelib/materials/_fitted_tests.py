"""From a table of tests to one fit per stress ratio."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fatiguelib._base.provenance import (
    DEFAULT_MEASURE,
    DEFAULT_RATIO,
    NEVER_POOL,
    AssumptionWarning,
    ConflictError,
    origin_of,
    settle_measure,
    warn_of_assumption,
)
from fatiguelib._base.stress import ratio_in_words
from fatiguelib.materials._one_mean import fully_reversed, one_mean
from fatiguelib.materials._outliers import outliers_in_words, rows_of
from fatiguelib.strength import SNFit, StaticStrength, fit_sn

if TYPE_CHECKING:
    import pandas as pd

CAUTION = "Caution: "  # begins a line of a material's source
_MOST_REASONS = 3  # in one error


@dataclass(frozen=True, eq=False)
class FittedTests:
    """The S-N curves of a table of tests with their cautions, as `fit_tests` returns them.

    Parameters
    ----------
    tests : pandas.DataFrame
        The tests as they were fitted, with a column `ratio`.
    fits : dict of float to SNFit
        The fit at each stress ratio that has one.
    mean : float or None
        The one mean stress in MPa, if the tests were converted from it to R = −1.
    file : str
        The name of their file, if a reader gave them.
    cautions : tuple of str
        The reader's warnings, what was assumed, the tests that were not used, and the outliers.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> from fatiguelib.materials import fit_tests
    >>> fitted = fit_tests(read_sn_tests(bundled_path("examples/synthetic_tests.csv")))
    >>> fitted.source.splitlines()[0][:9]
    'Fitted to'
    """

    tests: pd.DataFrame
    fits: dict[float, SNFit]
    mean: float | None
    file: str
    cautions: tuple[str, ...]

    @property
    def source(self) -> str:
        """The text for `Material.source`, with a line for each caution."""
        used = sum(fit.stress.size for fit in self.fits.values())
        first = f"Fitted to {used} tests of {self.file or 'a table'}."
        return "\n".join([first, *(CAUTION + " ".join(text.split()) for text in self.cautions)])


def fit_tests(
    tests: pd.DataFrame,
    strength: StaticStrength | None = None,
    *,
    measure: str | None = None,
    ratio: float | None = None,
    **options: Any,
) -> FittedTests:
    """Fit an S-N curve at each stress ratio of a table of tests, and collect the cautions.

    `Material.from_tests` calls this function, and keeps the curves.

    Parameters
    ----------
    tests, strength, measure, ratio, **options
        As for `Material.from_tests`.

    Returns
    -------
    FittedTests
        The fits, and the cautions that go with them.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> from fatiguelib.materials import fit_tests
    >>> list(fit_tests(read_sn_tests(bundled_path("examples/synthetic_tests.csv"))).fits)
    [-1.0, 0.1, 10.0]
    """
    if "stress" not in getattr(tests, "columns", ()) or "cycles" not in tests:
        raise ValueError(
            "tests must be a table with the columns stress and cycles, as from read_sn_tests"
        )
    echo = tests.attrs.get("echo", {})
    # These are shown beside a life too, where "the file" would be taken for the load history.
    whose = f"The S-N tests in {echo.get('file')}:"
    read = [text for text in echo.get("warnings", ()) if not text.endswith(NEVER_POOL)]
    cautions = [f"{whose} {text}" for text in read]
    cautions += [f"{whose} {text} Then fit the tests again." for text in echo.get("assumed", ())]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AssumptionWarning)
        tests, measure = _with_ratio_and_measure(tests, ratio, measure)
    for assumption in caught:
        warn_of_assumption(str(assumption.message))
        cautions.append(str(assumption.message))

    mean = one_mean(tests, measure)
    if mean is not None:
        tests, conversion = fully_reversed(tests, measure, strength)
        measure = "amplitude"
        cautions.append(conversion)
    fits, unfitted = fit_each_ratio(tests, measure=measure, **options)
    for each, reason in unfitted.items():
        cautions.append(
            f"R = {ratio_in_words(each)} has no curve, and its tests are not used: {reason}."
        )
        warn_of_assumption(cautions[-1])
    for each, fit in fits.items():
        cautions += [f"At R = {ratio_in_words(each)}: {note}" for note in fit.notes]
        numbers = _numbers(tests)[rows_of(fit, tests, each)]
        for place, outlier in outliers_in_words(fit).items():
            cautions.append(f"Test {numbers[place]} {outlier}")
    return FittedTests(tests, fits, mean, echo.get("file", ""), tuple(cautions))


def _numbers(tests: pd.DataFrame) -> np.ndarray:
    """The tests' own numbers if they have some, and else their places from 1."""
    if tests.index.name == "test":
        return tests.index.to_numpy()
    return np.arange(1, len(tests) + 1)


def _with_ratio_and_measure(
    tests: pd.DataFrame, ratio: float | None, measure: str | None
) -> tuple[pd.DataFrame, str]:
    origin = origin_of(tests["stress"], tests["cycles"])
    if "ratio" not in tests:
        if ratio is None:
            warn_of_assumption("The tests have no stress ratio, so R = -1 is taken. Give ratio=.")
        tests = tests.assign(ratio=float(DEFAULT_RATIO if ratio is None else ratio))
    elif ratio is not None and (tests["ratio"] != ratio).any():
        raise ConflictError(f"the tests have their own stress ratios, so leave out ratio={ratio:g}")
    if measure is None and origin.measure is None:
        warn_of_assumption(
            "The tests do not say what their stress is, so it is taken as the amplitude. Give "
            "measure= as amplitude, range, maximum or peak."
        )
    if measure is None and origin.measure and not origin.converted:
        return tests, origin.measure
    ratios = tuple(tests["ratio"].unique().tolist())
    return tests, settle_measure(origin, measure or DEFAULT_MEASURE, ratios)


def fit_each_ratio(
    tests: pd.DataFrame, **options: Any
) -> tuple[dict[float, SNFit], dict[float, str]]:
    """Fit a separate S-N curve to the tests at each stress ratio.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the columns `stress` (MPa), `cycles`, `runout` and `ratio`, as from `read_sn_tests`.
    **options
        Go to `fit_sn`, such as `model`.

    Returns
    -------
    fits : dict of float to SNFit
        The fit at each ratio that has one.
    unfitted : dict of float to str
        Why each other ratio has none.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> from fatiguelib.materials import fit_each_ratio
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> fits, unfitted = fit_each_ratio(tests)
    >>> len(fits), unfitted
    (1, {})
    """
    fits, unfitted = {}, {}
    for ratio, series in tests.groupby("ratio"):
        try:
            fit = fit_sn(series, **options)
            fit.confidence(series.stress.max())  # refuses if the scatter cannot be judged
            fits[float(ratio)] = fit
        except ConflictError:
            raise
        except ValueError as refusal:
            unfitted[float(ratio)] = str(refusal)
    if not fits:
        reasons = [f"At R = {ratio:g}, {reason}." for ratio, reason in unfitted.items()]
        more = " Each ratio is fitted by itself." if len(reasons) > _MOST_REASONS else ""
        raise ValueError(f"No S-N curve can be fitted. {' '.join(reasons[:_MOST_REASONS])}{more}")
    return fits, unfitted
