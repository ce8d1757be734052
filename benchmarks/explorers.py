"""Times the redraw of every explorer: from a control's new value to the PNG in its widget.

Each control is moved to both its ends, and the slowest of these settings must meet the target.
Give parts of notebooks' names to time only those.
"""

import sys
from collections.abc import Callable
from statistics import median
from typing import Any

from _notebook_explorers import ends, explorers_of, notebooks_with_explorers
from _timing import best_times, report
from matplotlib.figure import Figure

from fatiguelib._presentation.display import png_of
from fatiguelib.workbook import Explorer

TARGET_MS = 300


def bare_figure() -> None:
    """What matplotlib takes for one line of the same size, as a measure of this machine."""
    figure = Figure(figsize=(7.6, 3.8), layout="constrained")
    figure.subplots().plot([0, 1], [0, 1])
    png_of(figure, dpi=96)


def moves(explorer: Explorer) -> dict[str, Callable[[], object]]:
    """For each end of each control, a job that moves the live widget there."""
    panel, sentence, _ = explorer.widget().children
    jobs: dict[str, Callable[[], object]] = {}
    for (name, control), widget in zip(explorer.controls.items(), panel.children, strict=True):
        values = [value for value in ends(control) if value != control.value]
        # Ending at the start keeps the controls independent, and makes every job a real change.
        for value in [*values, control.value]:

            def move(widget: Any = widget, value: Any = value) -> None:
                widget.value = value
                assert "cannot be drawn" not in sentence.value, sentence.value

            jobs[f"{name} = {value}"] = move
    return jobs


def main(names: list[str]) -> int:
    met = []
    for path in notebooks_with_explorers():
        if names and not any(name in path.stem for name in names):
            continue
        with explorers_of(path) as explorers:
            for explorer in explorers:
                times = best_times({"bare": bare_figure, **moves(explorer)}, repeats=3)
                bare, slowest = times.pop("bare"), max(times, key=times.__getitem__)
                what = (
                    f"{path.stem}: median {1000 * median(times.values()):.0f} ms; slowest "
                    f"({slowest}) {times[slowest] / bare:.1f}× a bare figure, in ms"
                )
                met.append(report(what, 1000 * times[slowest], at_most=TARGET_MS))
    return 0 if met and all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
