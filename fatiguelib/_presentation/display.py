"""Shows figures and tables in a notebook, in a form that is small and the same on every run."""

import base64
import contextlib
import html
import io
import math
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base.atomic import write_bytes
from fatiguelib._base.errors import WorkbookError
from fatiguelib._presentation.figure_files import panels_of
from fatiguelib._presentation.statement import NO_MATHS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from PIL.Image import Image

FORMATS_VARIABLE = "FATIGUELIB_FIGURE_FORMATS"
CAPTIONS_FILE = "captions.json"
# Dates would make two runs differ.
VECTOR_FORMATS: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_SCREEN_DPI = 96


def png_of(figure: "Figure", **options: Any) -> bytes:
    return _png(_image_of(figure, **options))


def _image_of(figure: "Figure", **options: Any) -> "Image":
    from PIL.TiffImagePlugin import TiffImageFile

    buffer = io.BytesIO()
    with _laid_out(figure, options.get("dpi")):
        figure.savefig(buffer, format="tiff", **options)  # which takes no time to compress
    buffer.seek(0)
    return TiffImageFile(buffer).copy()


def _png(image: "Image") -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, format="png", dpi=image.info.get("dpi"))
    return buffer.getvalue()


@contextlib.contextmanager
def _laid_out(figure: "Figure", dpi: float | None) -> Iterator[None]:
    """`savefig` draws a figure twice if it has a layout engine, so that does its work first."""
    import matplotlib as mpl

    engine, own_dpi = figure.get_layout_engine(), figure.dpi
    if engine is None:
        yield
        return
    saved_dpi = dpi or mpl.rcParams["savefig.dpi"]
    figure.set_dpi(own_dpi if saved_dpi == "figure" else saved_dpi)
    try:
        with contextlib.suppress(ValueError):  # as in a draw, which then does without a layout
            engine.execute(figure)
    finally:
        figure.set_dpi(own_dpi)
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
    try:
        yield
    finally:
        figure.set_layout_engine(engine)


def picture(image: "Image", figure: "Figure", text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata of a notebook output. A palette cuts its size to a third."""
    from PIL import Image

    buffer = io.BytesIO()
    opaque = image.convert("RGB")
    small = opaque.quantize(256, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(buffer, format="png")
    data = {"image/png": base64.b64encode(buffer.getvalue()).decode(), "text/plain": text}
    return data, {"image/png": {"width": round(figure.get_figwidth() * _SCREEN_DPI)}}


def show_figure(
    figure: "Figure", name: str, folder: Path | None, older_names: Mapping[str, "Axes | None"]
) -> None:
    import matplotlib.pyplot as plt
    from IPython.display import display

    image = _image_of(figure)
    text = f"<Figure {name}>"
    if folder is None:
        data, metadata = picture(image, figure, text)
    else:
        whole = [name, *(older for older, ax in older_names.items() if ax is None)]
        panels = {older: ax for older, ax in older_names.items() if ax is not None}
        # Pillow compresses the files on a second core meanwhile.
        with ThreadPoolExecutor(1) as beside:
            pngs = dict.fromkeys(whole, beside.submit(_png, image))
            for older, panel in panels_of(image, figure, panels).items():
                pngs[older] = beside.submit(_png, panel)
            data, metadata = picture(image, figure, text)
        for stem, png in pngs.items():
            write_bytes(folder / f"{stem}.png", png.result())
        _save_vector_files(figure, folder, list(pngs))
    display(data, metadata=metadata, raw=True)
    plt.close(figure)


def _save_vector_files(figure: "Figure", folder: Path, names: list[str]) -> None:
    """Each name gets the whole figure, since a cut panel would lose the figure's foot note."""
    for suffix in os.environ.get(FORMATS_VARIABLE, "").replace(",", " ").split():
        if suffix not in VECTOR_FORMATS:
            raise WorkbookError(f"{FORMATS_VARIABLE} may name pdf and svg, not {suffix!r}.")
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, metadata=VECTOR_FORMATS[suffix])
        for name in names:
            write_bytes(folder / f"{name}.{suffix}", buffer.getvalue())


def show_caption(text: str) -> None:
    from IPython.display import display

    markup = f'<p class="{NO_MATHS}"><i>{html.escape(text)}</i></p>'
    display({"text/html": markup, "text/plain": text}, raw=True)


def show_list(heading: str, items: Sequence[tuple[str, str, str]]) -> None:
    """A numbered list. Each item is a statement, its label and an explanation."""
    from IPython.display import display

    if not items:
        return
    lines, entries = [f"{heading}:"], []
    for number, (statement, label, explanation) in enumerate(items, start=1):
        label = label and f"{label.capitalize()}."
        parts = [f"{statement.removesuffix('.')}.", label, explanation]
        lines.append(f"{number}. {' '.join(filter(None, parts))}")
        entries.append("<li><p>{}<br><b>{}</b> {}</p></li>".format(*map(html.escape, parts)))
    title = f"<h3>{html.escape(heading)}</h3>"
    markup = f'<div class="{NO_MATHS}">{title}<ol>{"".join(entries)}</ol></div>'
    display({"text/html": markup, "text/plain": "\n".join(lines)}, raw=True)


def flat(frame: "pd.DataFrame") -> "pd.DataFrame":
    """`frame` with a meaningful index turned into columns, and one row of column names."""
    has_labels = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    table = frame.reset_index(drop=not has_labels)
    if has_labels and not any(frame.index.names):
        table = table.rename(columns={"index": ""})
    table.columns = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
        for name in table.columns
    ]
    return table


def cell_text(value: Any, digits: int) -> str:
    """A number to `digits` significant digits, but a count below a million in full."""
    if value is None or isinstance(value, numbers.Integral) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value)
    number = float(value) + 0.0  # turns -0.0 into 0.0
    if math.isnan(number):
        return ""
    return f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e6 else f"{number:.{digits}g}"


def show_table(table: "pd.DataFrame", digits: int, folded_as: str = "") -> None:
    """Show every row, since nbval cannot check a row that is left out.

    With `folded_as`, the table is hidden behind that line until the reader opens it.
    """
    import pandas as pd
    from IPython.display import display

    text = table.astype(object).map(lambda value: cell_text(value, digits))
    with pd.option_context("display.max_colwidth", None):
        markup = text.to_html(index=False, border=0, classes=NO_MATHS)
    markup = "".join(map(str.strip, markup.splitlines()))
    if folded_as:
        markup = f"<details><summary>{html.escape(folded_as)}</summary>{markup}</details>"
    lines = [" | ".join(row) for row in (text.columns, *text.to_numpy())]
    display({"text/html": markup, "text/plain": "\n".join(lines)}, raw=True)
