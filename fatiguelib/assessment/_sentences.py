"""The words of an assessment: its answer, what was read and what was assumed."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from fatiguelib._presentation.statement import about
from fatiguelib.assessment._assessment import Assessment
from fatiguelib.damage import Miner, Rule
from fatiguelib.loading import Cycles
from fatiguelib.materials import Material, described
from fatiguelib.metals import CrackCurve, WeldClass
from fatiguelib.strength import Knee, RandomFatigueLimit, StaticStrength

DESIGN_LIFE = (
    "The design life allows for the scatter of the tests and for their number. It has no margin "
    "for the damage rule, the mean-stress rule, the loads, or a part that differs from the "
    "specimens. In tests of a laminate under varying load, fewer specimens outlasted it than its "
    "survival says: the manual's page on validation has the shares."
)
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
    return f"R = {ratio:g}" if mean is None else f"a mean of {mean:g} MPa"


def rule_in_words(name: str, rule: Rule) -> str:
    if isinstance(rule, Miner) and name == "Miner" and rule.damage_sum != 1:
        return f"the Miner rule with a damage sum of {rule.damage_sum:g}"
    return f"the {name} rule"


def life(lives: Lives, rule: str, survival: float, confidence: float | None) -> str:
    median = f"median life is {lives.in_words(lives.median)}"
    if math.isnan(lives.design):
        return f"By {rule}, the {median}. Half of all specimens would fail sooner."
    design = f"design life is {lives.in_words(lives.design)}"
    return f"By {rule}, the {design} at {basis(survival, confidence)}, and the {median}."


def life_of_a_weld(lives: Lives, rule: str) -> str:
    design = f"design life of the weld class is {lives.in_words(lives.design)}"
    return f"By {rule}, the {design}, before the standard's partial safety factors."


def requirement(lives: Lives, passes: float, factor: float, median_factor: float) -> str:
    which = "design life"
    if math.isnan(factor):
        which, factor = "median life", median_factor
    required = f"the required {lives.in_words(passes)}"
    if math.isinf(factor):
        return f"This diagram finds no damage at any load factor, so it cannot judge {required}."
    # Rounded down, so that the printed factor meets the requirement too.
    digit = 10 ** (math.floor(math.log10(factor or 1)) - 2)
    shown = f"{math.floor(factor / digit) * digit:.3g}"
    if factor >= 1:
        return f"The {which} meets {required}: the whole load may be multiplied by up to {shown}."
    remedy = f"the whole load must be multiplied by {shown} or less"
    return f"The {which} falls short of {required}: {remedy}."


def disagreement(passes: Mapping[str, float], rule: str) -> list[str]:
    shortest = min(passes, key=passes.__getitem__)
    if passes[shortest] * _NOTABLE_DISAGREEMENT >= passes[rule]:
        return []
    share = 100 * passes[shortest] / passes[rule]
    return [f"The {shortest} rule gives only {share:.2g}% of this median life."]


def cautions_on_cycles(cycles: Cycles) -> list[str]:
    origin = cycles.counted_from
    found = []
    for echo in origin.echoes:
        found += [f"{echo['file']}: {warning}" for warning in echo["warnings"]]
        if echo["unit"] is None and not origin.is_converted:
            found.append(f"{echo['file']} states no unit, so its values are taken as MPa.")
        elif echo["unit"] not in (None, "MPa"):
            found.append(
                f"{echo['file']} is in {echo['unit']}. Its values were changed after reading, and "
                "are taken to be MPa now."
            )
    if "drop" in origin.residues:
        found.append("The residue was dropped, which leaves out the history's largest ranges.")
    return found


def inputs(material: Material, cycles: Cycles, pass_hours: float | None) -> list[str]:
    lines = material.source.splitlines()
    own_words = [line for line in lines if not line.endswith(tuple(material.cautions))]
    ratios = ", ".join(f"{curve.ratio:g}" for curve in material.curves)
    found = [" ".join([f"Material: {material.name}, with S-N curves at R = {ratios}.", *own_words])]
    found += strengths(material.strength)
    found += [reading(echo) for echo in cycles.counted_from.echoes]
    acting = cycles[cycles.count > 0]
    one_pass = f"One pass has {acting.count.sum():,.10g} cycles"
    if len(acting):
        one_pass += f", between {acting.minimum.min():.4g} and {acting.maximum.max():.4g} MPa"
    if pass_hours is not None:
        one_pass += f", and lasts {_duration(pass_hours)}"
    return [*found, f"{one_pass}."]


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


def damage_rule(name: str, rule: Rule) -> str:
    if isinstance(rule, Miner) and name == "Miner":
        return (
            f"Damage adds up by Miner's rule, whatever the order, and the part fails at a sum of "
            f"{rule.damage_sum:g}."
        )
    return f"Damage adds up by the {name} rule, through the passes in their order until failure."
