"""Cautions about the arguments of an assessment that had no effect on its life."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fatiguelib._base.stress import ratio_in_words
from fatiguelib._presentation.statement import serious
from fatiguelib.damage import Miner, Rule
from fatiguelib.materials import Material, constants_left_out

USUAL_SURVIVAL = USUAL_CONFIDENCE = 0.95
_CONSTANTS = {
    "gamma": "Walker's exponent gamma",
    "yield_strength": "The yield strength",
    "fracture_strength": "The fracture strength",
    "compressive_mean": "The choice for a compressive mean stress",
    "interaction": "Cuntze's interaction exponent",
    "tail": "The tail of Cuntze's decay function",
    "lives": "The list of lives for Harris's fit",
    "ratio": "The choice of one S-N curve by its stress ratio",
}


def of_constants(material: Material, kind: str, constants: Mapping[str, object]) -> list[str]:
    found: list[str] = []
    for name, takers in constants_left_out(material, kind, constants).items():
        what = _CONSTANTS.get(name, f"The constant {name}")
        if isinstance(value := constants[name], int | float):
            what += f", {ratio_in_words(value)},"
        choices = " or ".join(f'"{taker}"' for taker in takers)
        text = f"{what} was not used, because this diagram does not take it."
        found.append(serious(f"{text} To use it, choose the diagram {choices}."))
    return found


def of_the_damage_sum(
    damage_sum: float, given: Mapping[str, Rule | str] | None, used: Rule, leaders: Sequence[str]
) -> list[str]:
    """`used` is Miner's rule as it was run, and `leaders` gave the headline's lives."""
    found: list[str] = []
    own = (given or {}).get(Miner.name)
    if damage_sum != 1 and isinstance(own, Rule) and own not in (Miner(), used):
        replaced = f"The damage sum of {damage_sum:g} replaces the Miner rule that was given"
        found.append(serious(f"{replaced} among the rules, so that rule was not used."))
    total = getattr(used, "damage_sum", 1)
    if total != 1 and (others := [name for name in leaders if name != Miner.name]):
        applies = f"The damage sum of {total:g} applies only to Miner's rule"
        found.append(serious(f"{applies}, so it is not in this life by the {others[0]} rule."))
    return found


def of_rules(rules: Mapping[str, object] | None) -> list[str]:
    """A text in a rule's place is a note from `every_rule`. Anything else is a mistake."""
    found: list[str] = []
    for name, rule in (rules or {}).items():
        if not isinstance(rule, Rule | str):
            text = f'The rule "{name}" was not used, because it is not a damage rule.'
            found.append(serious(f"{text} Give a rule with its brackets, as in MansonHalford()."))
    return found


def of_a_weld_class(survival: float, confidence: float | None) -> list[str]:
    if survival == USUAL_SURVIVAL and confidence in (USUAL_CONFIDENCE, None):
        return []
    return [
        serious(
            "The survival and the confidence were not used, because the standard fixes those of a "
            "weld class."
        )
    ]
