"""The joint fit, and the notebook's numbers against a calculation without the library."""

import json
import shutil
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares

from fatiguelib.papers.fragoudakis2011 import LifeFit
from fatiguelib.strength import Weibull
from fatiguelib.workbook import Slider

ROOT = Path(__file__).parents[2]
NOTEBOOK = ROOT / "notebooks/fragoudakis2011_damage_models.ipynb"
CELLS = json.loads(NOTEBOOK.read_text("utf-8"))["cells"]
PROCEDURE = {"ratio": 0.02, "minimum_life": 1e6, "count": 0.5}
MEANS = np.array([256, 280, 350, 360, 460, 462, 485, 560])
SAMPLE = [256, *MEANS]
IN_SAMPLE = [0, *range(8)]
HEIGHTS = np.log(-np.log(1 - (np.arange(1, 10) - 0.3) / 9.4))
ULTIMATE = {"steel": 1240, "s2_glass": 1280, "e_glass": 1080}
STEEL = {"PM": Weibull(1.18, 6.21e-6), "BS": Weibull(1.89, 3.51e-6)}


def by_hand(lives, means, ultimate):
    """For each rule: the damages, the Weibull shape and scale, and the probabilities in %."""
    maximum = 2 * means / 1.02
    q = (ultimate - maximum) / (ultimate - 0.02 * maximum)
    high, low = 0.5 / lives, 0.5e-6
    found = {}
    for rule, damage in {"PM": high + low, "BS": q * high + low / q, "HR": high + low**q}.items():
        shape, intercept = np.polyfit(np.log(np.sort(damage[IN_SAMPLE])), HEIGHTS, 1)
        scale = np.exp(-intercept / shape)
        percent = 100 * (1 - np.exp(-((damage / scale) ** shape)))
        found[rule] = {"damage": damage, "weibull": np.array([shape, scale]), "percent": percent}
    return found


def errors_by_hand(lives, means, ultimate, columns, statements):
    found = by_hand(lives, means, ultimate)
    errors = []
    for rule, printed in columns.items():
        errors += list(100 * np.log(found[rule]["weibull"] / [printed.shape, printed.scale]))
    for mean, quantity, lowest, highest in statements:
        percent = found[quantity[:2]]["percent"]
        if quantity.endswith("-HR"):
            percent = percent - found["HR"]["percent"]
        value = percent[list(means).index(mean)]
        errors.append(max(lowest - value, value - highest, 0))
    return np.array(errors)


def source_with(text):
    (source,) = (each for cell in CELLS if text in (each := "".join(cell["source"])))
    return source


def set_up(reader=None):
    """Run the notebook's first three cells without its Workbook, and return their names."""
    names = {}
    exec(source_with("book = Workbook(").split("book = ")[0], names)
    if reader:
        names["read_bundled"] = reader
    exec(source_with("output_dir: str"), names)
    exec(source_with("book.begin()").replace("book.begin()", ""), names)
    return names


@pytest.fixture(scope="module")
def notebook():
    return set_up()


def problem_of(notebook, name):
    columns = {rule: notebook["published"][name, rule] for rule in ("PM", "BS")}
    means = np.unique(notebook["sample"](name))
    return means, ULTIMATE[name], columns, notebook["statements"](name, True)


@pytest.mark.parametrize("name", ULTIMATE)
def test_another_search_from_other_starts_finds_the_same_lives(notebook, name):
    problem = problem_of(notebook, name)

    def lives(steps):
        return np.exp(np.cumsum(steps)[::-1])

    searches = [
        least_squares(lambda x: errors_by_hand(lives(x), *problem), start, bounds=(0, 20))
        for start in ([9] + [0.6] * 7, [3] + [1.5] * 7)
    ]
    best = min(searches, key=lambda search: search.cost)
    fit = notebook["joint_fit"](name, True)
    assert fit.misfit == pytest.approx(2 * best.cost, rel=1e-3)
    assert fit.lives == pytest.approx(lives(best.x), rel=0.02)


@pytest.mark.parametrize("name", ULTIMATE)
def test_the_lives_of_figure_4c_give_table_1s_linear_columns(notebook, name):
    means, ultimate, columns, _ = problem_of(notebook, name)
    found = by_hand(notebook["joint_fit"](name, True).lives, means, ultimate)
    for rule, printed in columns.items():
        assert found[rule]["weibull"] == pytest.approx([printed.shape, printed.scale], rel=0.015)


@pytest.mark.parametrize("name", ULTIMATE)
def test_figures_2_and_3_and_the_drop_follow_from_the_lives(notebook, name):
    fit, means = notebook["joint_fit"](name, True), np.unique(notebook["sample"](name))
    expected = by_hand(fit.lives, means, ULTIMATE[name])
    damage = notebook["damage_of"](name, fit, means)
    percent = notebook["failure_percent"](damage, damage.iloc[IN_SAMPLE])
    for rule, columns in expected.items():
        assert damage[rule].to_numpy() == pytest.approx(columns["damage"])
        assert percent[rule].to_numpy() == pytest.approx(columns["percent"])
    at_360, at_460 = 1 / expected["PM"]["damage"][3:5]
    assert fit.drop(360, 460) == pytest.approx(100 * (1 - at_460 / at_360))


