"""Notebooks that write results.json where they run share that file, so they take turns."""

import contextlib
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from fatiguelib._base.cell_syntax import imported_modules, parse_leniently
from fatiguelib._base.parameters import OUTPUT_DIR
from fatiguelib._presentation.result_files import RESULTS
from fatiguelib._running.catalogue import Notebook
from fatiguelib._running.progress import say

_POLL_SECONDS = 0.1
_WITHOUT_FOLDER = re.compile(r"\(\s*['\"](\./)?results\.json")  # as in open("results.json", "w")
_among_threads = threading.Lock()


def may_write_results_here(notebook: Notebook) -> bool:
    sources = _code_with_modules(notebook)
    if OUTPUT_DIR in notebook.parameters():
        return any(_WITHOUT_FOLDER.search(source) for source in sources)
    return any(RESULTS in source for source in sources)


def _code_with_modules(notebook: Notebook) -> list[str]:
    """Its cells, and the user's own modules that they import."""
    sources = notebook.code()
    files: set[Path] = set()
    for source in sources:
        for module in imported_modules(parse_leniently(source)):
            name = module.partition(".")[0]
            if name != "fatiguelib":
                for folder in (notebook.path.parent, Path()):
                    files.update(folder.glob(f"{name}.py"), folder.glob(f"{name}/*.py"))
    return sources + [file.read_text(encoding="utf-8", errors="replace") for file in files]


@contextlib.contextmanager
def turn_in(folder: Path, is_wanted: Callable[[], bool]) -> Iterator[None]:
    """Wait for this command's other notebooks and, except on Windows, for other commands'."""
    with _among_threads, contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):  # a file system without locks
                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                if not _try_lock(descriptor):
                    say(f"Another `fatiguelib run` may write {folder / RESULTS}. Waiting for it.")
                while is_wanted() and not _try_lock(descriptor):
                    time.sleep(_POLL_SECONDS)
        yield


def _try_lock(descriptor: int) -> bool:
    """The lock is on the folder itself, so no file is left among the user's."""
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
