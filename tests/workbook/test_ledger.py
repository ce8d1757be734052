import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib._presentation.paper_summary import Conclusion, PaperSummary, Slip
from fatiguelib.workbook import WorkbookError
from fatiguelib.workbook._claims import Claim, PaperClaims, read_claims
from fatiguelib.workbook._ledger import Ledger
from fatiguelib.workbook._rounding import PrintedCalculation

HEADER = "id,where,quantity,printed,tolerance,basis,depends_on,note\n"
FULL_HEADER = HEADER.replace("\n", ",caveat,slip,conclusion\n")


def claim(printed, name="a", *, basis="printed", tolerance="", note="a reason", **further):
    return Claim(name, "Table 1", "Life", printed, tolerance, basis, "stress", note, **further)


def ledger(printed, *, changed=(), **options):
    return Ledger("paper", PaperClaims({"a": claim(printed, **options)}), changed)


def row(printed, computed, **options):
    book = ledger(printed, **options)
    book.enter("a", computed)
    return book.summary().rows[0]


def verdict(printed, computed, **options):
    return row(printed, computed, **options)["verdict"]


@pytest.mark.parametrize(
    ("printed", "agreeing", "differing"),
    [
        ("0.904", 0.9044, 0.9046),
        ("0.20", 0.204, 0.206),
        ("35800", 35800.4, 35801),
        ("4.83e-3", 0.004834, 0.004836),
        ("-0.156", -0.1556, 0.156),
        ("> 1", 1.001, 1),
        ("<= 0.5", 0.5, 0.51),
        ("-0.3..-0.1", -0.2, 0),
    ],
)
def test_the_tolerance_is_half_the_last_digit(printed, agreeing, differing):
    assert verdict(printed, agreeing) == "agrees"
    assert verdict(printed, differing) == "differs"


@given(st.floats(-1e3, 1e3), st.integers(0, 5))
def test_a_rounded_value_agrees_and_its_neighbour_differs(value, places):
    assert verdict(f"{value:.{places}f}", value) == "agrees"
    assert verdict(f"{value + 1.1 * 10**-places:.{places}f}", value) == "differs"


def test_a_changed_parameter_leaves_its_claims_unjudged():
    assert verdict("1", 5, changed=["stress"]) == "not judged"
    assert row("1", 5, changed=["stress"])["finding"] == "not judged"
    assert verdict("1", 5, changed=["seed"]) == "differs"


def test_a_claim_without_inputs_is_unavailable():
    (only,) = ledger("plotted", basis="none").summary().rows
    assert only["verdict"] == only["finding"] == "unavailable"


@pytest.mark.parametrize(
    ("printed", "computed", "options", "finding"),
    [
        ("0.41", 0.412, {}, "holds"),
        ("0.41", 0.412, {"basis": "stand-in"}, "holds"),
        ("0.41", 0.412, {"basis": "calibrated"}, "no evidence"),
        ("0.41", 0.412, {"caveat": "identity"}, "no evidence"),
        ("0.41", 0.412, {"caveat": "chose reading"}, "no evidence"),
        ("0.41", 0.419, {}, "rounding"),
        ("-0.41", -0.419, {}, "rounding"),
        ("0.41", 0.42, {}, "slip"),
        ("0.41", 0.404, {}, "slip"),
        ("90333", 90400, {}, "slip"),
        ("1", 1.5, {"tolerance": "1e-6", "caveat": "identity"}, "slip"),
        ("> 1", 0.99, {}, "slip"),
        ("0.41", 0.419, {"basis": "stand-in"}, "close"),
        ("0.41", 0.45, {"caveat": "reading"}, "close"),
        ("0.41", 0.46, {"caveat": "reading"}, "not recovered"),
        ("2", 2.9, {"basis": "stand-in"}, "not recovered"),
        ("< 2", 2.01, {"caveat": "bound"}, "not recovered"),
    ],
)
def test_the_finding_says_whose_fault_it_is(printed, computed, options, finding):
    judged = row(printed, computed, **options)
    assert judged["finding"] == finding
    assert bool(judged["cause"]) == (finding == "slip")


def test_an_unchecked_unknown_or_undefined_claim_is_an_error():
    with pytest.raises(WorkbookError, match="never checked: a"):
        ledger("1").summary()
    with pytest.raises(WorkbookError, match="no claim 'b'"):
        ledger("1").enter("b", 1)
    with pytest.raises(WorkbookError, match="not a number"):
        ledger("1").enter("a", float("nan"))


