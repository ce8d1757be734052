"""Notes, from inside a kernel, which of the user's files a notebook reads, writes or looks for."""

import contextlib
import functools
import glob
import importlib
import os
import shlex
import site
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any

from fatiguelib._base.bundled import PACKAGE
from fatiguelib._presentation.result_files import RESULTS
from fatiguelib._running.hashes import digest, listing, matches, stamp
from fatiguelib._running.kernel_notes import NoteWriter
from fatiguelib._running.lender import Lender

# Outside the case's own files, by absolute paths:
READ = "read"  # a path, with its hash and its stamp as it was opened
WRITTEN = "written"  # a path
LISTED = "listed"  # a pattern, with its listing at that moment
# Among the case's own files, relative to its working folder:
SOUGHT = "sought"  # a pattern, with the names that it matched
BORROWED = "borrowed"  # a name, with the hash of the copy
OPENED = "opened"  # a name
BORROWED_RESULTS = "borrowed results"  # the stamp of the copy of a results.json of the user's

_LONGEST_NAME = 255
_SYSTEM = ("/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share", "/System", "/Library")
_SETTINGS = (".cache", ".config", ".ipython", ".jupyter", ".matplotlib", "Library/Fonts")
# The callers that stand between a notebook and the system, and those that look for their own ends.
_GO_BETWEENS = {"os", "genericpath", "posixpath", "ntpath", "pathlib", "glob"}
_MEASURES = ("getsize", "getmtime", "stat")  # those of their functions that ask more than "is it?"
_SHELL_CELLS = ("%%bash", "%%sh", "%%script", "%%sx", "%%system", "%%!")
_MACHINERY = {
    *("importlib", "_frozen_importlib", "_frozen_importlib_external", "importlib_metadata"),
    *("pkgutil", "pkg_resources", "entrypoints", "site", "IPython", "jedi", "matplotlib"),
}


