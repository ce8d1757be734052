"""The real database. Counts and the scores of the published rules come from a separate analysis."""

import re

import pytest

from fatiguelib.assessment._sentences import SHARE_THAT_OUTLASTED
from fatiguelib.validation import read_snl, study
from fatiguelib.validation._result import HEADLINE
from fatiguelib.validation._wisperx import read_spectra

PIECEWISE = "Piecewise linear"


@pytest.fixture(scope="module")
def tests(outside):
    return read_snl(next((outside / "snl").glob("*.xlsx")))


@pytest.fixture(scope="module")
def dd16(tests, outside):
    diagrams = [PIECEWISE, "Kawai"]
    return study(tests, "DD16", outside / "snl" / "wisperx_levels.csv", diagrams=diagrams)


def test_the_first_series_of_dd16(tests, dd16):
    assert not tests["excluded"].str.startswith("unreadable").any()
    kinds = dd16.tests["kind"].value_counts().drop("other").to_dict()
    assert kinds == {"static": 60, "constant amplitude": 411, "two-block": 369, "spectrum": 154}
    assert dd16.tests.query("kind == 'constant amplitude'")["ratio"].nunique() == 12
    strength = dd16.diagrams[PIECEWISE].strength
    assert (strength.tension, strength.compression) == pytest.approx((603, 401), abs=0.5)
    assert dd16.scatter["two-block"] == pytest.approx(0.33, abs=0.005)


def test_the_spectra_are_as_long_as_the_database_says(outside):
    spectra = read_spectra(outside / "snl" / "wisperx_levels.csv")
    assert [cycles.count.sum() for cycles in spectra.values()] == [12831] * 2 + [12687] * 3
    assert spectra["wisperx"].minimum.min() == pytest.approx(-0.6154, abs=5e-5)


@pytest.mark.parametrize(
    ("rule", "rms"),
    [
        ("Miner", 0.58),
        ("Batsoulas", 0.57),
        ("Hashin-Rotem", 0.57),
        ("Broutman-Sahu", 0.53),
        ("Manson-Halford", 0.46),
    ],
)
def test_the_published_rules_on_two_blocks(dd16, rule, rms):
    assert dd16.scores["rms"]["two-block", PIECEWISE, rule] == pytest.approx(rms, abs=0.005)


def test_calibration_comes_near_the_scatter_out_of_sample(dd16):
    rms = dd16.scores["rms"]["two-block"]
    assert rms[PIECEWISE, "Residual strength, fitted by kind"] <= 0.42
    assert rms["Selected", "Selected"] <= 0.42


def assert_the_manual_scores_the_headline(scores, name, root):
    page = (root / "docs" / "validation.md").read_text(encoding="utf-8")
    for kind, row in scores.xs(HEADLINE, level="rule").iterrows():
        shares = f"{scores['outlast'][kind, 'Miner']:.0%} | {row['outlast']:.0%}"
        factors = f"{row['cost']:.2f} | {row['margin']:.1f} | {row['least_margin']:.2f}"
        assert f"| {name}, {kind} | {row['tests']:.0f} | {shares} | {factors} |" in page


@pytest.mark.parametrize(
    ("laminate", "series", "predicted"), [("DD5P", 1, 45), ("DD11", 1, 7), ("DD16", 2, 169)]
)
def test_the_other_laminates_and_series(tests, pytestconfig, laminate, series, predicted):
    found = study(tests, laminate, series=series, diagrams=[PIECEWISE])
    name = laminate if series == 1 else f"{laminate} series {series}"
    assert_the_manual_scores_the_headline(found.design_scores(), name, pytestconfig.rootpath)
    assert found.scores.xs("Selected", level="rule")["tests"].sum() == predicted
    scores = found.calibration_scores()
    assert (scores["calibrated"] - scores["published"]).max() < 0.01
    assert (scores["best_fit"] - scores["published"]).max() > 0.01


def test_calibrating_gains_on_dd16(dd16):
    scores = dd16.calibration_scores()
    assert (scores["calibrated"] <= scores["published"] + 1e-9).all()
    by_programme = scores.xs("programme", level="left_out")
    assert (by_programme["calibrated"] < by_programme["published"] - 0.01).all()


@pytest.fixture(scope="module")
def design_scores(dd16):
    return dd16.design_scores()


def test_the_answer_and_the_manual_quote_the_score_of_the_headline(design_scores, pytestconfig):
    assert_the_manual_scores_the_headline(design_scores, "DD16", pytestconfig.rootpath)
    headline, miner = (design_scores.xs(rule, level="rule") for rule in (HEADLINE, "Miner"))
    number = headline["tests"].sum()
    shares = [f"{each['outlast'] @ each['tests'] / number:.0%}" for each in (headline, miner)]
    quoted = re.findall(r"\d[\d.]*%?", SHARE_THAT_OUTLASTED)
    assert quoted == [str(number), shares[0], "95%", shares[1]]


def test_the_design_life_of_a_published_rule_is_less_safe_than_its_curves(design_scores):
    outlast = design_scores["outlast"].unstack("kind")
    assert (outlast.loc["Miner"] < outlast.loc["Manson-Halford"]).all()
    assert (outlast.loc["Manson-Halford"] < 0.95).all()
