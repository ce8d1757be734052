"""What the report's templates need to show a paper's claims, which they get as cells of text."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from fatiguelib._presentation import findings, labels
from fatiguelib._presentation.paper_summary import CHANGES, Row

_LEAST_GAP = 1e-4


def _gap(claim: Row) -> str:
    if claim["verdict"] != findings.DIFFERS:
        return ""
    share = findings.gap(claim["printed"], _number(claim["computed"]))
    if share < -1:
        return "other sign"
    return "under 0.01%" if abs(share) < _LEAST_GAP else findings.gap_text(share)


def _number(cell: str) -> float:
    return float(cell) if cell else math.nan


def _by_note(claims: Sequence[Row]) -> dict[str, list[Row]]:
    """The claims under each note, so that a note is given once. Those without one come first."""
    groups: dict[str, list[Row]] = {"": []}
    for claim in claims:
        groups.setdefault(claim["note"], []).append(claim)
    return groups


FILTERS: dict[str, Callable[..., Any]] = {
    "cell": _number,
    "gap": _gap,
    "by_note": _by_note,
    "label": labels.of_claim,
    "rests_on": lambda claim: findings.rests_on(claim["basis"], claim["caveat"]),
    "target": findings.target_text,
    # claims.csv guards text against spreadsheets with an apostrophe.
    "unquoted": lambda text: text.removeprefix("'"),
}
WORDS: dict[str, Any] = {"LABELS": labels.MEANINGS, "CHANGES": CHANGES}
