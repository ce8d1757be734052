"""An executed notebook as one page that needs no network, and whose code folds away."""

import base64
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote, urlsplit

from jinja2 import Template
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fatiguelib._base.parameters import INJECTED_HEADING
from fatiguelib._presentation.mathml import mathml
from fatiguelib._running.templating import templates

_TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_EMPTY = ("", INJECTED_HEADING.strip())
_PICTURES = ("image/png", "image/jpeg", "image/gif")
_REMEMBERED_CELLS = 512


@dataclass(frozen=True)
class _Cell:
    shown: list[Markup]
    code: Markup | None = None
    count: int | None = None
    is_folded: bool = False
    title: str = "Code"


def notebook_page(executed: Mapping[str, Any], title: str, name: str = "") -> str:
    cells = []
    for cell in executed["cells"]:
        if cell["cell_type"] == "markdown":
            # In JupyterLab, a bare "#Heading" may find that heading in another open notebook. So a
            # link within a notebook may name the notebook's own file.
            source = cell["source"].replace(f"]({name}.ipynb#", "](#")
            cells.append(_Cell([_markdown(source, cell.get("attachments", {}))]))
        elif cell["cell_type"] == "code" and cell["source"].strip() not in _EMPTY:
            cells.append(_code_cell(cell))
    return _template().render(title=title, cells=cells, code_colours=code_colours())


def prepare_page(code: Iterable[str]) -> None:
    """Do the part of `notebook_page` that needs no outputs, while the cells still run."""
    _template()
    _markdown("$x$", {})  # the parsers of Markdown and of LaTeX are built on first use
    for source in code:
        _highlighted(source)


@cache
def _template() -> Template:
    return templates().get_template("notebook.html")


@lru_cache(maxsize=_REMEMBERED_CELLS)
def _highlighted(source: str) -> Markup:
    return Markup(highlight(source, PythonLexer(), HtmlFormatter()))


def code_colours() -> Markup:
    return Markup(HtmlFormatter().get_style_defs(".highlight"))


def cell_markup(cell: Mapping[str, Any]) -> tuple[Markup, list[Markup]]:
    """A cell's code, if it has any, and its text or its outputs."""
    if cell["cell_type"] == "markdown":
        return Markup(), [_markdown(cell["source"], cell.get("attachments", {}))]
    drawn = _code_cell(cell)
    return drawn.code or Markup(), drawn.shown


def _code_cell(cell: Mapping[str, Any]) -> _Cell:
    code = _highlighted(cell["source"])
    is_folded = bool(cell["metadata"].get("jupyter", {}).get("source_hidden"))
    outputs = [_output(output) for output in cell["outputs"]]
    title = "Parameters" if "parameters" in cell["metadata"].get("tags", ()) else "Code"
    return _Cell(outputs, code, cell["execution_count"], is_folded, title)


def _output(output: Mapping[str, Any]) -> Markup:
    if output["output_type"] == "stream":
        return _plain(output["text"], output["name"])
    if output["output_type"] == "error":
        return _plain("\n".join(output["traceback"]), "stderr")
    data = output["data"]
    if "text/html" in data:
        return Markup(data["text/html"])
    if picture := _picture_address(data):
        sizes = [each for each in output["metadata"].values() if isinstance(each, dict)]
        width = next((size["width"] for size in sizes if "width" in size), "")
        image = Markup('<img src="{}" width="{}" alt="{}">')
        return image.format(picture, width, data.get("text/plain", ""))
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return _markdown(data[kind], {})
    return _plain(data.get("text/plain", ""), "stdout")


def _plain(text: str, stream: str) -> Markup:
    return Markup('<pre class="{}">{}</pre>').format(stream, _TERMINAL_COLOURS.sub("", text))


def _picture_address(data: Mapping[str, str]) -> str:
    for kind in _PICTURES:
        if kind in data:
            return f"data:{kind};base64,{data[kind].strip()}"
    if "image/svg+xml" in data:
        encoded = base64.b64encode(data["image/svg+xml"].encode()).decode()
        return f"data:image/svg+xml;base64,{encoded}"
    return ""


def _markdown(source: str, attachments: Mapping[str, Any]) -> Markup:
    parser = _parser()
    tokens = parser.parse(source)
    for token in tokens:
        if token.children:
            _mend_links(token.children, attachments)
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def _mend_links(tokens: list[Token], attachments: Mapping[str, Any]) -> None:
    """A run folder lacks the notebook's neighbours, so a link to one only says where it is."""
    neighbour = ""
    for token in tokens:
        address = str(token.attrs.get("href") or token.attrs.get("src") or "")
        if token.type == "link_open" and _is_neighbour(address):
            neighbour = address
            _replace(token, Markup())
        elif token.type == "link_close" and neighbour:
            _replace(token, _whereabouts(neighbour))
            neighbour = ""
        elif token.type == "image" and address.startswith("attachment:"):
            attached = attachments.get(unquote(address.removeprefix("attachment:")), {})
            token.attrs["src"] = _picture_address(attached)
        elif token.type == "image" and _is_neighbour(address):
            _replace(token, escape(token.content) + _whereabouts(address))


def _is_neighbour(address: str) -> bool:
    parts = urlsplit(address)
    return bool(parts.path) and not parts.scheme and not parts.netloc


def _whereabouts(address: str) -> Markup:
    path = re.sub(r"^(\.\./)+", "", unquote(urlsplit(address).path))
    return Markup(' <span class="quiet">(in the workbook: {})</span>').format(path)


def _replace(token: Token, markup: Markup) -> None:
    token.type, token.content = "html_inline", str(markup)


@cache
def _parser() -> MarkdownIt:
    def equation(latex: str, options: Mapping[str, Any]) -> str:
        return mathml(latex, is_block=options["display_mode"])

    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False, renderer=equation)
    parser.use(amsmath_plugin, renderer=lambda latex: mathml(latex, is_block=True))
    # The same anchors as in JupyterLab, so that a link within the notebook works in both.
    parser.use(anchors_plugin, max_level=6, slug_func=lambda title: title.replace(" ", "-"))
    return parser
