import numpy as np
import pytest

from fatiguelib.files import ReadError, ReadWarning, echo, read_sn_tests

pytestmark = pytest.mark.filterwarnings("error")

STRESS, CYCLES, RUNOUT = [312.5, 250, 200], [12500, 340000, 2000000], [False, False, True]


def table(heading, *outcomes, separator=","):
    rows = zip(STRESS, CYCLES, outcomes, strict=True)
    return "\n".join([heading, *(separator.join(map(str, row)) for row in rows)]) + "\n"


CLEAN = table("stress,cycles,runout", 0, 0, 1)
BODY = CLEAN.partition("\n")[2]
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "aligned by tabs": "stress\t\tcycles\trunout\n"
    "312.5\t12500\t\t0\n250\t\t340000\t\t0\n200 \t2000000\t1",
    "windows": "\ufeff" + CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "trailing separators": CLEAN.replace("\n", ",\n") + ",,,\n,,,\n",
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Series 7 of 2024,,\n,,\n" + CLEAN,
    "names and values above": "Thickness,3.2\nFrequency,10\nOperator,Ann\n\n" + CLEAN,
    "comments": '# a 5" coupon, dry, cold\n' + CLEAN.replace("250,", "# new batch\n\n250,"),
    "names in a comment": "% Tests\n% S [MPa], cycles to failure, run-out\n"
    + BODY.replace(",", " "),
    "names in a comment, units below": "# stress,cycles,runout\nMPa,-,-\n" + BODY,
    "comment above names that are units": "# dry, cold, notched\n"
    + table("mpa,cycles,event", 1, 1, 0),
    "units row": "Stress,Life,Run-out\n[MPa],[cycles],[-]\n" + BODY,
    "symbols": "Results,Results,\n" + table("S,N,runout", 0, 0, 1),
    "total": "id,stress,cycles,runout\n"
    "a,312.5,12500,0\nb,250,340000,0\nc,200,2e6,1\nTotal,762.5,2352500,1",
    "other order and case": "RUNOUT,CYCLES,STRESS\n0,12500,312.5\n0,340000,250\n1,2000000,200",
    "german": "Probe;Spannungsamplitude in N/mm²;Lastspielzahl;Durchläufer\n"
    "P 1;312,5;12.500;nein\nP 2;250;340.000;nein\nP 3;200;2.000.000;ja",
    "german symbols": "σ_a / MPa;Schwingspiele N;Ergebnis\n312,5;12 500;Bruch\n"
    "250;340\xa0000;Bruch\n200;2'000'000;kein Bruch",
    "thousands commas": 'Stress (MPa),Nf\n312.5,"12,500"\n250,"340,000"\n200,">2,000,000"',
    "quoted decimal commas": 'stress,cycles\n"312,5",12500\n250,340000\n200,>2000000',
    "decimal commas and spaces": "stress cycles\n312,5 12500\n250,0 340000\n200,0 > 2000000",
    "names with spaces": "Stress amplitude [MPa]  Cycles to failure  Result\n"
    "312.5 12500 failed\n250 340000 failed\n200 2000000 run out",
    "powers of ten": "stress;N\n312.5;1.25E+04\n250;3.4×10⁵\n200;≥ 2x10^6",
    "units in the cells": "stress,life\n"
    "312.5 MPa,12500 cycles\n250 MPa,340000\n200 MPa,2e6 (runout)",
    "plus": "stress,cycles\n312.5,12500\n250,340000\n200,2000000+",
    "kilocycles": "stress,N [kcycles]\n312.5,12.5\n250,340\n200,>2000",
    "thousands of cycles": "stress,Cycles (x1000)\n312.5,12.5\n250,340\n200,>2000",
    "millions": "stress,N / 10⁶\n312.5,0.0125\n250,0.34\n200,>2",
    "reversals": "stress,Reversals to failure\n312.5,25000\n250,680000\n200,>4e6",
    "multiple in the units row": "stress;cycles\nMPa;10^3\n312.5;12.5\n250;340\n200;>2000",
    "suffix k": "stress,cycles_k\n312.5,12.5\n250,340\n200,>2000",
    "2Nf": "Specimen stress,2Nf\n312.5,25000\n250,680000\n200,>4e6",
    "a column of units": "S,unit,N\n312.5,MPa,12500\n0.25,GPa,340000\n200,MPa,>2e6",
    "another quantity's unit above": "# E = 70 GPa\n" + CLEAN,
    "gigapascals": "stress_GPa,cycles\n0.3125,12500\n0.25,340000\n0.2,>2e6",
    "pascals": "stress [Pa],cycles\n312500000,12500\n2.5e8,340000\n2e8,>2e6",
    "no headings": "312.5 12500\n250 340000\n200 >2000000",
    "no headings, lives first": "12500,312.5,Failure\n340000,250,Failure\n2000000,200,Runout",
    "specimens named with #": "id,stress,cycles\n#1,312.5,12500\n#2,250,340000\n#3,200,>2e6",
    "numbered by #": "#,stress,cycles\n1,312.5,12500\n2,250,340000\n3,200,>2e6",
    "unnamed index": ",stress,cycles\n0,312.5,12500\n1,250,340000\n2,200,>2e6",
    "other columns": "No,UTS [MPa],Load [kN],Stress [MPa],Frequency [Hz],N,Date\n"
    "1,600,9,312.5,5,12500,01.02.2024\n2,600,8,250,5,340000,02.02.2024\n3,600,7,200,5,>2e6,",
    "remark over two lines": table("stress,cycles,remark", '"first,\nnew rig"', "", "Run-out"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_the_clean_one(write, form):
    tests = read_sn_tests(write(FORMS[form]))
    assert tests.to_dict("list") == {"stress": STRESS, "cycles": CYCLES, "runout": RUNOUT}
    assert tests.runout.dtype == bool
    assert echo(tests).summary.startswith("2 failures, 1 run-out")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
def test_encodings(write, encoding):
    assert read_sn_tests(write(FORMS["german"], encoding)).runout.tolist() == RUNOUT


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [
        ("fracture", 1, 0),
        ("Failed?", "TRUE", "FALSE"),
        ("Bruch", "x", ""),
        ("broken", "1.0", "0.0"),
        ("event", 1, 0),
        ("censored", "no", "yes"),
        ("is_runout", "False", "True"),
        ("Run out", "", "X"),
        ("not failed", 0, 1),
        ("DL", "-", "x"),
        ("status (1 = failed)", 1, 0),
        ("flag (0: failure)", 0, 1),
        ("Status", "F", "S"),
        ("Type", "F", "R"),
        ("runout", "F", "RO"),
        ("runout", "NaN", 1),
        ("note", "", "didn't break"),
        ("Result", "Broken.", "not broken"),
        ("Outcome", "", "suspended"),
        ("Comment", "checked", "no failure"),
        ("Failure mode", "delamination", "run-out"),
        ("Bemerkung", "", "Durchlaeufer"),
    ],
)
def test_run_out_marks_of_either_sense(write, heading, failed, survived):
    text = table(f"stress,cycles,{heading}", failed, failed, survived)
    assert read_sn_tests(write(text)).runout.tolist() == RUNOUT


