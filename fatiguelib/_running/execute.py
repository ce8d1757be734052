"""Runs one notebook through papermill, in a kernel of this very Python, for `run` and `sweep`."""

import asyncio
import contextlib
import contextvars
import copy
import json
import logging
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import CellTimeoutError

from fatiguelib._base.errors import WorkbookError
from fatiguelib._base.parameters import OUTPUT_DIR, declared_in
from fatiguelib._presentation.result_files import RESULTS
from fatiguelib._running import file_watch, kernel_notes, results
from fatiguelib._running.catalogue import PARAMETERS_TAG, has_tag, parameters_source
from fatiguelib._running.connection import Manager
from fatiguelib._running.hashes import stamp
from fatiguelib._running.injection import INJECTED_TAG, injected_source
from fatiguelib._running.kernels import KernelProcess, Kernels, last_words

_FINISH = "__import__('sys').modules['fatiguelib._running.inside_kernel'].finish(globals(), {!r})"
_START_SECONDS = 120
_OUTPUT_SECONDS = 60  # a crowded machine can take more than nbclient's usual 4 s
_WATCH_SECONDS = 0.1
_QUOTED_CHARACTERS = 60


@dataclass(frozen=True)
class Task:
    notebook: nbformat.NotebookNode
    name: str
    parameters: Mapping[str, Any]
    folder: Path  # the kernel's working folder
    output: Path  # the notebook's output_dir, if it has one
    timeout: float
    timeout_is_per_cell: bool = False
    variables: Sequence[str] = ()  # those that are results
    modules: Path | None = None  # a further folder to import from
    watch: Mapping[str, Any] | None = None  # the arguments of a FileWatch
    takes_stray_results: bool = True  # a results.json that it writes into its working folder
    runs_exit_handlers: bool = False  # or else the kernel is killed, which is quicker


class Failure(NamedTuple):
    cause: str
    cell: nbformat.NotebookNode | None = None
    place: int = 0  # the cell's, among those that ran
    error_name: str = ""

    @property
    def mistake(self) -> str:
        """The message of an error that was shown without a traceback, or else ""."""
        for output in self.cell.get("outputs", ()) if self.cell else ():
            if output.output_type == "error" and len(output.traceback) == 1:
                return "" if output.ename == "SyntaxError" else str(output.evalue)
        return ""

    @property
    def first_line(self) -> str:
        assert self.cell is not None
        return str(self.cell.source.strip().partition("\n")[0][:_QUOTED_CHARACTERS])


@dataclass
class Execution:
    notebook: nbformat.NotebookNode
    notes: kernel_notes.Notes
    failure: Failure | None
    recorded: results.Recorded | None = None  # None after a failure, too

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self.notes[kernel_notes.WARNING]))


