"""The table of a sweep: a row for each case."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fatiguelib._base.wording import counted
from fatiguelib.sweeps._plan import Plan
from fatiguelib.sweeps._tally import ROUTINE, SharedCaution, Tally

OK, FAILED = "ok", "failed"
_OWN_COLUMNS = ("case", "reason", "folder", "cautions")


@dataclass(frozen=True)
class Results:
    frame: pd.DataFrame
    parameters: dict[str, str]  # each parameter's column
    results: list[str]  # the columns of the results
    labels: dict[str, dict[str, str]]  # by column
    warnings: dict[str, list[int]]  # with the numbers of their cases
    cautions: list[SharedCaution]
    reused: int

    @classmethod
    def gather(cls, plan: Plan, tally: Tally, reused: int) -> "Results":
        rows = [tally.outcomes[case.key] for case in plan.cases]
        last = {
            "status": [FAILED if row.reason else OK for row in rows],
            "reason": [row.reason for row in rows],
        }
        if plan.job.full:
            last["folder"] = [row.folder for row in rows]
        last["cautions"] = [" ".join(dict.fromkeys([*row.cautions, *row.warnings])) for row in rows]
        names: dict[str, None] = {}
        for row in rows:
            names.update(dict.fromkeys(row.results))
        # The user's names come first: `case` and `reason` give way, and only `status` does not.
        taken = {"status"}
        parameters = _columns(plan.declared, "parameter_", taken)
        results = _columns(names, "result_", taken)
        own = {"status": "status"} | _columns(_OWN_COLUMNS, "sweep_", taken)

        columns: dict[str, Any] = {own["case"]: range(1, len(rows) + 1)}
        for name, column in parameters.items():
            default = plan.declared[name].default
            if plan.declared[name].is_computed:
                default = str(default)
            columns[column] = _series([case.parameters.get(name, default) for case in plan.cases])
        for name, column in results.items():
            columns[column] = [row.results.get(name, float("nan")) for row in rows]
        for name, values in last.items():
            columns[own[name]] = values
        labels = {}
        for name, column in results.items():
            if name in tally.labels:
                labels[column] = tally.labels[name]
        frame = pd.DataFrame(columns)
        notices = tally.warnings(), tally.cautions()
        return cls(frame, parameters, list(results.values()), labels, *notices, reused)

    @property
    def reasons(self) -> pd.Series:
        """Why each failed case failed, by its number."""
        reasons = self.frame.iloc[:, self.frame.columns.get_loc("status") + 1]
        return reasons[self.frame["status"] == FAILED].rename(lambda position: position + 1)

    def summary(self) -> str:
        total, failed = len(self.frame), len(self.reasons)
        summary = f"{counted(total, 'case')}: {total - failed:,} ok, {failed:,} failed"
        if self.reused:
            summary += f" ({self.reused:,} reused from earlier sweeps)"
        if doubtful := self.doubtful_cases():
            summary += f". A serious or fatal caution applies to {counted(len(doubtful), 'case')}"
        return summary

    def doubtful_cases(self) -> set[int]:
        """The numbers of the cases whose answer has more than routine cautions."""
        numbers: set[int] = set()
        for caution in self.cautions:
            if caution.severity != ROUTINE:
                numbers.update(caution.cases)
        return numbers


def _columns(names: Iterable[str], prefix: str, taken: set[str]) -> dict[str, str]:
    columns = {}
    for name in names:
        column = name
        while column in taken:
            column = prefix + column
        taken.add(column)
        columns[name] = column
    return columns


def _series(values: list[Any]) -> pd.Series:
    # Beside None, pandas would turn whole numbers into floats, and round the large ones.
    return pd.Series(values, dtype=object if None in values else None)
