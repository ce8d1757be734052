"""The folder of a run, and what its record says of each notebook."""

import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from fatiguelib._base.parameters import OUTPUT_DIR
from fatiguelib._running.catalogue import Notebook
from fatiguelib._running.hashes import digest, files_under
from fatiguelib._running.output_folder import OutputFolder

_PACKAGES = ("fatiguelib", "numpy", "scipy", "pandas", "matplotlib", "papermill", "ipykernel")


class RunFolder(OutputFolder):
    COMMAND = NOUN = "run"
    RECORD = "run.json"

    @property
    def notebooks(self) -> dict[str, dict[str, Any]]:
        return dict(self.record.get("notebooks", {}))

    def hashes_in(self, record: Mapping[str, Any]) -> dict[str, list[str]]:
        if not isinstance(record["notebooks"], dict):
            raise TypeError
        return super().hashes_in(record)

    def stored_hashes(self) -> dict[str, Any]:
        files = {}
        for name, known in sorted(self.hashes.items()):
            files[name] = known[0] if len(known) == 1 else known
        return {"notebooks": self.notebooks, "files": files}

    def written_by(self, notebooks: Iterable[str]) -> list[str]:
        subfolders = tuple(f"{notebook}/" for notebook in notebooks)
        return [name for name in self.hashes if name.startswith(subfolders)]


def provenance(notebook: Notebook, given: Mapping[str, Any]) -> dict[str, Any]:
    """What it takes to repeat a notebook's run."""
    declared = notebook.parameters()
    values = {name: given.get(name, each.default) for name, each in declared.items()}
    values.pop(OUTPUT_DIR, None)
    inputs = []
    for name, value in values.items():
        if declared[name].is_file:
            inputs += value if isinstance(value, list) else [value]
    versions = {package: metadata.version(package) for package in _PACKAGES}
    data = files_under(notebook.root / "data")
    return {
        "title": notebook.title(),
        "paper": notebook.paper,
        "versions": {"python": platform.python_version(), **versions},
        "platform": platform.platform(),
        "parameters": values,
        "changed": [name for name, value in values.items() if value != declared[name].default],
        "meanings": {name: declared[name].description for name in values if name in given},
        "seeds": {name: value for name, value in values.items() if "seed" in name},
        "notebook_sha256": digest(notebook.path),
        "data_sha256": {name: digest(path) for name, path in data.items()},
        "input_sha256": {
            path: digest(Path(path)) for path in inputs if path and Path(path).is_file()
        },
    }
