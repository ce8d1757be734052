"""The study: fit on static and constant-amplitude tests, and predict the rest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.damage import Rule
from fatiguelib.loading import Cycles
from fatiguelib.strength import Diagram, allow_extrapolation
from fatiguelib.validation._cross_validation import (
    ENDLESS,
    FIXED,
    Entry,
    Programmes,
    entries,
    nested,
    winner,
)
from fatiguelib.validation._diagrams import DIAGRAMS, Baseline, cycles_at, label_of
from fatiguelib.validation._result import SELECTED, SELECTED_STRICTLY, Study, Workings
from fatiguelib.validation._snl import read_snl
from fatiguelib.validation._use_of_tests import BLOCKS, STRESSES, assign_uses, one_series
from fatiguelib.validation._wisperx import read_spectra

if TYPE_CHECKING:
    import pandas as pd

_LEAST_FOLDS = 3  # one to predict, and two to cross-validate on


def study(
    workbook: str | Path | pd.DataFrame,
    laminate: str = "DD16",
    wisperx: str | Path | None = None,
    *,
    series: int = 1,
    diagrams: Sequence[str] | None = None,
    rules: Sequence[Rule] = (),
    progress: bool = False,
) -> Study:
    """Predict one laminate's variable-amplitude tests with every rule and diagram.

    Every prediction is out of sample. Curves and diagrams come from static and constant-amplitude
    tests. A rule's free parameter comes from the other block programmes, and so does the choice of
    diagram and rule in the rows "Selected".

    Parameters
    ----------
    workbook : str, pathlib.Path or pandas.DataFrame
        The SNL/MSU/DOE database, or a table like that of `read_snl`.
    laminate : str
        The laminate's name, or one part of it between hyphens.
    wisperx : str or pathlib.Path, optional
        A file of the WISPERX levels. Without it, spectrum tests are excluded.
    series : int
        Which series of the laminate's tests, from 1.
    diagrams : sequence of str, optional
        The diagrams to use if not all, named as in the scores or as for `Material.diagram`.
    rules : sequence of Rule
        Rules of your own to score too, each with its own `name`.
    progress : bool
        Whether to show a progress bar on a terminal.

    Returns
    -------
    Study
        Every prediction, and the scores.

    Examples
    --------
    Made-up tests, in which two blocks last as long as Miner's rule says:

    >>> import pandas as pd
    >>> from fatiguelib.validation import study
    >>> static = {"kind": "static", "stress": 900}
    >>> constant = {"kind": "constant amplitude", "ratio": 0.1}
    >>> high, low = {"stress": 400, "cycles": 1e3}, {"stress": 200, "cycles": 1e5}
    >>> blocks = {"kind": "two-block", "stress": 400, "ratio": 0.1, "count": 1, "cycles": 50_500}
    >>> blocks |= {"second_stress": 200, "second_ratio": 0.1, "second_count": 100}
    >>> table = pd.DataFrame([static, constant | high, constant | low, blocks])
    >>> found = study(table.assign(laminate="own"), "own", diagrams=["Piecewise linear"])
    >>> float(found.scores["rms"]["two-block", "Piecewise linear", "Miner"].round(2))
    0.0
    """
    import pandas as pd
    from tqdm import tqdm

    names = [rule.name for rule in (*FIXED, *rules)]
    if len(set(names)) < len(names):
        raise ValueError(f"each of rules needs a name of its own, but the names are {names}")
    table = workbook if isinstance(workbook, pd.DataFrame) else read_snl(workbook)
    tests = one_series(table, laminate, series)
    spectra = {} if wisperx is None else read_spectra(wisperx)
    baseline = assign_uses(tests, spectra)

    predicted = tests[tests["use"] == "predicted"]
    on_blocks = predicted[predicted["kind"] != "spectrum"]
    on_spectra = predicted[predicted["kind"] == "spectrum"]
    blocks, block_of_test = _distinct(on_blocks, BLOCKS)
    scaled, spectrum_of_test = _distinct(on_spectra, ["spectrum", "stress"])
    programmes = Programmes(
        [_block_programme(row) for row in blocks.to_numpy(dtype=float)],
        block_of_test,
        on_blocks["cycles"].to_numpy(dtype=float),
        [spectra[name.lower()].scaled(stress) for name, stress in scaled.to_numpy()],
        spectrum_of_test,
    )
    with allow_extrapolation():
        built, unavailable = _build(DIAGRAMS if diagrams is None else diagrams, baseline)
        each = tqdm(built.items(), unit="diagram", disable=None if progress else True, leave=False)
        field: list[Entry] = []
        for name, diagram in each:
            field.extend(entries(name, diagram, programmes, rules))

    ordered = pd.concat([on_blocks, on_spectra])

    def rows(diagram: str, rule: str, by_block: Floats, by_spectrum: Floats) -> pd.DataFrame:
        lives = programmes.by_test(by_block, by_spectrum)
        return ordered[["row", "kind", "cycles"]].assign(
            diagram=diagram, rule=rule, predicted=lives
        )

    by_programme = np.arange(len(blocks))
    _, by_stresses = _distinct(blocks, STRESSES)
    parts, parameters = [], []
    for entry in field:
        parts.append(rows(entry.diagram, entry.rule, entry.held_out(by_programme), entry.spectra))
        if entry.parameters:
            parameters.append({"diagram": entry.diagram, "rule": entry.rule, **entry.parameters})
    selected = None
    for label, folds in ((SELECTED, by_programme), (SELECTED_STRICTLY, by_stresses)):
        if len(set(folds)) >= _LEAST_FOLDS:
            best = field[winner(field, folds)]
            parts.append(rows(SELECTED, label, nested(field, folds), best.spectra))
            selected = selected or (best.diagram, best.rule)
    return Study(
        laminate=tests["laminate"][0],
        series=series,
        tests=tests,
        diagrams=built,
        unavailable=unavailable,
        predictions=pd.concat(parts, ignore_index=True).rename(columns={"cycles": "measured"}),
        parameters=pd.DataFrame(parameters, columns=None if parameters else ["diagram", "rule"]),
        selected=selected,
        _workings=Workings(ordered, programmes, baseline, field),
    )


def _block_programme(row: Floats) -> Cycles:
    """From the values of the columns `BLOCKS`."""
    stress, ratio, second_stress, second_ratio, *counts = row
    return cycles_at([stress, second_stress], [ratio, second_ratio], np.minimum(counts, ENDLESS))


def _distinct(tests: pd.DataFrame, columns: list[str]) -> tuple[pd.DataFrame, np.ndarray]:
    """The distinct values of the columns, and each test's place among them."""
    place = tests.groupby(columns, sort=False).ngroup().to_numpy(dtype=np.intp)
    return tests[columns].drop_duplicates(), place


def _build(names: Iterable[str], baseline: Baseline) -> tuple[dict[str, Diagram], dict[str, str]]:
    """The diagrams that the tests allow, and why they do not allow the others."""
    built, unavailable = {}, {}
    if isinstance(names, str):
        names = [names]
    for label in map(label_of, names):
        try:
            built[label] = baseline.diagram(label)
        except ValueError as error:
            unavailable[label] = str(error)
    if not built:
        raise ValueError(f"these tests allow none of the diagrams asked for: {unavailable}")
    return built, unavailable
