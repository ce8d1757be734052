"""A button that copies files from the user's computer to a folder beside the notebook."""

from __future__ import annotations

import html
import itertools
import re
import unicodedata
from pathlib import Path
from typing import Any

from fatiguelib._base.atomic import write_bytes
from fatiguelib._presentation.statement import NO_MATHS
from fatiguelib.workbook._explorer import _has_live_reader

# In a folder of its own, an upload called numpy.py cannot be imported in place of numpy.
FOLDER = Path("uploads")
_WITHOUT_BUTTON = "Run this cell in JupyterLab to get a button that uploads your files."
_HINT = "For a file over 10 MB, drag it onto JupyterLab's file browser instead."
# In a reopened notebook the button's kernel is gone, and JupyterLab would show an error for it.
_WHILE_NO_BUTTON = (
    "<style>.jp-OutputArea:has(.upload-button) .upload-note, "
    ".jp-OutputArea:has(.upload-note) .jupyter-widgets.jp-OutputArea-output:not(:has(*)) "
    f'{{ display: none; }}</style><p class="upload-note">{_WITHOUT_BUTTON}</p>'
)
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM, _LONGEST_SUFFIX = 48, 10  # characters, of up to four bytes each


def safe_name(name: str) -> str:
    """Make a name that stays in its folder, and that is safe on every system and in a cell."""
    last_part = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    plain = Path(re.sub(r"[^\w.-]+", "_", last_part).strip(".-") or "upload")
    short = plain.stem[:_LONGEST_STEM] + plain.suffix[:_LONGEST_SUFFIX]
    return f"_{short}" if _WINDOWS_DEVICE.match(short) else short


def keep(name: str, content: bytes, folder: Path = FOLDER) -> Path:
    """Save an upload under a name that replaces nothing. An identical file is used as it is."""
    wanted = folder / safe_name(name)
    folder.mkdir(exist_ok=True)
    numbered = (wanted.with_stem(f"{wanted.stem}_{number}") for number in itertools.count(2))
    path = wanted
    while not _claim(path):
        if path.is_file() and not path.is_symlink() and path.read_bytes() == content:
            return path
        path = next(numbered)
    try:
        write_bytes(path, content)
    except OSError:
        path.unlink()
        raise
    return path


def _claim(path: Path) -> bool:
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def show_button() -> None:
    from IPython.display import display

    if _has_live_reader():
        display(_button())
        display({"text/html": _WHILE_NO_BUTTON, "text/plain": _WITHOUT_BUTTON}, raw=True)
    else:
        print(_WITHOUT_BUTTON)


def _button() -> Any:
    import ipywidgets

    button = ipywidgets.FileUpload(description="Upload", multiple=True)
    message = ipywidgets.HTML(_paragraphs([_HINT]))
    lines: list[str] = []

    def save(change: Any) -> None:
        for file in change["new"]:
            lines.append(_saved(file["name"], bytes(file["content"])))
            message.value = _paragraphs(lines)
        button.value = ()

    button.observe(save, names="value")
    return ipywidgets.VBox([button, message]).add_class("upload-button")


def _saved(name: str, content: bytes) -> str:
    try:
        path = keep(name, content)
    except OSError as error:
        return f"{name} could not be saved: {error}"
    line = f'{name} is saved. In the parameters below, write "{path.as_posix()}".'
    if path.name != safe_name(name):
        line += " The name is new, because a different file already has the old name."
    return line


def _paragraphs(lines: list[str]) -> str:
    return "".join(f'<div class="{NO_MATHS}">{html.escape(line)}</div>' for line in lines)
