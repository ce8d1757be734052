"""Reads the sheet of variable-amplitude tests in the SNL/MSU/DOE workbook."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib.files import ReadError, read_cells
from fatiguelib.validation._snl_columns import Row, layout_for

if TYPE_CHECKING:
    import pandas as pd

SHEET = "Variable Amplitude Loading"
COLUMNS: dict[str, Any] = {
    "row": 0,
    "laminate": "",
    "series": 1,
    "coupon": "",
    "kind": "other",
    "stress": float("nan"),
    "ratio": float("nan"),
    "count": float("nan"),
    "second_stress": float("nan"),
    "second_ratio": float("nan"),
    "second_count": float("nan"),
    "spectrum": "",
    "cycles": float("nan"),
    "runout": False,
    "excluded": "",
    "note": "",
}


def read_snl(workbook: str | Path) -> "pd.DataFrame":
    """Read the tests in the SNL database's sheet "Variable Amplitude Loading".

    Parameters
    ----------
    workbook : str or Path
        The SNL/MSU/DOE Composite Material Fatigue Database, from Sandia National Laboratories.

    Returns
    -------
    pandas.DataFrame
        A row for each test, with these columns among others:

        - `row` is the row in the sheet. A new `series` starts at each new set of column headings.
          Series differ in strength, and must not be pooled.
        - `kind` is "static", "constant amplitude", "two-block" (two blocks, repeated), "two-step"
          (one block, then another until failure), "spectrum" or "other".
        - `stress` is the extreme of larger magnitude in MPa, with its sign, and `ratio` is min/max.
          With `count` they describe the first block; the `second_` columns describe the other.
        - `cycles` is the whole life, or the cycles survived by a `runout`.
        - `excluded` says why a row cannot be used, and `note` what is doubtful about one that can.

    Examples
    --------
    >>> from fatiguelib.validation import read_snl
    >>> tests = read_snl("database.xlsx")  # doctest: +SKIP
    >>> tests[tests.laminate == "DD16"].kind.value_counts()  # doctest: +SKIP
    """
    import pandas as pd

    tests, series, heading = [], 0, ""
    names: list[str] = []
    for number, cells in _rows(Path(workbook)).items():
        words = [" ".join(str(cell).replace(" ,", ",").lower().split()) for cell in cells]
        if "material" in words and "test #" in words:
            names, series, heading = words, series + 1, ""
            read = layout_for(names, number)
        elif names:
            row = Row(dict(zip(names, cells, strict=True)))
            if not (row.text("material") and row.text("coupon") + row.text("test #")):
                heading = row.text("test #") or heading
                continue
            try:
                found = read(row, heading)
            except ValueError as error:
                found = {"excluded": f"unreadable: {error}"}
            place = {"row": number, "series": series}
            labels = {"laminate": row.text("material"), "coupon": row.text("coupon")}
            tests.append(COLUMNS | place | labels | found)
    if not tests:
        raise ValueError(f'{workbook} has no tests under "Material" and "Test #" in "{SHEET}"')
    return pd.DataFrame(tests)


def _rows(path: Path) -> dict[int, list[Any]]:
    source = (
        "the SNL/MSU/DOE Composite Material Fatigue Database, from Sandia National Laboratories"
    )
    if not path.is_file():
        raise ValueError(f"{path} is not a file. Give the path of {source}.")
    try:
        (sheet,) = read_cells(path, sheet=SHEET)
    except ReadError as error:
        raise ValueError(f"{error} The file must be {source}.") from None
    if sheet.separator:
        raise ValueError(f"{path} is not a readable workbook. Give {source}.")
    return sheet.rows
