"""The words of the ledger, and the rule that says what a verdict is worth."""

import math

AGREES = "agrees"
DIFFERS = "differs"
UNAVAILABLE = "unavailable"
NOT_JUDGED = "not judged"

HOLDS = "holds"
ROUNDING = "rounding"
SLIP = "slip"
CLOSE = "close"
NOT_RECOVERED = "not recovered"
NO_EVIDENCE = "no evidence"

PRINTED = "printed"
STAND_IN = "stand-in"
CALIBRATED = "calibrated"
ARBITRARY = "arbitrary"
NO_BASIS = "none"
BASES = (PRINTED, STAND_IN, CALIBRATED, ARBITRARY, NO_BASIS)

READING = "reading"
BOUND = "bound"
IDENTITY = "identity"
CHOSE_READING = "chose reading"
INPUT = "input"
CAVEATS = (READING, BOUND, IDENTITY, CHOSE_READING, INPUT)

# Of a run's claims.csv. Release 0.1 ended at `note`.
COLUMNS = (
    *("paper", "id", "where", "quantity", "printed", "computed"),
    *("tolerance", "basis", "verdict", "note"),
    *("finding", "cause", "caveat", "conclusion", "lowest", "highest"),
)
CLOSE_GAP = 0.1
_IN_WORDS = {
    STAND_IN: "inputs that are not the paper's",
    CALIBRATED: "a fit to this same value",
    ARBITRARY: "a choice of ours that decides the result",
    READING: "our interpretation of the text",
    BOUND: "a limit that we set",
    IDENTITY: "a relation that is true by definition",
    CHOSE_READING: "an interpretation chosen to match this value",
}


def is_by_construction(basis: str, caveat: str) -> bool:
    """Whether a claim was bound to come out right, so that its agreement shows nothing."""
    return basis == CALIBRATED or caveat in (IDENTITY, CHOSE_READING)


def is_papers_own(basis: str, caveat: str) -> bool:
    """Whether nothing of ours enters a check, so that a difference would be the paper's."""
    return basis == PRINTED and caveat in ("", IDENTITY, INPUT)


def rests_on(basis: str, caveat: str) -> str:
    """What a check needs besides the paper's own numbers, in words."""
    return ", ".join(_IN_WORDS[word] for word in (basis, caveat) if word in _IN_WORDS)


def target_text(printed: str, caveat: str) -> str:
    """What our value is compared with. A limit of ours must not read as the paper's number."""
    text = printed.replace("..", " to ")
    return f"our limit: {text}" if caveat == BOUND else text


def finding_of(verdict: str, basis: str, caveat: str, gap: float, *, is_rounding: bool) -> str:
    """What a verdict is worth. `is_rounding` says that the paper's rounding covers the gap."""
    if verdict in (UNAVAILABLE, NOT_JUDGED):
        return verdict
    if verdict == AGREES:
        return NO_EVIDENCE if is_by_construction(basis, caveat) else HOLDS
    if basis == PRINTED and is_rounding:
        return ROUNDING
    if is_papers_own(basis, caveat):
        return SLIP
    return CLOSE if abs(gap) <= CLOSE_GAP else NOT_RECOVERED


def gap(printed: str, computed: float) -> float:
    """How far the computed value is from a printed number, as a share of it. NaN for a bound."""
    try:
        return computed / float(printed) - 1
    except (ValueError, ZeroDivisionError):
        return math.nan


def gap_text(share: float) -> str:
    """A gap as a percentage, or as a factor where a percentage would be hard to read."""
    if not math.isfinite(share):
        return ""
    factor = share + 1
    if factor >= 2 or 0 < factor <= 0.1:
        return f"×{factor:.3g}"
    return f"{100 * share:+.2f}%"
