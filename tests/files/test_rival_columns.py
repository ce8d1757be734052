"""Columns and rows that could be taken for something that they are not. All tables are made up."""

import numpy as np
import pytest

from fatiguelib.files import ReadError, ReadWarning, echo, read_cycles, read_history, read_sn_tests

pytestmark = pytest.mark.filterwarnings("error")

STRESS, LIVES = [360, 330, 300, 270], [41000, 88000, 170000, 420000]


def text(*headings, **columns):
    """The stresses, the lives and further columns, under rows of headings."""
    rows = zip(STRESS, LIVES, *columns.values(), strict=True)
    return "\n".join([*headings, *(",".join(map(str, row)) for row in rows)])


def assert_plain(tests):
    assert tests[["stress", "cycles"]].to_dict("list") == {"stress": STRESS, "cycles": LIVES}
    assert not tests.runout.any()


def test_each_maximum_goes_with_its_own_minimum(write):
    path = write("Max,Min,Max,Min,N\n300,30,400,-400,2100\n200,20,360,-360,5200\n")
    assert read_sn_tests(path, stress_column=0).ratio.tolist() == [0.1, 0.1]
    assert read_sn_tests(path, stress_column=2).ratio.tolist() == [-1, -1]
    assert read_sn_tests(path, stress_column=2, ratio_column=3).ratio.tolist() == [-1, -1]


def test_two_minima_for_one_maximum_are_reported(write):
    path = write("Smax,Smin,Smin,N\n300,30,-300,2100\n200,20,-200,5200\n")
    with pytest.warns(ReadWarning, match="could each give the stress ratio"):
        read_sn_tests(path)


@pytest.mark.parametrize("stress", ["sigma", "stress amplitude", "sig_a"])
@pytest.mark.parametrize("mean", ["sig_mean", "S mean", "mean stress"])
def test_a_mean_is_read_beside_any_stress(write, stress, mean):
    path = write(text(f"{stress},Nf,{mean}", mean=STRESS))
    assert read_sn_tests(path, measure="amplitude").ratio.tolist() == [0] * 4


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("Mean", 1), ("Offset [MPa]", 1), ("preload", 1), ("Min", 0), ("Max", 2)],
)
def test_an_unused_part_of_the_cycle_is_reported(write, follow, heading, factor):
    path = write(text(f"Stress amplitude [MPa],N,{heading}", part=np.multiply(STRESS, factor)))
    assert follow(read_sn_tests, path, "ratio_column", stress_column=0).ratio.tolist() == [0] * 4
    assert_plain(read_sn_tests(path, stress_column=0, ratio_column="absent"))


def test_a_unit_alone_does_not_make_a_column_the_life(write):
    path = write(text("Sa,Ntest,Nsettling", "MPa,,cycles", settling=[110, 135, 150, 170]))
    with pytest.raises(ReadError, match="could be the life in cycles: 1: 'Ntest', 2"):
        read_sn_tests(path)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Nb", [0.5, 22, 0.5, 22]),
        ("N", [80, 120, 80, 120]),
        ("σys", [900, 905, 400, 410]),
        ("sigma flow", [900, 900, 400, 400]),
        ("log10(Cycles to Failure)", [1, 4.9, 5.2, 5.6]),
        ("Time to failure [h]", [1, 2, 5, 12]),
    ],
)
def test_an_exact_name_beats_a_near_one(write, heading, values):
    path = write(text(f"σa,Number of Cycles,{heading}", other=values))
    assert_plain(read_sn_tests(path, series="all", ratio_column="absent"))


@pytest.mark.parametrize("count", ["2000000", "1000000", "1e7", "10 000 000"])
@pytest.mark.parametrize("names", [["Sa,N,Travel,"], ["Sa,N,Travel,", ",,upper,lower"]])
def test_a_stop_count_in_the_row_of_units(write, names, count):
    lines = text(*names, f"[MPa],{count},[mm],[mm]", upper=[0.8] * 4, lower=[0.2] * 4)
    assert_plain(read_sn_tests(write(lines)))


def test_a_multiple_in_the_row_of_units_stays_one(write):
    path = write("Sa,N\nMPa,1000000\n300,0.5\n200,1.3\n")
    assert read_sn_tests(path).cycles.tolist() == [5e5, 1.3e6]


@pytest.mark.parametrize(
    ("heading", "failed", "survived"),
    [("runout", "", ">"), ("Durchläufer", "", "oui"), ("Befund", "Riss", "i.O."),
     ("Ergebnis", "n.i.O.", "i.O."), ("Inspection", "cracked", "OK")],
)  # fmt: skip
def test_marks_that_mean_a_runout_on_the_longest_lives(write, heading, failed, survived):
    lines = text(f"S,N,{heading}", marks=[failed, failed, survived, survived])
    path = write(lines.replace("170000", "2000150").replace("420000", "2000090"))
    assert read_sn_tests(path).runout.tolist() == [False, False, True, True]


