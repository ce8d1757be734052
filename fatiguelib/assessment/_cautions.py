"""Cautions that put a number on a choice by which a life may come out too long."""

import math
from dataclasses import replace

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.statement import about
from fatiguelib.assessment._assessment import NOTABLE_SHARE, Assessment
from fatiguelib.damage import Miner
from fatiguelib.loading import Cycles
from fatiguelib.strength import Knee, RandomFatigueLimit, allow_extrapolation

_NOTABLE_CREDIT = 1.5  # as a factor on life
_NOTABLE_MISFIT = 3  # as a factor on life; a rule for the mean stress is seldom closer
_NOTABLE_GATED_SHARE = 0.05  # of the damage
_WIDE_MARGIN = 30  # of the median life over the design life


def of_the_case(case: Assessment) -> list[str]:
    with allow_extrapolation():
        return [*_gate(case), *_untested_means(case), *_unused_curves(case), *_fatigue_limit(case)]


def _damage(case: Assessment, cycles: Cycles) -> Floats:
    return replace(case, cycles=cycles).levels.fraction


def _gate(case: Assessment) -> list[str]:
    """The dropped cycles are gone, so each is taken as large as the gate, at the worst mean."""
    origin = case.cycles.counted_from
    if not origin.gated:
        return []
    gate = f"The gate of {origin.gate:.4g} MPa"
    if not len(case.cycles):
        return [f"{gate} dropped every cycle, so this is no life: lower the gate."]
    means = [case.cycles.mean.min(), case.cycles.mean.max()]
    lost = _damage(case, Cycles(origin.gate, means, origin.gated)).max()
    kept = case.levels.fraction.sum()
    if lost <= _NOTABLE_GATED_SHARE * kept:
        return []
    return [
        f"{gate} dropped {origin.gated:,.0f} cycles of a pass, which may do up to "
        f"{lost / (lost + kept):.0%} of the damage. Lower the gate to see."
    ]


def _untested_means(case: Assessment) -> list[str]:
    """What the life owes to means that are lower than those of any test."""
    cycles = case.cycles
    lowest = min(case.material.curves, key=lambda curve: curve.mean_per_amplitude)
    tested_mean = lowest.mean_per_amplitude * cycles.amplitude
    if not np.any(cycles.mean < tested_mean):
        return []
    raised = Cycles(cycles.range, np.maximum(cycles.mean, tested_mean), cycles.count)
    with_credit = case.levels.fraction.sum()
    without = np.maximum(_damage(case, raised), case.levels.fraction).sum()
    if without <= _NOTABLE_CREDIT * with_credit:
        return []
    gain = f"{about(without / with_credit)} times as long" if with_credit else "infinite"
    return [
        f"The diagram gives credit for means lower than at R = {lowest.ratio:g}, which "
        f"makes the life {gain}. A weld, or a part with residual tension, earns no such credit: "
        "for it, choose the diagram none."
    ]


def _unused_curves(case: Assessment) -> list[str]:
    """A diagram of one curve may contradict the tests at the other ratios."""
    used = getattr(case.diagram, "curve", None)
    if used is None:
        return []
    found = []
    for curve in case.material.curves:
        if curve.ratio == used.ratio or curve.tested is None:
            continue
        life = math.sqrt(math.prod(curve.tested))
        overrated = float(case.diagram.life(curve.amplitude(life), curve.mean(life))) / life
        if overrated < _NOTABLE_MISFIT:
            continue
        given = f"{about(overrated)} times its life" if overrated < math.inf else "no damage"
        found.append(
            f"This diagram uses only the curve at R = {used.ratio:g}, and gives a test at "
            f"R = {curve.ratio:g} {given}. With static strengths, the diagram auto uses them all."
        )
    return found


def _fatigue_limit(case: Assessment) -> list[str]:
    if not case.levels.fraction.any():
        return []
    for curve in case.material.curves:
        is_cut_off = isinstance(curve, Knee) and curve.second_slope in ("cut-off", math.inf)
        if not is_cut_off and not isinstance(curve, RandomFatigueLimit):
            continue
        is_spared = np.isinf(case.levels.life) & (case.cycles.range > 0)
        if is_spared.any():
            return [
                "Cycles under the fatigue limit are taken to do no damage, although larger ones "
                "lower that limit in a real part. A knee with the second slope haibach counts them."
            ]
    return []


def of_the_damage_sum(miner: object, rule: str) -> list[str]:
    if not isinstance(miner, Miner) or miner.damage_sum == 1:
        return []
    if rule != "Miner":
        return [f"The damage sum of {miner.damage_sum:g} is Miner's alone, so not in this life."]
    if miner.damage_sum > 1:
        return ["A damage sum above 1 makes the life longer than the S-N curves themselves give."]
    return []


def of_the_design_life(median: float, design: float, survival: float) -> list[str]:
    if survival <= 0.5:
        return [
            f"At a survival of {100 * survival:g}%, half of the specimens or more may fail before "
            "the design life. The survival is the share that outlives it, such as 0.95."
        ]
    if math.isfinite(median) and median > _WIDE_MARGIN * design:
        return [
            f"The median life is over {_WIDE_MARGIN} times the design life: the tests are few, "
            "scattered or far from these stresses, or the design curve lies under a fatigue limit."
        ]
    return []


def of_a_raised_load(case: Assessment, factor: float) -> list[str]:
    """The other cautions are of the load as it is, and not of the one that the factor allows."""
    if not 1 <= factor < math.inf:
        return []
    raised = replace(case, cycles=case.cycles.scaled(factor))
    peak = raised.cycles.peak[raised.cycles.count > 0].max()
    at_factor = f"With the load raised by its factor, the peak is {about(peak)} MPa"
    share = raised.extrapolated_share
    if share >= NOTABLE_SHARE:
        at_factor += f", and {share:.0%} of the damage is from lives outside the tested range"
    return [
        f"{at_factor}.",
        "The factor on the load leaves no margin for the damage rule. Of a laminate's tests under "
        "varying load, about one in five failed before the 95/95 life by Miner's rule.",
    ]
