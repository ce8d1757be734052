"""Uploaded files, and paths that could mean two files."""

import pytest

from fatiguelib._base.parameters import declared_in
from fatiguelib.workbook import ParameterError
from fatiguelib.workbook._upload import keep
from fatiguelib.workbook._user_files import with_files_found


def test_an_upload_replaces_no_file(tmp_path):
    assert keep("road.csv", b"1", tmp_path).name == "road.csv"
    assert keep("road.csv", b"2", tmp_path).name == "road_2.csv"
    assert keep("road.csv", b"2", tmp_path).name == "road_2.csv"
    assert sorted(path.read_bytes() for path in tmp_path.iterdir()) == [b"1", b"2"]


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("../road.csv", "road.csv"),
        ("C:\\data\\Prüfung 7.xlsx", "Prüfung_7.xlsx"),
        ('a,"b".csv', "a_b_.csv"),
        ("..", "upload"),
        ("nul.csv", "_nul.csv"),
        (300 * "x" + ".csv", 48 * "x" + ".csv"),
    ],
)
def test_an_upload_stays_in_its_folder_under_a_name_that_fits_a_cell(tmp_path, name, kept):
    assert keep(name, b"1", tmp_path) == tmp_path / kept


def test_a_file_beside_the_notebook_and_above_it_is_not_chosen_in_silence(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    for name in ("fatiguelib.json", "road.csv", "notebooks/road.csv"):
        (tmp_path / name).write_text("{}")
    monkeypatch.chdir(tmp_path / "notebooks")
    declared = declared_in('road: str = ""  # History; file')
    with pytest.raises(ParameterError) as refusal:
        with_files_found(declared, {"road": "road.csv"})
    assert str(tmp_path / "road.csv") in str(refusal.value)
    assert str(tmp_path / "notebooks/road.csv") in str(refusal.value)
    # A command counts paths from its own folder alone.
    assert with_files_found(declared, {"road": "road.csv"}, ["road"]) == {"road": "road.csv"}