def test_ksi_is_converted_and_echoed(write):
    tests = read_sn_tests(write("Smax (ksi),Cycles\n50,1000\n40,20000\n"))
    np.testing.assert_allclose(tests.stress, [344.73786, 275.79029])  # 1 ksi = 6.894757 MPa
    assert echo(tests).measure == "maximum"
    assert "from ksi to MPa" in repr(echo(tests))


@pytest.mark.parametrize(
    ("text", "cause", "settled"),
    [
        (table("stress,cycles,status", 1, 1, 0), "runout_value=", {"runout_value": 0}),
        (BODY, "runout_column=2", {"runout_column": 2, "runout_value": 1}),
        (table("stress,cycles,result", "A", "A", "Z"), "runout_value=", {"runout_value": "z"}),
        (
            "Stress amplitude,Stress range,N\n312.5,625,12500\n250,500,340000\n200,400,>2e6",
            "several columns.*stress_column=",
            {"stress_column": "amplitude"},
        ),
        (
            "a,b\n312.5,12500\n250,340000\n200,>2e6",
            "stress_column=",
            {"stress_column": "a", "cycles_column": 1},
        ),
        ("Load [kN],N\n31.25,12500\n25,340000\n20,>2e6", "'kN'.*scale=", {"scale": 10}),
        (
            "S,Life [h]\n312.5,1.25\n250,34\n200,>200",
            "cycles_scale=",
            {"cycles_scale": 1e4},
        ),
        ("stress;kcycles\n312,500;12,500\n250;340\n200;>2000", "decimal=','", {"decimal": ","}),
        ("a,b,c\n1,2,3\nThe tests:\n" + CLEAN, "skip_rows=2", {"skip_rows": 2}),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(write, text, cause, settled):
    with pytest.raises(ReadError, match=cause):
        read_sn_tests(write(text))
    tests = read_sn_tests(write(text), **settled)
    assert tests.to_dict("list") == {"stress": STRESS, "cycles": CYCLES, "runout": RUNOUT}


@pytest.mark.parametrize("mark", ",.")
def test_one_or_a_thousand(write, mark):
    path = write(f"stress;cycles\n300;1{mark}000\n200;50{mark}000\n")
    with pytest.raises(ReadError, match=r"row 2.*may mean 1 or 1000.*decimal="):
        read_sn_tests(path)
    assert read_sn_tests(path, decimal=",.".replace(mark, "")).cycles.tolist() == [1000, 50000]


def test_cycles_are_whole_which_decides_a_thousands_mark(write):
    tests = read_sn_tests(write("stress;cycles\n300;12.340\n200;450.000\n"))
    assert tests.cycles.tolist() == [12340, 450000]
    assert "since cycles are whole" in repr(echo(tests))


@pytest.mark.parametrize("row", [2, 3, 4])
@pytest.mark.parametrize(
    "cell", ["", "n/a", "NaN", "inf", "#DIV/0!", "about 300", "3OO", "0", "-5"]
)
@pytest.mark.parametrize("position", [0, 1])
def test_a_bad_cell_is_reported_with_its_row(write, row, cell, position):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    rows[row - 1][position] = cell
    with pytest.raises(ReadError, match=f"row {row}, '{rows[0][position]}'"):
        read_sn_tests(write("\n".join(map(",".join, rows))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("stress,cycles,N\n300,,0.01\n200,,0.02\n", "row 2, 'cycles'"),
        ("stress,cycles\n", "no rows of numbers"),
        ("stress,cycles\n300,1000\n250,5,20000\n200,90000\n", "row 3 has 3 cells"),
        ("stress,cycles\n300,5,1000\n250,5,20000\n", "more cells than there are headings"),
        ("stress,cycles\n300,1000\nbatch B\n200,90000\n", "row 3 has 'batch B'"),
        (table("stress,cycles,result", "failed", "slipped", "runout"), "row 3.*slipped"),
        (table("stress,cycles,runout", 0, "", 1), "row 3.*empty"),
        ("stress,cycles,runout\n300,1000,0\n200,>9000,0\n", "row 3.*another cell"),
        ("stress,cycles\n300,1000\n200,9000*\n", r"row 3.*'\*' is unknown"),
        ("cycle,stress\n" + "".join(f"{n},300\n" for n in range(1, 20)), "log of one test"),
    ],
)
def test_refusals(write, text, cause):
    with pytest.raises(ReadError, match=cause):
        read_sn_tests(write(text))


def test_unmarked_run_outs_are_pointed_out_and_can_be_declared(write):
    path = write("stress,cycles\n300,1000\n200,1e7\n190,1e7\n")
    with pytest.warns(ReadWarning, match="2 tests.*look like run-outs.*runout_at=10000000"):
        assert not read_sn_tests(path).runout.any()
    assert read_sn_tests(path, runout_at=1e7).runout.tolist() == [False, True, True]
    assert not read_sn_tests(path, runout_at=np.inf).runout.any()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("stress,cycles,runout", 1, 0, 0), "means the opposite"),
        (table("stress,cycles,remark", "grip failure", "", "runout"), "invalid test.*row 2"),
        (table("stress,cycles,ok", 1, 1, 0).replace("2000000", "1999999"), "'ok' is not read"),
        ("stress,cycles\n3e8,1000\n2e8,9000\n", "too large for MPa"),
        (CLEAN + "Tested by Ann\n", "row 5"),
        ("material,S,N\nA,3,10\nA,2,90\nB,3,20\nB,2,70", "'material' has 2 values"),
        ("width,thickness\n25,3\n" + CLEAN, "Row 2 has numbers"),
    ],
)
def test_warnings(write, text, warning):
    with pytest.warns(ReadWarning, match=warning):
        assert echo(read_sn_tests(write(text))).warnings


