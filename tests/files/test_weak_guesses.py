"""A reader asks or warns where the evidence is weak, and only there. All tables are made up."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from fatiguelib.files import ReadError, ReadWarning, read_history, read_sn_tests

pytestmark = pytest.mark.filterwarnings("error")

STRESS = np.array([400, 400, 360, 360, 320, 320, 290, 290, 260, 260])
LIVES = np.array([213, 338, 612, 947, 1874, 3421, 6553, 12104, 24103, 38771]) * 100
ROW = np.arange(10)


def text(headings, *columns):
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("heading", "written", "scale"),
    [
        ("lg N", np.log10(LIVES), None),
        ("ln(Nf)", np.log(LIVES), None),
        ("N", np.log10(LIVES), "log10"),
        ("N", LIVES / 1e6, 1e6),
        ("N (millions)", LIVES / 1e6, None),
    ],
)
def test_sorted_lives_in_small_steps_are_no_counter(write, heading, written, scale):
    tests = read_sn_tests(write(text(f"Sa,{heading}", STRESS, written)), cycles_scale=scale)
    np.testing.assert_allclose(tests.cycles, LIVES)


@pytest.mark.parametrize("counter", [ROW + 1, ROW // 2 + 1, ROW / 8 + 1])
def test_the_log_of_a_softening_specimen_is_still_refused(write, counter):
    with pytest.raises(ReadError, match="log of one test"):
        read_sn_tests(write(text("Stress,Cycle", 400 - ROW, counter)))


def test_serial_numbers_are_no_rival_of_the_lives(write):
    path = write(text("Serial,Sa,Result (cycles)", 20240100 + ROW, STRESS, LIVES))
    assert read_sn_tests(path).cycles.tolist() == LIVES.tolist()


@pytest.mark.parametrize(
    ("headings", "other", "argument"),
    [
        ("Sa,Endurance,Inspection interval (cycles)", 1000 * (1 + ROW // 2), "cycles_column"),
        ("Sa,Bruch,Anriss [Zyklen]", LIVES * 2 // 5, "cycles_column"),
        ("Sa,Fracture,Cycles to crack initiation", LIVES * 9 // 10, "cycles_column"),
        ("Sa,Experiment,Predicted life (cycles)", LIVES * 2, "cycles_column"),
        ("σ (MPa),N,σb (MPa)", 800 + ROW, "stress_column"),
        ("Contrainte (MPa),N,Proof stress (MPa)", 600 + ROW, "stress_column"),
        ("Smax net,N,Smax gross", STRESS * 0.8, "stress_column"),
    ],
)
def test_the_call_leaves_the_choice_of_a_column_to_the_user(write, headings, other, argument):
    with pytest.raises(ReadError) as caught:
        read_sn_tests(write(text(headings, STRESS, LIVES, other)))
    assert str(caught.value).endswith(f".csv', {argument}=...)")


def test_a_remark_names_the_guess_on_which_it_rests(write):
    path = write(text("Sa,Inspection (cycles),Endurance", STRESS, 1000 * (1 + ROW // 2), LIVES))
    with pytest.raises(ReadError, match="Also, if cycles_column=1: 2 tests at exactly 5,000"):
        read_sn_tests(path)


def test_the_call_names_the_only_column_that_behaves_as_lives(write):
    with pytest.raises(ReadError, match=r"cycles_column=2\)$"):
        read_sn_tests(write(text("Sa,d,L", STRESS, 6, LIVES)))


def test_an_unknown_mark_on_most_tests_is_not_offered_as_the_runout(write):
    marks = np.where(ROW == 2, "failed at grip", "OK")
    with pytest.raises(ReadError, match=r"runout_value=\.\.\.\)$") as caught:
        read_sn_tests(write(text("Sa,N,Result", STRESS, LIVES, marks)))
    assert "runout_value='ok'" not in str(caught.value).splitlines()[0]


def test_the_marked_few_are_proposed_as_runouts_and_not_the_empty_cells(write):
    path = write(text("Sa,N,Interrupted", STRESS, LIVES, np.where(ROW < 3, "x", "")))
    with pytest.warns(ReadWarning, match="runout_value='x'"):
        read_sn_tests(path, series="all")


def test_an_unknown_stress_is_reported_and_then_read_as_the_mean(write):
    path = write(text("Sa (MPa),N,S_moy (MPa)", STRESS, LIVES, STRESS * 3))
    with pytest.warns(ReadWarning, match="'S_moy .MPa.' is not used.*ratio_column=2"):
        read_sn_tests(path, stress_column=0)
    with pytest.warns(ReadWarning, match="read as the mean stress"):
        assert set(read_sn_tests(path, stress_column=0, ratio_column=2).ratio) == {0.5}


def test_a_mean_without_a_unit_is_not_read_as_the_ratio_in_silence(write):
    with pytest.warns(ReadWarning, match="read as R, but is very large"):
        read_sn_tests(write(text("Sa,N,moyenne", STRESS, LIVES, 150)), ratio_column=2)


@pytest.mark.parametrize(("heading", "ratio"), [("Rapport R", 0.1), ("应力比", -1), ("κ", 0.35)])
def test_a_ratio_under_an_unknown_heading_is_reported(write, follow, heading, ratio):
    path = write(text(f"Smax,N,{heading}", STRESS, LIVES, ratio))
    assert set(follow(read_sn_tests, path, "ratio_column").ratio) == {ratio}


def test_the_mean_of_a_property_is_not_the_mean_stress(write):
    path = write(text("Tests at R = -1\nSa (MPa),N,E_mean (MPa)", STRESS, LIVES, 205000))
    assert set(read_sn_tests(path).ratio) == {-1}


def test_a_mean_that_is_a_stress_only_by_its_unit_is_reported(write):
    with pytest.warns(ReadWarning, match="read as the mean stress.*'absent'"):
        read_sn_tests(write(text("Sa (MPa),N,HV_mean (MPa)", STRESS, LIVES, STRESS * 3)))


@pytest.mark.parametrize(
    "form",
    [
        "%m/%d/%Y %I:%M:%S %p",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%y %H:%M",
        "%d-%b-%Y %H:%M:%S.%f",
        "%d.%m.%Y %H:%M:%S UTC",
    ],
)
@pytest.mark.parametrize("hour", [11, 23])
def test_gaps_are_found_in_any_usual_form_of_date(write, form, hour):
    start = datetime(2023, 5, 3, hour, 55)  # the record crosses noon or midnight
    minutes = [*range(8), *range(50, 54)]
    stamps = [(start + timedelta(minutes=minute)).strftime(form) for minute in minutes]
    with pytest.warns(ReadWarning, match="1 gap, covering 81%"):
        read_history(write(text(",stress", stamps, [50, -50] * 6)))


def test_a_clock_that_cannot_be_read_is_reported(write):
    stamps = [f"mai-14-8h0{minute}x" for minute in range(6)]
    with pytest.warns(ReadWarning, match="not checked for gaps"):
        read_history(write(text("time,stress", stamps, [50, -50] * 3)))
