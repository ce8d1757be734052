"""Every bundled notebook can be swept, and a case gives the numbers of the whole notebook."""

import json

import nbformat
import pandas as pd
import pytest

from fatiguelib import sweep
from fatiguelib._running.catalogue import every_notebook
from fatiguelib.cli import main
from fatiguelib.sweeps import _plan
from fatiguelib.sweeps._messages import POSITION

NOTEBOOKS = [each for each in every_notebook() if each.parameters()]


def shown(cell):
    texts = (
        each.get("text") or each.get("data", {}).get("text/plain", "") for each in cell.outputs
    )
    return "".join(texts)


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda notebook: notebook.name)
def test_a_case_prints_what_the_whole_notebook_prints(here, notebook, monkeypatch):
    """The committed outputs are those of a cold run of every cell, as nbval checks."""
    # Keep the executed notebook as --full does, but run only a case's cells.
    needed = _plan._needed_cells
    monkeypatch.setattr(_plan, "_needed_cells", lambda whole, full: needed(whole, False))
    name, parameter = next(iter(notebook.parameters().items()))
    table = sweep(notebook.path, {name: [parameter.default]}, out="out", full=True, progress=False)
    assert list(table.status) == ["ok"]

    record = json.loads((here / "out/sweep.json").read_text())
    results = set(table.columns) - {"case", "status", "reason", "folder", "cautions"}
    results -= set(notebook.parameters())
    assert results == set(record["labels"])

    whole = notebook.read().cells
    case = nbformat.read(here / "out" / table.folder[0] / notebook.path.name, as_version=4).cells
    kept = [cell for cell in case if POSITION in cell.metadata]
    assert len(kept) < sum(cell.cell_type == "code" for cell in whole)
    assert any(map(shown, kept))
    for cell in kept:
        if "nbval-ignore-output" not in cell.metadata.tags:
            assert shown(cell) == shown(whole[cell.metadata[POSITION] - 1])
    skipped = [cell for cell in whole if _plan.SKIP_TAG in cell.metadata.get("tags", ())]
    assert not any("book.record(" in cell.source for cell in skipped)


def test_a_row_run_again_in_full_has_exactly_its_numbers(here, capsys):
    words = ["sweep", "alalkawi", "--grid", "first_stress=250,300", "-p", "second_stress", "175"]
    assert main(words) == 0
    assert main([*words, "--rerun", "2"]) == 0
    assert "Case 2 gives the same numbers" in capsys.readouterr().out
    assert list((here / "sweep" / "case-2").glob("*/figures/fig05_sn_curve.png"))
    (folder,) = here.glob("sweep/case-2/alalkawi*")
    results = json.loads((folder / "results.json").read_text())
    assert results["model_life"] == pytest.approx(11684, rel=1e-3)  # Table 6
    assert results["miner_life"] == pytest.approx(11858, abs=0.5)  # Table A3
    claims = pd.read_csv(folder / "claims.csv", index_col="id")
    assert claims.verdict["t3_a"] == "agrees"
