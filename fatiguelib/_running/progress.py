"""What a command shows while it works."""

import sys
from typing import Any

from tqdm import tqdm

_REDRAW_SECONDS = 0.2
_LOGGED_REDRAW_SECONDS = 5  # a log file keeps every redraw


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook, and not a log file."""
    return sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__


def progress_bar(title: str, unit: str, **options: Any) -> tqdm:
    pause = _REDRAW_SECONDS if is_watched() else _LOGGED_REDRAW_SECONDS
    return tqdm(desc=title, unit=unit, mininterval=pause, **options)


def say(text: str) -> None:
    """A line on standard error, above any progress bar."""
    tqdm.write(text, file=sys.stderr)
