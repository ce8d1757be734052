"""The data that come with the package."""

from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.bundled import DATA

if TYPE_CHECKING:
    import pandas as pd


def bundled_path(name: str) -> Path:
    """Return the path of a data file that comes with the package.

    Parameters
    ----------
    name : str
        The file, as "folder/file.csv" under data/.

    Returns
    -------
    pathlib.Path
        The file's place in the installed package.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path
    >>> bundled_path("examples/synthetic_history.csv").is_file()
    True
    """
    path = DATA / name
    if path.is_file():
        return path
    folder = path.parent if path.parent.is_dir() else DATA
    present = ", ".join(sorted(entry.name for entry in folder.iterdir()))
    raise FileNotFoundError(f"No bundled file is named {name!r}. {folder} holds: {present}")


def read_bundled(
    name: str, *, index: str | None = None, as_printed: bool = False
) -> "pd.DataFrame":
    """Read a CSV file that comes with the package. Lines that start with ``#`` are comments.

    Parameters
    ----------
    name : str
        The file, as "folder/file.csv" under data/.
    index : str, optional
        The column that labels the rows.
    as_printed : bool, optional
        Keep the other cells as text, so that 0.20 keeps its last digit.

    Returns
    -------
    pandas.DataFrame
        The table, in the units that data/README.md gives.

    Examples
    --------
    >>> from fatiguelib.files import read_bundled
    >>> table = read_bundled("alalkawi2015/table4_static.csv", index="stress", as_printed=True)
    >>> table.measured[300]
    '0.20'
    """
    import io

    import pandas as pd

    # pandas' own `comment` option would also cut a cell such as "coupon #3".
    lines = bundled_path(name).read_text(encoding="utf-8").splitlines()
    rows = "\n".join(line for line in lines if not line.startswith("#"))
    table = pd.read_csv(io.StringIO(rows), index_col=index)
    if as_printed:
        text = pd.read_csv(io.StringIO(rows), dtype=str)
        return text[table.columns].set_axis(table.index)
    return table
