"""What the workbook keeps of a run: notebook outputs, figures and verdicts."""

from __future__ import annotations

import copy
import csv
import json
from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.atomic import write_bytes, write_text
from fatiguelib._base.parameters import OUTPUT_DIR
from fatiguelib._presentation.figure_files import current_figures
from fatiguelib._presentation.findings import DIFFERS, NOT_JUDGED
from fatiguelib._running.catalogue import Notebook
from fatiguelib._running.injection import INJECTED_TAG

if TYPE_CHECKING:
    import nbformat


def read_rows(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def verdict_problems(notebook: Notebook, claims: list[dict[str, str]]) -> list[str]:
    """A line for each verdict that is not the committed one, or that lacks its explanation."""
    if notebook.paper is None:
        return []
    if not claims:
        return ["it has no ledger: its last cell must call ledger()."]
    rows = read_rows(notebook.root / "data" / notebook.paper / "verdicts.csv")
    committed = {row["id"]: row for row in rows}
    problems = []
    for claim in claims:
        expected = committed.pop(claim["id"], {"verdict": "none"})
        if claim["verdict"] == NOT_JUDGED:
            continue
        named = f"claim {claim['id']} ({claim['where']}: {claim['quantity']})"
        values = f"printed {claim['printed']}, computed {claim['computed'] or 'nothing'}"
        if claim["verdict"] != expected["verdict"]:
            problems.append(
                f"{named} now {claim['verdict']}: {values}. "
                f"The committed verdict is {expected['verdict']!r}."
            )
        # The verdicts.csv of release 0.1 has no findings.
        elif "finding" in expected and claim["finding"] != expected["finding"]:
            problems.append(
                f"{named} now has the finding {claim['finding']!r}: {values}. "
                f"The committed finding is {expected['finding']!r}."
            )
        elif claim["verdict"] == DIFFERS and not claim["note"]:
            problems.append(f"{named} differs, and its note does not say why.")
    return problems + [f"claim {name} has left the ledger." for name in committed]


def update(notebook: Notebook, executed: nbformat.NotebookNode, folder: Path) -> None:
    """Keep a run's outputs, and for a paper its figures, verdicts and parameters."""
    import nbformat

    write_text(notebook.path, nbformat.writes(_with_outputs(notebook, executed)) + "\n")
    if notebook.paper is None:
        return
    figures = notebook.root / "figures" / notebook.paper
    made = {path.name: path for path in current_figures(folder)}
    for path in figures.glob("*.png"):
        if path.name not in made:
            path.unlink()
    for name, path in made.items():
        write_bytes(figures / name, path.read_bytes())
    data = notebook.root / "data" / notebook.paper
    lines = ["id,verdict,finding\n"]
    for row in read_rows(folder / "claims.csv"):
        lines.append(f"{row['id']},{row['verdict']},{row['finding']}\n")
    write_text(data / "verdicts.csv", "".join(lines))
    write_text(data / "parameters.json", json.dumps(defaults(notebook), indent=2) + "\n")


def defaults(notebook: Notebook) -> dict[str, object]:
    declared = notebook.parameters()
    return {name: each.default for name, each in declared.items() if name != OUTPUT_DIR}


def _with_outputs(notebook: Notebook, executed: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """The source notebook with new outputs, and none of papermill's cells, paths or times."""
    source = notebook.read()
    pairs = zip(_own_code(source), _own_code(executed), strict=True)
    for count, (cell, result) in enumerate(pairs, start=1):
        cell.execution_count, cell.outputs = count, []
        for output in copy.deepcopy(result.outputs):
            if "execution_count" in output:
                output.execution_count = count
            # Where a stream is cut into messages depends on timing.
            if "name" in output and cell.outputs and cell.outputs[-1].get("name") == output.name:
                cell.outputs[-1].text += output.text
            else:
                cell.outputs.append(output)
    return source


def _own_code(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell for cell in code if INJECTED_TAG not in cell.metadata.get("tags", ())]