def test_ok_on_the_shorter_lives_marks_nothing(write):
    path = write(text("S,N,Note", marks=["ok", "ok", "ok", "crack at the edge"]))
    assert_plain(read_sn_tests(path))


def test_ok_on_lives_that_were_not_stopped_is_only_asked_about(write):
    path = write(text("S,N,Note", marks=["crack", "crack", "ok", "ok"]))
    with pytest.warns(ReadWarning, match="runout_value='ok'"):
        assert_plain(read_sn_tests(path))


def test_a_mean_of_zero_needs_no_measure(write):
    with pytest.warns(ReadWarning, match="ratio_column=2"):
        assert_plain(read_sn_tests(write(text("sigma,Nf,sig_mean", mean=[0] * 4))))


def test_censoring_with_early_stops_is_settled_by_the_lives(write):
    rows = "500,6100,1\n440,12500,1\n380,30000,1\n350,64000,1\n330,52000,0\n320,140000,1\n"
    with pytest.warns(ReadWarning, match="read as if it means the opposite"):
        tests = read_sn_tests(write("stress,cycles,censoring\n" + rows))
    assert tests.cycles[tests.runout].tolist() == [52000]


@pytest.mark.parametrize("digits", [2, 3, 4])
def test_lives_that_can_only_be_logarithms(write, digits):
    logarithms = np.array([3.4123, 4.0234, 4.7745, 6.6356]).round(digits)
    rows = [f"{s},{n}" for s, n in zip([400, 350, 300, 200], logarithms, strict=True)]
    path = write("\n".join(["smax,Ncycles", *rows]))
    with pytest.warns(ReadWarning, match="cycles_scale='log10'"):
        np.testing.assert_allclose(read_sn_tests(path).cycles, 10**logarithms)
    np.testing.assert_allclose(read_sn_tests(path, cycles_scale="ln").cycles, np.exp(logarithms))


def test_millions_of_cycles_are_not_taken_for_logarithms(write):
    with pytest.warns(ReadWarning, match="not whole"):
        tests = read_sn_tests(write("S,N\n300,0.05\n250,0.45\n200,6.3\n"))
    assert tests.cycles.tolist() == [0.05, 0.45, 6.3]


def test_no_factor_is_larger_than_the_spread_of_the_lives(write):
    rows = "850,201,900\n850,203,700\n850,202,820\n950,101,880\n950,102,760\n950,103,650\n"
    with pytest.warns(ReadWarning, match="has 2 values") as caught:
        read_sn_tests(write("Temperature,Sa,Cycles\n" + rows))
    assert "factor" not in str(caught[0].message)


@pytest.mark.parametrize("heading", ["", "when"])
@pytest.mark.parametrize("stamp", ["2021-03-01 00:{:02}:00", "00:{:02}:00", "{}"])
def test_a_clock_without_a_known_heading_is_checked_for_gaps(write, heading, stamp):
    minutes = [*range(8), *range(50, 54)]
    rows = [f"{stamp.format(minute)},{(-1) ** minute * 50}" for minute in minutes]
    with pytest.warns(ReadWarning, match="1 gap, covering 81%"):
        assert len(read_history(write("\n".join([f"{heading},stress", *rows])))) == 12


@pytest.mark.parametrize("first_note", [0, 1, 3])
@pytest.mark.parametrize("are_left", [True, False])
def test_a_table_beside_notes(workbook, first_note, are_left):
    table = [[None] * 3, ["Range", "Mean", "Cycles"], [20, 100, 5000], [40, 100, 80], [60, 120, 7]]
    notes = [[None, None]] * first_note + [["diameter", 30], ["pitch", 3.5], ["preload", 350]] * 2
    table += [[None] * 3] * (len(notes) - len(table))
    pairs = zip(notes, table, strict=True) if are_left else zip(table, notes, strict=True)
    cycles = read_cycles(workbook(Bolt=[[*left, None, *right] for left, right in pairs]))
    assert (cycles.range.tolist(), cycles.count.tolist()) == ([20, 40, 60], [5000, 80, 7])


def test_remarks_past_an_empty_column_are_still_read(workbook):
    rows = [["S", "N", None, "Remark"], [300, 1e4], [250, 1e5], [200, 3.3e6, None, "run-out"]]
    assert read_sn_tests(workbook(Tests=rows)).runout.tolist() == [False, False, True]


def test_positions_count_from_the_tables_first_column(workbook):
    rows = [["gauge 1", "gauge 2"], [10, 1], [90, 9], [-40, -4]]
    history = read_history(workbook(Loads=[[None, *row] for row in rows]), 1)
    assert history.name == "gauge 2"
    assert "first column, past 1 other column" in repr(echo(history))
