"""Runs notebooks side by side into one folder, with a report."""

import contextlib
import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base import bundled
from fatiguelib._base.atomic import write_text
from fatiguelib._base.cell_syntax import imported_modules, parse_leniently
from fatiguelib._base.errors import ParameterError, WorkbookError
from fatiguelib._base.parameters import OUTPUT_DIR, check
from fatiguelib._presentation.display import FORMATS_VARIABLE
from fatiguelib._presentation.result_files import LABELS, RESULTS
from fatiguelib._running import committed, report
from fatiguelib._running.capacity import kernels_at_once
from fatiguelib._running.catalogue import Notebook
from fatiguelib._running.folder import RunFolder, provenance
from fatiguelib._running.hashes import files_under
from fatiguelib._running.injection import dropped_parameters
from fatiguelib._running.kernels import Kernels
from fatiguelib._running.output_folder import NotReplaced
from fatiguelib._running.progress import is_watched, progress_bar, say
from fatiguelib._running.quick_imports import import_jsonschema
from fatiguelib._running.results import Recorded, checked_variables
from fatiguelib._running.scratch import Scratch
from fatiguelib._running.working_folder import may_write_results_here, turn_in

if TYPE_CHECKING:
    from fatiguelib._running.execute import Execution

Record = dict[str, Any]


@dataclass(frozen=True)
class Options:
    out: Path
    jobs: int | None = None
    timeout: int = 300
    formats: Sequence[str] = ()
    update: bool = False
    overwrite: bool = False
    variables: Sequence[str] = ()  # those that are results
    cold: bool = False


