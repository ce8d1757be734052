"""Turns a case's execution into its outcome: results, and the files that they rest on."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.errors import WorkbookError
from fatiguelib._presentation import statement
from fatiguelib._presentation.result_files import RESULTS
from fatiguelib._running import file_watch
from fatiguelib._running.hashes import digest, files_under, is_file, stamp
from fatiguelib._running.kernel_notes import Notes
from fatiguelib._running.results import Recorded, plain_result
from fatiguelib.sweeps._messages import POSITION, Case, Outcome

if TYPE_CHECKING:
    from fatiguelib._running.execute import Execution, Failure

_MISSING = ("FileNotFoundError", "ModuleNotFoundError")
_SEND_HINT = " (a case sees only the files that travel with it: name others with --include)"
_NO_RESULTS = (
    "it recorded no results. Name a variable with --result; or, in a cell without the tag "
    "sweep-skip, glue a value with scrapbook, call book.record(), or write results.json."
)
_LONGEST_REASON = 1000
_NEVER = "changed"  # in place of a hash: no file will match it


def outcome_of(execution: "Execution", case: Case, copies: Collection[str]) -> Outcome:
    """`copies` names the files of which the case had its own copy."""
    outcome = Outcome(warnings=execution.warnings)
    # A failed case's first few numbers must not pass for its results.
    if execution.failure is not None:
        outcome.reason = _reason(execution.failure)
    elif execution.recorded is None:
        outcome.reason = _NO_RESULTS
    else:
        try:
            _add_files(outcome, execution.notes, case, copies)
            _add_results(outcome, execution.recorded.flat())
        except WorkbookError as error:
            outcome.reason = str(error)
    return outcome


def cautions_in(output: Path) -> dict[str, str]:
    """The cautions of the notebook's answer, the most serious first, each with its severity."""
    answer = statement.load(output)
    if answer is None:
        return {}
    return {str(text): statement.severity_of(text) for text in answer.cautions}


def _add_results(outcome: Outcome, recorded: Recorded) -> None:
    """A results.json may also hold lists, which have no place in the table."""
    results, lists = {}, []
    for name, value in recorded.values.items():
        if isinstance(value, list):
            lists.append(name)
        else:
            results[name] = math.nan if value is None else plain_result(name, value)
    if lists:
        names = ", ".join(map(repr, lists))
        problem = f"a result must be one number or text, but {RESULTS} has a list for {names}"
        if not results:
            raise WorkbookError(f"{problem}.")
        outcome.warnings.append(f"{problem}. The table leaves that out.")
    outcome.results, outcome.labels = results, recorded.labels


def _reason(failure: "Failure") -> str:
    cause = failure.cause
    if failure.cell is not None and POSITION in failure.cell.metadata:
        cause = f"cell {failure.cell.metadata[POSITION]} `{failure.first_line}`: {cause}"
    line = " ".join(cause.split())[:_LONGEST_REASON].encode(errors="replace").decode()
    return line + _SEND_HINT if failure.error_name in _MISSING else line


def _add_files(outcome: Outcome, notes: Notes, case: Case, copies: Collection[str]) -> None:
    """Each hash is that of the file as the case met it, not as the case left it."""
    written = set(notes[file_watch.WRITTEN])
    read = {}
    for name, found, as_opened in notes[file_watch.READ]:
        if name not in written and stamp(Path(name)) != as_opened:
            raise WorkbookError(f"{name} changed while the case ran. Run the sweep again.")
        read[name] = found
    outcome.files = {**case.files, **dict(notes[file_watch.BORROWED]), **read}
    # Compiled code opens a file unseen, so only the file itself can show that it has changed.
    for name in case.files.keys() - {*copies, *read, *written}:
        if is_file(Path(name)) and digest(Path(name)) != case.files[name]:
            outcome.files[name] = _NEVER
    outcome.written = sorted(name for name in written.difference(read) if is_file(Path(name)))
    outcome.listings = dict(notes[file_watch.LISTED])
    outcome.sought = dict(notes[file_watch.SOUGHT])
    outcome.opened = notes[file_watch.OPENED]


def outputs_of(execution: "Execution", output: Path, name: str) -> dict[str, bytes]:
    """A full run's executed notebook, tables and figures."""
    import nbformat

    outputs = {file: path.read_bytes() for file, path in files_under(output).items()}
    outputs[f"{name}.ipynb"] = nbformat.writes(execution.notebook).encode()
    return outputs
