"""The caution that another constant-life diagram, which suits as well, gives another life."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.statement import Caution, about
from fatiguelib.assessment._assessment import Assessment
from fatiguelib.assessment._bins import MOST_EXACT_ROWS, condensed
from fatiguelib.materials import Material
from fatiguelib.metals import CrackCurve, WeldClass
from fatiguelib.strength import SNCurve

_IN_WORDS = {
    "piecewise-linear": "the piecewise-linear diagram",
    "harris": "Harris's diagram",
    "kawai": "Kawai's diagram",
    "goodman": "Goodman's rule",
    "swt": "Smith, Watson and Topper's rule",
}
_SERIOUS_RATIO = 0.5
_LEAST_DIFFERENCE = 1.05  # as a factor on life; bins blur anything less
_MOST_UNBINNED_ROWS = 20_000
_MOST_DRAWS = 200
_TAIL = 0.025  # on each side of the interval
_LEAST_SHARE = 1e-5  # of the damage, for a cycle to bear on the interval
_NUDGE = 1.01  # a factor on one curve's lives, which shows how much each cycle rests on it


def of_other_diagrams(case: Assessment) -> list[str]:
    """Caution if another diagram gives under half the life, or a life outside the interval."""
    others = _suitable(case.material)
    if not others or case._breaking_peak:
        return []
    own = _life(case)
    sample = _binned(case) if len(case.cycles) > _MOST_UNBINNED_ROWS else case
    correction = own / _life(sample) if math.isfinite(own + _life(sample)) else 1.0
    lives = {}
    for kind in others:
        try:
            other = Assessment(case.material, sample.cycles, kind)
            life = _life(other) * correction
        except ValueError:  # the material lacks the curves for this diagram
            continue
        if life * _LEAST_DIFFERENCE < own or life > own * _LEAST_DIFFERENCE:
            lives[kind] = life
    if not lives:
        return []

    if min(lives.values()) < _SERIOUS_RATIO * own:
        finding = "Another diagram that suits this material gives under half the life."
        return [Caution(f"{finding} {_compared(own, lives)}", "serious")]
    if math.isinf(own) or not case.material.resamples:
        return []
    lower, upper = own * _interval_over_life(sample)
    if all(lower <= life <= upper for life in lives.values()):
        return []
    # The bounds are estimates, so they are not quoted beside those of `Assessment.lives`.
    finding = "The choice of diagram moves the life beyond its 95% confidence interval."
    return [Caution(f"{finding} {_compared(own, lives)}")]


def _suitable(material: Material) -> list[str]:
    """Name the diagrams that need no constant, and use as much of the material as they can."""
    if any(isinstance(curve, WeldClass | CrackCurve) for curve in material.curves):
        return []
    if material.strength is None:
        return ["swt"]
    if len(material.curves) == 1:
        return ["piecewise-linear", "goodman", "swt"]
    return ["piecewise-linear", "harris", "kawai"]


def _life(case: Assessment) -> float:
    damage = float(case.levels.fraction.sum())
    return 1 / damage if damage else math.inf


def _binned(case: Assessment) -> Assessment:
    return replace(case, cycles=condensed(case.cycles, case.levels.fails_at_once))


def _compared(own: float, lives: dict[str, float]) -> str:
    def passes(life: float) -> str:
        return "infinite" if math.isinf(life) else f"{about(life)} passes"

    others = " and ".join(f"{passes(life)} with {_IN_WORDS[kind]}" for kind, life in lives.items())
    return f"By Miner's sum, the median life is {passes(own)} here, but {others}."


def _interval_over_life(case: Assessment) -> Floats:
    """Estimate the interval of `Assessment.lives` by Miner's rule, over the life itself.

    A diagram for each resample would take too long. So each cycle's log life moves with those of
    the resampled curves, in the shares in which it rests on each curve.
    """
    if len(case.cycles) > MOST_EXACT_ROWS:
        case = _binned(case)
    damage = case.levels.fraction
    if not damage.any():
        return np.array([0, math.inf])
    case = replace(case, cycles=case.cycles[damage > _LEAST_SHARE * damage.sum()])
    material, lives, damage = case.material, case.levels.life, case.levels.fraction

    shift = np.zeros((min(len(material.resamples[0]), _MOST_DRAWS), len(lives)))
    for curve, draws in zip(material.curves, material.resamples, strict=True):
        share = _share_of(curve, case)
        if share.any():
            stress = curve.unchecked_stress(lives)
            drawn = np.array([draw.unchecked_life(stress) for draw in draws[:_MOST_DRAWS]])
            shift += share * np.log(np.clip(drawn / lives, 1e-30, 1e30))
    ratios = damage.sum() / (np.exp(-shift) @ damage)
    lower = np.quantile(ratios, _TAIL, method="lower")
    return np.array([lower, np.quantile(ratios, 1 - _TAIL, method="higher")])


def _share_of(curve: SNCurve, case: Assessment) -> Floats:
    """Find how much each cycle's log life grows with that of one curve: 1 if it rests on it."""
    curves = [each._times_life(_NUDGE) if each is curve else each for each in case.material.curves]
    nudged = replace(case, material=replace(case.material, curves=curves, resamples=()))
    share = np.log(nudged.levels.life / case.levels.life) / math.log(_NUDGE)
    return np.clip(share, -2, 2)  # a life may jump at a fatigue limit
