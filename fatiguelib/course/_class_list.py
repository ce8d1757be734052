"""Reads a class list, and gives each student a name that is safe as a folder."""

import hashlib
import re
import unicodedata
from pathlib import Path
from typing import Any

from fatiguelib.files import ReadError, read_cells
from fatiguelib.workbook import WorkbookError

MOST_STUDENTS = 5000
_MOST_BYTES = 20_000_000
_MOST_TITLE_ROWS = 10
_LONGEST_FOLDER = 60  # characters
# Headings in order of preference, without spaces, punctuation or capitals.
_HEADINGS = {
    "id": (
        *("id", "studentid", "studentnumber", "studentno", "idnumber", "matrikelnummer"),
        *("matrikelnr", "username", "login", "email", "emailaddress"),
    ),
    "name": ("name", "fullname", "studentname", "student"),
    "first": ("firstname", "givenname", "forename", "vorname"),
    "last": ("lastname", "surname", "familyname", "nachname"),
}
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")

_Row = tuple[int, list[str]]


def read_class_list(path: Path) -> dict[str, str]:
    """Each student's folder name, and their name as the list gives it."""
    columns, rows = _find_columns(path, *_read_rows(path))
    if not 0 < len(rows) <= MOST_STUDENTS:
        raise WorkbookError(f"{path} lists {len(rows)} students. Give 1 to {MOST_STUDENTS}.")
    students: dict[str, str] = {}
    lines: dict[str, int] = {}
    for line, cells in rows:
        by_position = dict(enumerate(cells))
        cell = {role: by_position.get(position, "") for role, position in columns.items()}
        name = " ".join(cell[role] for role in ("first", "name", "last") if cell.get(role))
        identity = cell.get("id", name)
        if not identity:
            raise WorkbookError(f"{path}, row {line}, has no {'id' if 'id' in cell else 'name'}.")
        folder = folder_name(identity)
        if folder in students:
            raise WorkbookError(
                f"{path}: rows {lines[folder]} and {line} would share the folder {folder!r}. "
                "Give each student a different value in a column 'id'."
            )
        students[folder], lines[folder] = name or identity, line
    return students


def folder_name(identity: str) -> str:
    """Small letters, digits, - and _, which every file system and nbgrader's patterns accept.

    >>> from fatiguelib.course._class_list import folder_name
    >>> folder_name("Zoë O'Neill"), folder_name("../007")
    ('zoe-o-neill', '007')
    """
    parts = unicodedata.normalize("NFKD", identity.casefold())
    letters = "".join(part for part in parts if not unicodedata.combining(part))
    plain = re.sub(r"[^a-z0-9_]+", "-", letters).strip("-")
    is_whole = all(letter.isascii() for letter in letters if letter.isalnum())
    if is_whole and 0 < len(plain) <= _LONGEST_FOLDER and not _WINDOWS_DEVICE.fullmatch(plain):
        return plain
    # What cannot be spelt in ASCII must still tell two students apart.
    mark = hashlib.sha256(parts.encode()).hexdigest()[:8]
    return f"{plain[:50].strip('-') or 'student'}-{mark}"


def _find_columns(
    path: Path, rows: list[_Row], comments: list[_Row]
) -> tuple[dict[str, int], list[_Row]]:
    """The position of each role, and the rows of the students."""
    for at, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        columns = _roles(cells)
        if columns:
            return columns, rows[at + 1 :]
    for line, cells in comments:  # headings such as "# id,name"
        columns = _roles(cells)
        if columns and rows and line < rows[0][0]:
            return columns, rows
    if any(any(cells[1:]) for _, cells in rows):
        raise WorkbookError(
            f"{path} has several columns, but none is headed 'id' or 'name'. Add a row of headings."
        )
    return {"name": 0}, rows


def _roles(headings: list[str]) -> dict[str, int]:
    words = [re.sub(r"[\W_]", "", heading.casefold()) for heading in headings]
    columns = {}
    for role, known in _HEADINGS.items():
        present = [heading for heading in known if heading in words]
        if present:
            columns[role] = words.index(present[0])
    if {"first", "last"} <= columns.keys():
        columns.pop("name", None)
    return columns


def _read_rows(path: Path) -> tuple[list[_Row], list[_Row]]:
    """The rows and the comments of the list."""
    if not path.is_file():
        raise WorkbookError(f"There is no class list at {path}.")
    if path.stat().st_size > _MOST_BYTES:
        raise WorkbookError(f"{path} is over {_MOST_BYTES // 10**6} MB: is it the class list?")
    try:
        (sheet,) = read_cells(path, sheet=0)
    except ReadError as error:
        raise WorkbookError(str(error)) from None
    rows = _as_text(sheet.rows)
    if sheet.separator and rows and len(rows[0][1]) == 1 and _roles(rows[0][1]):
        # Below a single heading, "Curie, Marie" is one name.
        rows = [(line, [f"{sheet.separator} ".join(cells).strip()]) for line, cells in rows]
    return rows, _as_text(sheet.comments)


def _as_text(rows: dict[int, list[Any]]) -> list[_Row]:
    printable = []
    for line, cells in rows.items():
        texts = [_one_line(str(cell)) for cell in cells]
        if any(texts):
            printable.append((line, texts))
    return printable


def _one_line(text: str) -> str:
    return " ".join("".join(x if x.isprintable() else " " for x in text).split())
