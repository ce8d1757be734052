"""Turns a notebook and a design into the work to send, and says which results still hold."""

import ast
import json
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fatiguelib._base.cell_syntax import parse_leniently
from fatiguelib._base.errors import WorkbookError
from fatiguelib._base.parameters import OUTPUT_DIR, Parameter
from fatiguelib._running.catalogue import (
    NOTEBOOK_FORMAT,
    PARAMETERS_TAG,
    SKIP_TAG,
    Notebook,
    has_tag,
    parameters_source,
)
from fatiguelib._running.hashes import digest_of, files_under, fingerprint, listing, matches
from fatiguelib._running.injection import INJECTED_TAG, dropped_parameters
from fatiguelib._running.lender import is_sweeps_own
from fatiguelib._running.results import checked_variables
from fatiguelib.sweeps._design import Design
from fatiguelib.sweeps._inputs import Inputs
from fatiguelib.sweeps._library import library
from fatiguelib.sweeps._messages import POSITION, Case, Job, Outcome

_MIRRORED_FOLDERS = 4  # so many steps of ../ stay among a case's own files
_MINOR_FORMAT = 5  # the first in which cells have ids


@dataclass(frozen=True)
class Options:
    out: Path | None = None
    jobs: int | None = None
    scheduler: Any = None
    timeout: float = 300
    full: bool = False
    include: Iterable[str | Path] = ()
    overwrite: bool = False
    progress: bool = True
    variables: str | Iterable[str] = ()  # those that are results
    cold: bool = False


class Plan:
    """Every case of a sweep into `out`, checked. Nothing has been run or written yet."""

    def __init__(self, notebook: Notebook, design: Design, out: Path, options: Options) -> None:
        self.notebook, self.design = notebook, design
        self.directory, self.out = Path.cwd(), out.resolve()
        declared = notebook.parameters()
        if not declared:
            raise WorkbookError(
                f"{notebook.path.name} cannot be swept: it needs a cell with the tag "
                f'"{PARAMETERS_TAG}" that gives each parameter its default.'
            )
        self.declared = {name: each for name, each in declared.items() if name != OUTPUT_DIR}
        given = design.cases(declared)
        for name, each in self.declared.items():
            if each.is_file and not each.is_computed and any(name not in own for own in given):
                each.convert(each.default)

        self.whole = notebook.outline()
        named = {name for values in given for name in values}
        self.warnings = dropped_parameters(self.whole["cells"], named)
        needed = _needed_cells(self.whole, options.full)
        self.inputs = Inputs()
        self.inputs.scan(_code_to_scan(needed["cells"]), notebook.path.parent)
        for path in options.include:
            self.inputs.include(Path(path), self.out)
        self.job = self._job(needed, options)
        self._identity = self._identify()
        self._listings: dict[str, str] = {}
        self.cases = [self._case(values) for values in given]

    def _job(self, needed: Mapping[str, Any], options: Options) -> Job:
        data = files_under(self.notebook.root / "data")
        imports = list(self.inputs.imports)
        return Job(
            id=uuid.uuid4().hex,
            name=self.notebook.name,
            notebook=json.dumps(needed),
            data={name: path.read_bytes() for name, path in data.items()},
            imports=imports,
            library=library(imports),
            timeout=options.timeout,
            full=options.full,
            variables=checked_variables(options.variables),
            cold=options.cold,
            place=self.directory.parts[1:][-_MIRRORED_FOLDERS:],
        )

    def _identify(self) -> str:
        """A hash of all that the cases share, and that could change a result."""
        job, cells = self.job, self.whole["cells"]
        sources = [(cell["source"], cell["metadata"].get("tags", [])) for cell in cells]
        hashes = {name: digest_of(content) for name, content in job.data.items()}
        return fingerprint([sources, job.library, hashes, job.full, *job.variables])

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter of a case, with the defaults."""
        return {name: given.get(name, each.default) for name, each in self.declared.items()}

    def _case(self, given: dict[str, Any]) -> Case:
        # Naming a default changes nothing, so a grid that gains a parameter meets its old cases.
        changed = {}
        for name, value in given.items():
            if not _is_default(self.declared[name], value):
                changed[name] = value
        own = self.inputs.named_by(self.values(given))
        files = self.inputs.common | own if own else self.inputs.common
        return Case(fingerprint([self._identity, changed])[:24], given, files)

    def still_holds(self, case: Case, outcome: Outcome) -> bool:
        """Whether an earlier outcome is a success whose files and folders are as they were."""
        if outcome.reason:
            return False
        for name in {*case.files, *outcome.files}.difference(outcome.written):
            if outcome.files.get(name) != (case.files.get(name) or self.inputs.hash_of(name)):
                return False
        for pattern, before in outcome.listings.items():
            if pattern not in self._listings:
                self._listings[pattern] = self._listing(pattern)
            if self._listings[pattern] != before:
                return False
        return True

    def _listing(self, pattern: str) -> str:
        if Path(pattern).is_absolute():
            return listing(pattern)
        return fingerprint(self._users_matches(pattern))

    def _users_matches(self, pattern: str) -> list[str]:
        names = []
        for name in matches(pattern, self.directory):
            if not is_sweeps_own(self.directory / name, self.directory, self.out):
                names.append(name)
        return names

    def checked(self, case: Case, outcome: Outcome) -> Outcome:
        """The outcome, or a failure if its case did not have the user's files as they are."""
        if outcome.reason:
            return outcome
        reason = self._changed_original(case, outcome)
        for pattern in outcome.sought:
            wanted = self._users_matches(pattern)
            reason = reason or self._missed(pattern, wanted, outcome)
            outcome.listings[pattern] = fingerprint(wanted)
        return replace(outcome, results={}, reason=reason) if reason else outcome

    def _changed_original(self, case: Case, outcome: Outcome) -> str:
        """A case that has its own copy of a file cannot notice that."""
        _, copies = self.shipment(case, remote=False)
        for name in sorted(outcome.files.keys() & {*copies, *outcome.opened}):
            if self.inputs.has_changed(name, outcome.files[name]):
                return f"{name} changed during the sweep. Run it again."
        return ""

    def _missed(self, pattern: str, wanted: list[str], outcome: Outcome) -> str:
        found = outcome.sought[pattern]
        for name in sorted(set(wanted).difference(found)):
            if Path(name) not in map(Path, outcome.files):
                return (
                    f"it looked for {pattern}, but {name} did not travel with the case. "
                    "Name it, or its folder, with --include."
                )
        beside = self.notebook.path.parent
        is_elsewhere = not found and not wanted and beside != self.directory
        is_selective = "*" in pattern and bool(pattern.strip("*/"))  # as loads/*.csv, but not *
        if is_elsewhere and is_selective and matches(pattern, beside):
            return (
                f"it looked for {pattern}, which is beside the notebook but names count from the "
                f"current folder, also those of --include. Start the sweep in {beside}."
            )
        return ""

    def shipment(self, case: Case, *, remote: bool) -> tuple[Case, dict[str, str]]:
        """The case as it is to run, and the hash of each file of which it gets its own copy.

        Code that spells an absolute path reads it in place. So does a text parameter on this
        machine, since it may name a file to write, such as a log.
        """
        values = self.values(case.parameters)
        movable: set[str] = set()
        for name, value in values.items():
            if remote or self.declared[name].is_file:
                movable.update(self.inputs.named_by(value))
        copies = {}
        for name, found in case.files.items():
            if name in movable or not Path(name).is_absolute():
                copies[name] = found
        # A default is set too if it names a file, since that file may be moved.
        parameters = dict(case.parameters)
        for name, value in values.items():
            if copies.keys() & self.inputs.named_by(value):
                parameters[name] = value
        return replace(case, parameters=parameters), copies


