"""Writes the cell that gives a notebook its parameters.

papermill's own would turn a tuple or a path into text, and leave a value that the parameters cell
derives from another as it was.
"""

import ast
import math
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from fatiguelib._base.cell_syntax import assignments, names_used, parse, parse_leniently, python_of
from fatiguelib._base.parameters import INJECTED_HEADING, OUTPUT_DIR, REPEATED_HEADING, declared_in
from fatiguelib._running.catalogue import Cell, has_tag, parameters_source

INJECTED_TAG = "injected-parameters"


def injected_source(parameters_cell: str, given: Mapping[str, Any]) -> str:
    """Code that has the effect of typing the given values into the parameters cell."""
    declared = declared_in(parameters_cell)
    lines = {}
    for name, value in given.items():
        is_path = name in declared and declared[name].is_path and isinstance(value, str)
        lines[name] = f"{name} = {source_of(PurePath(value) if is_path else value)}\n"
    statements = parse(python_of(parameters_cell)).body
    if not any(names_used(statement) & given.keys() for statement in statements):
        return "".join([INJECTED_HEADING, *lines.values()])

    repeated = [REPEATED_HEADING]
    for statement in statements:
        names = assignments(statement)
        replaced = [name for name in names if name in given]
        if not names or len(replaced) < len(names):
            repeated.append(f"{ast.unparse(statement)}\n")
        repeated += [lines[name] for name in replaced]
    return "".join(repeated)


def dropped_parameters(cells: Sequence[Cell], given: Collection[str]) -> list[str]:
    """Warn of the values that an earlier run has injected, and that this run leaves out."""
    defaults = _assigned(parameters_source(cells))
    earlier: dict[str, str] = {}
    for cell in cells:
        if has_tag(cell, INJECTED_TAG):
            earlier |= _assigned(cell["source"])
    dropped = []
    for name, value in earlier.items():
        if name not in (*given, OUTPUT_DIR) and value != defaults.get(name):
            dropped.append(f"{name} = {value}")
    if not dropped:
        return []
    return [
        f"The parameters that an earlier run left in this notebook are not used: "
        f"{'; '.join(dropped)}. To use them, give each again with -p."
    ]


def _assigned(source: str) -> dict[str, str]:
    values = {}
    for statement in ast.iter_child_nodes(parse_leniently(source)):
        if isinstance(statement, ast.stmt):
            for name, value in assignments(statement).items():
                values[name] = ast.unparse(value).replace("__import__('pathlib').", "")
    return values


def source_of(value: Any) -> str:
    """Python for plain data, on one line. It needs no import."""
    if isinstance(value, PurePath):
        return f"__import__('pathlib').Path({str(value)!r})"
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    if isinstance(value, dict):
        pairs = [f"{source_of(key)}: {source_of(item)}" for key, item in value.items()]
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(source_of, value))}]"
    if isinstance(value, tuple):
        comma = "," if len(value) == 1 else ""
        return f"({', '.join(map(source_of, value))}{comma})"
    return repr(value)
