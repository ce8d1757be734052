"""Watches the cells from inside a kernel: the parameters cell, papermill's cell, and failures.

A kernel cannot see its notebook, and nbval keeps no input history, so cells are noted as they run.
"""

import ast
import re
from typing import Any

from fatiguelib._base.cell_syntax import names_set, parse_leniently
from fatiguelib._base.errors import ParameterError, WorkbookError
from fatiguelib._base.parameters import INJECTED_HEADING, OUTPUT_DIR, REPEATED_HEADING
from fatiguelib.workbook._mistakes import show_error
from fatiguelib.workbook._steps import Steps
from fatiguelib.workbook._typing_mistakes import typing_mistake

_DECLARES_OUTPUT = re.compile(rf"^{OUTPUT_DIR}\s*[:=]", re.MULTILINE)


class CellWatcher:
    """Keeps the parameters cell's source, the names that papermill has set, and the steps run.

    Without `follows_steps`, no cell is ever out of date, and errors keep their tracebacks.
    """

    def __init__(self, *, follows_steps: bool = True) -> None:
        from IPython import get_ipython

        self.shell: Any = get_ipython()
        if self.shell is None:
            raise WorkbookError("A Workbook needs a notebook kernel: use Jupyter or papermill.")
        self.parameters_source: str | None = None
        self.injected_names: list[str] = []
        self.steps = Steps()
        self._follows_steps = follows_steps
        self._running_source = ""
        # A kernel that runs the set-up cell again must not collect watchers. It keeps its
        # variables, so it must keep what is known about them.
        for earlier in list(self.shell.events.callbacks["pre_run_cell"]):
            if isinstance(earlier, CellWatcher):
                self.shell.events.unregister("pre_run_cell", earlier)
                self.shell.events.unregister("post_run_cell", earlier._after_cell)
                if follows_steps:
                    self.steps = earlier.steps
        self.shell.events.register("pre_run_cell", self)
        self.shell.events.register("post_run_cell", self._after_cell)
        if follows_steps:
            self.shell.set_custom_exc((Exception,), self._error_handler())

    def __call__(self, info: Any) -> None:
        source = self._running_source = info.raw_cell
        if source.startswith(REPEATED_HEADING):  # its command has checked the names
            is_parameters = True
        elif self.parameters_source is not None and _is_injected(source):
            # papermill writes one assignment to a line, even for a name that Python rejects.
            names = re.findall(r"^(\S+) = ", source, re.MULTILINE)
            # A user's own cell further down may have the same heading.
            is_parameters = self.steps.awaits_begin or names == self.injected_names
            self.injected_names = names
        elif is_parameters := self._is_parameters_cell(source):
            self.parameters_source, self.injected_names = source, []
        if self._follows_steps:
            self.steps.forget(self._deleted_cells())
            self.steps.start(source, info.cell_id, is_parameters=is_parameters)

    def _is_parameters_cell(self, source: str) -> bool:
        """A later cell that only sets output_dir anew is not the parameters cell run again."""
        if not _DECLARES_OUTPUT.search(source):
            return False
        sets_others = names_set(parse_leniently(source)) != {OUTPUT_DIR}
        uses_its_value = re.search(rf"^{OUTPUT_DIR}\s*=.*\b{OUTPUT_DIR}\b", source, re.MULTILINE)
        is_first = self.parameters_source is None or self.steps.awaits_begin
        return is_first or (sets_others and not uses_its_value)

    def _after_cell(self, result: Any) -> None:
        error = result and (result.error_before_exec or result.error_in_exec)
        # papermill stops at a failure by itself, unless the cell is tagged as one that must fail.
        is_unattended = OUTPUT_DIR in self.injected_names and self.shell.user_ns.get(OUTPUT_DIR)
        if error is not None and self._follows_steps:
            self.steps.fail(error, stops_later_cells=not is_unattended)

    def _deleted_cells(self) -> list[str]:
        kernel = getattr(self.shell, "kernel", None)
        request = kernel.get_parent() if kernel is not None else {}
        return list(request.get("metadata", {}).get("deletedCells", ()))

    def _error_handler(self) -> Any:
        def handle(shell: Any, _: type, error: BaseException, place: Any, **__: Any) -> None:
            is_parameters = self._running_source == self.parameters_source
            if is_parameters and (advice := typing_mistake(error, self._running_source)):
                error = ParameterError(advice)
            show_error(shell, error, place, self.steps.refusal())

        return handle


def _is_injected(source: str) -> bool:
    """papermill's cell has this heading, and neither annotations nor further comments."""
    if not source.startswith(INJECTED_HEADING) or re.search(r"^\w+\s*:", source, re.MULTILINE):
        return False
    try:
        return all(isinstance(statement, ast.Assign) for statement in ast.parse(source).body)
    except SyntaxError:
        return False
