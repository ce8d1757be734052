"""Fitting an S-N curve to tests: from the arguments to the estimate of the chosen model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from fatiguelib._base.arrays import number, one_of, positive
from fatiguelib._base.provenance import DEFAULT_MEASURE, DEFAULT_RATIO
from fatiguelib.strength._closed_form_curves import SecondSlope
from fatiguelib.strength._estimators.estimate import Estimate
from fatiguelib.strength._estimators.knee import ElementaryEstimate, KneeEstimate
from fatiguelib.strength._estimators.random_limit import RandomLimitEstimate
from fatiguelib.strength._estimators.sn_fit import SNFit
from fatiguelib.strength._estimators.straight_line import (
    FixedSlopeEstimate,
    PowerEstimate,
    SemiLogEstimate,
)
from fatiguelib.strength._specimens import Specimens, specimens_of

if TYPE_CHECKING:
    import pandas as pd

SN_MODELS = ("power", "semi-log", "knee", "random-limit")
_WITHOUT_OPTIONS: dict[str, Any] = {
    "power": PowerEstimate,
    "semi-log": SemiLogEstimate,
    "random-limit": RandomLimitEstimate,
}


def fit_sn(
    stress: ArrayLike | pd.DataFrame,
    cycles: ArrayLike | None = None,
    runout: ArrayLike | None = None,
    *,
    model: str = "power",
    measure: str = DEFAULT_MEASURE,
    ratio: float = DEFAULT_RATIO,
    second_slope: SecondSlope | None = None,
    knee_stress: float | None = None,
    knee_life: float | None = None,
    slope: float | None = None,
    zone: str = "all",
) -> SNFit:
    """Fit an S-N curve to tests at one stress ratio, by maximum likelihood with run-outs.

    Life is the dependent variable, and a run-out is a right-censored life.

    The table of `read_sn_tests` and its columns know their measure and ratio, also after
    filtering, sorting or grouping. The defaults hold only where the data do not say.

    Parameters
    ----------
    stress : array_like or pandas.DataFrame
        The stress of each test in MPa, or a whole table with the columns `stress`, `cycles` and
        optionally `runout` and `ratio`.
    cycles : array_like, optional
        The cycles that each test ran for. Left out if `stress` is a table.
    runout : array_like of bool, optional
        True for a test that was stopped unbroken, which says only that its life is longer.
    model : {"power", "semi-log", "knee", "random-limit"}
        The form of the curve. The first three have log-normal lives with a constant scatter.

        - "power": Basquin's law, as a `PowerLaw`.
        - "semi-log": a straight line of stress against log life, as a `SemiLog`.
        - "knee": a power law with two slopes, as a `Knee`.
        - "random-limit": each specimen has its own fatigue limit, as a `RandomFatigueLimit`.
    measure : {"amplitude", "range", "maximum", "peak"}
        What `stress` is. By default what the file said, or else the amplitude.
    ratio : float
        Minimum over maximum stress. By default what the file said, or else −1.
    second_slope : float or {"haibach", "cut-off", "elementary"}, optional
        The slope below a knee, by default "haibach". See `Knee` for the names.
    knee_stress, knee_life : float, optional
        The place of a knee, in MPa or in cycles. Without either, the tests place it.
    slope : float, optional
        k of N ∝ stress^−k, held fixed, such as 3 for a welded joint. Only for the power law.
        The intervals and design curves take it as exact, and tests at one stress are enough.
    zone : {"all", "finite-life"}
        The tests to fit:

        - "all": every test.
        - "finite-life": only the tests above the highest stress with a run-out. The long lives near
          a fatigue limit then do not flatten the slope.

    Returns
    -------
    SNFit
        The median curve, with its intervals and design curves.

    Raises
    ------
    ValueError
        If the tests are at several ratios, if `measure` or `ratio` contradicts their file, or if
        they give no curve.

    Warns
    -----
    AssumptionWarning
        If a table leaves its measure or ratio open, if stresses were changed after reading, or
        if a file's run-outs are not passed on.

    See Also
    --------
    fatiguelib.materials.Material.from_tests : Fit every stress ratio of a table at once.
    fit_staircase : Estimate a fatigue strength from a staircase series.

    Examples
    --------
    >>> from fatiguelib.strength import fit_sn
    >>> fit = fit_sn([300, 300, 200, 200, 150], [9e3, 2e4, 1e5, 3e5, 1e6], [0, 0, 0, 0, 1])
    >>> fit.summary
    '4 failures, 1 run-out'
    >>> round(fit.life(250), -3)
    44000.0

    >>> from fatiguelib.strength import fit_sn
    >>> from fatiguelib.files import bundled_path, read_sn_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> fit_sn(tests).curve.measure
    'amplitude'
    """
    one_of("model", model, SN_MODELS)
    tests = specimens_of(stress, cycles, runout, measure, ratio)
    notes = []
    if one_of("zone", zone, ("all", "finite-life")) == "finite-life":
        total, tests = tests.stress.size, tests.finite_life_zone()
        notes.append(f"The finite-life zone has {tests.stress.size} of the {total} tests.")
    if slope is not None:
        slope = float(positive("slope", number("slope", slope)))
        if model != "power":
            raise ValueError(f"slope applies only to model='power', but model is {model!r}")
    if model == "knee":
        estimate = _fit_knee(tests, second_slope, knee_stress, knee_life)
    else:
        for_knee = {
            "second_slope": second_slope,
            "knee_stress": knee_stress,
            "knee_life": knee_life,
        }
        for name, value in for_knee.items():
            if value is not None:
                raise ValueError(f"{name} applies only to model='knee', but model is {model!r}")
        if slope is None:
            estimate = _WITHOUT_OPTIONS[model](tests)
        else:
            estimate = FixedSlopeEstimate(tests, slope)
            notes.append(_note_on_slope(tests, slope))
    return SNFit(
        model=model,
        curve=estimate.curve,
        log_likelihood=estimate.log_likelihood,
        aic=2 * estimate.parameters - 2 * estimate.log_likelihood,
        notes=(*estimate.notes, *notes),
        stress=tests.stress,
        cycles=tests.cycles,
        runout=tests.runout,
        _estimate=estimate,
    )


def _note_on_slope(tests: Specimens, slope: float) -> str:
    held = f"The slope is held at {slope:g}."
    try:
        free = PowerEstimate(tests).curve
    except ValueError:
        return held
    return f"{held} The tests by themselves give {free.slope:.3g}."


def _fit_knee(
    tests: Specimens, second_slope: SecondSlope | None, stress: float | None, life: float | None
) -> Estimate:
    if stress is not None and life is not None:
        raise ValueError("give knee_stress or knee_life, not both: the tests decide the other")
    if stress is not None:
        stress = float(positive("knee_stress", number("knee_stress", stress)))
    if life is not None:
        life = float(positive("knee_life", number("knee_life", life)))
    if second_slope == "elementary":
        return ElementaryEstimate(tests, stress, life)
    return KneeEstimate(tests, "haibach" if second_slope is None else second_slope, stress, life)
