"""A paper's explorer draws its curves at both ends of every slider."""

from unittest.mock import Mock

import pytest
from matplotlib.figure import Figure

from fatiguelib._running.catalogue import find
from fatiguelib.workbook import Slider


def explorer_of(paper):
    """The explorer's function and controls, from only the cells that a sweep's case runs too."""
    explorer = Mock()
    names = {}
    for cell in find(paper).read().cells:
        is_needed = "sweep-skip" not in cell.metadata.get("tags", ()) or "Explorer(" in cell.source
        if cell.cell_type == "code" and is_needed:
            exec(cell.source.replace(f'Workbook("{paper}")', "None"), names)
            names |= {"book": Mock(), "Explorer": explorer}
    return explorer.call_args.args[0], explorer.call_args.kwargs


@pytest.mark.parametrize("paper", ["alalkawi2015", "duran2025"])
def test_each_end_of_each_slider_has_curves(paper):
    draw, controls = explorer_of(paper)
    start = {name: control.value for name, control in controls.items()}
    sliders = {name: each for name, each in controls.items() if isinstance(each, Slider)}
    assert sliders
    for name, slider in sliders.items():
        for end in (slider.low, slider.high):
            figure = Figure()
            sentence = draw(figure, **start | {name: end})
            assert figure.axes[-1].lines, (name, end, sentence)


def test_a_signal_that_breaks_durans_laminate_is_still_drawn():
    draw, _ = explorer_of("duran2025")
    figure = Figure()
    sentence = draw(figure, mean=150, deviation=40, k=0, distribution="gaussian", order="shuffled")
    assert "no fatigue life" in sentence
    assert figure.axes[0].patches
