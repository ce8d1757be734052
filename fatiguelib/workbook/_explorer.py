"""Sliders over a figure, with a still picture wherever widgets cannot run."""

from __future__ import annotations

import html
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from fatiguelib._presentation.display import picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI = 96


class _Control:
    """What an explorer needs of a control: a `label`, a `value` and the hook `widget`."""

    def widget(self, **options: Any) -> Any:
        raise NotImplementedError

    def _widget(self, **options: Any) -> Any:
        # Explorers call this name, since a user's subclass may override either.
        return self.widget(**options)


@dataclass(frozen=True)
class Slider(_Control):
    """A control of an `Explorer` for a number.

    Parameters
    ----------
    label : str
        Shown beside it. Give the unit here.
    value : float
        Where it starts. A start outside the range widens the range.
    low, high : float
        Its ends.
    step : float
        Between its positions. On a linear scale of four ints, the value is an int too.
    log : bool, default False
        Whether the scale is logarithmic. `step` is then in decades.

    Examples
    --------
    >>> from fatiguelib.workbook import Slider
    >>> Slider("Life (cycles)", 1e5, low=1e3, high=1e7, step=0.1, log=True).value
    100000.0
    """

    label: str
    value: float
    low: float
    high: float
    step: float
    _: KW_ONLY
    log: bool = False

    def widget(self, **options: Any) -> Any:
        """Build the live slider. A subclass can override this to use another widget.

        Parameters
        ----------
        **options
            The description, style and layout, for the widget's constructor.

        Returns
        -------
        ipywidgets.Widget
            Whose `value` the explorer passes to its `draw`.

        Examples
        --------
        >>> from fatiguelib.workbook import Slider
        >>> Slider("Plies", 4, 1, 8, 1).widget().max
        8
        """
        import ipywidgets

        # A start outside the range widens it, so that the sliders show what is drawn.
        low, high = min(self.low, self.value), max(self.high, self.value)
        options |= {"value": self.value, "step": self.step}
        if self.log:
            first = _on_steps(math.log10(low), math.log10(self.value), self.step)
            return ipywidgets.FloatLogSlider(min=first, max=math.log10(high), **options)
        low = _on_steps(low, self.value, self.step)
        if all(isinstance(number, int) for number in (self.value, low, high, self.step)):
            return ipywidgets.IntSlider(min=low, max=high, **options)
        decimals = max(_decimals(self.value), _decimals(low), _decimals(self.step))
        return ipywidgets.FloatSlider(min=low, max=high, readout_format=f".{decimals}f", **options)


def _on_steps(low: float, value: float, step: float) -> float:
    """The lower end, moved up until `value` is on a step. The browser would move the value."""
    steps = (value - low) / step
    if math.isclose(steps, round(steps)):
        return low
    return value - math.floor(steps) * step


def _decimals(number: float) -> int:
    return len(f"{number:.6f}".rstrip("0").partition(".")[2])


@dataclass(frozen=True)
class Choice(_Control):
    """A control of an `Explorer` for one of several named options.

    Parameters
    ----------
    label : str
        Shown beside it.
    value : str
        The option that it starts on.
    options : sequence of str
        All of them.

    Examples
    --------
    >>> from fatiguelib.workbook import Choice
    >>> Choice("Residue", "half", ["half", "repeat", "drop"]).value
    'half'
    """

    label: str
    value: str
    options: Sequence[str]

    def widget(self, **options: Any) -> Any:
        """Build the live drop-down list. A subclass can override this to use another widget.

        Parameters
        ----------
        **options
            The description, style and layout, for the widget's constructor.

        Returns
        -------
        ipywidgets.Widget
            Whose `value` the explorer passes to its `draw`.

        Examples
        --------
        >>> from fatiguelib.workbook import Choice
        >>> Choice("Residue", "half", ["half", "repeat"]).widget().options
        ('half', 'repeat')
        """
        import ipywidgets

        return ipywidgets.Dropdown(options=list(self.options), value=self.value, **options)


