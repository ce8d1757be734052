"""Reads a notebook's parameters cell, and checks values against it.

A parameter is one line, `name: type = default  # Description; rule`, so that the cell that
people read is also the only declaration. It can be checked without starting a kernel.
"""

import ast
import io
import json
import math
import numbers
import re
import tokenize
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from fatiguelib._base import cell_syntax
from fatiguelib._base.errors import ParameterError, suggestion

OUTPUT_DIR = "output_dir"
# The first line of the cell that sets the given values: alone, or with those that follow from them.
INJECTED_HEADING = "# Parameters\n"
REPEATED_HEADING = "# Parameters, and the values that follow from them\n"

_INTERVAL = re.compile(r"in ([\[(])\s*([^\s,]+)\s*,\s*([^\s,]+)\s*([\])])")
_OPTIONAL = re.compile(r"Optional\[(.+)\]|(.+) \| None")
_LIST = re.compile(r"list(?:\[(\w+)\])?")
_NOT_FINITE = ("inf", "-inf", "nan")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WANTED = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "str": "text",
    "Path": "a path",
}


class Expression(str):
    """The source of a default that only a kernel can compute."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    default: Any
    description: str = ""
    rule: str = ""
    is_path: bool = False  # the notebook gets a pathlib.Path, and everything else its text

    @property
    def is_computed(self) -> bool:
        return isinstance(self.default, Expression)

    @property
    def is_file(self) -> bool:
        return self.rule == "file"

    def convert(self, value: Any) -> Any:
        """`value` as the declared type. Text from a command line or YAML is read as that type."""
        kind = self.kind
        if self.is_computed and not kind and isinstance(value, str) and value in _NOT_FINITE:
            return float(value)  # as a default, such a number can only be computed
        if optional := _OPTIONAL.fullmatch(kind):
            if value is None or (isinstance(value, str) and value.lower() in ("", "none")):
                return None
            kind = optional[1] or optional[2]
        if listed := _LIST.fullmatch(kind):
            return [self._convert_one(listed[1] or "", item) for item in listed_items(value)]
        return self._convert_one(kind, value)

    def plain(self, value: Any) -> Any:
        """As `convert`, and as data that can be stored, and written into a cell."""
        converted = self.convert(value)
        if type(converted) in (float, int, str):
            return converted
        try:
            data = json.loads(json.dumps(converted, default=_as_data))
        except TypeError:
            raise ParameterError(
                f"{self.name} must be a number, text or a list of them, but is {value!r}."
            ) from None
        is_tuple = isinstance(self.default, tuple) or "tuple" in self.kind.lower()
        return _with_tuples_of(() if is_tuple else self.default, data)

    def _convert_one(self, kind: str, value: Any) -> Any:
        try:
            converted = _as_kind(kind, value)
        except (TypeError, ValueError, OverflowError):
            raise self._error(_WANTED[kind], value) from None
        interval = _INTERVAL.fullmatch(self.rule)
        if interval and kind in ("float", "int"):
            low, high = float(interval[2]), float(interval[3])
            above = converted >= low if interval[1] == "[" else converted > low
            below = converted <= high if interval[4] == "]" else converted < high
            if not (above and below):
                raise self._error(self.rule, converted)
        elif kind == "float" and not math.isfinite(converted):
            raise self._error("a finite number", converted)
        elif self.rule.startswith("one of "):
            choices = self.rule.removeprefix("one of ").split(", ")
            if converted not in [_as_kind(kind, choice) for choice in choices]:
                raise self._error(self.rule, converted)
        elif self.is_file and converted and not Path(converted).is_file():
            error = self._error("the path of a file that exists", converted)
            raise ParameterError(f"{error} We looked for {Path(converted).absolute()}.")
        return converted

    def _error(self, wanted: str, value: Any) -> ParameterError:
        meaning = f" ({self.description})" if self.description else ""
        return ParameterError(f"{self.name} must be {wanted}, but is {value!r}{meaning}.")


def _as_data(value: Any) -> Any:
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError


def _with_tuples_of(default: Any, data: Any) -> Any:
    """JSON has no tuples, so put them back wherever the default value has them."""
    if isinstance(data, dict):
        known = default if isinstance(default, dict) else {}
        usual = next(iter(known.values()), None)
        return {key: _with_tuples_of(known.get(key, usual), item) for key, item in data.items()}
    if not isinstance(data, list):
        return data
    if isinstance(default, tuple):
        return tuple(_with_tuples_of((), item) for item in data)
    usual = default[0] if isinstance(default, list) and default else None
    return [_with_tuples_of(usual, item) for item in data]


def _as_kind(kind: str, value: Any) -> Any:
    if kind not in _WANTED:
        return _literal(value)
    if kind == "bool":
        if str(value).lower() not in _TRUTH:
            raise ValueError
        return _TRUTH[str(value).lower()]
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Path):
        raise TypeError
    if kind in ("str", "Path"):
        return str(value)
    if kind == "int" and re.fullmatch(r"[+-]?\d+", str(value)):
        return int(str(value))  # exact, also past 2**53
    number = float(value)  # type: ignore[arg-type]
    if kind == "int" and number != int(number):
        raise ValueError
    return int(number) if kind == "int" else number


def _literal(value: Any) -> Any:
    """For a parameter of no known type: the number or list that text spells, or else the text."""
    try:
        return cell_syntax.literal(value) if isinstance(value, str) else value
    except (ValueError, SyntaxError):
        return value


def listed_items(value: Any) -> list[Any]:
    if isinstance(value, str):
        literal = _literal(value)
        if isinstance(literal, list | tuple):
            return list(literal)
        return [item.strip() for item in value.strip("[]").split(",") if item.strip()]
    return list(value) if hasattr(value, "__iter__") else [value]


@lru_cache(maxsize=32)
def declared_in(source: str) -> Mapping[str, Parameter]:
    """The parameters of a cell, by name."""
    source = cell_syntax.python_of(source)
    try:
        statements = cell_syntax.parse(source).body
    except SyntaxError as error:
        raise ParameterError(f"The parameters cell is not plain Python: {error}.") from None
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {token.start[0]: token.string for token in tokens if token.type == tokenize.COMMENT}
    declared = {}
    paths: set[str] = set()
    for statement in statements:
        lines = range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)
        comment = " ".join(comments[line].lstrip("# ") for line in lines if line in comments)
        description, rule = _split(comment)
        for name, value in cell_syntax.assignments(statement).items():
            default = _default(value)
            if cell_syntax.is_path(value, paths):
                paths.add(name)
                kind = "Path"
            else:
                kind = _kind_of(default)
            if isinstance(statement, ast.AnnAssign):
                kind = ast.unparse(statement.annotation).strip("'").replace("pathlib.", "")
            declared[name] = Parameter(name, kind, default, description, rule, name in paths)
    return declared


def _default(value: ast.expr) -> Any:
    try:
        return ast.literal_eval(value)
    except (ValueError, TypeError):
        return cell_syntax.plain_path(value) or Expression(ast.unparse(value))


def _kind_of(default: Any) -> str:
    # `stress = 200` with no annotation does not rule out 200.5.
    if default is None or type(default) in (int, Expression):
        return ""
    return type(default).__name__


def _split(comment: str) -> tuple[str, str]:
    description, _, rule = (part.strip() for part in comment.rpartition(";"))
    is_rule = rule == "file" or rule.startswith("one of ") or _INTERVAL.fullmatch(rule)
    return (description, rule) if is_rule else (comment, "")


def check(declared: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values in their declared types, or an error that names the first bad one."""
    for name in given:
        if name not in declared:
            raise unknown_parameter(name, declared)
    return {name: declared[name].convert(value) for name, value in given.items()}


def unknown_parameter(name: str, declared: Mapping[str, Parameter]) -> ParameterError:
    hint = "The notebook has no parameters. Set them in a cell that has the tag `parameters`."
    if declared:
        hint = suggestion(str(name), declared)
    return ParameterError(f"There is no parameter {name!r}. {hint}")