def test_the_band_of_a_life_ends_where_the_misfit_has_risen_by_nine(notebook):
    fit, problem = notebook["joint_fit"]("steel", True), problem_of(notebook, "steel")
    for life_at_560 in fit.life_ranges()[-1]:

        def errors(steps, last=life_at_560):
            return errors_by_hand(last * np.exp(np.cumsum([0, *steps])[::-1]), *problem)

        refitted = least_squares(errors, [0.4] * 7, bounds=(0, 20))
        assert 2 * refitted.cost - fit.misfit == pytest.approx(9, abs=0.3)


def test_the_fit_reads_no_file_that_holds_the_drops_in_life(notebook):
    opened = []

    def recording(name, **options):
        opened.append(Path(name).name)
        return notebook["read_bundled"](name, **options)

    names = set_up(recording)
    inputs = ["materials.csv", "quoted_gaps.csv", "quoted_order.csv", "table1_weibull.csv"]
    assert sorted(opened) == inputs
    quoted = set()
    for name in ULTIMATE:
        quoted |= {abs(bound) for each in names["statements"](name, True) for bound in each[2:]}
    # Section 3 on Figure 2. This 19 is the E glass's probability, and not the steel's drop.
    assert quoted == {15, 94, 26, 28, 97, 31, 19, 7, 0, np.inf}


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(2e5, 2e6), st.lists(st.floats(0.1, 1), min_size=7, max_size=7))
def test_known_lives_come_back_from_their_own_probabilities(longest, falls):
    lives = longest * np.exp(-np.cumsum([0, *falls]))
    found = by_hand(lives, MEANS, 1240)
    columns = {rule: Weibull(*found[rule]["weibull"]) for rule in ("PM", "BS")}
    percents = zip(MEANS, found["PM"]["percent"], strict=True)
    statements = [(mean, "PM", percent, percent) for mean, percent in percents]
    fit = LifeFit(SAMPLE, columns, statements, 1240, **PROCEDURE)
    assert fit(MEANS) == pytest.approx(lives, rel=0.006)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sample": [256, 300, 400]}, "at least 4"),
        ({"sample": [*SAMPLE, 600]}, "within the paper's"),
        ({"ultimate": 1080}, "first cycle breaks"),
        ({"distributions": {"PM": STEEL["PM"]}}, "for PM and BS"),
        ({"statements": [(256, "HR", 1, 2)]}, "a quantity must be one of"),
        ({"statements": [(300, "PM", 1, 2)]}, "mean must be one of"),
        ({"statements": [(256, "PM", 2, 1)]}, "lowest"),
    ],
)
def test_bad_input_is_named(change, message):
    arguments = {"sample": SAMPLE, "distributions": STEEL, "statements": [], "ultimate": 1240}
    with pytest.raises(ValueError, match=message):
        LifeFit(**arguments | change, **PROCEDURE)


def test_a_change_to_table_1_alone_stops_the_notebook(tmp_path):
    data = shutil.copytree(ROOT / "data/fragoudakis2011", tmp_path / "data/fragoudakis2011")
    (tmp_path / "notebooks").mkdir()
    shutil.copy(NOTEBOOK, tmp_path / "notebooks")
    shutil.copy(ROOT / "fatiguelib.json", tmp_path)
    table = data / "table1_weibull.csv"
    table.write_text(table.read_text("utf-8").replace(",0.41", ",0.041"), "utf-8")

    command = [sys.executable, "-m", "fatiguelib", "run", "fragoudakis"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert "t1_e_glass_HR_scale is 0.41 in claims.csv" in done.stdout + done.stderr
    assert not list(tmp_path.rglob("*.png"))


def test_the_main_figure_supports_the_opening(notebook):
    """The Palmgren-Miner life rises with N, so the bands of N rank the materials."""
    bands = {}
    for name in ULTIMATE:
        fit = notebook["joint_fit"](name, True)
        bands[name] = pd.DataFrame(fit.life_ranges(), fit.means, ["shortest", "longest"])

    def outlasts(longer, shorter, means):
        return bands[longer].shortest[means] > bands[shorter].longest[means]

    assert outlasts("steel", "s2_glass", [485, 560]).all()
    assert outlasts("s2_glass", "steel", [360, 460]).all()
    assert outlasts("steel", "e_glass", [350, 360, 460, 485]).all()
    for pair in permutations(ULTIMATE, 2):
        assert not outlasts(*pair, [256, 280]).any()

    first_fit = notebook["joint_fit"]("steel", False)
    assert first_fit(350) < bands["steel"].shortest[350]
    assert first_fit(485) > bands["steel"].longest[485]


def test_a_claim_that_chose_our_reading_is_no_evidence():
    findings = pd.read_csv(ROOT / "data/fragoudakis2011/verdicts.csv", index_col="id").finding
    assert set(findings[["steel_stays_high", "drop_steel", "steel_test_gap_pm"]]) == {"no evidence"}


def test_each_slider_draws_a_picture_at_both_ends(notebook):
    names = dict(notebook)
    exec(source_with("def decades(").split("fits = {")[0], names)
    names["curves"] = {name: names["life_curve"](name) for name in ULTIMATE}
    exec(source_with("def panels("), names)
    exec(source_with("Explorer(").replace("Explorer(", "explorer = Explorer("), names)
    explorer = names["explorer"]
    sliders = {key: each for key, each in explorer.controls.items() if isinstance(each, Slider)}
    assert len(sliders) == 2
    for key, slider in sliders.items():
        for end in (slider.low, slider.high):
            picture, sentence = explorer.render(material="E glass/epoxy", **{key: end})
            assert picture is not None, sentence
