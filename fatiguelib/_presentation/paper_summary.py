"""What a ledger's rows add up to. The notebook, the report and the terminal all say it this way."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fatiguelib._base.atomic import write_text
from fatiguelib._presentation import findings

FILE = "findings.json"
FORMAT = 1
Row = Mapping[str, Any]

HOLDS = "holds"
HOLDS_SO_FAR = "holds as far as we can check"
HOLDS_IN_PART = "holds in part"
FAILS = "does not hold"
PARTLY_RECOVERED = "is recovered in part"
NOT_RECOVERED = "is not recovered"
UNCHECKED = "cannot be checked"
NOT_JUDGED = "is not judged at these parameters"
_PLURALS = {
    HOLDS: "hold",
    HOLDS_SO_FAR: "hold as far as we can check",
    HOLDS_IN_PART: "hold in part",
    FAILS: "do not hold",
    PARTLY_RECOVERED: "are recovered in part",
    NOT_RECOVERED: "are not recovered",
    UNCHECKED: UNCHECKED,
    NOT_JUDGED: "are not judged at these parameters",
}
_SUPPORTING = (findings.HOLDS, findings.ROUNDING, findings.CLOSE)
_TESTED = (*_SUPPORTING, findings.SLIP, findings.NOT_RECOVERED)


@dataclass(frozen=True)
class Conclusion:
    """One row of data/<paper>/conclusions.csv."""

    id: str
    where: str
    statement: str
    comment: str


@dataclass(frozen=True)
class Slip:
    """One row of data/<paper>/slips.csv, and the changes of one digit that would mend it."""

    id: str
    title: str
    explanation: str
    effect: str
    repairs: Sequence[str] = ()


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

    def worth(self) -> Counter[str]:
        """The rows of each finding, where one that comes close by construction is no evidence."""
        counts: Counter[str] = Counter()
        for row in self.rows:
            is_built_in = row["finding"] in _SUPPORTING and not _is_tested(row)
            counts[findings.NO_EVIDENCE if is_built_in else row["finding"]] += 1
        return counts

    def having(self, *wanted: str) -> list[Row]:
        return [row for row in self.rows if row["finding"] in wanted]

    def rows_of(self, conclusion: Conclusion) -> list[Row]:
        return [row for row in self.rows if conclusion.id in row["conclusion"].split()]

    def outcome(self, conclusion: Conclusion) -> str:
        """Only a slip counts against a conclusion: what we did not recover may be our fault."""
        rows = self.rows_of(conclusion)
        if any(row["finding"] == findings.NOT_JUDGED for row in rows):
            return NOT_JUDGED
        found = {row["finding"] for row in rows if _is_tested(row)}
        is_supported = not found.isdisjoint(_SUPPORTING)
        if findings.SLIP in found:
            return HOLDS_IN_PART if is_supported else FAILS
        if findings.NOT_RECOVERED in found:
            return PARTLY_RECOVERED if is_supported else NOT_RECOVERED
        if not is_supported:
            return UNCHECKED
        is_all_own = all(findings.is_papers_own(row["basis"], row["caveat"]) for row in rows)
        return HOLDS if is_all_own else HOLDS_SO_FAR

    def slips(self) -> list[tuple[Slip, list[Row]]]:
        """Each distinct slip with its rows, the most important first."""
        rows_by_cause: dict[str, list[Row]] = {}
        for row in self.having(findings.SLIP):
            rows_by_cause.setdefault(row["cause"], []).append(row)
        slips = []
        for slip in self.known_slips:
            if slip.title in rows_by_cause:
                slips.append((slip, rows_by_cause.pop(slip.title)))
        for cause, rows in rows_by_cause.items():
            slips.append((Slip(rows[0]["id"], cause, explanation="", effect=""), rows))
        return slips

    def on_conclusions(self) -> str:
        if not self.conclusions:
            return "Its conclusions are not marked in the ledger."
        counts = Counter(self.outcome(conclusion) for conclusion in self.conclusions)
        parts = []
        for outcome, plural in _PLURALS.items():
            if counts[outcome]:
                parts.append(f"{counts[outcome]} {outcome if counts[outcome] == 1 else plural}")
        if len(self.conclusions) == 1:
            return f"Its conclusion {next(iter(counts))}."
        if len(parts) == 1:
            return f"All of its conclusions ({len(self.conclusions)}) {_PLURALS[min(counts)]}."
        listed = f"{', '.join(parts[:-1])}, and {parts[-1]}"
        return f"Of its {len(self.conclusions)} conclusions, {listed}."

    def on_slips(self) -> str:
        count = len(self.slips())
        if not self.is_sorted and not count:
            return "Slips not sorted out"
        if count == 1:
            return "1 slip"
        return f"{count or 'No'} slips"

    def on_coverage(self) -> str:
        tested = [row for row in self.rows if _is_tested(row)]
        text = f"{len(tested)} of {len(self.rows)} claims could be checked"
        own = sum(findings.is_papers_own(row["basis"], row["caveat"]) for row in tested)
        if tested and own == len(tested):
            text += ", all on its own numbers and formulas"
        elif tested:
            text += f", {own or 'none'} on its own numbers and formulas"
        if unjudged := self.having(findings.NOT_JUDGED):
            text += f"; {len(unjudged)} not judged at these parameters"
        return text

    def __str__(self) -> str:
        return f"{self.on_conclusions()} {self.on_slips()}. {self.on_coverage()}."

    def save(self, folder: Path) -> None:
        """Write what the rows, which are in claims.csv, do not say."""
        conclusions = [asdict(each) | {"outcome": self.outcome(each)} for each in self.conclusions]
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
            conclusions.append(Conclusion(**each))
        slips = [Slip(**each) for each in content["slips"]]
        return cls(
            rows, conclusions, slips, content["sorted"], content["citation"], content["chiefly"]
        )


def _is_tested(row: Row) -> bool:
    """A calibrated value that comes close is no more of a test than one that agrees."""
    if row["finding"] in _SUPPORTING:
        return not findings.is_by_construction(row["basis"], row["caveat"])
    return row["finding"] in _TESTED


def _with_finding(row: Row) -> Row:
    gap = findings.gap(row["printed"], float(row["computed"] or "nan"))
    finding = findings.finding_of(
        row["verdict"], row["basis"], findings.READING, gap, is_rounding=False
    )
    return dict.fromkeys(findings.COLUMNS, "") | dict(row) | {"finding": finding}
