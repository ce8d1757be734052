"""What a command shows while it works."""

import sys
from typing import Any

from tqdm import tqdm

_REDRAW_SECONDS = 0.2


def progress_bar(title: str, unit: str, *, disable: bool = False, **options: Any) -> tqdm:
    """A bar for a terminal or a notebook. A log file would keep every redraw, so it gets none."""
    is_watched = sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__
    is_hidden = disable or not is_watched
    return tqdm(desc=title, unit=unit, mininterval=_REDRAW_SECONDS, disable=is_hidden, **options)


def say(text: str) -> None:
    """A line on standard error, above any progress bar."""
    tqdm.write(text, file=sys.stderr)
