"""Fitting a rule's free parameter to block tests, where they clearly call for it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, number, require
from fatiguelib.damage._block_tests import block_tests
from fatiguelib.damage._calibration import Calibration, warn
from fatiguelib.damage._evidence import PUBLISHED, left_out_choices, weigh
from fatiguelib.damage._rule import Rule
from fatiguelib.damage.selection import KINDS, candidates_for, log_errors
from fatiguelib.loading import Cycles

if TYPE_CHECKING:
    from fatiguelib.strength import Diagram

_TOO_LONG = 2.0  # the mean factor on the tests' lives from which a calibration is called unsafe


def calibrate(
    rule: Callable[[float], Rule],
    programmes: Sequence[Cycles],
    lives: ArrayLike,
    diagram: Diagram,
    *,
    candidates: ArrayLike | None = None,
    published: float | None = None,
    groups: Sequence[Hashable] | ArrayLike | None = None,
    until_failure: ArrayLike = False,
    survivors_only: ArrayLike = False,
    scatter: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Calibration:
    """Calibrate the parameter of a damage rule on block tests, with cross-validation.

    The published parameter is kept unless the tests clearly prefer another. Each group of tests is
    predicted by a least-squares fit, in log life, to the other groups. The fit to all the tests is
    used only if those predictions beat the published parameter with `confidence`.

    Tension, reversed loading and compression are calibrated separately, since a laminate fails
    differently under each. A `CalibrationWarning` is given if the best fit lies at an edge of the
    candidates, or if the parameter predicts more than twice the measured lives on average.

    Parameters
    ----------
    rule : callable
        `MansonHalford`, `ResidualStrength` or `Miner`, or any function from a number to a rule.
    programmes : sequence of Cycles
        The blocks, in MPa, that each test repeated until it failed.
    lives : array_like
        The cycles that each test lasted in all.
    diagram : Diagram
        From constant-amplitude tests of the same material.
    candidates : array_like, optional
        The parameters to try beside the published one. Needed for a rule other than those named.
    published : float, optional
        The parameter to keep. It is 0.4, 1 and 1 for the rules named. Any other rule has none
        unless it is given here, and then gets its least-squares fit.
    groups : sequence, optional
        A label for each test. Tests that may err together, such as those of one plate or one pair
        of stresses, get the same one, and are left out together. By default, each programme is a
        group. With one group, the published parameter stays.
    until_failure : bool or array_like of bool
        Whether the blocks ran once, and the last until failure: for all tests or for each.
        That block's count is then not used.
    survivors_only : bool or array_like of bool
        Whether specimens that failed in the first block are missing from the list. The rest are
        stronger than the median, and are compared with the life that such survivors should reach.
    scatter : float or array_like, optional
        The standard deviation of log10 N at constant amplitude, which `survivors_only` needs.
    confidence : float
        The confidence, below 1, that the fit predicts left-out tests better. At 0.5 any gain is
        enough. At 0 the least-squares fit is always taken.

    Returns
    -------
    Calibration
        The parameter of each kind, the evidence for it, and a prediction of each test.

    Examples
    --------
    Invented tests, of a high block and then a low one until failure:

    >>> from fatiguelib.damage import MansonHalford, calibrate
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> diagram = Goodman(PowerLaw(800, -0.1, "maximum", 0), StaticStrength(600, 400))
    >>> high, low = Cycles.from_extremes(400, 0, [200, 400, 600, 800]), Cycles.from_extremes(200, 0)
    >>> programmes = [Cycles.concatenate([high[test], low]) for test in range(4)]
    >>> lives = [30_000, 12_000, 10_000, 4_500]
    >>> calibrate(MansonHalford, programmes, lives, diagram, until_failure=True).parameters
    {'tension': 0.6}
    >>> lives = [300_000, 8_000, 90_000, 4_000]  # wide scatter keeps the published exponent
    >>> found = calibrate(MansonHalford, programmes, lives, diagram, until_failure=True)
    >>> found.parameters, found.best_fit
    ({'tension': 0.4}, {'tension': 0.45})
    """
    tried = _parameters_to_try(rule, candidates, published)
    required = number("confidence", confidence)
    require("confidence", required, 0 <= required < 1, "from 0 to below 1, such as 0.95 for 95%")
    is_published = published is not None or candidates_for(rule).size > 0
    if not is_published:  # there is nothing to keep, and the first candidate only breaks ties
        required = 0.0
    tests = block_tests(programmes, lives, diagram, groups, until_failure, survivors_only, scatter)
    expected = np.array([tests.expected_cycles(rule(value)) for value in tried])
    _require_damage(expected)
    errors = log_errors(expected, tests.measured)

    kinds = tests.kinds
    parameters, counts, best_fit, sureness, patterns, cautions = {}, {}, {}, {}, {}, []
    best, chosen = np.empty_like(tests.group), np.empty_like(tests.group)
    for kind in KINDS:
        alike = kinds == kind
        if not alike.any():
            continue
        own_errors, own_groups = errors[:, alike], tests.group[alike]
        evidence = weigh(own_errors, own_groups)
        best[alike], chosen[alike] = left_out_choices(own_errors, own_groups, required)
        choice = evidence.choice(required)
        parameters[kind] = float(tried[choice])
        best_fit[kind] = float(tried[evidence.best])
        sureness[kind] = evidence.confidence if is_published else math.nan
        counts[kind] = int(alike.sum())
        patterns[kind] = [each.pattern for each in tests.programmes if each.kind == kind]
        is_fitted = evidence.best != PUBLISHED or not is_published
        if is_fitted and best_fit[kind] in (tried.min(), tried.max()):
            cautions.append(_at_edge(kind, best_fit[kind], parameters[kind], tried))
        too_long = 10 ** own_errors[choice].mean()
        if too_long > _TOO_LONG:
            cautions.append(_unsafe(kind, too_long, parameters[kind]))
    for caution in cautions:
        warn(caution)

    each_test = np.arange(len(kinds))
    has_other_groups = tests.group.max() > 0
    as_published = expected[PUBLISHED] if is_published else np.full(len(kinds), math.nan)
    return Calibration(
        parameters=parameters,
        tests=counts,
        rms=_rms(errors[chosen, each_test]) if has_other_groups else math.nan,
        published=float(tried[PUBLISHED]) if is_published else math.nan,
        published_rms=_rms(errors[PUBLISHED]) if is_published else math.nan,
        best_fit=best_fit,
        confidence=sureness,
        cautions=tuple(cautions),
        _make=rule,
        _diagram=diagram,
        _patterns=patterns,
        _predictions={
            "group": tests.labels,
            "kind": kinds,
            "measured": tests.measured.copy(),
            "published": as_published,
            "best_fit": expected[best, each_test],
            "predicted": expected[chosen, each_test],
        },
    )


def _parameters_to_try(
    rule: Callable[[float], Rule], candidates: ArrayLike | None, published: float | None
) -> Floats:
    """The published parameter, if there is one, and then the others."""
    if not callable(rule):
        raise ValueError(f"rule must be a class such as MansonHalford, but is {rule!r}")
    usual = candidates_for(rule)
    tried = finite("candidates", usual if candidates is None else candidates)
    if tried.ndim != 1 or not tried.size:
        raise ValueError("candidates must list the values of this rule's parameter to try")
    if published is None:
        published = usual[0] if usual.size else tried[0]
    first = finite("published", number("published", published))
    return np.append(first, tried[tried != first])


def _require_damage(expected: Floats) -> None:
    endless = np.isinf(expected).all(axis=0)
    if endless.any():
        raise ValueError(
            f"the programme at position {endless.argmax()} does no damage by this diagram, "
            "although its test failed: use a diagram that covers its cycles"
        )


def _at_edge(kind: str, best: float, used: float, tried: Floats) -> str:
    outcome = "It is used" if used == best else f"The published {used:.3g} is kept"
    return (
        f"In {kind} loading, the best fit of {best:.3g} lies at an edge of the values tried, "
        f"{tried.min():.3g} to {tried.max():.3g}. {outcome}, but the rule may not describe these "
        "tests. Check that the diagram predicts the same material's constant-amplitude lives, and "
        "whether only survivors are listed, before you widen the candidates."
    )


def _unsafe(kind: str, too_long: float, used: float) -> str:
    return (
        f"In {kind} loading, the parameter {used:.3g} predicts {too_long:.1f} times the lives of "
        "these tests on average, which is unsafe. Allow for that factor, or test more programmes: "
        "a fit is taken only when several groups of tests agree on it."
    )


def _rms(errors: Floats) -> float:
    return math.sqrt(np.mean(errors**2))
