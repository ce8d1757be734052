"""The answer of the template fit_tests: the stresses at one life, and what they rest on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fatiguelib._presentation.statement import Statement, about, serious
from fatiguelib.assessment import _sentences as say
from fatiguelib.files import Echo
from fatiguelib.materials import FittedTests, Material, chosen_diagram
from fatiguelib.strength import SNCurve, StaticStrength, allow_extrapolation

if TYPE_CHECKING:
    import pandas as pd

_MODELS = {
    "power": "a power law, with no fatigue limit",
    "semi-log": "a straight line of stress against log life, with no fatigue limit",
    "knee": "a power law with a knee",
    "random-limit": "a curve with a fatigue limit that varies between specimens",
}


def fit_statement(
    fitted: FittedTests,
    read: Echo,
    strength: StaticStrength | None = None,
    *,
    life: float = 1e6,
    survival: float = 0.95,
    confidence: float = 0.95,
) -> Statement:
    """State the design stress and the median stress of each S-N curve at one life.

    Parameters
    ----------
    fitted : FittedTests
        As from `materials.fit_tests`.
    read : Echo
        How their file was read.
    strength : StaticStrength, optional
        The strengths that `fit_tests` was given.
    life : float
        In cycles.
    survival, confidence : float
        The probability of survival and the confidence level of the design curves.

    Returns
    -------
    Statement
        With the cautions of the fit, and one for each outlier and each extrapolation.

    Examples
    --------
    >>> from fatiguelib.assessment import fit_statement
    >>> from fatiguelib.files import bundled_path, echo, read_sn_tests
    >>> from fatiguelib.materials import fit_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> fit_statement(fit_tests(tests), echo(tests)).answer[:21]
    'For 1,000,000 cycles,'
    """
    parts = []
    cautions: list[str] = [serious(text) for text in fitted.cautions]
    for ratio, fit in fitted.fits.items():
        design = fit.design_curve(survival=survival, confidence=confidence)
        stresses = [_stress(curve, life, fitted.mean, strength) for curve in (design, fit.curve)]
        where = say.level(ratio, fitted.mean)
        parts.append(f"{about(stresses[0])} MPa at {where} (median {about(stresses[1])} MPa)")
        if fit.curve.tested and fit.curve.extrapolated(life):
            shortest, longest = map(about, fit.curve.tested)
            cautions.append(
                f"At {where}, the stress is extrapolated: the failures are at {shortest} to "
                f"{longest} cycles."
            )
    if fitted.mean is not None:
        cautions.append(
            "The S-N figure, the tables and the results show the converted stresses at R = -1. "
            f"They do not hold at a mean of {fitted.mean:g} MPa."
        )

    first = next(iter(fitted.fits.values()))
    measure, basis = say.measure(first.curve.measure), say.basis(survival, confidence)
    answer = f"For {about(life)} cycles, at {basis}, the design {measure} is {'; '.join(parts)}."
    assumed = [
        f"Each S-N curve is {_MODELS[first.model]}, fitted by maximum likelihood.",
        "Lives scatter log-normally about it. A run-out shows only that its life is longer.",
        "The design stress has no margin for a part that differs from the specimens.",
    ]
    return Statement(answer, cautions, [say.reading(vars(read)), *say.strengths(strength)], assumed)


def _stress(
    curve: SNCurve, life: float, mean: float | None, strength: StaticStrength | None
) -> float:
    with allow_extrapolation():
        if mean is None:
            return float(curve.stress(life))
        return float(chosen_diagram(Material("", [curve], strength)).amplitude(mean, life))


def outliers_of(fitted: FittedTests) -> pd.DataFrame:
    """List the outliers: the tests that do not fit the other tests at their stress ratio.

    Parameters
    ----------
    fitted : FittedTests
        As from `materials.fit_tests`.

    Returns
    -------
    pandas.DataFrame
        Those rows of its tests.

    Examples
    --------
    >>> from fatiguelib.assessment import outliers_of
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> from fatiguelib.materials import fit_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> len(outliers_of(fit_tests(tests)))
    0
    """
    import pandas as pd

    found = []
    for ratio, fit in fitted.fits.items():
        tests = fitted.tests
        used = tests[(tests["ratio"] == ratio) & (tests["stress"] >= fit.stress.min())]
        found.append(used[fit.outliers()])
    return pd.concat(found)
