"""Shows a user's mistake as one line in a notebook, and any other error with its traceback."""

import dis
import traceback
from types import TracebackType
from typing import Any


def is_mistake(error: BaseException) -> bool:
    """Tell whether the error refuses an input, so that its message says what to change.

    That is a ValueError from a `raise` statement of this package, or an error of the system about
    a named file. A ValueError from numpy or from Python itself may be a bug, and is no mistake.
    """
    if isinstance(error, OSError) and error.filename is not None:
        return True
    place = error.__traceback__
    if not isinstance(error, ValueError | OSError) or place is None:
        return False
    while place.tb_next is not None:
        place = place.tb_next
    frame = place.tb_frame
    is_ours = frame.f_globals.get("__name__", "").startswith("fatiguelib.")
    return is_ours and dis.opname[frame.f_code.co_code[place.tb_lasti]] == "RAISE_VARARGS"


def show_error(shell: Any, error: BaseException, place: TracebackType | None, refusal: str) -> None:
    """Show the error of a cell. After one line, `%tb` still shows the whole traceback.

    `refusal` says why the cell should not have run yet, if that is so.
    """
    line = ""
    if isinstance(error, NameError) and refusal:
        line = f"NameError: {error}. {refusal}"
    elif is_mistake(error) and not hasattr(error, "_render_traceback_"):
        line = traceback.format_exception_only(error)[0].strip()
    if line:
        vars(error)["_render_traceback_"] = lambda: [line]
    try:
        shell.showtraceback((type(error), error, place), running_compiled_code=True)
    finally:
        vars(error).pop("_render_traceback_", None)
