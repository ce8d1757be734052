"""Runs the cases of one sweep on one machine, each in a folder and a kernel of its own."""

import json
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fatiguelib._base import bundled
from fatiguelib._base.atomic import naming
from fatiguelib._base.parameters import OUTPUT_DIR
from fatiguelib._running.hashes import digest_of
from fatiguelib._running.kernels import Kernels
from fatiguelib._running.quick_imports import import_jsonschema
from fatiguelib._running.scratch import Scratch
from fatiguelib.sweeps._library import source_hash
from fatiguelib.sweeps._messages import Case, Job, Outcome, SweepStopped
from fatiguelib.sweeps._outcome import cautions_in, outcome_of, outputs_of

Contents = Mapping[str, bytes | Path]  # files by their hash


class Workshop:
    """A scratch folder with the workbook's data, and the source of kernels.

    `lender` has the arguments of a `Lender`, if the user's files are on this machine.
    """

    def __init__(self, job: Job, lender: Mapping[str, str] | None = None) -> None:
        self._job, self._lender = job, lender
        self._scratch = Scratch()
        root = self._scratch.path / "workbook"
        for name, content in job.data.items():
            _put(root / "data" / name, content)
        environment = {bundled.ROOT_VARIABLE: str(root)}
        self._kernels = Kernels(self._scratch.path, environment, cold=job.cold)
        self._kernels.warm(job.imports)
        # Only now, while the kernels' own imports go on on another core.
        import_jsonschema()
        import fatiguelib._running.execute  # noqa: F401

    def close(self) -> None:
        self._kernels.close()
        self._scratch.remove()

    def run(
        self,
        case: Case,
        copies: Mapping[str, str],
        contents: Contents,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> Outcome:
        """`copies` has the hash of each file to lay out, by its name."""
        import nbformat

        from fatiguelib._running.execute import Task, execute

        job, scratch = self._job, self._scratch.path
        with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as name:
            own, output = Path(name, "files"), Path(name, "output")
            output.mkdir()
            work = _working_folder(own, job, copies)
            moved = _lay_out(Path(name), work, copies, contents)
            task = Task(
                nbformat.from_dict(json.loads(job.notebook)),
                job.name,
                _with_moved(case.parameters, moved),
                folder=work,
                output=output,
                timeout=job.timeout,
                variables=job.variables,
                watch={"own": str(own), "scratch": str(scratch), "lender": self._lender},
            )
            execution = execute(task, self._kernels, is_wanted=is_wanted)
            if source_hash() != job.library["fatiguelib"]:
                raise SweepStopped("fatiguelib's source changed during the sweep. Run it again.")
            outcome = outcome_of(execution, case, copies)
            if not outcome.reason:
                outcome.cautions = cautions_in(output)
            if job.full:
                outcome.outputs = outputs_of(execution, output, job.name)
        # The scratch folder's name is of no use to a reader, and differs from case to case.
        names = {copy: original for original, copy in moved.items()}
        names |= {str(output): OUTPUT_DIR, f"{work}{os.sep}": ""}
        for ours, theirs in names.items():
            outcome.reason = outcome.reason.replace(ours, theirs)
            outcome.warnings = [text.replace(ours, theirs) for text in outcome.warnings]
            cautions = outcome.cautions.items()
            outcome.cautions = {text.replace(ours, theirs): level for text, level in cautions}
        return outcome


def _put(path: Path, content: bytes) -> None:
    with naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def _working_folder(own: Path, job: Job, copies: Mapping[str, str]) -> Path:
    """Deep enough that a name such as ../../loads.csv stays among the case's own files."""
    depth = max((Path(name).parts.count("..") for name in copies), default=0)
    work = own.joinpath(*["work"] * (depth - len(job.place)), *job.place)
    work.mkdir(parents=True)
    return work


def _lay_out(
    folder: Path, work: Path, copies: Mapping[str, str], contents: Contents
) -> dict[str, str]:
    """Write the case's files. Returns where those with absolute names went."""
    moved = {}
    for name, expected in copies.items():
        content = contents[expected]
        target = work / name
        if Path(name).anchor:
            target = folder / expected[:16] / Path(name).name
            moved[name] = str(target)
        _put(target, read_unchanged(content, expected) if isinstance(content, Path) else content)
    return moved


def read_unchanged(path: Path, expected: str) -> bytes:
    content = path.read_bytes() if path.is_file() else None
    if content is None or digest_of(content) != expected:
        raise SweepStopped(f"{path} changed during the sweep. Run it again.")
    return content


def _with_moved(value: Any, moved: Mapping[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_with_moved(item, moved) for item in value)
    if isinstance(value, dict):
        return {key: _with_moved(item, moved) for key, item in value.items()}
    return moved.get(value, value) if isinstance(value, str) else value