def quotient(top, bottom):
    return {"a": top / bottom}


def test_the_span_of_a_quotient_is_that_of_interval_arithmetic():
    calculation = PrintedCalculation(quotient, {"top": "1.05", "bottom": "0.30"})
    assert calculation.span("a") == pytest.approx((1.045 / 0.305, 1.055 / 0.295))


@given(st.floats(1, 100), st.floats(1, 100), st.integers(1, 3))
def test_an_author_who_rounds_only_in_print_never_slips(top, bottom, places):
    book = ledger(f"{top / bottom:.6f}")
    inputs = {"top": f"{top:.{places}f}", "bottom": f"{bottom:.{places}f}"}
    book.enter_calculation(PrintedCalculation(quotient, inputs))
    assert book.row("a")["finding"] in ("holds", "rounding")


@pytest.mark.parametrize(("bottom", "finding"), [("0.3", "rounding"), ("0.30", "slip")])
def test_a_trailing_zero_narrows_what_rounding_explains(bottom, finding):
    book = ledger("3.70", note="")
    book.enter_calculation(PrintedCalculation(quotient, {"top": "1.05", "bottom": bottom}))
    assert book.row("a")["finding"] == finding


def test_lists_and_tables_of_text_arrive_as_floats_of_the_same_shape():
    def total(listed, series, table):
        return {"a": listed.sum() + series["x"] + table.loc[175, "mm"]}

    table = pd.DataFrame({"mm": ["0.165"], "other": ["9"]}, [175])
    inputs = {"listed": ["1", "2.0"], "series": pd.Series({"x": "0.50"}), "table": table}
    half = 0.5 + 0.05 + 0.005 + 0.0005
    assert PrintedCalculation(total, inputs).span("a") == pytest.approx(
        (3.665 - half, 3.665 + half)
    )


@pytest.mark.parametrize("bottom", [0.30, "many", "nan", ["1", None]])
def test_an_input_that_has_lost_its_digits_is_refused(bottom):
    with pytest.raises(WorkbookError, match=r"input bottom.* must be a number as text"):
        PrintedCalculation(quotient, {"top": "1", "bottom": bottom})


def test_the_mistyped_exponent_of_al_alkawi_is_found():
    slip = Slip("life", "A life is off the curve", "Why.", "None.")
    book = Ledger("paper", PaperClaims({"a": claim("76556", slip="life")}, slips=[slip]), ())
    inputs = {"a": "1169", "b": "-0.156"}
    book.enter_calculation(PrintedCalculation(lambda a, b: {"a": (200 / a) ** (1 / b)}, inputs))
    (repair,), _ = book.one_digit_repairs(["a"])
    assert (repair.input, repair.changed) == ("b", "-0.157")
    ((reported, _),) = book.summary().slips()
    assert "b = -0.157 instead of -0.156" in reported.repairs[0]


def summary_of(*cases, slips=()):
    """A summary of claims that print 1.00 and bear on one conclusion."""
    claims = {}
    for index, (_, options) in enumerate(cases):
        claims[str(index)] = claim("1.00", str(index), conclusion="c", **options)
    book = Ledger("paper", PaperClaims(claims, [Conclusion("c", "", "It is so.", "")], slips), ())
    for index, (computed, _) in enumerate(cases):
        if computed is not None:
            book.enter(str(index), computed)
    return book.summary()


STAND_IN, CALIBRATED = {"basis": "stand-in"}, {"basis": "calibrated"}
ARBITRARY = {"basis": "arbitrary"}


@pytest.mark.parametrize(
    ("cases", "stored", "label"),
    [
        ([(1, {}), (1.009, {})], "holds", "reproduced"),
        ([(1, {}), (1.05, STAND_IN)], "holds as far as we can check", "approximately reproduced"),
        ([(1, {}), (None, {"basis": "none"})], "holds as far as we can check", "reproduced"),
        ([(1, {}), (2, {})], "holds in part", "error in the paper"),
        ([(1, CALIBRATED), (2, {})], "does not hold", "error in the paper"),
        ([(1, {}), (2, STAND_IN)], "is recovered in part", "not reproduced"),
        ([(1, {}), (1, {}), (2, STAND_IN)], "is recovered in part", "approximately reproduced"),
        ([(2, STAND_IN)], "is not recovered", "not reproduced"),
        ([(1, CALIBRATED), (1.05, CALIBRATED)], "cannot be checked", "not checked"),
        ([(1, {"caveat": "chose reading"})], "cannot be checked", "not checked"),
        ([(1, ARBITRARY), (2, ARBITRARY)], "cannot be checked", "not checked"),
    ],
)
def test_a_conclusion_has_its_stored_outcome_and_its_label(cases, stored, label, tmp_path):
    summary_of(*cases).save(tmp_path)
    (saved,) = json.loads((tmp_path / "findings.json").read_text())["conclusions"]
    assert (saved["outcome"], saved["label"]) == (stored, label)


