"""Shows the ledger in a notebook."""

import math
from collections import Counter
from collections.abc import Sequence

from fatiguelib._presentation import display, findings
from fatiguelib._presentation.paper_summary import NOT_JUDGED, PaperSummary, Row

_DIGITS = 5
# A longer table that holds no slip is folded away behind its counts.
_MOST_OPEN_ROWS = 8


def show_claims(rows: Sequence[Row], *, is_sorted: bool) -> None:
    if not is_sorted:
        _show(rows, ["quantity", "printed", "computed", "basis", "verdict", "gap"])
        return
    columns = ["quantity", "printed", "computed", "gap", "rounding allows", "rests on", "finding"]
    is_routine = all(row["finding"] != findings.SLIP for row in rows)
    if is_routine and len(rows) > _MOST_OPEN_ROWS:
        _show(rows, columns, f"{len(rows)} claims checked: {_counts(rows)}")
    else:
        _show(rows, columns)


def show_summary(summary: PaperSummary) -> None:
    import pandas as pd

    if not summary.is_sorted:
        _show_verdicts(summary.rows)
        return
    display.show_caption(str(summary))
    conclusions = []
    for conclusion in summary.conclusions:
        outcome = summary.outcome(conclusion)
        comment = "" if outcome == NOT_JUDGED else conclusion.comment
        conclusions.append((conclusion.where, conclusion.statement, outcome, comment))
    if conclusions:
        table = pd.DataFrame(conclusions, columns=["where", "conclusion", "it", "comment"])
        display.show_table(table, _DIGITS)
    slips = [(slip.title, len(rows), slip.effect) for slip, rows in summary.slips()]
    if slips:
        display.show_table(pd.DataFrame(slips, columns=["slip", "rows", "effect"]), _DIGITS)
    columns = ["where", "quantity", "printed", "computed", "gap", "rests on", "finding", "note"]
    _show(summary.rows, columns, f"All {len(summary.rows)} claims: {_counts(summary.rows)}")


def _show_verdicts(rows: Sequence[Row]) -> None:
    """The output that a notebook of release 0.1 has committed, which nbval compares."""
    counts = Counter(row["verdict"] for row in rows)
    print(", ".join(f"{verdict}: {count}" for verdict, count in sorted(counts.items())))
    _show(rows, ["where", "quantity", "printed", "computed", "basis", "verdict", "gap", "note"])


def _counts(rows: Sequence[Row]) -> str:
    counts = Counter(row["finding"] for row in rows)
    return ", ".join(f"{name} {counts[name]}" for name in findings.FINDINGS if counts[name])


def _show(rows: Sequence[Row], columns: list[str], folded_as: str = "") -> None:
    import pandas as pd

    table = pd.DataFrame([_with_derived_cells(row) for row in rows], columns=columns)
    for optional in ("rounding allows", "rests on"):
        if optional in table and not table[optional].any():
            del table[optional]
    display.show_table(table, _DIGITS, folded_as)


def _with_derived_cells(row: Row) -> Row:
    gap = span = ""
    if row["verdict"] == findings.DIFFERS:
        gap = findings.gap_text(findings.gap(row["printed"], row["computed"]))
    if not math.isnan(row["lowest"]):
        span = " to ".join(display.cell_text(row[end], _DIGITS) for end in ("lowest", "highest"))
    rests_on = findings.rests_on(row["basis"], row["caveat"])
    return {**row, "gap": gap, "rounding allows": span, "rests on": rests_on}
