"""The outcomes of a sweep so far."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fatiguelib._presentation.statement import SEVERITIES
from fatiguelib.sweeps._kinds import kinds_of
from fatiguelib.sweeps._messages import Case, Outcome

_MOST_NAMED = 12
ROUTINE = SEVERITIES[-1]


class SharedCaution(NamedTuple):
    text: str
    severity: str
    cases: list[int]
    variants: list[str]  # the texts of the cases, which differ in their numbers

    @property
    def kind(self) -> str:
        return "caution" if self.severity == ROUTINE else f"{self.severity} caution"


class Tally:
    """`cases` and `outcomes` go by a case's key, which several rows of the table may share."""

    def __init__(self, rows: Sequence[Case]) -> None:
        self._rows = rows
        self.cases = {case.key: case for case in rows}
        self.outcomes: dict[str, Outcome] = {}
        self.labels: dict[str, dict[str, str]] = {}
        self._disputed: set[str] = set()

    def add(self, key: str, outcome: Outcome) -> None:
        self.outcomes[key] = outcome.in_brief()
        for name, label in outcome.labels.items():
            # A label or a unit that differs from case to case would be wrong for some of them.
            if self.labels.setdefault(name, label) != label or name in self._disputed:
                self._disputed.add(name)
                del self.labels[name]

    @property
    def succeeded(self) -> int:
        return sum(not outcome.reason for outcome in self.outcomes.values())

    def warnings(self) -> dict[str, list[int]]:
        """The numbers of the cases that gave each warning."""
        numbers: dict[str, list[int]] = {}
        for number, case in enumerate(self._rows, 1):
            if case.key in self.outcomes:
                for text in self.outcomes[case.key].warnings:
                    numbers.setdefault(text, []).append(number)
        return numbers

    def cautions(self) -> list[SharedCaution]:
        """The cautions of the cases' answers, the most serious first. A warning is not repeated."""
        numbers: dict[str, dict[str, list[int]]] = {severity: {} for severity in SEVERITIES}
        for number, case in enumerate(self._rows, 1):
            outcome = self.outcomes.get(case.key, Outcome())
            for text, severity in outcome.cautions.items():
                if severity != ROUTINE or text not in outcome.warnings:
                    numbers[severity].setdefault(text, []).append(number)
        shared = []
        for severity, cases_by_text in numbers.items():
            for kind in kinds_of(cases_by_text):
                shared.append(SharedCaution(kind.text, severity, sorted(kind.cases), kind.texts))
        return shared


def further_warnings(
    warnings: Mapping[str, list[int]], shown: Sequence[SharedCaution]
) -> list[tuple[str, list[int]]]:
    """Each kind of warning with its cases, apart from those that are shown as cautions."""
    known = {text for caution in shown for text in caution.variants}
    further = {text: cases for text, cases in warnings.items() if text not in known}
    return [(kind.text, sorted(kind.cases)) for kind in kinds_of(further)]


def named_cases(numbers: Sequence[int]) -> str:
    """Such as "Case 3" or "Cases 1, 2, 5"."""
    text = ", ".join(map(str, numbers[:_MOST_NAMED]))
    if len(numbers) > _MOST_NAMED:
        text += f" and {len(numbers) - _MOST_NAMED:,} more"
    return f"Cases {text}" if len(numbers) > 1 else f"Case {text}"
