"""What goes to a worker, and what comes back."""

import sys
from dataclasses import dataclass, field
from typing import Any

from fatiguelib._base.errors import WorkbookError

POSITION = "fatiguelib_position"  # in a cell's metadata: its number in the whole notebook


class SweepStopped(WorkbookError):
    """No case can be trusted any more, so the sweep ends. Finished cases are kept."""


@dataclass(frozen=True)
class Job:
    """What all cases of a sweep share."""

    id: str
    name: str
    notebook: str  # JSON, with only the cells that a case runs
    data: dict[str, bytes]  # the workbook's data folder
    imports: list[str]
    library: dict[str, str]
    timeout: float
    full: bool
    variables: tuple[str, ...]  # those that are results
    cold: bool
    place: tuple[str, ...]  # the last names in the path of the folder that the sweep starts in


@dataclass(frozen=True, slots=True)
class Case:
    key: str  # a hash of the notebook, the library, the data and the parameters
    parameters: dict[str, Any]
    files: dict[str, str]  # the hash of each input file, by the name that the notebook uses


@dataclass(slots=True)
class Outcome:
    results: dict[str, float | str] = field(default_factory=dict)
    reason: str = ""  # why it failed, if it did
    files: dict[str, str | None] = field(default_factory=dict)  # what it read; None if absent
    written: list[str] = field(default_factory=list)  # files outside its folder
    outputs: dict[str, bytes] = field(default_factory=dict)  # of a full run
    folder: str = ""  # where those are kept
    listings: dict[str, str] = field(default_factory=dict)  # a hash of what each pattern matched
    sought: dict[str, list[str]] = field(default_factory=dict)  # the matches in its own folder
    opened: list[str] = field(default_factory=list)  # the files there that it read
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # of its results
    warnings: list[str] = field(default_factory=list)
    cautions: dict[str, str] = field(default_factory=dict)  # of its answer, each with its severity

    @classmethod
    def of_error(cls, error: Exception) -> "Outcome":
        """For an error around the notebook, such as a full disk."""
        return cls(reason=f"the worker failed: {type(error).__name__}: {error}")

    def in_brief(self) -> "Outcome":
        """Only what the table and the page need, since a sweep holds one for each case."""
        brief = Outcome(self.results, self.reason, folder=self.folder, warnings=self.warnings)
        brief.cautions = {sys.intern(text): severity for text, severity in self.cautions.items()}
        return brief
