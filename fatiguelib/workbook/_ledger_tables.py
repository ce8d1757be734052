"""Shows the ledger in a notebook."""

import math
from collections import Counter
from collections.abc import Sequence

from fatiguelib._presentation import display, findings, labels
from fatiguelib._presentation.paper_summary import CHANGES, PaperSummary, Row, label_counts

_DIGITS = 5
_COMPARED_DIGITS = 4
# A longer table that holds no error is folded away behind its counts.
_MOST_OPEN_ROWS = 8
_RESTS_ON = "our value uses"
_SPAN = "rounding allows"
_COMPARISON = ["quantity", "paper", "ours", "difference", "label"]


def show_comparison(rows: Sequence[Row]) -> None:
    _show(rows, [*_COMPARISON, _RESTS_ON], digits=_COMPARED_DIGITS)


def show_claims(rows: Sequence[Row], *, is_sorted: bool) -> None:
    if not is_sorted:
        _show(rows, ["quantity", "printed", "computed", "basis", "verdict", "gap"])
        return
    counts = Counter(map(labels.of_claim, rows))
    is_folded = len(rows) > _MOST_OPEN_ROWS and not counts[labels.ERROR]
    heading = f"{len(rows)} claims: {label_counts(counts)}" if is_folded else ""
    _show(rows, [*_COMPARISON, _SPAN, _RESTS_ON], heading)


def show_summary(summary: PaperSummary) -> None:
    import pandas as pd

    if not summary.is_sorted:
        _show_verdicts(summary.rows)
        return
    conclusions = []
    for each in summary.conclusions:
        found = f"{summary.comment(each)} ({summary.evidence(each)}.)"
        conclusions.append((each.statement, summary.label(each), found))
    display.show_list("The paper's conclusions", conclusions)
    errors = [(slip.title, CHANGES[slip.changes], slip.effect) for slip, _ in summary.slips()]
    display.show_list("Errors in the paper, the most serious first", errors)
    meanings = pd.DataFrame(labels.MEANINGS.items(), columns=["label", "meaning"])
    display.show_table(meanings, _DIGITS, "What the labels mean")
    heading = f"Every claim. {summary.on_coverage()}"
    _show(summary.rows, ["where", *_COMPARISON, _SPAN, _RESTS_ON, "note"], heading)


def _show_verdicts(rows: Sequence[Row]) -> None:
    """The output that a notebook of release 0.1 has committed, which nbval compares."""
    counts = Counter(row["verdict"] for row in rows)
    print(", ".join(f"{verdict}: {count}" for verdict, count in sorted(counts.items())))
    _show(rows, ["where", "quantity", "printed", "computed", "basis", "verdict", "gap", "note"])


def _show(
    rows: Sequence[Row], columns: list[str], folded_as: str = "", digits: int = _DIGITS
) -> None:
    import pandas as pd

    table = pd.DataFrame([_with_derived_cells(row) for row in rows], columns=columns)
    for optional in ("difference", _SPAN, _RESTS_ON):
        if optional in table and not table[optional].any():
            del table[optional]
    display.show_table(table, digits, folded_as)


def _with_derived_cells(row: Row) -> Row:
    gap = span = ""
    if row["verdict"] == findings.DIFFERS:
        gap = findings.gap_text(findings.gap(row["printed"], row["computed"]))
    if not math.isnan(row["lowest"]):
        span = " to ".join(display.cell_text(row[end], _DIGITS) for end in ("lowest", "highest"))
    return {
        **row,
        "paper": findings.target_text(row["printed"], row["caveat"]),
        "ours": row["computed"],
        "gap": gap,
        "difference": gap,
        "label": labels.of_claim(row),
        _SPAN: span,
        _RESTS_ON: findings.rests_on(row["basis"], row["caveat"]),
    }
