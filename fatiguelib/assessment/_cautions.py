"""Cautions that put a number on a choice by which a life may come out too long."""

import math
from dataclasses import replace

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.stress import ratio_in_words
from fatiguelib._presentation.statement import about, fatal, serious
from fatiguelib.assessment._assessment import NOTABLE_SHARE, Assessment
from fatiguelib.assessment._lower_load import of_a_lower_load
from fatiguelib.assessment._omitted_cycles import of_omitted_cycles
from fatiguelib.assessment._other_diagrams import of_other_diagrams
from fatiguelib.damage import Miner
from fatiguelib.loading import Cycles
from fatiguelib.materials import Material
from fatiguelib.strength import Knee, RandomFatigueLimit, allow_extrapolation

_NOTABLE_CREDIT = 1.5  # as a factor on life
_NOTABLE_MISFIT = 3  # as a factor on life; a rule for the mean stress is seldom closer
_WIDE_MARGIN = 30  # of the median life over the design life


def of_the_case(case: Assessment) -> list[str]:
    with allow_extrapolation():
        found = [*_untested_means(case), *_unused_curves(case), *_fatigue_limit(case)]
        found += of_a_lower_load(case, "median")
        return [*of_omitted_cycles(case), *map(serious, found), *of_other_diagrams(case)]


def _damage(case: Assessment, cycles: Cycles) -> Floats:
    return replace(case, cycles=cycles).levels.fraction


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
        f"No test had a lower mean stress than those at R = {ratio_in_words(lowest.ratio)}. The "
        f"diagram gives credit for lower means, which makes the life {gain}. A weld, or a part "
        'with residual tension, earns no such credit. For such a part, choose the diagram "none".'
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
            f"This diagram uses only the curve at R = {ratio_in_words(used.ratio)}, and gives a "
            f"test at R = {ratio_in_words(curve.ratio)} {given}. The piecewise-linear diagram "
            "uses every curve, and needs the static strengths."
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
                "lower that limit in a real part. A curve with Haibach's second slope "
                "counts their damage."
            ]
    return []


def of_the_damage_sum(miner: object) -> list[str]:
    if not isinstance(miner, Miner) or miner.damage_sum <= 1:
        return []
    return [serious("A damage sum above 1 makes Miner's life longer than the S-N curves give.")]


def of_no_design_life(material: Material, confidence: float | None, refusal: Exception) -> str:
    reason = f"{refusal}."
    if any(curve.scatter is None for curve in material.curves):
        reason = "the S-N curves have no scatter. Give their scatter, or fit them to tests."
    elif confidence is not None and not material.resamples:
        reason = (
            "the uncertainty of the S-N curves is unknown. Fit them to tests, or set the "
            "confidence to none to take the curves and their scatter as exactly known."
        )
    return serious(f"There is no design life, because {reason}")


def of_the_design_life(
    case: Assessment, design: Assessment, median_life: float, design_life: float, survival: float
) -> list[str]:
    found = []
    if survival <= 0.5:
        found.append(
            f"At a survival of {100 * survival:g}%, half of the specimens or more may fail before "
            "the design life, which is never given as longer than the median life. The survival "
            "is the share of specimens that outlive the design life, such as 0.95."
        )
    if case._breaking_peak:
        return list(map(serious, found))
    if design._breaking_peak:
        broken = fatal("On the design curves, the largest cycle breaks the material at once.")
        return [broken, *map(serious, found)]
    found += of_a_lower_load(design, "design")
    if design_life < 1:
        found.append(
            "The design life ends within the first pass, so it depends on the order of the cycles."
        )
    if math.isfinite(median_life) and median_life > _WIDE_MARGIN * design_life:
        found.append(
            f"The median life is over {_WIDE_MARGIN} times the design life. The tests are few, "
            "scattered or far from these stresses, or the design curve lies under a fatigue limit."
        )
    return list(map(serious, found))


def of_a_raised_load(case: Assessment, factor: float) -> list[str]:
    """The other cautions are of the load as it is, and not of the one that the factor allows."""
    if not 1 <= factor < math.inf:
        return []
    raised = replace(case, cycles=case.cycles.scaled(factor))
    at_factor = f"With the load raised by its factor, the peak is {about(raised._highest_peak)} MPa"
    if raised.extrapolated_share >= NOTABLE_SHARE:
        at_factor += f", and {raised._extrapolation_in_words()}"
    return [f"{at_factor}. The factor leaves no margin for the damage rule."]
