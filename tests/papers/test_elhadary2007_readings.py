"""Goodman's correction, and the notebook's figures against a calculation without the library."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve, minimize

from fatiguelib.files import read_bundled
from fatiguelib.papers import elhadary2007 as paper
from fatiguelib.plots import envelopes
from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
from fatiguelib.workbook import Explorer, Slider

ROOT = Path(__file__).parents[2]
NOTEBOOK = json.loads((ROOT / "notebooks/elhadary2007_k_criterion.ipynb").read_text("utf-8"))
TABLES = read_bundled("elhadary2007/tables2_3_curves.csv")
K_LAWS = read_bundled("elhadary2007/k_laws.csv").set_index("term")
CASES = TABLES.merge(pd.Series(np.geomspace(1e3, 1e6, 4), name="life"), how="cross")
GOODMAN = paper.Reading("goodman", "positive")
SU = {0: 125.79, 45: 127.85}  # test_elhadary2007.py checks this fit against a general optimiser


@given(st.floats(1, 100), st.floats(-3, 0.9), st.floats(101, 2000))
def test_the_correction_is_that_of_the_goodman_diagram(maximum, ratio, strength):
    amplitude, mean = maximum * (1 - ratio) / 2, maximum * (1 + ratio) / 2
    diagram = Goodman(PowerLaw(1e4, -0.1), StaticStrength(strength, strength))
    expected = diagram.equivalent_amplitude(amplitude, mean)
    stresses = GOODMAN.stresses(maximum, maximum / 2, ratio, 0, static_strength=strength)
    assert stresses == pytest.approx([expected, 0, expected / 2])


@given(st.floats(1, 100), st.floats(-1, 0.9), st.sampled_from(["maximum", "amplitude", "goodman"]))
def test_the_maximum_stress_comes_back_in_every_measure(maximum, ratio, measure):
    reading = paper.Reading(measure, "positive")
    strength = 120 if measure == "goodman" else None
    entered = reading.stresses(maximum, 0, ratio, 0, static_strength=strength)[0]
    found = reading.maximum_stress(entered, ratio, static_strength=strength)
    assert found == pytest.approx(maximum)


def test_where_a_criterion_never_fails_only_the_mean_stress_limits_the_load():
    assert GOODMAN.maximum_stress(np.inf, [-1, 0], static_strength=100).tolist() == [np.inf, 200]


@pytest.mark.parametrize(
    ("measure", "bending", "strength", "message"),
    [
        ("goodman", 20, None, "needs static_strength"),
        ("goodman", 20, 10, "above the mean"),
        ("goodman", 20, -5, "static_strength"),
        ("goodman", 0, 100, "pure torsion"),
        ("amplitude", 20, 100, "used only by"),
    ],
)
def test_a_correction_that_cannot_be_made_is_refused(measure, bending, strength, message):
    with pytest.raises(ValueError, match=message):
        paper.Reading(measure, "positive").stresses(bending, 20, 0, 45, static_strength=strength)


def by_hand(name, strengths, cases=CASES):
    """Sections 2.3, 4.2 and 4.3 as printed, with a positive shear stress."""
    r, load, life = cases.ratio.to_numpy(), cases.a_over_b.to_numpy(), cases.life.to_numpy()
    maximum = cases.a.to_numpy() * life ** cases.b.to_numpy()
    straight = cases.angle.to_numpy() == 0
    x = maximum * (1 - r) / 2 / (1 - maximum * (1 + r) / 2 / np.where(straight, SU[0], SU[45]))
    f1, f6 = (strength * life**-0.1271 for strength in strengths)
    s1 = np.where(straight, x, x / 2 + x / load) / f1
    s2 = np.where(straight, 0, x / 2 - x / load) / f1
    s6 = np.where(straight, x / load, x / 2) / f6
    squares = s1**2 + s2**2 + s6**2
    if name != "K":
        terms = {"Hill": -2, "Tsai-Hahn": -1, "Tsai-Wu": 2, "Norris-McKinnon": 0}
        return squares + terms.get(name, 2 - (f1 / f6) ** 2) * s1 * s2
    k1 = -0.003 * load + 12.5 * r + 10
    k2 = -1.97 * load**2 + 5.27 * load - 0.37 * r - 2.6
    k3 = -0.33 * load - 11.4 * r - 8
    return squares + k1 * s1 * s2 + k2 * s1 * s6 + k3 * s2 * s6


ANCHORS = TABLES[TABLES.ratio == -1].assign(life=1.0)
STRENGTHS = fsolve(lambda strengths: by_hand("K", strengths, ANCHORS) - 1, [200, 60])


def rms(damage):
    return np.sqrt(np.mean((damage - 1) ** 2))


def cell_with(text):
    (cell,) = (cell for cell in NOTEBOOK["cells"] if text in "".join(cell["source"]))
    return cell


def stored_row(table, *labels):
    """The numbers in a row of a table as the notebook stores it. nbval keeps them current."""
    outputs = cell_with(f'"{table}"')["outputs"]
    page = "".join("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    for row in re.findall(r"<tr.*?</tr>", page, flags=re.DOTALL):
        cells = re.findall(r"<t[dh](?: [^>]*)?>(.*?)</t[dh]>", row)
        if cells[: len(labels)] == list(labels):
            return [float(cell.replace("−", "-")) for cell in cells[len(labels) :]]
    raise AssertionError(f"{table} has no row {labels}")


def test_the_main_figure_has_the_errors_of_the_printed_formulas():
    expected = []
    for angle in (0, 45):
        unseen = CASES[(CASES.angle == angle) & (CASES.ratio > -1)]
        errors = [rms(by_hand(name, STRENGTHS, unseen)) for name in ("K", *paper.CLASSICAL)]
        expected += [errors[0], min(errors[1:])]
    assert stored_row("readings", "goodman", "positive")[:4] == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize("name", [*paper.CLASSICAL, "K"])
def test_the_bars_of_the_tie_are_the_best_of_several_searches(name):
    def error(logs):
        return rms(by_hand(name, np.exp(logs)))

    starts = np.log([[300, 50], [100, 300]])
    best = min(minimize(error, start, method="Nelder-Mead").fun for start in starts)
    expected = [error(np.log(STRENGTHS)), best]
    assert stored_row("criteria_own_strengths", name)[:2] == pytest.approx(expected, abs=6e-4)


def test_the_terms_in_r_cancel_where_the_notebook_says():
    reversed_load = TABLES.query("angle == 45 and ratio == -1").assign(life=1.0)
    stresses = paper.Reading("maximum", "positive").stresses(
        reversed_load.a, reversed_load.a, -1, 45
    )

    def change_with_r(f1_over_f6):
        low, high = paper.relative_damage(
            paper.KLaw(K_LAWS), stresses, 60 * f1_over_f6, 60, a_over_b=1, ratio=[-1, 0]
        )
        return high - low

    assert change_with_r(3.635) * change_with_r(3.645) < 0


def test_the_claims_and_parameters_repeat_the_input_tables_exactly():
    claims = pd.read_csv(ROOT / "data/elhadary2007/claims.csv", index_col="id").printed
    defaults = json.loads((ROOT / "data/elhadary2007/parameters.json").read_text("utf-8"))

    def printed(claim):
        return [float(number) for number in claims[claim].split(",")]

    for row in TABLES.itertuples():
        assert printed(f"table_{row.angle}_{abs(row.ratio) * 100:.0f}") == list(row[-3:])
        if row.ratio == -1:
            assert printed(f"a_law_{row.angle}") == [row.a]
    for row in read_bundled("elhadary2007/a_over_b_laws.csv").itertuples():
        assert printed(f"a_law_constants_{row.angle}") == [row.slope, row.intercept]
    for term, row in K_LAWS.iterrows():
        used = row[row != 0]
        assert printed(f"{term.lower()}_constants") == used.tolist()
        assert [defaults[f"{term.lower()}_{name}"] for name in used.index] == used.tolist()
    assert printed("k2_ratio_slope") == [K_LAWS.ratio["K2"]]


def test_each_slider_draws_a_picture_at_both_ends():
    source = "".join(cell_with("Explorer(")["source"]).replace("Explorer(", "explorer = Explorer(")
    names = {"Explorer": Explorer, "Slider": Slider, "envelopes": envelopes}
    names |= {"k_law": paper.KLaw(K_LAWS), "a_over_b": 1.0, "ratio": -0.75}
    exec(source, names)
    for name, slider in names["explorer"].controls.items():
        for end in (slider.low, slider.high):
            picture, sentence = names["explorer"].render(**{name: end})
            assert picture is not None, sentence
