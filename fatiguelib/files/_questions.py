"""Gathers all that a file leaves open into one error, and reads the arguments that answer it."""

import ast
import re
from collections.abc import Mapping
from typing import Any


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError):
        return None


def as_mapping(value: Any) -> dict[Any, Any] | None:
    """A mapping, also from "range:0, mean:1" or "{'range': 0}". None if `value` is neither."""
    if isinstance(value, Mapping):
        return dict(value)
    if not isinstance(value, str):
        return None
    literal = _literal(value)
    if isinstance(literal, dict):
        return literal
    mapping = {}
    for part in value.strip("{} ").split(","):
        pair = re.split("[:=]", part, maxsplit=1)
        if len(pair) != 2:
            return None
        mapping[pair[0].strip("'\" ")] = pair[1].strip("'\" ")
    return mapping


def as_list(value: Any) -> list[Any]:
    """A list, also from "N1, N2" or "[1, 2]". Any other value becomes a list of one."""
    if isinstance(value, list | tuple | range | set):
        return list(value)
    if not isinstance(value, str):
        return [value]
    literal = _literal(value)
    if isinstance(literal, list):
        return literal
    return [item.strip("'\" ") for item in value.strip("[] ").split(",")]