class FileWatch:
    """`own` is the folder of the case's own files. It holds the working folder, inside `scratch`.

    `lender` has the arguments of a `Lender`, if the user's files are on this machine.
    """

    def __init__(
        self, writer: NoteWriter, own: str, scratch: str, lender: Mapping[str, str] | None
    ) -> None:
        self._writer, self._own, self._work = writer, f"{own}{os.sep}", Path.cwd()
        self._lender = Lender(self._work, Path(own), **lender) if lender else None
        installed = [*site.getsitepackages(), site.getusersitepackages()]
        settings = [Path.home() / name for name in _SETTINGS]
        self._installed = _prefixes([*installed, Path(os.__file__).parent, PACKAGE])
        self._ignored = self._installed
        self._ignored += _prefixes([scratch, Path(sys.prefix, "etc"), *settings, *_SYSTEM])
        self._seen: set[tuple[str, str]] = set()
        self._replaced: set[str] = set()
        self._made: tuple[str, ...] = ()
        self._thread = threading.local()
        self._lock = threading.Lock()  # no thread may open a file that another is still copying

    def start(self) -> None:
        handlers = {
            "open": self._on_open,
            "os.mkdir": self._on_mkdir,
            "os.chdir": self._on_chdir,
            "os.listdir": self._on_listing,
            "os.scandir": self._on_listing,
            "glob.glob/2": self._on_glob,
            "pathlib.Path.glob": self._on_path_glob,
            "pathlib.Path.rglob": self._on_path_rglob,
            "sqlite3.connect": self._on_database,
            "os.system": self._on_command,
            "subprocess.Popen": self._on_program,
        }

        def hook(event: str, arguments: tuple[Any, ...]) -> None:
            if event in handlers:
                self._handle(handlers[event], arguments)

        sys.addaudithook(hook)
        # Asking whether a file exists raises no audit event.
        os.stat = self._watching(os.stat, self._on_stat)
        os.lstat = self._watching(os.lstat, self._on_probe)
        os.access = self._watching(os.access, self._on_probe)
        self._watch_shell()
        os.register_at_fork(after_in_child=self._renew_lock)
        sys.meta_path.append(self)

    def find_spec(self, name: str, path: Sequence[str] | None, *_: Any) -> ModuleSpec | None:
        """Python's last resort for an import: a module in a folder that joined `sys.path`."""
        self._handle(self._on_missing_module, (name, path or sys.path))
        return PathFinder.find_spec(name, path)

    def _renew_lock(self) -> None:
        self._lock = threading.Lock()

    def _watching(self, function: Callable[..., Any], handler: Callable[[Any], None]) -> Any:
        @functools.wraps(function)
        def watched(path: Any, *arguments: Any, **options: Any) -> Any:
            if options.get("dir_fd") is None:
                self._handle(handler, (path,))
            return function(path, *arguments, **options)

        for functions in (
            os.supports_dir_fd,
            os.supports_effective_ids,
            os.supports_fd,
            os.supports_follow_symlinks,
        ):
            if function in functions:
                functions.add(watched)
        return watched

    def _watch_shell(self) -> None:
        """Neither a `!command` nor a `%%bash` cell raises an audit event that holds its words."""
        from ipykernel import zmqshell

        def before_cell(cell: Any) -> None:
            if cell.raw_cell.lstrip().startswith(_SHELL_CELLS):
                self._handle(self._on_command, (cell.raw_cell,))

        zmqshell.ZMQInteractiveShell.instance().events.register("pre_run_cell", before_cell)
        names = vars(zmqshell)
        if "system" in names:
            names["system"] = self._watching(names["system"], self._on_command)

    def _handle(self, handler: Any, arguments: tuple[Any, ...]) -> None:
        if getattr(self._thread, "is_busy", False) or isinstance(arguments[0], int):
            return
        self._thread.is_busy = True
        # An error here would surface in the notebook's own call.
        try:
            with self._lock, contextlib.suppress(Exception):
                handler(*arguments)
        finally:
            self._thread.is_busy = False

    def _on_open(self, name: Any, mode: str | None, flags: int) -> None:
        path = _absolute(name)
        is_output = flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
        if path.startswith(self._own):
            relative = os.path.relpath(path, self._work)
            if is_output and self._lender is not None:
                self._lender.prepare_for_output(relative)
            elif not is_output and mode is not None and self._is_new(OPENED, relative):
                self._writer.note(OPENED, relative)
                if not Path(path).exists():
                    self._note_search(path)
        elif path.startswith(self._ignored):
            return
        elif "__pycache__" in path:
            if path.endswith(".pyc"):
                self._note_read(source_from_cache(path))
        else:
            if is_output and not flags & os.O_APPEND:
                self._replaced.add(path)
            if (is_output or flags & os.O_RDWR) and self._is_new(WRITTEN, path):
                self._writer.note(WRITTEN, path)
            # A file that a case writes, or finds in a folder that it has made, is no input.
            is_own = path in self._replaced or path.startswith(self._made)
            if not is_output and not is_own:
                self._note_read(path)

    def _note_read(self, path: str) -> None:
        if self._is_new(READ, path):
            before = stamp(Path(path))
            self._writer.note(READ, [path, digest(Path(path)) if before else None, before])

    def _on_missing_module(self, name: str, folders: Sequence[str]) -> None:
        for folder in folders:
            if f"{_absolute(folder)}{os.sep}".startswith(self._own):
                stem = _absolute(Path(folder, name.rpartition(".")[2]))
                if self._lender is not None and self._lender.has_module(stem):
                    self._note_search(f"{stem}.py")
                    self._note_search(stem, "**", "*.py")
                    importlib.invalidate_caches()

    def _on_database(self, name: Any) -> None:
        if os.fsdecode(name) not in ("", ":memory:"):
            self._on_open(name, "r", os.O_RDONLY)

    def _on_command(self, command: Any) -> None:
        self._on_program("", _words_of(os.fsdecode(command)), None)

    def _on_program(self, program: Any, arguments: Any, folder: Any, *_: Any) -> None:
        """What another program opens is unseen, so the names on its command line stand for it."""
        words = [os.fsdecode(word) for word in arguments]
        if words[1:2] == ["-c"] and words[0].endswith("sh"):
            words = _words_of(words[2])
        start = _absolute(folder or ".")
        for word in words:
            path = Path(start, word)
            if not word.strip("./*") or len(word) >= _LONGEST_NAME:
                continue
            if _absolute(path).startswith(self._own):
                self._on_path_glob(start, word)
                if path.is_dir():
                    self._on_path_rglob(path, "*")
            elif "*" in word:
                self._on_path_glob(start, word)
            elif path.is_dir():
                self._on_path_glob(path, "*")

    def _on_mkdir(self, name: Any, *_: Any) -> None:
        path = _absolute(name)
        if not path.startswith(self._own):
            if not Path(path).exists():
                self._made += _prefixes([path])
        elif self._lender is not None:
            self._lender.prepare_for_output(os.path.relpath(path, self._work))

    def _on_chdir(self, name: Any) -> None:
        """Whoever asks: IPython's %cd would only print that the folder is missing, and go on."""
        self._note_search(_absolute(name))

    def _on_listing(self, name: Any) -> None:
        caller = _caller()
        if caller is not None and _package_of(caller) not in _MACHINERY:
            self._note_search(_absolute(name or "."), "*")

    def _on_glob(self, pattern: Any, recursive: bool, root: Any, descriptor: int | None) -> None:
        text = os.fsdecode(pattern)
        if not recursive:
            text = text.replace("**", "*")
        if descriptor is None:
            self._on_path_glob(root or ".", text)

    def _on_path_rglob(self, folder: Any, pattern: str) -> None:
        self._on_path_glob(folder, f"**/{pattern}")

    def _on_path_glob(self, folder: Any, pattern: Any) -> None:
        parts = list(Path(pattern).parts)
        plain = Path(folder)
        while parts and glob.escape(parts[0]) == parts[0]:
            plain /= parts.pop(0)
        self._note_search(_absolute(plain), *parts)

    def _on_stat(self, name: Any) -> None:
        self._on_probe(name, is_measured=_function_called() in _MEASURES)

    def _on_probe(self, name: Any, is_measured: bool = False) -> None:
        caller = _caller()
        if caller is None or _package_of(caller) in _MACHINERY:
            return
        path = _absolute(name)
        # Outside the case's folder, libraries look everywhere for their settings.
        is_library = caller.f_code.co_filename.startswith((*self._installed, "<"))
        if path.startswith(self._own):
            self._note_search(path)
        elif not is_library:
            self._note_search(path)
            if is_measured:  # its size or its date stands for its contents
                self._on_open(path, "r", os.O_RDONLY)

    def _note_search(self, plain: str, *wildcards: str) -> None:
        if f"{plain}{os.sep}".startswith(self._own):
            relative = os.path.relpath(plain, self._work)
            self._seek(str(Path(glob.escape(relative), *wildcards)))
        elif not f"{plain}{os.sep}".startswith(self._ignored + self._made):
            pattern = str(Path(glob.escape(plain), *wildcards))
            if self._is_new(LISTED, pattern):
                self._writer.note(LISTED, [pattern, listing(pattern)])

    def _seek(self, pattern: str) -> None:
        """The hook runs before the notebook's own call, which so finds what is borrowed here."""
        if not self._is_new(SOUGHT, pattern):
            return
        if self._lender is not None:
            for name in self._lender.lend(pattern):
                self._writer.note(BORROWED, [name, digest(self._work / name)])
                if name == RESULTS:
                    self._writer.note(BORROWED_RESULTS, stamp(self._work / name))
        self._writer.note(SOUGHT, [pattern, matches(pattern, self._work)])

    def _is_new(self, kind: str, name: str) -> bool:
        is_new = (kind, name) not in self._seen
        self._seen.add((kind, name))
        return is_new