class Explorer:
    """Redraw a figure when its controls move. To show it, put it last in a cell.

    Parameters
    ----------
    draw : callable
        `draw(figure, **values)` draws on an empty figure, and returns a sentence that gives the
        result. If it raises ValueError, the reader sees the message instead.
    size : (float, float), default (7.6, 3.8)
        The figure's width and height, in inches.
    **controls : Slider or Choice
        One for each keyword of `draw`.

    Examples
    --------
    >>> from fatiguelib.workbook import Explorer, Slider
    >>> def draw(figure, slope):
    ...     return f"Twice the stress divides the life by {2**slope}."
    >>> explorer = Explorer(draw, slope=Slider("Slope k", 3, low=1, high=12, step=1))
    >>> list(explorer.controls)
    ['slope']
    """

    def __init__(
        self,
        draw: Callable[..., str],
        /,
        *,
        size: tuple[float, float] = (7.6, 3.8),
        **controls: Slider | Choice,
    ) -> None:
        self._draw, self._size = draw, size
        self._canvas: Any = None
        self.controls: Mapping[str, Slider | Choice] = controls

    def render(self, **values: Any) -> tuple[bytes | None, str]:
        """Draw one setting, without widgets.

        Parameters
        ----------
        **values
            For any of the controls. The others keep their starting values.

        Returns
        -------
        png : bytes or None
            The picture. An impossible setting has none.
        sentence : str
            The result, or why the setting is impossible.

        Examples
        --------
        >>> from fatiguelib.workbook import Explorer, Slider
        >>> def draw(figure, slope):
        ...     return f"Twice the stress divides the life by {2**slope}."
        >>> explorer = Explorer(draw, slope=Slider("Slope k", 3, low=1, high=12, step=1))
        >>> explorer.render(slope=5)[1]
        'Twice the stress divides the life by 32.'
        """
        return self._render(self._figure(), values)

    def widget(self) -> Any:
        """Build the live widget, with the controls, the sentence and the figure.

        Returns
        -------
        ipywidgets.VBox
            To show, or to place among other widgets.

        Examples
        --------
        >>> from fatiguelib.workbook import Explorer
        >>> controls, sentence, image = Explorer(lambda figure: "Nothing to set.").widget().children
        >>> image.format
        'png'
        """
        import ipywidgets

        layout = {"width": "48%", "min_width": "380px", "max_width": "520px"}
        options = {"style": {"description_width": "170px"}, "layout": layout}
        widgets = {}
        for name, control in self.controls.items():
            widgets[name] = control._widget(description=control.label, **options)
        # Swapping the bytes of one image does not flicker, as clearing an output would.
        image = ipywidgets.Image(format="png", layout={"width": f"{self._size[0] * _DPI:.0f}px"})
        sentence = ipywidgets.HTML(layout={"min_height": "5em"})  # so the figure stays put
        sentence.add_class("fatiguelib-result")

        def redraw(_: object = None) -> None:
            values = {name: widget.value for name, widget in widgets.items()}
            try:
                png, text = self.render(**values)
            except Exception as error:  # a callback's traceback would reach only the log
                png, text = None, f"This setting cannot be drawn: {error}"
            if png is None:
                image.layout.visibility = "hidden"
            else:
                image.value = png
                image.layout.visibility = "visible"
            sentence.value = _paragraph(text)

        for widget in widgets.values():
            widget.observe(redraw, names="value")
        redraw()
        panel = ipywidgets.HBox(list(widgets.values()), layout={"flex_flow": "row wrap"})
        box = ipywidgets.VBox([panel, sentence, image])
        box.add_class("fatiguelib-explorer")
        return box

    def _figure(self) -> Figure:
        from matplotlib.figure import Figure

        return Figure(figsize=self._size, dpi=_DPI, layout="constrained")

    def _render(self, figure: Figure, values: Mapping[str, Any]) -> tuple[bytes | None, str]:
        start = {name: control.value for name, control in self.controls.items()}
        try:
            sentence = self._draw(figure, **{**start, **values})
        except ValueError as error:
            return None, f"This setting is impossible: {error}"
        return self._png(figure), sentence

    def _png(self, figure: Figure) -> bytes:
        """Draws the figure once, where `savefig` would draw it twice."""
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from PIL import Image

        # matplotlib caches typeset text with the canvas, so one canvas serves every redraw.
        self._canvas = self._canvas or FigureCanvasAgg(figure)
        self._canvas.figure = figure
        figure.set_canvas(self._canvas)
        pixels, size = self._canvas.print_to_buffer()
        buffer = io.BytesIO()
        Image.frombytes("RGBA", size, pixels).convert("RGB").save(buffer, "png", compress_level=1)
        return buffer.getvalue()

    def _ipython_display_(self) -> None:
        from IPython.display import display
        from PIL import Image

        figure = self._figure()
        png, sentence = self._render(figure, {})
        data: dict[str, Any] = {"text/plain": sentence}
        metadata: dict[str, Any] = {}
        if png:
            data, metadata = picture(Image.open(io.BytesIO(png)), figure, sentence)
        if _has_live_reader():
            live = self.widget()
            live.add_class(f"live-{live.model_id}")
            note = {"text/plain": "Run this cell to get the controls."}
            display(live._repr_mimebundle_() | note, raw=True)
            still = _still_picture(live.model_id, data.get("image/png"), self._size[0], sentence)
            display(data | {"text/html": still}, metadata=metadata, raw=True)
            return
        if png:
            display(data, metadata=metadata, raw=True)
        labels = ", ".join(control.label for control in self.controls.values())
        text = f"{sentence} Run this notebook in JupyterLab to change: {labels}."
        display({"text/html": _paragraph(text), "text/plain": text}, raw=True)


def _still_picture(model_id: str, encoded_png: str | None, inches: float, sentence: str) -> str:
    """Markup that shows only while the live explorer does not, as in a reopened notebook.

    It also hides JupyterLab's error about the widget, whose kernel is then gone.
    """
    live, still = f".live-{model_id}", f".still-{model_id}"
    dead_widget = f".jp-OutputArea:has({still}) .jp-OutputArea-output.jupyter-widgets:not(:has(*))"
    style = f"<style>body:has({live}) {still}, {dead_widget} {{ display: none; }}</style>"
    image = ""
    if encoded_png:
        source = f"data:image/png;base64,{encoded_png}"
        image = f'<img src="{source}" width="{inches * _DPI:.0f}" alt="The explorer at its start">'
    text = _paragraph(f"{sentence} Run the notebook to get the controls.")
    return f'{style}<div class="fatiguelib-still still-{model_id}">{image}{text}</div>'


def _paragraph(text: str) -> str:
    return f'<p class="tex2jax_ignore" style="line-height:1.4;margin:4px 0">{html.escape(text)}</p>'


def _has_live_reader() -> bool:
    """Front ends with a person at them offer to answer input(); papermill and nbval don't."""
    from IPython import get_ipython

    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
