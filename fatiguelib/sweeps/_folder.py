"""The sweep's folder: a journal of finished cases, and the files made from it.

The journal only grows, by one line for each case, so a kill can spoil no more than its last line.
"""

import contextlib
import json
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fatiguelib._base.atomic import naming, write_bytes
from fatiguelib._base.spreadsheet import excel_copies
from fatiguelib._running.hashes import fingerprint
from fatiguelib._running.output_folder import OutputFolder
from fatiguelib.sweeps._messages import Case, Outcome

JOURNAL, TABLE, PAGE = "cases.jsonl", "results.csv", "index.html"
_KIND = "fatiguelib sweep"
_STORED = ("results", "reason", "files", "written", "folder")
_STORED_IF_ANY = ("listings", "labels", "warnings", "cautions")


class SweepFolder(OutputFolder):
    COMMAND = NOUN = "sweep"
    RECORD = "sweep.json"
    SUBFOLDERS = ("cases/*", "cases/*/figures", "cases/*/tables")

    def hashes_in(self, record: Mapping[str, Any]) -> dict[str, list[str]]:
        if record["kind"] != _KIND:
            raise ValueError
        return super().hashes_in(record)

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        """Hold the folder for the whole sweep, with its journal ready for a new line."""
        with self.claimed(self._check):
            if not self.record:
                (self.path / JOURNAL).unlink(missing_ok=True)
                self.record = {"kind": _KIND, "rows": []}
                self.write_record()
            self._end_torn_line()
            yield

    def _check(self) -> None:
        self.check_replaceable([TABLE, PAGE] if self.record else [JOURNAL, TABLE, PAGE])

    def entries(self, keys: Collection[str]) -> Iterator[tuple[str, dict[str, Any], Outcome]]:
        """The journal's key, parameters and outcome for these keys. A key's last line counts."""
        with contextlib.suppress(FileNotFoundError), (self.path / JOURNAL).open("rb") as journal:
            for line in journal:
                # A spoilt line only means that its case runs again.
                with contextlib.suppress(ValueError, KeyError, TypeError):
                    entry = json.loads(line)
                    if entry["key"] in keys:
                        names = [*_STORED, *(entry.keys() & _STORED_IF_ANY)]
                        outcome = Outcome(**{name: entry[name] for name in names})
                        yield entry["key"], entry["parameters"], outcome

    def has_outputs(self, outcome: Outcome) -> bool:
        return not outcome.folder or (self.path / outcome.folder).is_dir()

    def add(self, case: Case, outcome: Outcome) -> None:
        if outcome.outputs:
            outcome.folder = self._keep_outputs(case, outcome)
            outcome.outputs = {}
        entry: dict[str, Any] = {"key": case.key, "parameters": case.parameters}
        for name in (*_STORED, *_STORED_IF_ANY):
            value = getattr(outcome, name)
            if value or name in _STORED:
                entry[name] = value
        with naming(self.path / JOURNAL), (self.path / JOURNAL).open("ab") as journal:
            journal.write(f"{json.dumps(entry)}\n".encode())

    def _keep_outputs(self, case: Case, outcome: Outcome) -> str:
        # Always a new folder, since the user may have worked in an earlier one.
        name = fingerprint([case.key, outcome.files])[:12]
        while (self.path / "cases" / name).exists():
            name = fingerprint(name)[:12]
        folder = self.path / "cases" / name
        for file, content in (outcome.outputs | excel_copies(outcome.outputs)).items():
            if (folder / file).resolve().is_relative_to(folder.resolve()):
                write_bytes(folder / file, content)
        return f"cases/{name}"

    def _end_torn_line(self) -> None:
        with (self.path / JOURNAL).open("ab+") as journal:
            if journal.tell():
                journal.seek(-1, 2)
                if journal.read(1) != b"\n":
                    journal.write(b"\n")
