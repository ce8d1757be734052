"""What a ledger's rows add up to. The notebook, the report and the terminal all say it this way."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fatiguelib._base.atomic import write_text
from fatiguelib._base.wording import counted
from fatiguelib._presentation import findings, labels

FILE = "findings.json"
FORMAT = 1
Row = Mapping[str, Any]

# What an error in a paper changes, the most serious first, and how a reader is told.
CHANGES = {
    "conclusion": "changes a conclusion",
    "result": "changes a number, but no conclusion",
    "nothing": "has no effect on the results",
    "": "",
}


@dataclass(frozen=True)
class Conclusion:
    """One row of data/<paper>/conclusions.csv."""

    id: str
    where: str
    statement: str
    comment: str
    short: str = ""


@dataclass(frozen=True)
class Slip:
    """One row of data/<paper>/slips.csv, and the changes of one digit that would mend it."""

    id: str
    title: str
    explanation: str
    effect: str
    repairs: Sequence[str] = ()
    changes: str = ""


@dataclass(frozen=True)
class PaperSummary:
    """A ledger's rows, with the conclusions and the slips under which they are gathered.

    `is_sorted` is false for claims in the form of release 0.1, which do not say what rests on
    our reading. No difference is then laid at the paper's door.
    """

    rows: Sequence[Row]
    conclusions: Sequence[Conclusion] = ()
    known_slips: Sequence[Slip] = ()
    is_sorted: bool = True
    citation: str = ""
    chief_finding: str = ""

    def chiefly(self) -> str:
        """The finding in plain words, which was written for the published parameters."""
        return "" if self.having(findings.NOT_JUDGED) else self.chief_finding

    def having(self, *wanted: str) -> list[Row]:
        return [row for row in self.rows if row["finding"] in wanted]

    def labelled(self, label: str) -> list[Row]:
        """The counted claims that have this label."""
        return [row for row in _counted(self.rows) if labels.of_claim(row) == label]

    def inputs(self) -> list[Row]:
        """The rows that only check a copied input, and so are left out of every count."""
        return [row for row in self.rows if _is_copied_input(row)]

    def rows_of(self, conclusion: Conclusion) -> list[Row]:
        return [row for row in self.rows if conclusion.id in row["conclusion"].split()]

    def is_judged(self, conclusion: Conclusion) -> bool:
        return all(row["finding"] != findings.NOT_JUDGED for row in self.rows_of(conclusion))

    def label(self, conclusion: Conclusion) -> str:
        label = labels.of_conclusion([labels.of_claim(row) for row in self.rows_of(conclusion)])
        # An error that the changed parameters do not touch still stands.
        if label == labels.ERROR or self.is_judged(conclusion):
            return label
        return labels.NOT_CHECKED

    def comment(self, conclusion: Conclusion) -> str:
        """What we found, which was written for the published parameters."""
        if self.is_judged(conclusion):
            return conclusion.comment
        return "This run changed a parameter that the conclusion depends on."

    def evidence(self, conclusion: Conclusion) -> str:
        """How many claims are behind a conclusion's label, and what they rest on."""
        rows = self.rows_of(conclusion)
        checked = _checked(rows)
        if not checked:
            return f"{counted(len(rows), 'claim')}, none checked"
        agreeing = sum(labels.of_claim(row) in labels.AGREEING for row in checked)
        text = f"{counted(len(rows), 'claim')}, {len(checked)} checked, {agreeing} in agreement"
        if not all(_is_papers_own(row) for row in checked):
            text += "; the checks use inputs or assumptions of ours"
        return text

    def outcome(self, conclusion: Conclusion) -> str:
        """The word that findings.json stores. Only a slip counts against a conclusion."""
        if not self.is_judged(conclusion):
            return "is not judged at these parameters"
        rows = self.rows_of(conclusion)
        found = {labels.of_claim(row) for row in rows}
        is_supported = not found.isdisjoint(labels.AGREEING)
        if labels.ERROR in found:
            return "holds in part" if is_supported else "does not hold"
        if labels.NOT_REPRODUCED in found:
            return "is recovered in part" if is_supported else "is not recovered"
        if not is_supported:
            return "cannot be checked"
        return "holds" if all(map(_is_papers_own, rows)) else "holds as far as we can check"

    def slips(self) -> list[tuple[Slip, list[Row]]]:
        """Each distinct slip with its rows, ranked by what it changes and then as listed."""
        rows_by_cause: dict[str, list[Row]] = {}
        for row in self.having(findings.SLIP):
            rows_by_cause.setdefault(row["cause"], []).append(row)
        slips = []
        for slip in sorted(self.known_slips, key=lambda slip: list(CHANGES).index(slip.changes)):
            if slip.title in rows_by_cause:
                slips.append((slip, rows_by_cause.pop(slip.title)))
        for cause, rows in rows_by_cause.items():
            slips.append((Slip(rows[0]["id"], cause, explanation="", effect=""), rows))
        return slips

    def on_conclusions(self) -> str:
        if not self.conclusions:
            return "Its conclusions are not listed."
        counts = Counter(self.label(conclusion) for conclusion in self.conclusions)
        return f"Conclusions: {label_counts(counts)}."

    def on_coverage(self) -> str:
        rows = _counted(self.rows)
        checked = _checked(rows)
        text = f"We checked {len(checked)} of its {counted(len(rows), 'claim')}."
        if checked:
            own = sum(map(_is_papers_own, checked))
            text += f" Checks that need only the paper's own numbers and formulas: {own}."
        if unjudged := self.having(findings.NOT_JUDGED):
            text += f" Claims not checked because a parameter was changed: {len(unjudged)}."
        return text

    def __str__(self) -> str:
        return " ".join(filter(None, [self.chiefly(), self.on_conclusions()]))

    def save(self, folder: Path) -> None:
        """Write what the rows, which are in claims.csv, do not say."""
        conclusions = []
        for each in self.conclusions:
            judgement = {"outcome": self.outcome(each), "label": self.label(each)}
            conclusions.append(asdict(each) | judgement)
        content = {
            "format": FORMAT,
            "sorted": self.is_sorted,
            "citation": self.citation,
            "chiefly": self.chief_finding,
            "conclusions": conclusions,
            "slips": [asdict(slip) for slip, _ in self.slips()],
        }
        write_text(folder / FILE, json.dumps(content, indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, folder: Path, rows: Sequence[Row]) -> "PaperSummary":
        """The summary of a notebook's folder in a run, also of a run by release 0.1."""
        rows = [row if "finding" in row else _with_finding(row) for row in rows]
        if not (folder / FILE).is_file():
            return cls(rows, is_sorted=False)
        content = json.loads((folder / FILE).read_text(encoding="utf-8"))
        conclusions = []
        for each in content["conclusions"]:
            del each["outcome"]
            each.pop("label", None)
            conclusions.append(Conclusion(**each))
        slips = [Slip(**each) for each in content["slips"]]
        return cls(
            rows, conclusions, slips, content["sorted"], content["citation"], content["chiefly"]
        )


def label_counts(counts: Counter[str]) -> str:
    """Such as "reproduced 3, not checked 1"."""
    return ", ".join(f"{label} {counts[label]}" for label in labels.MEANINGS if counts[label])


def _counted(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not _is_copied_input(row)]


def _is_copied_input(row: Row) -> bool:
    """An input that is wrong counts like any other error."""
    return row["caveat"] == findings.INPUT and row["finding"] != findings.SLIP


def _checked(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if labels.of_claim(row) != labels.NOT_CHECKED]


def _is_papers_own(row: Row) -> bool:
    return findings.is_papers_own(row["basis"], row["caveat"])


def _with_finding(row: Row) -> Row:
    gap = findings.gap(row["printed"], float(row["computed"] or "nan"))
    finding = findings.finding_of(
        row["verdict"], row["basis"], findings.READING, gap, is_rounding=False
    )
    return dict.fromkeys(findings.COLUMNS, "") | dict(row) | {"finding": finding}
