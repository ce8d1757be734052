"""The answer of the template fit_tests for a staircase series."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from fatiguelib._presentation.statement import Statement, about
from fatiguelib.assessment import _sentences as say
from fatiguelib.materials import one_mean
from fatiguelib.strength import Staircase

if TYPE_CHECKING:
    import pandas as pd

_WIDE_MARGIN = 4  # deviations between the mean and the design value


def staircase_tests(tests: pd.DataFrame, measure: str, top: float | None = None) -> pd.DataFrame:
    """Select the tests of a staircase series, at one stress ratio or one mean stress.

    Parameters
    ----------
    tests : pandas.DataFrame
        As from `settled`.
    measure : {"amplitude", "range", "maximum", "peak"}
        What their stress is.
    top : float, optional
        The highest stress of the series in MPa, if there are other tests above it.

    Returns
    -------
    pandas.DataFrame
        Those rows of `tests`.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.assessment import staircase_tests
    >>> tests = pd.DataFrame({"stress": [400, 300, 290], "ratio": -1})
    >>> staircase_tests(tests, "amplitude", top=300).stress.tolist()
    [300, 290]
    """
    series = tests if top is None else tests[tests["stress"] <= top]
    if series.empty:
        raise ValueError(f"staircase_top is {top:g} MPa, but every test is at a higher stress")
    if series["ratio"].nunique() > 1 and one_mean(series, measure) is None:
        ratios = ", ".join(f"{ratio:g}" for ratio in series["ratio"].unique())
        raise ValueError(
            f"a staircase is at one stress ratio or one mean stress, but these tests are at "
            f"R = {ratios}: choose its tests with series, staircase_top or leave_out"
        )
    return series


def with_staircase(
    statement: Statement,
    limit: Staircase,
    series: pd.DataFrame,
    measure: str,
    *,
    survival: float = 0.95,
    confidence: float = 0.95,
) -> Statement:
    """Add the fatigue strength of a staircase series to the start of a statement.

    Parameters
    ----------
    statement : Statement
        As from `fit_statement`.
    limit : Staircase
        The fit of the series.
    series : pandas.DataFrame
        As from `staircase_tests`.
    measure : {"amplitude", "range", "maximum", "peak"}
        What their stress is.
    survival, confidence : float
        The probability of survival and the confidence level of the design value.

    Returns
    -------
    Statement
        A copy, with the staircase's sentence, cautions and assumption.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.assessment import Statement, with_staircase
    >>> from fatiguelib.strength import fit_staircase
    >>> series = pd.DataFrame({"stress": [100, 110] * 2, "runout": [True, False] * 2})
    >>> series = series.assign(cycles=[1e7, 2e6] * 2, ratio=-1)
    >>> with_staircase(Statement(""), fit_staircase(series), series, "range").answer[:34]
    'By the staircase, the stress range'
    """
    design = limit.design_strength(survival=survival, confidence=confidence)
    stopped = series["cycles"][series["runout"]]
    where = say.level(series["ratio"].iloc[0], one_mean(series, measure))
    value = f"is {about(design)} MPa" if design else "cannot be told"
    sentence = (
        f"By the staircase, the {say.measure(measure)} that is borne for {about(stopped.min())} "
        f"cycles at {where} is {about(limit.mean)} MPa on average, and its design value at "
        f"{say.basis(survival, confidence)} {value}."
    )
    cautions = list(limit.notes)
    if design < limit.mean - _WIDE_MARGIN * limit.deviation:
        cautions.append(
            f"The staircase's {len(series)} tests cannot rule out a much wider scatter than the "
            f"{about(limit.deviation)} MPa that they show. More tests would raise its design value."
        )
    cautions.append("With small steps, a staircase's design value is less sure than it states.")
    if stopped.max() > 2 * stopped.min():
        cautions.append(
            f"The run-outs were stopped at {about(stopped.min())} to {about(stopped.max())} "
            "cycles, but a staircase needs one life."
        )
    assumed = [*statement.assumed, "The staircase's strengths scatter normally between specimens."]
    answer = f"{sentence} {statement.answer}"
    return replace(statement.cautioning(*cautions), answer=answer, assumed=assumed)
