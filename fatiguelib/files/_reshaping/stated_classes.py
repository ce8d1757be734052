"""Classes of a matrix that the user states, where the file has none, or faulty ones."""

import re
from dataclasses import dataclass

import numpy as np

from fatiguelib.files._echo import Log
from fatiguelib.files._numbers import NO_VALUE, Cell, is_missing, is_number
from fatiguelib.files._reshaping.grid import class_of, is_total
from fatiguelib.files._sniffing.rows import Row, is_commented

_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_EVEN = re.compile(rf"({_NUMBER}) to ({_NUMBER}) by ({_NUMBER})")
_CLASSES = re.compile(rf" ({_NUMBER} to {_NUMBER} by {_NUMBER}|{_NUMBER}(?: +{_NUMBER})+) *(?=/|$)")
_MOST_CLASSES = 10_000
_ROUNDING = 0.1  # of a step


def classes_advice(down: str | None = None, across: str | None = None) -> str:
    example = f"{down or 'range'} 10 to 80 by 10/{across or 'mean'} -20 0 50"
    return (
        "State the classes of its rows and then of its columns, by their step or one by one, with "
        f"your own values in place of these: matrix={example!r}."
    )


@dataclass(frozen=True)
class StatedMatrix:
    """The argument `matrix`, such as "range/mean" or "range 10 to 80 by 10/mean -20 0 50"."""

    names: str
    classes: list[list[Cell]]  # of the rows and of the columns, or none

    @classmethod
    def from_text(cls, text: str) -> "StatedMatrix":
        names, classes = _CLASSES.sub("", text), _CLASSES.findall(text)
        if len(classes) not in (0, 2) or re.search(r" [-+]?\d", names):
            raise ValueError(f"matrix={text!r} is not understood. {classes_advice()}")
        return cls(names, [_values(side) for side in classes])


def _values(stated: str) -> list[Cell]:
    even = _EVEN.fullmatch(stated)
    if even is None:
        return [float(value) for value in stated.split()]
    first, last, step = map(float, even.groups())
    steps = abs((last - first) / step) if step else 0
    if not 1 <= round(steps) < _MOST_CLASSES or abs(steps - round(steps)) > _ROUNDING:
        raise ValueError(f"In matrix, the steps of {stated!r} do not lead from first to last.")
    return np.linspace(first, last, round(steps) + 1).tolist()


def with_stated_classes(rows: list[Row], classes: list[list[Cell]], log: Log) -> list[Row]:
    """The counts under the stated classes. One more row and column are the file's own classes."""
    down, across = classes
    grid = [row for row in rows if _has_counts(row[1])]
    if not grid:
        raise log.no_numbers()
    titles = [row for row in rows if row[0] < grid[0][0]]
    if len(grid) == len(down) and titles and _has_class_names(titles[-1][1]):
        grid.insert(0, titles.pop())
    number, top = grid[0]
    width = max(len(cells) for _, cells in grid)
    if is_total(top[-1]):
        width -= 1

    corner: Cell = ""
    if (len(grid), width) == (len(down) + 1, len(across) + 1):
        log.note("The classes in matrix= are read in place of the file's first row and column.")
        counts = [(at, cells[1:width]) for at, cells in grid[1:]]
        if not is_number(top[0]):
            corner = top[0]
    elif (len(grid), width) == (len(down), len(across)):
        counts, number = grid, number - 1
    else:
        raise log.error(
            f"matrix= states {len(down)} by {len(across)} classes, but the grid has {len(grid)} "
            f"rows and {width} columns, with any classes of its own. Correct matrix=."
        )
    body = [(at, [value, *cells]) for value, (at, cells) in zip(down, counts, strict=True)]
    return [*titles, (number, [corner, *across]), *body]


def _has_counts(cells: list[Cell]) -> bool:
    if is_commented(cells) or is_total(cells[0]):
        return False
    if len(cells) == 1:
        return class_of(cells[0]) is not None and not str(cells[0])[0].isalpha()
    filled = [cell for cell in cells[1:] if cell not in NO_VALUE and not is_missing(cell)]
    return sum(map(is_number, filled)) >= len(filled) / 2


def _has_class_names(cells: list[Cell]) -> bool:
    """As in "Bin 1, Bin 2" or "0-20, 20-40"."""
    return sum(class_of(cell) is not None for cell in cells[1:]) > 1
