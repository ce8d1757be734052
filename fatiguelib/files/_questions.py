"""Gathers all that a file leaves open into one error, and reads the arguments that answer it."""

import ast
import inspect
import os
import re
import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from fatiguelib._base.errors import ReadError, ReadWarning, callers_level
from fatiguelib.files._echo import Guess, OpenQuestionError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MOST_POINTS = 12
_LARGEST_TRIAL = 10_000_000  # bytes; a larger file is not read again to find further questions
# Answers that an earlier guess spoils, if it is wrong.
_FROM_THE_VALUES = ("cycles_column", "leave_out_rows", "runout_value")


def in_one_round(reader: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a reader issue its warnings, and turn its first question into a list of them all."""

    @wraps(reader)
    def read(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        given = dict(zip(inspect.signature(reader).parameters, args, strict=False)) | kwargs
        for name, value in given.items():
            if value is ...:
                raise ValueError(f"Write your own value in place of the dots in {name}=...")
        try:
            result: Any = reader(*args, **kwargs)
        except OpenQuestionError as question:
            raise ReadError(_all_that_is_open(reader, given, question)) from None
        del result.attrs["answers"]
        echo = result.attrs["echo"]
        for text in echo["warnings"]:
            warnings.warn(f"{echo['file']}: {text}", ReadWarning, stacklevel=callers_level())
        return result

    return read


def _all_that_is_open(
    reader: Callable[..., Any], given: dict[str, Any], question: OpenQuestionError
) -> str:
    """Answer each question on trial, and read again to find the next. No result is kept."""
    file, overview = question.log.path, question.log.overview()
    points, remarks = [str(question)], []
    arguments = _answered(given, question.answer)
    goes_on = bool(question.answer) and file.stat().st_size < _LARGEST_TRIAL
    while goes_on and len(points) < _MOST_POINTS:
        goes_on = False
        trial = _with_guesses(arguments)
        rests_on_a_guess = trial != arguments
        try:
            attrs = reader(**trial).attrs
        except OpenQuestionError as further:
            goes_on = bool(further.answer) and str(further) not in points
            points.append(str(further))
            if rests_on_a_guess:
                for name in further.answer.keys() & _FROM_THE_VALUES:
                    further.answer[name] = Guess(further.answer[name])
            arguments = _answered(arguments, further.answer)
            overview = overview or further.log.overview()
        except ValueError as refusal:
            points.append(str(refusal))
        else:
            offers = [note for note in attrs["echo"]["notes"] if note.endswith("=.")]
            guesses = [
                f"{name}={trial[name]!r}" for name in trial if trial[name] != arguments[name]
            ]
            also = f"Also, if {' and '.join(guesses)}" if guesses else "Also"
            remarks = [f"{also}: {text}" for text in (*attrs["echo"]["warnings"], *offers)]
            if not rests_on_a_guess:  # these answers silence warnings
                arguments |= attrs["answers"]

    lines = [point.removeprefix(f"{file.name}: ") for point in dict.fromkeys(points)]
    if len(lines) > 1:
        numbered = [f"{number}. {line}" for number, line in enumerate(lines, 1)]
        assumed = "Each assumes the likeliest answers to the earlier ones."
        lines = [f"There are {len(lines)} questions. {assumed}", *numbered]
    lines += [*remarks, *overview]
    if question.answer:
        lines.append("Check this call, and write your own value in place of any dots:")
        lines.append(f"    {_call(reader, arguments)}")
    return f"{file.name}: " + "\n".join(lines)


def _with_guesses(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_guesses(item) for name, item in value.items()}
    return _with_guesses(value.value) if isinstance(value, Guess) else value


def _answered(arguments: dict[str, Any], answer: dict[str, Any]) -> dict[str, Any]:
    roles = (as_mapping(arguments.get("roles")) or {}) | answer.get("roles", {})
    return arguments | answer | ({"roles": roles} if "roles" in answer else {})


def _call(reader: Callable[..., Any], arguments: dict[str, Any]) -> str:
    """The call as Python, without the arguments that have their default."""
    defaults = {name: each.default for name, each in inspect.signature(reader).parameters.items()}
    words = [repr(os.fspath(arguments["path"]))]
    for name, value in arguments.items():
        if name != "path" and repr(value) != repr(defaults.get(name)):
            written = "float('inf')" if repr(value) == "inf" else repr(value)
            words.append(f"{name}={written}")
    return f"{reader.__name__}({', '.join(words)})"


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
