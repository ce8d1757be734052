"""The one look of every figure, and the marks for inputs that are not a paper's own."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

__all__ = ["COLOURS", "GREY", "LINES", "MARKERS", "SEQUENTIAL", "mark", "series", "use"]

# Okabe and Ito's palette. Yellow comes last, since it is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
GREY = "#666666"
LINES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
SEQUENTIAL = "viridis"

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (6.4, 4.0),
    "figure.dpi": 90,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 160,
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.7,
    "lines.markersize": 5.5,
    "legend.fontsize": 8.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "image.cmap": SEQUENTIAL,
    "pdf.fonttype": 42,  # journals reject Type 3 fonts
    "svg.hashsalt": "fatiguelib",  # the same figure gives the same file
}


def use() -> None:
    """Apply the style to every figure that is made afterwards.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> from fatiguelib.plots.style import use
    >>> with mpl.rc_context():
    ...     use()
    ...     mpl.rcParams["axes.grid"]
    True
    """
    mpl.rcParams.update(_SETTINGS)


def series(index: int) -> dict[str, Any]:
    """Return a colour and a dash pattern, so that lines differ in grey print too.

    Parameters
    ----------
    index : int
        Which line, from 0.

    Returns
    -------
    dict
        Keywords for `Axes.plot`.

    Examples
    --------
    >>> from fatiguelib.plots.style import series
    >>> series(1)
    {'color': '#D55E00', 'linestyle': '--'}
    """
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": LINES[index % len(LINES)]}


def mark(where: Figure | Axes, text: str) -> None:
    """Write a note such as "Stand-in: ..." or "Synthetic ..." at the foot of the figure itself.

    Parameters
    ----------
    where : matplotlib.figure.Figure or matplotlib.axes.Axes
        The figure, or any of its Axes.
    text : str
        The note. It replaces an earlier one, and is never read as mathematics.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.plots.style import mark
    >>> mark(Figure(), "Synthetic data")
    """
    figure = where.get_figure(root=True)
    assert figure is not None
    figure.supxlabel(
        text, x=0.995, ha="right", fontsize=8, color=GREY, style="italic", parse_math=False
    )
