"""The report that a second engineer checks and signs."""

import datetime
import hashlib
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from fatiguelib import Material, assess, rainflow
from fatiguelib._presentation.verdict import banner
from fatiguelib.assessment import Caution, Statement, every_rule, laminate_statement, life_by_hand
from fatiguelib.composites import Laminate, laminate_life
from fatiguelib.damage import Miner
from fatiguelib.files import Echo, bundled_path, read_sn_tests
from fatiguelib.loading import Cycles
from fatiguelib.materials import read_lamina
from fatiguelib.metals import WeldClass
from fatiguelib.strength import PowerLaw, StaticStrength
from tests.own_data.checker import Checker
from tests.own_data.test_templates import fatiguelib

PART = 'Bracket "12" </style><b>'


def record(seed, mean=40, deviation=55):
    return np.random.default_rng(seed).normal(mean, deviation, 600).round(1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two files of one name, and a material whose tests have an outlier. The life falls short."""
    folder = tmp_path_factory.mktemp("signed")
    with pytest.warns(UserWarning, match="stress ratios"):
        tests = read_sn_tests(bundled_path("examples/synthetic_tests.csv"))
    Material.from_tests(tests, (620, 480), samples=200).save(folder / "glass_2.json")
    for seed, place in enumerate(("road", "track")):
        (folder / place).mkdir()
        lines = ["stress [MPa]", *map(str, record(seed))]
        (folder / place / "run1.csv").write_text("\n".join(lines))
    code, said = fatiguelib(
        folder,
        *("run", "life_under_history", "--out", "out"),
        **{"history_files": "road/run1.csv,track/run1.csv", "repeats": "5,1"},
        **{"material_file": "glass_2.json", "required_passes": 1e6, "confidence": "none"},
        **{"part": PART, "project": "Trailer", "author": "A. Prüfer"},
    )
    assert code == 0, said
    return folder


@pytest.fixture(scope="module")
def checker(folder):
    return Checker((folder / "out/index.html").read_text(encoding="utf-8"))


def test_the_design_life_follows_from_what_the_report_prints(folder, checker):
    results = json.loads((folder / "out/life_under_history/results.json").read_text())
    assert checker.design_life() == pytest.approx(results["design_life"], rel=0.05)
    assert checker.find("the design life is #") == pytest.approx(results["design_life"], rel=0.005)
    assert "one pass is road/run1.csv 5 times, and then track/run1.csv once" in checker.text


def test_each_input_has_its_path_and_checksum(folder, checker):
    for name in ("road/run1.csv", "track/run1.csv", "glass_2.json"):
        checksum = hashlib.sha256((folder / name).read_bytes()).hexdigest()
        assert f"{(folder / name).resolve()} SHA-256 {checksum}" in checker.text
    assert "The material file is glass_2.json" in checker.text


def test_it_has_the_fits_caution_and_no_words_of_python(checker):
    assert "outlier" in checker.text
    assert (
        re.findall(r"\b(?:inf|nan|None|True|False|design_life|required_passes)\b", checker.text)
        == []
    )


def test_each_printed_page_is_a4_with_a_header_and_a_number(folder, open_browser):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext, from Poppler, is not installed")
    with open_browser() as browser:
        page = browser.new_page()
        page.goto((folder / "out/index.html").as_uri())
        pdf = page.pdf(prefer_css_page_size=True)
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf).groups()
    assert [float(points) * 25.4 / 72 for points in size] == pytest.approx([210, 297], abs=1)
    command = ["pdftotext", "-layout", "-enc", "UTF-8", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    pages = text.split("\f")[:-1]
    for number, page in enumerate(pages, 1):
        assert f"Trailer · {PART}" in page and f"Page {number} of {len(pages)}" in page
    for words in ("FALLS SHORT", "Prepared by", "A. Prüfer", "Checked by"):
        assert words in pages[0]
    assert "Computed with" not in pages[-1]  # at the end, the line could get a page to itself
    date = datetime.date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", pages[0])[0])
    assert (datetime.date.today() - date).days in (0, 1)


STEEL = Material("steel", [PowerLaw(1000, -0.1, scatter=0.2)], StaticStrength(600, 600))
PULSED = Material("steel", [PowerLaw(1400, -0.1, "peak", 0.1, scatter=0.2)], STEEL.strength)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("material", "options"),
    [
        (STEEL, {}),
        (STEEL, {"rule": "Miner", "damage_sum": 0.5}),
        (STEEL, {"diagram": "goodman"}),
        (STEEL, {"diagram": "none"}),
        (PULSED, {"diagram": "gerber"}),
        (PULSED, {"diagram": "soderberg", "yield_strength": 450}),
        (PULSED, {"diagram": "walker", "gamma": 0.7}),
        (PULSED, {"diagram": "swt"}),
        (Material("weld", [WeldClass(71)]), {}),
    ],
)
def test_each_correction_is_written_so_that_it_can_be_followed(material, options, seed):
    cycles = rainflow(record(seed, mean=200, deviation=45), residue="repeat")
    answer = assess(material, cycles, confidence=None, **options)
    rules = every_rule(material) | {"Miner": Miner(options.get("damage_sum", 1))}
    checker = Checker("".join(step._repr_html_() for step in life_by_hand(answer, rules)))
    assert checker.design_life() == pytest.approx(answer.design_life, rel=0.05)


def written_out(material, cycles, **options):
    answer = assess(material, cycles, **options)
    steps = life_by_hand(answer, every_rule(material))
    return answer, Checker("".join(step._repr_html_() for step in steps))


GLASS = Material.load(bundled_path("examples/synthetic_material.json"))


@pytest.mark.parametrize("cycle", [(30, -290), (120, -60), (130, 0), (110, 20), (80, 200)])
@pytest.mark.parametrize("diagram", ["harris", "cuntze", "cuntze-decay"])
def test_harriss_and_cuntzes_design_lives_can_be_followed_with_their_limit(diagram, cycle):
    options = {} if diagram == "harris" else {"interaction": 2.5}
    cycles = Cycles.from_amplitude(*cycle)
    answer, checker = written_out(GLASS, cycles, diagram=diagram, rule="Miner", **options)
    assert checker.design_life() == pytest.approx(answer.design_life, rel=0.05)


@pytest.mark.parametrize(("diagram", "curves"), [("kawai", 2), ("goodman", 1), ("harris", 0)])
def test_only_the_curves_that_are_used_are_written(diagram, curves):
    _, checker = written_out(GLASS, Cycles.from_amplitude(120, 0), diagram=diagram)
    rows = checker.table("Formula") if "Formula" in checker.text else []
    assert len({row["Curve"] for row in rows}) == curves


def test_a_breaking_peak_in_a_dropped_residue_is_the_whole_calculation():
    _, checker = written_out(GLASS, rainflow([0, 700, 0] + [50, 10] * 20, "drop"))
    assert checker.find("a peak of # MPa") == 700 and "n/N" not in checker.text


def test_a_weld_has_the_formulas_of_its_standard():
    """EN 1993-1-9 gives category 80 the limits 0.737 × 80 and 0.549 × 0.737 × 80 MPa."""
    _, checker = written_out(Material("weld", [WeldClass(80)]), Cycles.from_amplitude(50, 0))
    assert "EN 1993-1-9, category 80" in checker.text
    assert checker.design_life() == pytest.approx(2e6 * 0.8**3)
    assert checker.find(r"\^3, for S ≥ #") == pytest.approx(0.737 * 80, rel=1e-3)
    assert checker.find("no damage, for S < #") == pytest.approx(0.549 * 0.737 * 80, rel=1e-3)
    assert "within about 2%" not in checker.text


def test_a_laminate_that_cracks_too_early_has_a_banner():
    ply = read_lamina("optimat_ud")
    given = Laminate("[0/90]s", ply.elasticity, 0.25), ply
    first, final = (laminate_life(*given, [5, 80], **how) for how in ({}, {"until": "final"}))
    assert final.passes > 2 * first.passes
    read = Echo("made up", "text", "2 samples", {})
    said = laminate_statement(*given, read, first, final, required_passes=2 * first.passes)
    assert "first ply FALLS SHORT" in banner(said)


@pytest.mark.parametrize(
    ("verdict", "severity", "words"),
    [
        (True, "routine", "Meets the required life<"),
        (True, "serious", "but with 1 serious caution"),
        (True, "fatal", "DO NOT USE"),
        (None, "fatal", "DO NOT USE"),
        (False, "fatal", "FALLS SHORT"),
    ],
)
def test_the_banner_never_hides_a_caution_that_matters(verdict, severity, words):
    assert words in banner(Statement("It lasts.", [Caution("Look.", severity)], verdict=verdict))
