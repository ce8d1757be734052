"""The words of an assessment: its answer, what was read and what was assumed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fatiguelib._base.stress import ratio_in_words
from fatiguelib._presentation.statement import about, serious
from fatiguelib.assessment._assessment import Assessment
from fatiguelib.damage import Miner, Rule
from fatiguelib.loading import Cycles
from fatiguelib.materials import Material, described
from fatiguelib.metals import CrackCurve, WeldClass
from fatiguelib.strength import Knee, RandomFatigueLimit, StaticStrength

DESIGN_LIFE = (
    "The design life allows for the scatter of the tests and for their number. It has no margin "
    "for the damage rule, the mean-stress rule, the loads, or a part that differs from the "
    "specimens. Half of all specimens fail before the median life."
)
# tests/validation/test_database.py ties these numbers to the study in docs/validation.md.
SHARE_THAT_OUTLASTED = (
    "Keep a further margin: in 522 tests of one glass/polyester laminate, only 89% of the "
    "specimens outlasted the default design life for 95% survival (79% with Miner's rule alone)."
)
PASS = "A pass is the whole loading applied once. Passes repeat until the part fails."
RESIDUES = {
    "repeat": "The history repeats, so its unclosed cycles close across the join.",
    "half": "The history's unclosed cycles count as half cycles in every pass.",
    "drop": "The history's unclosed cycles are dropped.",
}
_MEASURES = {"peak": "absolute peak stress", "maximum": "maximum stress"}
_NOTABLE_DISAGREEMENT = 2  # as a factor on life


class Lives(NamedTuple):
    """The median and the design life in passes, and how long a pass lasts."""

    median: float
    design: float
    pass_hours: float | None

    def in_words(self, passes: float) -> str:
        if math.isinf(passes):
            return "infinite"
        count = f"{about(passes)} {'pass' if about(passes) == '1' else 'passes'}"
        if self.pass_hours is None:
            return count
        return f"{about(passes * self.pass_hours)} hours ({count})"


def basis(survival: float, confidence: float | None) -> str:
    if confidence is None:
        return f"{100 * survival:g}% survival"
    return f"{100 * survival:g}% survival with {100 * confidence:g}% confidence"


def measure(name: str) -> str:
    return _MEASURES.get(name, f"stress {name}")


def level(ratio: float, mean: float | None) -> str:
    return f"R = {ratio_in_words(ratio)}" if mean is None else f"a mean of {mean:g} MPa"


def rule_in_words(name: str, rule: Rule) -> str:
    if isinstance(rule, Miner) and name == "Miner" and rule.damage_sum != 1:
        return f"the Miner rule with a damage sum of {rule.damage_sum:g}"
    return f"the {name} rule"


def life(
    lives: Lives, design_rule: str, median_rule: str, survival: float, confidence: float | None
) -> str:
    median = f"median life is {lives.in_words(lives.median)}"
    if math.isnan(lives.design):
        return f"By {median_rule}, the {median}. Half of all specimens would fail sooner."
    design = f"design life is {lives.in_words(lives.design)} at {basis(survival, confidence)}"
    if design_rule == median_rule:
        return f"By {design_rule}, the {design}, and the {median}."
    return f"By {design_rule}, the {design}. By {median_rule}, the {median}."


def life_of_a_weld(lives: Lives, rule: str) -> str:
    design = f"design life of the weld class is {lives.in_words(lives.design)}"
    return f"By {rule}, the {design}, before the standard's partial safety factors."


BREAKS_AT_ONCE = "The load breaks the material at once, in the first pass, so there is no life."


IF_IN_SECONDS = "This holds only if the clock is in seconds, which its file does not state."


def requirement(lives: Lives, passes: float, factor: float, case: Assessment) -> str:
    """Give the verdict. `factor` and `case` are those of the design life, if there is one."""
    which, life = "design life", lives.design
    if math.isnan(life):
        which, life = "median life", lives.median
    required = f"the required {lives.in_words(passes)}"
    if math.isinf(factor):
        return f"This diagram finds no damage at any load factor, so it cannot judge {required}."
    shown = _rounded_down(factor)
    if factor >= 1:
        return f"The {which} meets {required}: the whole load may be multiplied by up to {shown}."
    remedy = f"the whole load must be multiplied by {shown} or less"
    looks_equal = about(life) == about(passes)
    if lives.pass_hours is not None:
        looks_equal |= about(life * lives.pass_hours) == about(passes * lives.pass_hours)
    if looks_equal and life < passes:
        required += f" by {100 * (1 - life / passes):.2g}%"
    verdict = f"The {which} falls short of {required}: {remedy}."
    if life >= passes and not case._breaking_peak:
        verdict += (
            f" Miner's sum is {about(case.levels.fraction.sum())} for each pass, and the life "
            "above is longer than required only because the damaging cycles come late in the pass."
        )
    return verdict


def beyond_the_weld_class(lives: Lives, passes: float, factor: float) -> str:
    return (
        f"The stresses are too high for the weld class, so the weld falls short of the required "
        f"{lives.in_words(passes)}: the whole load must be multiplied by {_rounded_down(factor)} "
        "or less."
    )


def _rounded_down(factor: float) -> str:
    """So that the printed factor meets the requirement too."""
    digit = 10 ** (math.floor(math.log10(factor or 1)) - 2)
    return f"{math.floor(factor / digit) * digit:.3g}"


def disagreement(passes: Mapping[str, float], rule: str, recommended: Sequence[str]) -> list[str]:
    shortest = min(passes, key=passes.__getitem__)
    if passes[shortest] * _NOTABLE_DISAGREEMENT >= passes[rule]:
        return []
    share = about(float(f"{100 * passes[shortest] / passes[rule]:.2g}"))
    text = f"The {shortest} rule gives only {share}% of this median life."
    return [serious(text) if shortest in recommended else text]


def cautions_on_cycles(cycles: Cycles) -> list[str]:
    origin = cycles.counted_from
    found: list[str] = []
    for echo in origin.echoes:
        found += [serious(f"{echo['file']}: {warning}") for warning in echo["warnings"]]
    if "drop" in origin.residues:
        found.append(serious("The unclosed cycles were dropped, and they hold the largest ranges."))
    return found


def inputs(material: Material, cycles: Cycles, pass_hours: float | None) -> list[str]:
    lines = material.source.splitlines()
    own_words = [line for line in lines if not line.endswith(tuple(material.cautions))]
    found = [" ".join([f"Material: {material.name}, with {_curves(material)}.", *own_words])]
    found += strengths(material.strength)
    found += [reading(echo) for echo in cycles.counted_from.echoes]
    acting = cycles[cycles.count > 0]
    one_pass = f"One pass has {acting.count.sum():,.10g} cycles"
    if len(acting):
        one_pass += f", between {acting.minimum.min():.4g} and {acting.maximum.max():.4g} MPa"
    if pass_hours is not None:
        one_pass += f", and lasts {_duration(pass_hours)}"
    return [*found, f"{PASS} {one_pass}."]


def _curves(material: Material) -> str:
    welds = [curve for curve in material.curves if isinstance(curve, WeldClass)]
    if len(welds) == len(material.curves):
        return f"detail category {', '.join(f'{weld.category:g}' for weld in welds)} of EN 1993-1-9"
    return f"S-N curves at R = {', '.join(ratio_in_words(each.ratio) for each in material.curves)}"


def reading(echo: Mapping[str, Any]) -> str:
    columns = "; ".join(f"{role}: {column}" for role, column in echo["columns"].items())
    return " ".join([f"{echo['file']}: {echo['summary']} ({columns}).", *echo["notes"]])


def strengths(strength: StaticStrength | None) -> list[str]:
    if strength is None:
        return []
    both = f"{strength.tension:g} MPa in tension, and {strength.compression:g} MPa in compression"
    return [f"Static strengths: {both}."]


def _duration(hours: float) -> str:
    return f"{about(hours)} h" if hours >= 1 else f"{about(3600 * hours)} s"


def diagram(case: Assessment) -> list[str]:
    found = described(case.diagram)
    with_limit = Knee | RandomFatigueLimit | WeldClass | CrackCurve
    if not any(isinstance(curve, with_limit) for curve in case.material.curves):
        found.append("There is no fatigue limit: each S-N curve goes on beyond its tests.")
    else:
        found.append("The S-N curves flatten at a knee or a fatigue limit.")
    return found


def counting(cycles: Cycles) -> list[str]:
    origin = cycles.counted_from
    found = [RESIDUES[residue] for residue in origin.residues]
    if not found:
        found.append("The cycles are taken as they were given, in their own order.")
    if origin.gate:
        found.append(f"Cycles with a range under {origin.gate:.4g} MPa are dropped.")
    return found


def damage_rules(rules: Mapping[str, Rule]) -> list[str]:
    found = []
    if len(rules) > 1:
        found.append(f"Each life is the shorter of those by the {' and the '.join(rules)} rule.")
    for name, rule in rules.items():
        if isinstance(rule, Miner) and name == "Miner":
            found.append(
                "By Miner's rule, damage adds up whatever the order of the cycles, and the part "
                f"fails at a sum of {rule.damage_sum:g}."
            )
        else:
            found.append(f"By the {name} rule, the damage depends on the order of the cycles.")
    return found
