"""Cuntze's life prediction for laminates, and the notebook's numbers, against formulas by hand."""

import json
import re
import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from fatiguelib.composites import MODES, laminate_life, laminate_strength
from fatiguelib.files import read_bundled
from fatiguelib.loading import Cycles, rainflow
from fatiguelib.papers import cuntze2019 as slides
from fatiguelib.validation import laminates

ROOT = Path(__file__).parents[2]
DATA = ROOT / "data/cuntze2019"
NOTEBOOK = json.loads((ROOT / "notebooks/cuntze2019_failure_modes.ipynb").read_text("utf-8"))
POINTS = slides.summary_points(read_bundled("cuntze2019/snl_series.csv"))
CONSTANT, SPECTRA = POINTS[POINTS.kind != "spectrum"], POINTS[POINTS.kind == "spectrum"]
COUNTS = read_bundled("cuntze2019/spectrum_cycles.csv", index="spectrum")
DD16 = slides.snl_laminate("DD16")


class ByHand:
    """The fibre modes of a balanced laminate's 0° plies, by textbook formulas alone."""

    def __init__(self, name):
        self.ply = tomllib.loads((DATA / f"snl_ply_{name.lower()}.toml").read_text("utf-8"))
        e1, e2, g12, nu12 = (self.ply["elasticity"][key] for key in ("e1", "e2", "g12", "nu12"))
        q11, q22, q12 = np.array([e1, e2, nu12 * e2]) / (1 - nu12**2 * e2 / e1)
        plies = read_bundled("cuntze2019/snl_layups.csv", index="laminate").loc[name]
        c2 = np.cos(np.radians(plies.angle)) ** 2
        s2 = 1 - c2
        a11, a22, a12 = np.average(
            [
                q11 * c2**2 + 2 * (q12 + 2 * g12) * c2 * s2 + q22 * s2**2,
                q11 * s2**2 + 2 * (q12 + 2 * g12) * c2 * s2 + q22 * c2**2,
                (q11 + q22 - 4 * g12) * c2 * s2 + q12 * (c2**2 + s2**2),
            ],
            axis=1,
            weights=plies.share,
        )
        self.along = (q11 * a22 - q12 * a12) / (a11 * a22 - a12**2)  # σ1 for 1 MPa

    def damage(self, low, high):
        total = 0
        for mode, key, sign in (("FF1", "fibre_tension", 1), ("FF2", "fibre_compression", -1)):
            strength, curve = self.ply["strength"][key], self.ply["curves"][mode]
            first, second = (np.clip(sign * self.along * end, 0, strength) for end in (low, high))
            psi = abs(first - second) / 2 / np.maximum(strength - (first + second) / 2, 1e-9)
            master_peak = strength * psi / (0.45 + 0.55 * psi)
            damage = (master_peak / curve["coefficient"]) ** (-1 / curve["exponent"])
            total = total + np.where(np.maximum(first, second) < strength, damage, 1)
        return total

    def strength(self, ratio, life):
        low, high = (-1, -1 / ratio) if abs(ratio) > 1 else (ratio, 1)
        return brentq(lambda peak: life * self.damage(peak * low, peak * high) - 1, 1, 1000)

    def spectrum_life(self, name, scale):
        rows = COUNTS.loc[name].to_dict("list")
        mean, amplitude = scale * np.array(rows["mean"]), scale * np.array(rows["range"]) / 2
        return sum(rows["count"]) / (
            self.damage(mean - amplitude, mean + amplitude) @ rows["count"]
        )


BY_HAND = {name: ByHand(name) for name in ("DD5P", "DD16")}


def strength_errors(tests):
    predicted = [
        BY_HAND[row.laminate].strength(row.ratio, row.cycles) for row in tests.itertuples()
    ]
    return 100 * (predicted / tests.stress - 1)


def life_errors(tests):
    lives = [BY_HAND["DD16"].spectrum_life(row.spectrum, row.stress) for row in tests.itertuples()]
    return np.log10(lives / tests.cycles)


def mean_and_rms(errors, weights=None):
    return [np.average(errors, weights=weights), np.average(errors**2, weights=weights) ** 0.5]


def cell_with(text):
    (cell,) = (cell for cell in NOTEBOOK["cells"] if text in "".join(cell["source"]))
    return cell


def stored_row(table, *labels):
    """The numbers in a row of a table as the notebook stores it. nbval keeps them current."""
    for output in cell_with(f'"{table}"')["outputs"]:
        for line in "".join(output.get("data", {}).get("text/plain", "")).splitlines():
            cells = line.split(" | ")
            if cells[: len(labels)] == list(labels):
                return [float(cell) for cell in cells[len(labels) :]]
    raise AssertionError(f"{table} has no row {labels}")


SCORED = {
    "Cuntze, fibre modes": "ratio == ratio",
    "– where the load keeps its sign": "ratio > 0",
    "– where it changes sign": "ratio < 0",
    "– of these, DD5P at R = −1": "ratio == -1 and laminate == 'DD5P'",
}


