"""The templates in a kernel that keeps its variables: failed steps, old values and mistakes."""

import nbformat
import pytest

from fatiguelib.files import Material
from tests.own_data.live_notebook import LiveNotebook, kernel_in

FIT = {"ratio": -1, "samples": 40}


def write_tests(path, life_at_100, stresses=(100, 200, 400)):
    rows = [f"{s},{f * life_at_100 * (s / 100) ** -5}" for s in stresses for f in (0.5, 1, 2)]
    path.write_text("\n".join(["amplitude [MPa],cycles", *rows]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    write_tests(folder / "first.csv", 1e6)
    write_tests(folder / "second.csv", 4e6)
    write_tests(folder / "one_level.csv", 1e6, [100])
    (folder / "refused.csv").write_text("colour,weather\nred,rain\nblue,sun\n")
    (folder / "taken.json").write_text("my own notes")
    (folder / "road.csv").write_text("stress [MPa]\n0\n100\n0\n")
    return folder


@pytest.fixture(scope="module")
def client(folder):
    with kernel_in(folder) as client:
        yield client


@pytest.fixture
def fit(client, folder):
    """fit_tests after a whole run on the first file, whose material is removed again."""
    notebook = LiveNotebook(client, "fit_tests")
    notebook.set(tests_file="first.csv", **FIT)
    assert notebook.run().errors == []
    (folder / "first_material.json").unlink()
    yield notebook
    for path in folder.glob("*_material*.json"):
        path.unlink()


def saved(folder):
    return [path.name for path in folder.glob("*_material*.json")]


def test_after_a_refused_file_no_later_cell_saves_or_answers(fit, folder):
    fit.set(tests_file="refused.csv", **FIT)
    ((line,),) = fit.run().errors
    assert "refused.csv" in line

    ((line,),) = fit.run(fit.cells[-1:]).errors
    assert "An earlier step has failed" in line
    one_by_one = fit.run(stop=False)
    assert "Saved as" not in one_by_one.text and "the design" not in one_by_one.text
    assert all(len(traceback) == 1 for traceback in one_by_one.errors)
    assert saved(folder) == []

    fit.set(tests_file="second.csv", **FIT)
    assert fit.run().errors == []
    curve = Material.load(folder / "second_material.json").curve(-1)
    assert curve.life_at_amplitude(100) == pytest.approx(4e6)


def test_a_cell_is_refused_until_the_cells_before_it_have_run_again(fit, folder):
    fit.set(tests_file="second.csv", **FIT)
    start = fit.cells.index(fit.parameters)
    fit_cell = next(i for i, cell in enumerate(fit.cells) if "= fit_tests(" in cell.source)
    for last in range(start, fit_cell):
        ((line,),) = fit.run([*fit.cells[start : last + 1], fit.cells[-1]]).errors
        assert "Run All Cells" in line
    assert saved(folder) == []


def test_a_name_set_in_a_cell_of_ones_own_does_not_rename_the_material(fit, folder):
    own = nbformat.v4.new_code_cell('tests_file = "second.csv"')
    fit.run([own, fit.cells[-1]])
    assert saved(folder) == ["first_material.json"]


def test_a_failed_look_at_a_value_keeps_its_traceback_and_stops_nothing(fit, folder):
    (traceback,) = fit.run([nbformat.v4.new_code_cell("float('ten')")]).errors
    assert len(traceback) > 1
    assert "Saved as" in fit.run(fit.cells[-1:]).text


@pytest.mark.parametrize(
    ("name", "values", "remedy"),
    [
        ("fit_tests", {"tests_file": "one_level.csv", **FIT}, "stress"),
        (
            "fit_tests",
            {"tests_file": "first.csv", "material_file": "taken.json", **FIT},
            "overwrite",
        ),
        ("fit_tests", {"tests_file": "frist.csv"}, "We looked for"),
        ("fit_tests", {"tests_file": "first.csv", "tensile_strength": 900, **FIT}, "compressive_"),
        ("fit_tests", {"tests_file": "first.csv", "leave_out": [99], **FIT}, "leave_out"),
        ("laminate_life", {"layup": "[0/45/x]s"}, "[0/45/x]s"),
        ("laminate_life", {"lamina_file": "road.csv"}, "road.csv"),
        ("life_under_history", {"history_files": ["road.csv"]}, "material_file"),
        ("life_under_history", {"material_file": "taken.json"}, "taken.json"),
        ("life_under_history", {"repeats": [1, 2, 3]}, "repeats"),
        ("life_under_history", {"rule": "minor"}, "Miner"),
        ("life_under_history", {"diagram": "walker"}, "gamma"),
        ("life_under_history", {"required_hours": 1, "required_passes": 1}, "not both"),
    ],
)
def test_a_mistake_gives_one_line_that_says_what_to_change(client, folder, name, values, remedy):
    notebook = LiveNotebook(client, name)
    notebook.set(**values)
    ((line,),) = notebook.run().errors
    assert remedy in line and "\n" not in line
    assert (folder / "taken.json").read_text() == "my own notes"


def test_a_typing_mistake_in_the_parameters_cell_gives_one_line_with_the_remedy(fit, folder):
    for typed, remedy in [
        ("uploads/bad.csv", 'put it in quotes: "uploads/bad.csv"'),
        ("none", "Write None"),
        (r'"C:\Users\me\t.csv"', "with / in place of each"),
        ("“first.csv”", "straight quotes"),
        ('"first.csv', "straight quotes"),
        ("300 MPa", "without a unit"),
        ("", "straight quotes"),
    ]:
        fit.set(tests_file="typed", **FIT)
        fit.parameters.source = fit.parameters.source.replace("'typed'", typed)
        ((line,),) = fit.run().errors
        assert f"`tests_file = {typed}`" in line and remedy in line and "Run All" not in line
        ((line,),) = fit.run(fit.cells[-1:]).errors
        assert "failed: the parameters cell" in line
    assert saved(folder) == []
