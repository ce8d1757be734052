"""Finds a user's file from a notebook, whose kernel does not run where the user's command did."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from fatiguelib._base import bundled
from fatiguelib._base.errors import ParameterError
from fatiguelib._base.parameters import Parameter, listed_items


def with_files_found(
    declared: Mapping[str, Parameter], given: Mapping[str, Any], injected: Collection[str] = ()
) -> dict[str, Any]:
    """Find each file among the values. `injected` names the values that a command has set."""
    values = dict(given)
    for name, value in given.items():
        if name not in declared or not declared[name].is_file or not value:
            continue
        if "list[" in declared[name].kind:
            values[name] = [_found(name, each, name in injected) for each in listed_items(value)]
        else:
            values[name] = _found(name, value, name in injected)
    return values


def _found(name: str, value: Any, is_given: bool) -> Any:
    if not isinstance(value, str | Path):
        return value
    path = Path(value).expanduser()
    # A command counts paths from its own folder alone, as any other command does.
    if path.is_file() and (is_given or path.is_absolute()):
        return str(path)
    if value in ("none", "None"):
        return value
    places = list(dict.fromkeys((folder / path).resolve() for folder in _folders()))
    found = [place for place in places if place.is_file()]
    if len(found) > 1:
        raise ParameterError(
            f"{name} is {str(value)!r}, which could be {' or '.join(map(str, found))}. Give the "
            "whole path."
        )
    if not found:
        raise ParameterError(
            f"{name} must be the path of a file that exists, but is {str(value)!r}. We looked for "
            f"{', '.join(map(str, places))}. In JupyterLab, you can right-click the file in the "
            "file browser, and choose Copy Path."
        )
    return value if path.is_file() else str(found[0])


def shown_path(path: str | Path) -> str:
    """Give the whole path of a user's file, and a bundled file's place in the workbook."""
    whole = Path(path).resolve()
    for root in (bundled.ROOT.resolve(), bundled.SHIPPED):
        if whole.is_relative_to(root / "data"):
            return f"{whole.relative_to(root).as_posix()} (in the workbook)"
    return str(whole)


def _folders() -> list[Path]:
    """The notebook's folder, those above it up to the workbook's, and where Jupyter was started."""
    here = Path.cwd()
    root = bundled.workbook_around(here)
    folders = [here]
    if root is not None:
        folders += [folder for folder in here.resolve().parents if folder.is_relative_to(root)]
    # A shell sets PWD, and Jupyter hands it on unchanged to its kernels.
    for variable in (bundled.STARTED_IN_VARIABLE, "PWD"):
        if os.environ.get(variable):
            folders.append(Path(os.environ[variable]))
    return folders
