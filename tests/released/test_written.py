"""Today's notebooks write every file, and record every result, that those of each release did."""

import json
from pathlib import Path

import pytest

from fatiguelib._running.catalogue import every_notebook
from fatiguelib.cli import main
from tests.released.written import written

RECORDS = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("written_*.json"))
}
PAPERS = {notebook.name for notebook in every_notebook() if notebook.paper}
FOLDERS = [(record, name) for record, folders in RECORDS.items() for name in folders]


@pytest.fixture(scope="module")
def others_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("others")
    names = sorted({name for _, name in FOLDERS} - PAPERS - {"."})
    assert main(["run", *names, "--out", str(folder)]) == 0
    return folder


@pytest.mark.timeout(1200)
@pytest.mark.parametrize(("record", "name"), FOLDERS)
def test_no_file_or_result_is_lost(request, record, name):
    run = "papers_run" if name in {".", *PAPERS} else "others_run"
    today = written(request.getfixturevalue(run))[name]
    assert [each for each in RECORDS[record][name] if each not in today] == []


def test_each_release_has_its_record(release):
    record = RECORDS[f"written_{release.version.replace('.', '_')}"]
    notebooks = {path.stem for path in release.folder.glob("notebooks/**/*.ipynb")}
    assert set(record) == {".", *notebooks}
    for name in PAPERS & notebooks:
        committed = release.folder.glob(f"figures/{name.partition('_')[0]}/*.png")
        figures = {each for each in record[name] if each.startswith("figures/")}
        assert figures == {f"figures/{path.name}" for path in committed}
