"""What must always be true of a life, on the route through the templates."""

import json

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fatiguelib.files import Material, bundled_path
from fatiguelib.metals import WeldClass
from tests.own_data.live_notebook import LiveNotebook, kernel_in

MATERIAL = str(bundled_path("examples/synthetic_material.json"))  # 620 and 480 MPa strong
DIAGRAMS = st.sampled_from(["auto", "harris", "kawai", "goodman", "gerber", "swt", "none"])
RULES = st.sampled_from(["auto", "Miner", "Batsoulas", "Broutman-Sahu", "Hashin-Rotem"])
RECORDS = st.lists(st.integers(-20, 25), min_size=6, max_size=12, unique=True).map(
    lambda levels: [10 * level for level in levels]
)
few = settings(max_examples=4, derandomize=True, database=None, deadline=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("templates")


@pytest.fixture(scope="module")
def run(folder):
    """Run a template in the module's one kernel, and give its results and its statement."""
    with kernel_in(folder) as client:

        def run(name, **values):
            notebook = LiveNotebook(client, name)
            notebook.set(output_dir="out", **values)
            assert notebook.run().errors == []
            files = [folder / "out/results.json", folder / "out/answer.json"]
            return [json.loads(file.read_text(encoding="utf-8")) for file in files]

        yield run


@pytest.fixture(scope="module")
def life(run, folder):
    def life(*records, heading="stress [MPa]", **values):
        names = [f"record{number}.csv" for number in range(len(records))]
        for name, record in zip(names, records, strict=True):
            (folder / name).write_text("\n".join([heading, *map(str, record)]))
        usual = {"history_files": names, "material_file": MATERIAL, "confidence": None}
        return run("life_under_history", **usual | values)

    return life


@few
@given(RECORDS, DIAGRAMS, RULES, st.floats(1.05, 2.5))
@example([-320, -260, -320, -260], "harris", "auto", 1.2)
def test_design_is_below_median_and_more_load_gives_less_life(life, record, diagram, rule, scale):
    lower, _ = life(record, diagram=diagram, rule=rule)
    higher, _ = life(record, diagram=diagram, rule=rule, scale=scale)
    assert lower["design_life"] <= lower["median_life"]
    assert higher["design_life"] <= higher["median_life"] <= lower["median_life"]
    assert higher["design_life"] <= lower["design_life"]


def test_a_weld_class_has_the_life_of_its_standard(life, folder):
    Material("weld", [WeldClass(71)]).save(folder / "weld.json")
    results, _ = life([0, 142, 0], material_file="weld.json")
    assert results["design_life"] == pytest.approx(2e6 / 2**3, abs=1)
    assert results["design_life"] <= results["median_life"]


def test_a_load_that_breaks_the_material_has_no_life_past_it(life):
    results, said = life([0, 700, 0, *500 * [50, 10]], pass_hours=1000, required_hours=900)
    assert results["median_life_hours"] < 5  # the second of 1,003 samples
    assert results["load_factor"] < 1
    assert said["verdict"] is False and said["severities"][0] == "fatal"


@few
@given(RECORDS, st.integers(3, 9))
@example([*10 * [15, 25], *10 * [225, 235]], 20)
def test_a_record_in_two_files_has_the_life_of_the_whole(life, record, cut):
    cut = min(cut, len(record) - 3)
    whole, _ = life(record)
    parts, _ = life(record[:cut], record[cut:])
    assert parts["miner_damage_per_pass"] == pytest.approx(whole["miner_damage_per_pass"])
    assert parts["design_life"] == pytest.approx(whole["design_life"], rel=0.02)


def test_the_unit_and_the_clock_reach_the_results_and_the_answer(life):
    in_mpa, _ = life([0, 200, 0])
    results, said = life(["0,0", "30,0.2", "60,0"], heading="time [min],stress [GPa]")
    assert results["design_life"] == pytest.approx(in_mpa["design_life"])
    assert results["design_life_hours"] == pytest.approx(results["design_life"])
    assert "hours" in said["answer"] and "design_life_hours" not in in_mpa


@pytest.mark.parametrize(
    ("name", "values", "named"),
    [
        ("life_under_history", {"gamma": 0.2, "confidence": None}, "gamma"),
        ("life_under_history", {"yield_strength": 400, "confidence": None}, "yield strength"),
        ("life_under_history", {"interval_samples": 50, "confidence": None}, "interval samples"),
        ("fit_tests", {"knee_life": 1e6, "samples": 40}, "knee life"),
        ("laminate_life", {"shear_from_45": True, "layup": "[0/90]s"}, "shear from 45"),
    ],
)
def test_a_setting_without_effect_gets_a_caution(run, name, values, named):
    _, said = run(name, **values)
    assert [text for text in said["cautions"] if named in text and "not used" in text]


@few
@given(st.sampled_from(["[0/90]s", "[0/±45/90]s", "[±45]s"]), st.integers(0, 99), st.floats(1.1, 4))
def test_a_laminates_lives_keep_their_order(run, folder, layup, seed, factor):
    stresses = np.random.default_rng(seed).uniform(-20, 60, 8)
    (folder / "loads.csv").write_text("\n".join(["Sx [MPa]", *map(str, stresses)]))
    values = {"layup": layup, "loads_file": "loads.csv", "failure_probability": 0.05}
    lower, _ = run("laminate_life", **values)
    higher, _ = run("laminate_life", load_factor=factor, **values)
    assert lower["design_life"] < lower["median_life"]
    for name in ("design_life", "median_life", "passes_final"):
        assert higher[name] <= lower[name]