@pytest.mark.parametrize(
    ("text", "stress", "measure"),
    [
        ("R,Smax,N\n0.1,300,1e3\n10,200,1e4", [300, 200], "peak"),
        ("R,peak stress,N\n0.1,300,1e3\n10,-200,1e4", [300, 200], "peak"),
        ("Smax,Smin,N\n300,30,1e3\n-20,-200,1e4", [300, 200], "peak"),
        ("Smax,Smin,N\n300,30,1e3\n-200,-20,1e4", [300, 200], "peak"),
        ("Sa,Sm,N\n135,165,1e3\n90,-110,1e4", [135, 90], "amplitude"),
        ("R = 0.1\nSa,N\n135,1e3\n\nR = 10\nSa,N\n90,1e4", [135, 90], "amplitude"),
        ("Sa;N\n# R = 0,1\n135;1e3\n# R = 10\n90;1e4", [135, 90], "amplitude"),
    ],
)
def test_stress_ratios_are_kept_apart(write, text, stress, measure):
    with pytest.warns(ReadWarning, match="never pool"):
        tests = read_sn_tests(write(text))
    assert (tests.stress.tolist(), tests.ratio.tolist()) == (stress, [0.1, 10])
    assert echo(tests).measure == measure


def test_units_in_the_text_above_the_table(write):
    path = write("# stress in GPa, lives in kilocycles\nstress,life\n0.5,10\n0.25,100\n")
    with pytest.warns(ReadWarning, match="from the text above"):
        tests = read_sn_tests(path)
    assert (tests.stress.tolist(), tests.cycles.tolist()) == ([500, 250], [1e4, 1e5])


