"""The five labels that a reader sees. Stored files keep the finer `finding`."""

from collections.abc import Mapping
from typing import Any

from fatiguelib._presentation import findings

REPRODUCED = "reproduced"
APPROXIMATE = "approximately reproduced"
NOT_REPRODUCED = "not reproduced"
ERROR = "error in the paper"
NOT_CHECKED = "not checked"

MEANINGS = {
    REPRODUCED: (
        "Our result agrees with the paper, within the paper's rounding. If the paper gives only "
        "words, our result meets a limit that we set for them."
    ),
    APPROXIMATE: (
        "Our result is within 10%, and uses inputs or assumptions of ours. For a conclusion, this "
        "label also means that most of its checks agree, but not all."
    ),
    NOT_REPRODUCED: (
        "Our result differs by more, or misses a limit. It uses inputs or assumptions of ours, so "
        "the fault may be ours."
    ),
    ERROR: "The paper's own numbers and formulas give another result.",
    NOT_CHECKED: (
        "The paper does not give what a check needs. Or a choice of ours decides the result, "
        "such as inputs chosen to match. Or you changed a parameter that the claim depends on."
    ),
}
AGREEING = (REPRODUCED, APPROXIMATE)
_OF_FINDING = {
    findings.HOLDS: REPRODUCED,
    findings.ROUNDING: REPRODUCED,
    findings.CLOSE: APPROXIMATE,
    findings.NOT_RECOVERED: NOT_REPRODUCED,
    findings.SLIP: ERROR,
}


def of_claim(row: Mapping[str, Any]) -> str:
    """A value that was fitted, or that chose our reading, is no evidence when it comes close."""
    if row["basis"] == findings.ARBITRARY:
        return NOT_CHECKED  # agreeing or not, it tests only our own choice
    label = _OF_FINDING.get(row["finding"], NOT_CHECKED)
    if label in AGREEING and findings.is_by_construction(row["basis"], row["caveat"]):
        return NOT_CHECKED
    return label


def of_conclusion(of_claims: list[str]) -> str:
    """The label of a conclusion, from the labels of the claims that bear on it."""
    checked = [label for label in of_claims if label != NOT_CHECKED]
    if not checked:
        return NOT_CHECKED
    if ERROR in checked:
        return ERROR
    if 2 * checked.count(NOT_REPRODUCED) >= len(checked):
        return NOT_REPRODUCED
    return REPRODUCED if set(checked) == {REPRODUCED} else APPROXIMATE