def execute(
    task: Task,
    kernels: Kernels,
    *,
    on_cell: Callable[[], object] = lambda: None,
    is_wanted: Callable[[], bool] = lambda: True,
) -> Execution:
    """Run the task. Whatever goes wrong in the notebook is in the `failure` returned."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    stray_file = task.folder / RESULTS
    before = stamp(stray_file)
    with tempfile.TemporaryDirectory("", "", kernels.scratch, ignore_cleanup_errors=True) as name:
        session = _Session(task, kernels, Path(name), on_cell, is_wanted)
        # A new context has no event loop from an earlier task of this thread.
        failure = contextvars.Context().run(session.run)
        notes = kernel_notes.read_notes(Path(name, "notes"))
    for modules in notes[kernel_notes.MODULES]:
        kernels.expect(modules)
    execution = Execution(_as_saved(session.executed, task), notes, failure)
    if failure is None and notes[kernel_notes.BAD_VARIABLE]:
        execution.failure = Failure(notes[kernel_notes.BAD_VARIABLE][0])
    if execution.failure is None:
        # One that was there, or was only copied from the user's folder, is an earlier run's.
        not_written = (None, before, *notes[file_watch.BORROWED_RESULTS])
        is_written = task.takes_stray_results and stamp(stray_file) not in not_written
        file = results.results_file(task.output, stray_file if is_written else None)
        try:
            cells = execution.notebook.cells
            execution.recorded = results.gather(file, cells, notes[kernel_notes.VARIABLE])
        except WorkbookError as error:
            execution.failure = Failure(str(error))
    return execution


def takes_output_dir(notebook: nbformat.NotebookNode) -> bool:
    return OUTPUT_DIR in declared_in(parameters_source(notebook.cells))


def _with_parameters(task: Task) -> nbformat.NotebookNode:
    given = dict(task.parameters)
    if takes_output_dir(task.notebook):
        given[OUTPUT_DIR] = str(task.output)
    notebook = copy.copy(task.notebook)
    if given:
        source = injected_source(parameters_source(notebook.cells), given)
        injected = nbformat.v4.new_code_cell(source, metadata={"tags": [INJECTED_TAG]})
        cells = [cell for cell in notebook.cells if not has_tag(cell, INJECTED_TAG)]
        tagged = [has_tag(cell, PARAMETERS_TAG) for cell in cells]
        cells.insert(tagged.index(True) + 1, injected)
        notebook.cells = cells
    return notebook


def _as_saved(executed: nbformat.NotebookNode, task: Task) -> nbformat.NotebookNode:
    """Without the scratch folder as its output_dir, so that running it again writes nothing."""
    if task.parameters or takes_output_dir(executed):
        for cell in executed.cells:
            if has_tag(cell, INJECTED_TAG):
                cell.source = injected_source(parameters_source(executed.cells), task.parameters)
    about = executed.metadata.setdefault("papermill", {})
    about.update(input_path=f"{task.name}.ipynb", output_path=None)
    about["parameters"] = json.loads(json.dumps(dict(task.parameters), default=repr, skipkeys=True))
    return executed


class _Session:
    """One kernel, from its start to its end."""

    def __init__(
        self,
        task: Task,
        kernels: Kernels,
        folder: Path,
        on_cell: Callable[[], object],
        is_wanted: Callable[[], bool],
    ) -> None:
        self._task, self._kernels, self._folder = task, kernels, folder
        self._on_cell, self._is_wanted = on_cell, is_wanted
        self._started: list[nbformat.NotebookNode] = []
        self._deadline = float("inf")
        self._is_late = False
        self.executed = _with_parameters(task)

    def run(self) -> Failure | None:
        with _own_event_loop() as loop:
            manager = Manager(self._folder, self._kernels.sockets)
            try:
                manager.process = self._kernels.start(self._settings(manager))
                with self._watched(manager.process):
                    failure = self._run_cells(manager)
                    loop.run_until_complete(self._finish(manager, failure))
                return failure
            except (RuntimeError, CellTimeoutError) as error:
                return self._failure(self._why_it_ended(error))
            finally:
                manager.close()

    def _settings(self, manager: Manager) -> dict[str, Any]:
        return {
            "connection": manager.connection_file,
            "pipe": manager.pipe,
            "log": str(self._folder / "log"),
            "notes": str(self._folder / "notes"),
            "folder": str(self._task.folder),
            "modules": str(self._task.modules or ""),
            "watch": self._task.watch,
        }

    def _run_cells(self, manager: Manager) -> Failure | None:
        try:
            papermill.execute_notebook(
                self.executed,
                None,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                autosave_cell_every=0,
                km=manager,
                iopub_timeout=_OUTPUT_SECONDS,
                on_notebook_start=self._on_start,
                on_cell_execute=self._on_cell_start,
                on_cell_executed=lambda **_: self._on_cell(),
            )
        except papermill.PapermillExecutionError as error:
            return self._failure(f"{error.ename}: {error.evalue}", error.ename)
        return None

    def _on_start(self, notebook: nbformat.NotebookNode) -> None:
        self.executed = notebook  # papermill fills in its own copy, also if the run fails

    def _on_cell_start(self, cell: nbformat.NotebookNode, cell_index: int) -> None:
        if self._task.timeout_is_per_cell or not self._started:
            self._deadline = time.monotonic() + self._task.timeout
        self._started.append(cell)

    async def _finish(self, manager: Manager, failure: Failure | None) -> None:
        client = manager.own_client
        assert client is not None
        try:
            await client.run_unseen(_FINISH.format(list(self._task.variables)))
        except RuntimeError:
            if failure is None:  # or else that is the news
                raise
        if self._task.runs_exit_handlers:
            await client.shut_down()

    def _failure(self, cause: str, error_name: str = "") -> Failure:
        if not self._started:
            return Failure(cause)
        return Failure(cause, self._started[-1], len(self._started), error_name)

    def _why_it_ended(self, error: Exception) -> str:
        if not self._started:
            log = self._folder / "log"
            return f"the kernel did not start: {last_words(log) if log.exists() else error}"
        if not self._is_late:
            return "the kernel died."
        state = "still running" if self._task.timeout_is_per_cell else "timed out"
        return f"{state} after {self._task.timeout:g} s. Raise --timeout if it needs longer."

    @contextlib.contextmanager
    def _watched(self, kernel: KernelProcess) -> Iterator[None]:
        """Kill the kernel when the block ends, its time is up, or nobody waits for its result."""
        ended = threading.Event()
        self._deadline = time.monotonic() + _START_SECONDS

        def watch() -> None:
            while not ended.wait(_WATCH_SECONDS):
                self._is_late = time.monotonic() > self._deadline
                if self._is_late or self._kernels.is_closed or not self._is_wanted():
                    break
            kernel.kill()

        watchdog = threading.Thread(target=watch, daemon=True)
        watchdog.start()
        try:
            yield
        finally:
            ended.set()
            watchdog.join()


@contextlib.contextmanager
def _own_event_loop() -> Iterator[asyncio.AbstractEventLoop]:
    """nbclient would make a loop for each notebook, and leave it open."""
    loop = ensure_event_loop(prefer_selector_loop=True)
    try:
        yield loop
    finally:
        left = asyncio.all_tasks(loop)
        for task in left:
            task.cancel()
        if left:
            loop.run_until_complete(asyncio.wait(left))
        loop.close()