def share_out(notebooks: Sequence[Notebook], given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each notebook's checked share of the parameters. Every name must belong to one of them."""
    if OUTPUT_DIR in given:
        raise ParameterError(f"{OUTPUT_DIR} is set by the run: use --out.")
    declared = [notebook.parameters() for notebook in notebooks]
    known = {name: each for group in declared for name, each in group.items()}
    check(known, {name: value for name, value in given.items() if name not in known})
    shares = []
    for own in declared:
        shares.append({name: own[name].plain(given[name]) for name in given if name in own})
    return shares


def run(
    notebooks: Sequence[Notebook], given: Mapping[str, Any], options: Options
) -> list[report.Section]:
    """Execute the notebooks, write the folder, and return their sections of the report."""
    names = [notebook.name for notebook in notebooks]
    if len(set(names)) < len(names):
        raise WorkbookError(f"Two notebooks share a name, and so a folder: {', '.join(names)}.")
    parameters = dict(zip(notebooks, share_out(notebooks, given), strict=True))
    checked_variables(options.variables)
    folder = RunFolder(options.out, overwrite=options.overwrite)
    expected = [f"{name}/{file}" for name in names for file in (f"{name}.ipynb", RESULTS)]

    def check_folder() -> None:
        folder.check_replaceable([*report.FILES, *expected, *folder.written_by(names)])

    # The folder is held only to check it and to write it, so two runs can work at once.
    with folder.claimed(check_folder):
        pass
    # Files gather in a scratch folder, so that an interrupted run leaves the last one whole.
    with Scratch() as scratch:
        try:
            records = _run_all(parameters, scratch.path, options)
        except OSError as error:  # such as a full disk
            if not files_under(scratch.path):
                raise
            raise _keeping(scratch, error) from None
        try:
            with folder.claimed(check_folder):
                sections = _publish(folder, scratch.path, records)
        except (OSError, WorkbookError) as error:
            raise _keeping(scratch, error) from None
    return [sections[name] for name in names]


def _keeping(scratch: Scratch, error: Exception) -> WorkbookError:
    return WorkbookError(f"{error}\nThis run's files are kept in {scratch.keep()}")


def _publish(
    folder: RunFolder, made: Path, records: Mapping[str, Record]
) -> dict[str, report.Section]:
    files = {name: path.read_bytes() for name, path in files_under(made).items()}
    about = {"notebooks": folder.notebooks | dict(records)}
    refusal = None
    try:
        folder.publish(files, about, superseded=folder.written_by(records))
    except NotReplaced as error:  # the report can still show the rest
        refusal = error
    sections = {}
    for name, record in sorted(folder.notebooks.items()):
        sections[name] = report.Section.read(folder.path / name, record)
    folder.publish(report.files(list(sections.values())))
    if refusal is not None:
        raise refusal
    return sections


def _run_all(
    parameters: Mapping[Notebook, Mapping[str, Any]], scratch: Path, options: Options
) -> dict[str, Record]:
    # One more than its code cells, for the cell that sets the parameters.
    sizes = {notebook: 1 + len(notebook.code()) for notebook in parameters}
    # Figures take most of a notebook's time, and most of its file.
    longest_first = sorted(sizes, key=lambda notebook: -notebook.path.stat().st_size)
    cells = sum(sizes.values())
    with (
        # A run is short, so unlike a sweep it needs no progress in a log.
        progress_bar("Running", "cell", total=cells, leave=False, disable=not is_watched()) as bar,
        ThreadPoolExecutor(kernels_at_once(options.jobs, len(sizes))) as pool,
        _kernels_for(longest_first, scratch, options) as kernels,
    ):
        # Only now, while the kernels' own imports go on on another core.
        import_jsonschema()
        import fatiguelib._running.execute  # noqa: F401

        futures = {}
        try:
            for notebook in longest_first:
                work = (notebook, parameters[notebook], kernels[notebook.root], scratch, options)
                futures[notebook.name] = pool.submit(_run_one, *work, bar.update)
            _prepare_for_the_end(longest_first)
            return {name: future.result() for name, future in futures.items()}
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _prepare_for_the_end(notebooks: Sequence[Notebook]) -> None:
    """Work for a thread that would otherwise only wait for the kernels."""
    import openpyxl  # noqa: F401

    from fatiguelib._running.notebook_page import prepare_page

    for notebook in notebooks:
        prepare_page(notebook.code())


@contextlib.contextmanager
def _kernels_for(
    notebooks: Sequence[Notebook], scratch: Path, options: Options
) -> Iterator[dict[Path, Kernels]]:
    """A source of kernels for each workbook, since a process reads the data of only one."""
    sources: dict[Path, Kernels] = {}
    try:
        for notebook in notebooks:
            if notebook.root not in sources:
                private = scratch / f".{len(sources)}"
                private.mkdir()
                environment = {
                    bundled.ROOT_VARIABLE: str(notebook.root),
                    FORMATS_VARIABLE: " ".join(options.formats),
                }
                sources[notebook.root] = Kernels(private, environment, cold=options.cold)
            modules = []
            for source in notebook.code():
                modules += imported_modules(parse_leniently(source))
            sources[notebook.root].warm(modules)
        yield sources
    finally:
        for kernels in sources.values():
            kernels.close()


def _run_one(
    notebook: Notebook,
    parameters: Mapping[str, Any],
    kernels: Kernels,
    scratch: Path,
    options: Options,
    on_cell: Callable[[], object],
) -> Record:
    from fatiguelib._running.execute import Task, execute, takes_output_dir

    folder = scratch / notebook.name
    folder.mkdir()
    record = provenance(notebook, parameters)
    writes_here = may_write_results_here(notebook)
    task = Task(
        notebook.read(),
        notebook.name,
        parameters,
        folder=Path.cwd(),
        output=folder,
        timeout=options.timeout,
        timeout_is_per_cell=True,
        variables=options.variables,
        modules=notebook.path.parent,
        takes_stray_results=writes_here,
        runs_exit_handlers=True,
    )
    with contextlib.ExitStack() as stack:
        if writes_here:
            stack.enter_context(turn_in(task.folder, lambda: not kernels.is_closed))
        execution = execute(task, kernels, on_cell=on_cell)
    warnings = execution.warnings
    if parameters or takes_output_dir(task.notebook):  # otherwise an injected cell stays and runs
        warnings = [*dropped_parameters(task.notebook.cells, parameters), *warnings]
    for warning in warnings:
        say(f"{notebook.name}: warning: {warning}")
    if options.update and execution.failure is None:
        committed.update(notebook, execution.notebook, folder)
    _save(execution, folder, record["title"])
    problems = _problems(notebook, execution, folder)
    today = datetime.datetime.now().astimezone().date().isoformat()
    return record | {"date": today, "warnings": warnings, "problems": problems}


def _save(execution: "Execution", folder: Path, title: str) -> None:
    import nbformat

    from fatiguelib._running.notebook_page import notebook_page

    write_text(folder / f"{folder.name}.ipynb", nbformat.writes(execution.notebook) + "\n")
    write_text(
        folder / f"{folder.name}.html", notebook_page(execution.notebook, title, folder.name)
    )
    if execution.failure is None:
        (execution.recorded or Recorded()).save(folder)
    else:  # a failed run's first few numbers must not pass for its results
        for name in (RESULTS, LABELS):
            if (folder / name).is_file():
                (folder / name).unlink()


def _problems(notebook: Notebook, execution: "Execution", folder: Path) -> list[str]:
    failure = execution.failure
    if failure is None:
        return committed.verdict_problems(notebook, committed.read_rows(folder / "claims.csv"))
    if failure.cell is None:
        return [f"failed: {failure.cause}"]
    if failure.mistake:
        return [f"failed: {failure.mistake}"]
    return [f"failed in cell In [{failure.place}] `{failure.first_line}`: {failure.cause}"]
