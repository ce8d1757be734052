"""A template in a kernel that lives on between runs, as it does in JupyterLab."""

import contextlib
import os
import re
from dataclasses import dataclass, field

import nbformat
from jupyter_client.manager import start_new_kernel

from fatiguelib._base.bundled import SHIPPED

PATIENCE = 180  # seconds for one cell


@dataclass
class Shown:
    text: str = ""
    errors: list[list[str]] = field(default_factory=list)  # the traceback of each


class LiveNotebook:
    def __init__(self, client, name, *, quick=True):
        """If `quick`, the cells that a sweep skips are left out, apart from one that saves."""
        self._client = client
        self.cells = []
        for cell in nbformat.read(SHIPPED / f"notebooks/own_data/{name}.ipynb", 4).cells:
            tags = cell.metadata.get("tags", ())
            is_skipped = quick and "sweep-skip" in tags and "Saved as" not in cell.source
            if cell.cell_type == "code" and not is_skipped:
                self.cells.append(cell)
            if "parameters" in tags:
                self.parameters, self._defaults = cell, cell.source

    def set(self, **values):
        """Type values into the parameters cell. The other parameters get their defaults."""
        source = self._defaults
        for name, value in values.items():
            (line,) = re.finditer(rf"^{name}: .*? = (.*?)  # ", source, re.MULTILINE)
            source = source[: line.start(1)] + repr(value) + source[line.end(1) :]
        self.parameters.source = source

    def run(self, cells=None, *, stop=True):
        """Run the cells, by default all. JupyterLab stops at the first error."""
        shown = Shown()

        def note(message):
            content = message["content"]
            shown.text += content.get("text", "") + content.get("data", {}).get("text/plain", "")
            if message["msg_type"] == "error":
                shown.errors.append(content["traceback"])

        for cell in self.cells if cells is None else cells:
            self._execute(cell, note)
            if stop and shown.errors:
                break
        return shown

    def _execute(self, cell, note):
        content = {"code": cell.source, "silent": False, "stop_on_error": False}
        request = self._client.session.msg("execute_request", content, metadata={"cellId": cell.id})
        self._client.shell_channel.send(request)
        while True:
            message = self._client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request["msg_id"]:
                note(message)
                if message["content"].get("execution_state") == "idle":
                    return


@contextlib.contextmanager
def kernel_in(folder):
    environment = os.environ | {"IPYTHONDIR": str(folder / ".ipython")}
    manager, client = start_new_kernel(PATIENCE, cwd=folder, env=environment)
    try:
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