@pytest.mark.parametrize(
    ("finding", "label"), [("slip", "error in the paper"), ("holds", "not checked")]
)
def test_only_an_error_outlasts_a_changed_parameter(finding, label):
    summary = summary_of((1, {}), (1, {}))
    summary.rows[0]["finding"], summary.rows[1]["finding"] = finding, "not judged"
    assert summary.label(summary.conclusions[0]) == label


def test_rows_with_one_cause_count_once_and_the_summary_survives_its_file(tmp_path):
    slips = [Slip("grave", "Grave", "", ""), Slip("mild", "Mild", "", "")]
    cases = [(2, {"slip": "mild"}), (3, {"slip": "mild"}), (2, {"slip": "grave"}), (1, CALIBRATED)]
    summary = summary_of(*cases, slips=slips)
    assert [(slip.title, len(rows)) for slip, rows in summary.slips()] == [
        ("Grave", 1),
        ("Mild", 2),
    ]
    assert summary.on_coverage().startswith("We checked 3 of its 4 claims.")
    summary.save(tmp_path)
    loaded = PaperSummary.load(tmp_path, summary.rows)
    assert (str(loaded), loaded.on_coverage()) == (str(summary), summary.on_coverage())


def test_errors_are_ranked_by_what_they_change():
    changes = ["nothing", "conclusion", "result"]
    slips = [Slip(name, name, "", "", changes=name) for name in changes]
    summary = summary_of(*[(2, {"slip": name}) for name in changes], slips=slips)
    assert [slip.changes for slip, _ in summary.slips()] == ["conclusion", "result", "nothing"]


def test_a_copied_input_is_counted_only_if_it_is_wrong():
    summary = summary_of((1, {}), (1, {"caveat": "input"}), (2, {"caveat": "input"}))
    assert summary.on_coverage().startswith("We checked 2 of its 2 claims.")
    assert [row["finding"] for row in summary.inputs()] == ["holds"]


def test_an_unknown_effect_of_an_error_is_refused(tmp_path):
    (tmp_path / "claims.csv").write_text(FULL_HEADER)
    (tmp_path / "slips.csv").write_text("id,title,explanation,effect,changes\na,T,E,F,results")
    with pytest.raises(WorkbookError, match=r"line 2.*Did you mean 'result'"):
        read_claims(tmp_path)


def test_claims_of_release_0_1_keep_their_verdict_and_accuse_nobody(tmp_path):
    (tmp_path / "claims.csv").write_text(HEADER + "a,T,Q,1.00,,printed,,why")
    book = Ledger("paper", read_claims(tmp_path), ())
    book.enter("a", 2)
    assert (book.row("a")["verdict"], book.row("a")["finding"]) == ("differs", "not recovered")
    assert book.summary().slips() == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,T,Q,1.0,0.2,printed,,", "wider tolerance needs its reason"),
        (HEADER + "a,T,Q,> 1,,printed,,", "needs its reason"),
        (HEADER + "a,T,Q,many,,printed,,", "'many' is not a number"),
        (HEADER + "a,T,Q,1,,none,,", "must say what is missing"),
        (HEADER + "a,T,Q,1,,guessed,,", "basis is 'guessed'"),
        (HEADER + "a,T,Q,1,,printed,,\na,T,Q,2,,printed,,", "line 3: the id a is used twice"),
        (HEADER + "a,T,Q,1", "4 cells"),
        (HEADER.replace("note", "note,finding"), "must have the columns"),
        (FULL_HEADER + "a,T,Q,1,,printed,,why,raeding,,", "Did you mean 'reading'"),
        (FULL_HEADER + "a,T,Q,1,,printed,,,reading,,", "caveat needs its reason"),
        (FULL_HEADER + "a,T,Q,1,,printed,,,,typo,", "no slip 'typo'"),
        (FULL_HEADER + "a,T,Q,1,,printed,,,,,main", "no conclusion 'main'"),
    ],
)
def test_a_faulty_claims_file_is_refused(tmp_path, text, message):
    (tmp_path / "claims.csv").write_text(text)
    with pytest.raises(WorkbookError, match=message):
        read_claims(tmp_path)
