"""A row of cells, and the simplest questions about one."""

from fatiguelib.files._formats.text import is_comment
from fatiguelib.files._numbers import BRACKETS, Cell, is_number, split_mark, tidy
from fatiguelib.files._units import is_unit

Row = tuple[int, list[Cell]]  # the number that the user sees, and the cells
Pattern = frozenset[int]  # the positions at which a row has numbers


def tidied(cell: Cell) -> Cell:
    return tidy(cell) if isinstance(cell, str) else cell


def trimmed(cells: list[Cell]) -> list[Cell]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]


def text_of(cells: list[Cell]) -> str:
    return " ".join(cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells).strip()


def number_positions(cells: list[Cell]) -> Pattern:
    return frozenset(position for position, cell in enumerate(cells) if is_value(cell))


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, perhaps with a sign or a unit."""
    if is_number(cell):
        return True
    number, mark = split_mark(cell)
    if not is_number(number):
        return False
    if mark == BRACKETS:  # headings may be numbered (1), (2), and (1) is also a unit
        return len(str(number)) > 1
    if not mark[:1].isalpha():
        return True
    # "10^3 cycles" is a unit, and "1st run" and "2Nf" are names.
    return is_unit(mark) and "^" not in str(cell) and cell != "2Nf"


def is_commented(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and is_comment(cells[0])
