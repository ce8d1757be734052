"""A material's tolerance curves, from the resamples of its median curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from fatiguelib._base.arrays import Floats, fraction
from fatiguelib._base.stress import ratio_in_words
from fatiguelib.strength import SNCurve, Tabulated

_LIVES = 10 ** (np.arange(-30, 201) / 10)  # at which a tolerance curve is tabulated
_NO_STRESS = 1e-9  # of the stress before it; stands for the zero at which a semi-log curve ends
_ROUNDING = 1e-9


def tolerance_curves(
    curves: Sequence[SNCurve],
    resamples: Sequence[Sequence[SNCurve]],
    survival: float,
    confidence: float | None,
) -> list[SNCurve]:
    failed = 1 - fraction("survival", survival)
    if confidence is not None:
        confidence = fraction("confidence", confidence)
    # This comes first, as no other confidence would mend a curve that lacks its scatter.
    quantiles = [curve.quantile(failed) for curve in curves]
    if confidence is None:
        return quantiles
    _require_resamples(resamples, confidence)
    bounds = []
    for curve, draws in zip(curves, resamples, strict=True):
        bounds.append(_bound(curve, draws, failed, confidence))
    return bounds


def _require_resamples(resamples: Sequence[Sequence[SNCurve]], confidence: float) -> None:
    if not resamples:
        raise ValueError(
            "a confidence needs the uncertainty of the curves, and this material has no resamples: "
            "make it from tests with Material.from_tests, or give confidence=None to take its "
            "curves and their scatter as exactly known"
        )
    # The lowest of n draws lies above the truth with a chance of 1/(n + 1).
    needed = math.ceil(1 / min(confidence, 1 - confidence) - 1 - _ROUNDING)
    if len(resamples[0]) < needed:
        raise ValueError(
            f"a confidence of {confidence:g} needs at least {needed} resamples, but this material "
            f"has {len(resamples[0])}: fit it again with more samples"
        )


def _bound(curve: SNCurve, draws: Sequence[SNCurve], failed: float, confidence: float) -> SNCurve:
    """At each life, the stress that the share `confidence` of the draws' quantiles exceed."""
    strengths = [_strengths(draw, failed) for draw in draws]
    with np.errstate(invalid="ignore"):  # a flat draw has an infinite stress at short lives
        stresses = np.quantile(strengths, 1 - confidence, axis=0, method="weibull")
    if failed <= 0.5 <= confidence:  # far from the tests, the draws may lean above the fit
        stresses = np.minimum(stresses, curve.unchecked_stress(_LIVES))
    is_finite = np.isfinite(stresses)
    stresses, lives = np.minimum.accumulate(stresses[is_finite]), _LIVES[is_finite]
    above_zero = np.count_nonzero(stresses > 0)
    if not above_zero:
        raise ValueError(
            f"the tests at R = {ratio_in_words(curve.ratio)} are too few or too scattered for a "
            "tolerance curve: add tests, or lower the survival or the confidence"
        )
    if above_zero < len(stresses):
        stresses[above_zero] = _NO_STRESS * stresses[above_zero - 1]
    end = above_zero + 1
    bound = Tabulated(stresses[:end], lives[:end], curve.measure, curve.ratio)
    return _tested_like(curve, bound)


def _strengths(draw: SNCurve, failed: float) -> Floats:
    try:
        if type(draw).quantile is SNCurve.quantile and draw.scatter is not None:
            # The same stresses, without the cost of making a thousand curves.
            factor = 10 ** (-NormalDist().inv_cdf(failed) * draw.scatter)
            with np.errstate(over="ignore"):
                return draw.unchecked_stress(_LIVES * factor)
        return draw.quantile(failed).unchecked_stress(_LIVES)
    except (ValueError, OverflowError):  # so steep and scattered that its constants underflow
        return np.zeros(_LIVES.shape)


def _tested_like(curve: SNCurve, bound: Tabulated) -> SNCurve:
    """The bound, counted as tested over the same stresses as the curve."""
    if curve.tested is None:
        return bound
    shortest, longest = curve.tested
    at_highest = float(bound.unchecked_life(curve.unchecked_stress(np.array(shortest))))
    if 0 < at_highest < shortest:
        shortest = at_highest
    return replace(bound, tested=(shortest, longest))