def test_compression_to_zero(write):
    tests = read_sn_tests(write("R,stress,N\n-inf,-300,1e3\n∞,-200,1e4"))
    assert (tests.stress.tolist(), tests.ratio.tolist()) == ([300, 200], [-np.inf] * 2)


def test_rounded_stresses_give_one_ratio(write):
    tests = read_sn_tests(write("max,min,N\n304,30,1e3\n256,26,1e4\n200,20,1e5"))
    assert tests.ratio.tolist() == [0.1] * 3


def test_excel_with_a_title_a_margin_text_numbers_and_a_notes_sheet(workbook):
    rows = [["Stress", "Cycles", "Failed"], ["MPa"], ["312,5", 12500, True], [], [250, 34e4, True]]
    rows = [["Series 7"], [], *([None, *row] for row in [*rows, [200, ">2e6", False]])]
    tests = read_sn_tests(workbook(Notes=[["Thickness", 3], ["Width", 25]], Data=rows))
    assert tests.to_dict("list") == {"stress": STRESS, "cycles": CYCLES, "runout": RUNOUT}
    assert "sheet 'Data'" in echo(tests).format


def test_excel_with_two_tables_asks_for_the_sheet(workbook):
    path = workbook(
        Dry=[["S", "N"], [300, 1e3], [200, 9e3]], Wet=[["S", "N"], [250, 1e3], ["?", 9e3]]
    )
    with pytest.raises(ReadError, match=r"'Dry', 'Wet'.*sheet="):
        read_sn_tests(path)
    assert read_sn_tests(path, sheet="dry").stress.tolist() == [300, 200]
    with pytest.raises(ReadError, match="row 3, 'S'"):
        read_sn_tests(path, sheet=1)


def test_the_echo_keeps_a_files_text_as_text(write):
    shown = echo(read_sn_tests(write("stress <b>,cycles\n300,1000\n200,9000\n")))._repr_html_()
    assert "<b>" not in shown
    assert "stress &lt;b&gt;" in shown
