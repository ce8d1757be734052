"""Lay-up codes such as [0/±45/90]s."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

MOST_PLIES = 2000
_LARGEST_ANGLE = 180  # more is likely an angle run together with its repeat, as in 452

_PLAIN = str.maketrans({"−": "-", "°": "", "[": "(", "]": ")", "ₛ": "s"})
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_ANGLE = re.compile(r"(±|∓|\+/?-|-/?\+|[+-]?)(\d+(?:\.\d+)?)(?:_(\d+))?")
_CLOSE = re.compile(r"\)_?(\d*)([st]?)")
# A comma may separate plies, as in [0,90]s. In 22,5 or 11,25 it is likely a decimal comma.
_DECIMAL_COMMA = re.compile(r"(?<![\d._])(?:[1-9]\d*,[1-9]|\d*[1-46-9],[27]5)(?![\d.])")
_BETWEEN_DIGITS = re.compile(r"\d+,(\d+)")


def for_each_ply(name: str, given: T | Sequence[T], kind: type[T], plies: int) -> list[T]:
    """An argument that is one `kind` for all plies or one for each, as a list of them."""
    if isinstance(given, kind):
        return [given] * plies
    found = type(given).__name__
    if isinstance(given, list | tuple):
        if len(given) == plies and all(isinstance(item, kind) for item in given):
            return list(given)
        kinds = " and ".join(sorted({type(item).__name__ for item in given}))
        found = f"a list of {len(given)} {kinds}".strip()
    raise ValueError(
        f"{name} must be one {kind.__name__}, or a list of {plies}, one for each ply, "
        f"but is {found}"
    )


def parse_layup(code: str) -> tuple[float, ...]:
    """The ply angles of a lay-up code, in degrees, from the bottom ply up.

    Plies are separated by `/`. `±45` (or `+-45`) is a pair, `0_2` repeats a ply, `(0/90)2` repeats
    a group, and `s` after a bracket mirrors it.

    >>> from fatiguelib.composites._layup import parse_layup
    >>> parse_layup("[0_2/±45]s")
    (0.0, 0.0, 45.0, -45.0, -45.0, 45.0, 0.0, 0.0)
    """
    return _Parser(code).angles()


class _Parser:
    """Reads a code from left to right, with a list of angles for each bracket that is open."""

    def __init__(self, code: str) -> None:
        self._code = code
        self._rest = _in_plain_characters(code)
        self._groups: list[list[float]] = [[]]

    def angles(self) -> tuple[float, ...]:
        if doubtful := _decimal_comma(self._code):
            one, two = doubtful.replace(",", "."), doubtful.replace(",", "/")
            raise ValueError(
                f"layup {self._code!r} has {doubtful}, which may be one angle or two. "
                f"Write {one} for one angle, or {two} for two"
            )
        while True:
            self._open_brackets()
            self._read_ply()
            self._close_brackets()
            if not self._rest:
                break
            if self._rest[0] not in "/,":
                raise self._refusal(f"cannot be read from {self._rest!r} on")
            self._rest = self._rest[1:]
        if len(self._groups) > 1:
            raise self._refusal("has a bracket that is not closed")
        return tuple(self._groups[0])

    def _open_brackets(self) -> None:
        while self._rest.startswith("("):
            self._groups.append([])
            self._rest = self._rest[1:]

    def _read_ply(self) -> None:
        if not self._rest:
            raise self._refusal("lacks an angle")
        ply = _ANGLE.match(self._rest)
        if not ply:
            raise self._refusal(f"lacks an angle at {self._rest!r}")
        sign, digits, count = ply.groups()
        angle = float(digits)
        if angle > _LARGEST_ANGLE or re.match(r"0\d", digits):
            raise self._refusal(
                f"has the angle {digits}; if it ends in a repeat, put _ before that"
            )
        if sign.startswith(("-", "∓")):
            angle = 0.0 - angle  # never −0.0
        angles = [angle]
        if sign not in ("", "+", "-"):
            angles.append(-angle)
        self._add(angles, int(count or 1))
        self._rest = self._rest[ply.end() :]

    def _close_brackets(self) -> None:
        while len(self._groups) > 1:
            close = _CLOSE.match(self._rest)
            if not close:
                return
            count, ending = close.groups()
            group = self._repeated(self._groups.pop(), int(count or 1))
            if ending == "s":
                group = group + group[::-1]
            self._add(group, 1)
            self._rest = self._rest[close.end() :]

    def _add(self, angles: list[float], times: int) -> None:
        self._groups[-1] += self._repeated(angles, times)

    def _repeated(self, angles: list[float], times: int) -> list[float]:
        plies = times * len(angles) + sum(map(len, self._groups))
        if times == 0 or plies > MOST_PLIES:
            raise self._refusal(f"must have between 1 and {MOST_PLIES} plies, and no repeat of 0")
        return angles * times

    def _refusal(self, problem: str) -> ValueError:
        advice = "Write it like '[0_2/±45/90]s' or '0/90/0'"
        return ValueError(f"layup {self._code!r} {problem}. {advice}")


def _decimal_comma(code: str) -> str:
    """The first two numbers whose comma may be a decimal mark, or else nothing."""
    if found := _DECIMAL_COMMA.search(code):
        return found[0]
    if re.search(r"(?<![+-])/", code):  # where / separates plies, trust only the usual angles
        for found in _BETWEEN_DIGITS.finditer(code):
            if found[1] not in ("0", "30", "45", "60", "90"):
                return found[0]
    return ""


def _in_plain_characters(code: str) -> str:
    """With _2 for a subscript, round brackets, and no spaces round the punctuation."""
    text = re.sub(r"[₀-₉]+", r"_\g<0>", code).translate(_SUBSCRIPTS)
    text = text.translate(_PLAIN).lower().strip()
    return re.sub(r"\s*([/(),±∓_])\s*", r"\1", text)
