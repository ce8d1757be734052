"""A copy of a release's workbook, with its notebooks and data, works on today's library."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from fatiguelib._base.bundled import SHIPPED


def code_of(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def needs_a_run(notebook, folder):
    """A paper does, for its verdicts. Code that is the same as today's is run as today's."""
    today = SHIPPED / notebook.relative_to(folder)
    is_paper = (folder / "data" / notebook.stem.partition("_")[0] / "verdicts.csv").exists()
    return is_paper or code_of(notebook) != code_of(today)


def verdicts(path):
    return pd.read_csv(path).set_index("id").verdict.to_dict()


@pytest.mark.timeout(1200)
def test_its_notebooks_run_and_give_their_committed_verdicts(release, tmp_path):
    for name in ("notebooks", "data"):
        shutil.copytree(release.folder / name, tmp_path / name)
    shutil.copy(release.folder / "fatiguelib.json", tmp_path)
    notebooks = tmp_path.glob("notebooks/**/*.ipynb")
    names = [path.stem for path in notebooks if needs_a_run(path, tmp_path)]
    command = [sys.executable, "-m", "fatiguelib", "run", *names]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    committed = list(tmp_path.glob("data/*/verdicts.csv"))
    assert len(committed) == 5
    for path in committed:
        (claims,) = tmp_path.glob(f"results/{path.parent.name}_*/claims.csv")
        assert verdicts(claims) == verdicts(path)