def _is_default(parameter: Parameter, value: Any) -> bool:
    is_same_type = parameter.kind == "float" or type(value) is type(parameter.default)
    return is_same_type and value == parameter.default


def _code_to_scan(cells: list[dict[str, Any]]) -> list[str]:
    """Of the parameters cell only the imports: a default counts only for cases that keep it."""
    code = []
    for cell in cells:
        if cell["cell_type"] == "code" and not has_tag(cell, PARAMETERS_TAG):
            code.append(cell["source"])
    for node in ast.walk(parse_leniently(parameters_source(cells))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            code.append(ast.unparse(node))
    return code


def _needed_cells(whole: Mapping[str, Any], full: bool) -> dict[str, Any]:
    """A notebook without outputs and, unless `full`, without its prose and skipped cells."""
    cells: list[dict[str, Any]] = []
    for position, cell in enumerate(whole["cells"], 1):
        kept = {"id": f"cell-{position}", "cell_type": cell["cell_type"], "source": cell["source"]}
        is_skipped = has_tag(cell, SKIP_TAG) and not has_tag(cell, PARAMETERS_TAG)
        if has_tag(cell, INJECTED_TAG):  # left by an earlier run of papermill
            continue
        if cell["cell_type"] == "code" and (full or not is_skipped):
            metadata = {"tags": list(cell["metadata"].get("tags", ())), POSITION: position}
            cells.append({**kept, "metadata": metadata, "outputs": [], "execution_count": None})
        elif cell["cell_type"] == "markdown" and full:
            cells.append({**kept, "metadata": {}})
    metadata = {key: value for key, value in whole["metadata"].items() if key == "kernelspec"}
    return {
        "nbformat": NOTEBOOK_FORMAT,
        "nbformat_minor": _MINOR_FORMAT,
        "metadata": metadata,
        "cells": cells,
    }