@given(st.sampled_from(list(BY_HAND)), st.floats(-5, 0.9) | st.floats(1.1, 20), st.floats(1, 8))
@settings(max_examples=15)
def test_the_fatigue_strength_is_that_of_the_formulas(name, ratio, decades):
    found = slides.snl_laminate(name).fatigue_strength(ratio, 10**decades)
    assert found == pytest.approx(BY_HAND[name].strength(ratio, 10**decades), rel=1e-6)


@given(st.lists(st.integers(-20, 20), min_size=2, max_size=12))
@settings(max_examples=15)
def test_splitting_counted_cycles_equals_counting_the_split_history(levels):
    history = np.array([25.0, *levels, 25.0])
    cycles, method = rainflow(history), slides.snl_laminate("DD16", MODES)
    expected = laminate_life(method.laminate, method.lamina, history, split=True).passes
    assert method.spectrum_life(cycles, 1) / cycles.count.sum() == pytest.approx(expected)


def test_a_larger_spectrum_has_a_shorter_life_until_it_breaks_the_plies_at_once():
    static = 690.525 / BY_HAND["DD16"].along
    spectrum = Cycles([1, 0.2], [0.5, 0.5], [1, 1000])
    lives = DD16.spectrum_life(spectrum, static * np.array([0.3, 0.6, 0.99, 1.01]))
    assert (np.diff(lives) < 0).all()
    assert lives[-1] == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: slides.snl_laminate("DD17"), "DD16"),
        (lambda: slides.snl_laminate("DD16", []), "modes is empty"),
        (lambda: slides.snl_laminate("DD16", ["FF3"]), "FF3"),
        (lambda: DD16.fatigue_strength(np.nan, 1e5), "ratio"),
        (lambda: DD16.fatigue_strength(0.1, 0), "life"),
        (lambda: slides.predict_spectrum_lives(SPECTRA.assign(spectrum="twist")), "wisperx"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_four_points_keep_the_statistics_of_their_series():
    for _, points in POINTS.groupby(["batch", "ratio", "spectrum"], dropna=False):
        row, logs = points.iloc[0], np.log10(points[["cycles", "stress"]])
        both = row.correlation * row.log_life_sd * row.log_stress_sd
        expected = np.array([[row.log_life_sd**2, both], [both, row.log_stress_sd**2]])
        assert logs.mean().tolist() == pytest.approx([row.log_life, row.log_stress])
        assert np.cov(logs.T, ddof=0) == pytest.approx(expected)
        assert points.weight.sum() == row.tests


def test_the_main_figure_has_the_errors_of_the_formulas():
    tests = CONSTANT.assign(error=strength_errors(CONSTANT))
    for label, chosen in SCORED.items():
        own = tests.query(chosen)
        expected = [own.weight.sum(), *mean_and_rms(own.error, own.weight)]
        assert stored_row("laminate_scores", label) == pytest.approx(expected, abs=0.051)
    labels = {"wisxr01": "R = 0.1", "wisxr05": "R = 0.5", "wisxmix": "mixed"}
    for name, own in SPECTRA.groupby("spectrum"):
        too_long = 10 ** life_errors(own).mean()
        row = stored_row("spectrum_scores", labels.get(name, name.upper()))
        assert row[1:3] == pytest.approx([too_long, 1 / too_long], rel=0.005)


def test_a_stored_score_with_softening_is_current():
    chosen = "batch == 'DD16, early' and ratio == 0.1"
    points = CONSTANT.query(chosen).groupby("cycles").stress.mean()
    predicted = laminate_strength(
        DD16.laminate, DD16.lamina, [1, 0.1], passes=points.index, until="final", split=True
    )
    stored = read_bundled("cuntze2019/snl_softening_scores.csv", index="cycles").loc["split"]
    expected = stored.query(chosen).mean_error.item()
    assert 100 * np.mean(predicted / points - 1) == pytest.approx(expected, abs=0.5)


def on_goodman_line(master_peak, strength, low_over_high):
    """The peak with the Ψ of a master cycle at R = 0.1 or 10."""
    psi = 0.45 * master_peak / (strength - 0.55 * master_peak)
    return 2 * strength * psi / (1 - low_over_high + psi * (1 + low_over_high))


def kawai_errors(tests, ratio):
    masters = read_bundled("cuntze2019/snl_dd16_masters.csv", index="load")
    master = masters.loc["tension" if ratio < 1 else "compression"]
    own = tests[(tests.batch == "DD16, series 1") & (tests.ratio == ratio)]
    same_peak = master.coefficient * own.cycles**master.exponent
    kawai = on_goodman_line(same_peak, master.strength, min(ratio, 1 / ratio))
    kawai, no_model = (mean_and_rms(100 * (peak / own.stress - 1)) for peak in (kawai, same_peak))
    return [*kawai, *no_model]


DISTANT = [0.5, 0.7, 0.8, 0.9, 2, 1.43, 1.1]


@pytest.mark.parametrize("ratio", DISTANT)
def test_kawais_curves_are_goodman_lines_through_the_masters(ratio):
    stored = stored_row("kawai_distant_ratios", f"{ratio:g}")[1:]
    assert stored == pytest.approx(kawai_errors(CONSTANT, ratio), abs=0.051)


def test_the_haigh_diagram_and_the_mean_stress_factor_of_ccfatigues_tests():
    tests = read_bundled("ccfatigue/eglass_polyester_tests.csv")
    static = read_bundled("materials/eglass_polyester_static.csv", index="angle").loc[0]
    fits = read_bundled("materials/eglass_polyester_curves.csv").set_index(["angle", "ratio"])
    assert len(tests) == 58

    def peak(ratio, life):
        return fits.coefficient[0, ratio] * life ** fits.exponent[0, ratio]

    def pulsating(life):
        sides = (0.1, static.tension), (10, static.compression)
        return [np.minimum(on_goodman_line(peak(r, life), top, 0), top) for r, top in sides]

    def reversed_amplitude(life):
        return sum(strength**-2.75 for strength in pulsating(life)) ** (-1 / 2.75)

    own = tests[tests.stress_ratio == -1]
    errors = 100 * (reversed_amplitude(own.cycles_to_failure) / own.stress_max - 1)
    stored = stored_row("haigh_errors", "CCFatigue, R = −1")
    assert stored == pytest.approx([13, *mean_and_rms(errors)], abs=0.051)

    tested, _, interaction, _ = stored_row("mean_stress_factor", "CCFatigue's laminate")
    factors = np.array([peak(-1, 1e5), reversed_amplitude(1e5)]) / (pulsating(1e5)[0] / 2)
    assert [tested, interaction] == pytest.approx(factors, abs=0.0051)


def test_the_decay_constants_follow_from_the_check_point_in_compression():
    amplitude = on_goodman_line(202.9 * 1e5**-0.0441, 163.5, 0) / 2
    stored = stored_row("decay_constants", "OptiMat glass/epoxy", "100000")[:2]
    assert stored == pytest.approx([amplitude / 2, amplitude / 2 / np.log(99)], abs=0.0051)


def test_the_page_gives_the_notebooks_lives_at_the_design_strain():
    printed = "".join(cell_with("cross_ply = ")["outputs"][0]["text"])
    lives = re.findall(r"after (\d)e\+0(\d) cycles", printed)
    page = " ".join((ROOT / "docs/papers/cuntze2019.md").read_text("utf-8").split())
    carbon, glass = ("e".join(life) for life in lives)
    assert f"{carbon} cycles in the carbon/PEEK, and after {glass} in the glass/epoxy" in page


def test_each_slider_draws_a_picture_at_both_ends():
    names = {}
    for text in ("book = ", "tail: float", "laminae = "):
        exec(re.sub(r"(?m)^book\b.*", "", "".join(cell_with(text)["source"])), names)
    exec("".join(cell_with("def draw_haigh")["source"]).partition("def from_masters")[0], names)
    exec("".join(cell_with("Explorer(")["source"]).replace("Explorer(", "shown = Explorer("), names)
    for name in ("mean", "amplitude"):
        slider = names["shown"].controls[name]
        for end in (slider.low, slider.high):
            picture, sentence = names["shown"].render(**{name: end})
            assert picture is not None, sentence


@pytest.fixture(scope="module")
def database(outside):
    return next((outside / "snl").glob("*.xlsx"))


def numbers_and_words(text):
    number = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
    return [float(each) for each in re.findall(number, text)], re.sub(number, "#", text)


def test_the_bundled_summaries_are_those_of_the_database(database):
    script = runpy.run_path(str(DATA / "make_summaries.py"))
    made = script["summary_files"](database, database.with_name("wisperx_levels.csv"))
    bundled = {path.name for path in DATA.glob("snl_*")} | {"spectrum_cycles.csv"}
    assert set(made) == bundled - {"snl_softening_scores.csv"}
    for name, text in made.items():
        numbers, words = numbers_and_words((DATA / name).read_text("utf-8"))
        assert numbers_and_words(text) == (pytest.approx(numbers, rel=1e-4), words), name


def test_the_summaries_score_as_every_specimen_does(database):
    tests = laminates.fibre_dominated_tests(database).query("kind != 'static' and not runout")
    tests = tests.assign(stress=tests.stress.abs())
    constant, spectra = tests[tests.kind != "spectrum"], tests[tests.kind == "spectrum"]
    assert (len(constant), len(spectra)) == (912, 153)
    errors = strength_errors(constant)
    for label, chosen in SCORED.items():
        expected = mean_and_rms(errors[constant.eval(chosen)])
        assert stored_row("laminate_scores", label)[1:] == pytest.approx(expected, abs=0.5)
    for ratio in DISTANT:
        stored = stored_row("kawai_distant_ratios", f"{ratio:g}")[1:]
        assert stored == pytest.approx(kawai_errors(constant, ratio), abs=0.5)
    summarised = np.average(life_errors(SPECTRA), weights=SPECTRA.weight)
    assert 10**summarised == pytest.approx(10 ** life_errors(spectra).mean(), rel=0.02)