def _absolute(name: Any) -> str:
    return os.path.abspath(os.fsdecode(name))  # noqa: PTH100


def _words_of(command: str) -> list[str]:
    words = shlex.shlex(command, posix=True, punctuation_chars=True)
    words.whitespace_split = True
    try:
        return list(words)
    except ValueError:  # a quote that is not closed
        return command.split()


def _prefixes(folders: Sequence[str | Path]) -> tuple[str, ...]:
    return tuple(f"{folder}{os.sep}" for folder in folders)


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", "")).partition(".")[0]


def _first_frame_outside() -> FrameType | None:
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals is globals():
        frame = frame.f_back
    return frame


def _caller() -> FrameType | None:
    """The code that asked, or None within a glob, whose whole pattern has been noted."""
    frame = _first_frame_outside()
    while frame is not None and _package_of(frame) in _GO_BETWEENS:
        if _package_of(frame) == "glob" or frame.f_code.co_name in ("glob", "rglob"):
            return None
        frame = frame.f_back
    return frame


def _function_called() -> str:
    """The name of the function by which that code came to `os.stat`."""
    name = "stat"
    frame = _first_frame_outside()
    while frame is not None and _package_of(frame) in _GO_BETWEENS:
        name = frame.f_code.co_name
        frame = frame.f_back
    return name
