"""Errors that are the user's to mend, and so need no traceback."""

import difflib
import inspect
from collections.abc import Iterable


class ReadError(ValueError):
    """A file is damaged or ambiguous. The message names the cause and the remedy."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows the message alone, since the fault is the file's."""
        return [f"{type(self).__name__}: {self}"]


class ReadWarning(UserWarning):
    """A file was read, but something in it deserves a look. Its `Echo` has the same text.

    Examples
    --------
    >>> from fatiguelib.files import ReadWarning
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", ReadWarning)  # refuse such files
    """


class WorkbookError(ValueError):
    """A notebook, ledger or folder cannot be used as asked. The message says why."""

    def _render_traceback_(self) -> list[str]:
        return [f"{type(self).__name__}: {self}"]


class ParameterError(WorkbookError):
    """A parameter is misspelt, of the wrong type or impossible."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The nearest known name as a question, or else the list of them."""
    names = list(known)
    nearest = difflib.get_close_matches(name, names, n=1) or [
        candidate for candidate in names if candidate.lower() == name.lower()
    ]
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."


def callers_level() -> int:
    """The `stacklevel` that makes a warning point at the first line outside this package."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith("fatiguelib."):
        frame, level = frame.f_back, level + 1
    return level
