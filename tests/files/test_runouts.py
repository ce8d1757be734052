"""Run-outs, checked against the lives: flags of the wrong sense, stop counts and remarks."""

import warnings

import numpy as np
import pytest

from fatiguelib.files import ReadError, ReadWarning, echo, read_sn_tests

pytestmark = pytest.mark.filterwarnings("error")

FAILURES = [(300, 41000), (300, 52000), (260, 130000), (260, 170000), (220, 600000), (220, 910000)]
UNEVEN = (4_300_000, 6_700_000)
RUNOUT = [False] * 6 + [True] * 2


def table(heading, failed, survived, lives=UNEVEN):
    marks = [*np.resize(failed, 6), *np.resize(survived, len(lives))]
    tests = [*FAILURES, *zip([190, 180, 170], lives, strict=False)]
    rows = [f"{s},{n},{mark}" for (s, n), mark in zip(tests, marks, strict=True)]
    return "\n".join([f"Stress (MPa),Cycles,{heading}", *rows])


@pytest.mark.parametrize(
    "flag",
    [("censored", 1, 0), ("Failed", 0, 1), ("runout", "TRUE", "FALSE"), ("Bruch", "", "x")],
)
def test_a_plain_heading_is_never_turned_round(write, follow, flag):
    path = write(table(*flag))
    with pytest.raises(ReadError, match=r"(?s)life too long.*opposite.*runout_value=\.\.\.\)"):
        read_sn_tests(path)
    with pytest.warns(ReadWarning, match="life too long"):
        as_headed = read_sn_tests(path, runout_value=str(flag[1]) or "empty")
    assert (~as_headed.runout).tolist() == RUNOUT
    assert follow(read_sn_tests, path, "runout_column", "runout_value").runout.tolist() == RUNOUT


@pytest.mark.parametrize(
    "flag", [("censor", 1, 0), ("Censoring", "TRUE", "FALSE"), ("event", 0, 1)]
)
def test_a_heading_that_is_used_both_ways_is_settled_by_the_lives(write, follow, flag):
    path = write(table(*flag))
    with pytest.warns(ReadWarning, match="opposite"):
        assert read_sn_tests(path).runout.tolist() == RUNOUT
    with pytest.warns(ReadWarning, match="shorter than the failures"):
        as_headed = follow(read_sn_tests, path, "runout_column", "runout_value")
    assert (~as_headed.runout).tolist() == RUNOUT


def test_an_interrupted_test_is_not_turned(write):
    with pytest.warns(ReadWarning, match="interrupted"):
        tests = read_sn_tests(write(table("suspended", [1, 0, 0, 0, 0, 0], 0)))
    assert tests.runout.tolist() == [True] + [False] * 7


def test_a_reversed_flag_with_an_interrupted_test_is_questioned(write):
    with pytest.warns(ReadWarning, match="means the opposite"):
        read_sn_tests(write(table("censor", [0, 1, 1, 1, 1, 1], 0, [4_300_000])))


def test_words_are_never_turned(write):
    with pytest.warns(ReadWarning, match="shorter than the failures"):
        tests = read_sn_tests(write(table("Result", "run-out", "failed")))
    assert tests.runout.sum() == 6
    assert echo(tests).unsettled


@pytest.mark.parametrize(
    "lives",
    [
        (10_000_012, 10_004_000),
        (10_234_000, 10_001_000, 10_480_000),
        (2_150_000, 2_080_000, 2_110_000),
        (3_500_010, 3_500_200),
        (9_999_990, 9_999_996),
        (2_000_020, 2_000_110, 10_000_050),
        (5_000_031,),
    ],
)
def test_unmarked_tests_at_a_stop_count(write, follow, lives):
    path = write(table("Note", "", "", lives))
    assert follow(read_sn_tests, path, "runout_at").runout.sum() == len(lives)
    assert not read_sn_tests(path, runout_at=np.inf).runout.any()


def test_a_flag_that_marks_nothing_does_not_hide_a_stop_count(write, follow):
    path = write(table("runout", 0, 0, (10**7, 10**7)))
    assert follow(read_sn_tests, path, "runout_at").runout.tolist() == RUNOUT


@pytest.mark.parametrize(
    "column",
    [
        ("Rompu", "oui", "non"),
        ("Note", "ok", ["halted", "taken off"]),
        ("Note", "", ["runout", "halted, whole"]),
        ("Location", ["gauge", "radius"], "-"),
        ("Fracture origin", ["surface", "inclusion"], ""),
        ("code", 1, 2),
        ("status", 1, 0),
        ("censor", 1, -1),
        ("", "", "*"),
    ],
)
def test_marks_that_are_not_understood(write, follow, column):
    path = write(table(*column).replace("halted, whole", '"halted, whole"'))
    assert follow(read_sn_tests, path, "runout_column", "runout_value").runout.tolist() == RUNOUT


def test_a_column_that_marks_nothing_can_be_set_aside(write):
    path = write(table("status", ["checked", "draft"], "draft"))
    with pytest.raises(ReadError, match="runout_column='absent'"):
        read_sn_tests(path)
    assert not read_sn_tests(path, runout_column="absent", series="all").runout.any()


def test_an_unknown_sign_beside_a_life(write, follow):
    path = write(table("Note", "", "", ("4300000*", "6700000*")))
    assert follow(read_sn_tests, path, "runout_value").runout.tolist() == RUNOUT
    assert not follow(read_sn_tests, path, "runout_column").runout.any()


def test_an_outcome_that_is_neither(write, follow):
    path = write(table("Result", ["failed"] * 5 + ["slipped"], "run-out"))
    assert follow(read_sn_tests, path, "runout_column", "runout_value").runout.tolist() == RUNOUT
    assert len(follow(read_sn_tests, path, "leave_out_rows")) == 7


def test_an_invalid_test_can_be_left_out(write, follow):
    path = write(table("Note", ["", "broke in the grip", "", "", "", ""], "run-out"))
    assert 52000 not in follow(read_sn_tests, path, "leave_out_rows").cycles.tolist()


def test_a_chosen_flag_that_another_contradicts(write):
    text = "S,N,x,failed\n300,1e4,1,1\n250,1e5,0,1\n200,3e6,0,0\n"
    with pytest.warns(ReadWarning, match="'failed' gives another outcome in row 3"):
        read_sn_tests(write(text), runout_column="x", runout_value=0)


def test_ordinary_series_are_read_rightly_with_either_flag_and_seldom_questioned(write):
    warnings.simplefilter("ignore", ReadWarning)
    random = np.random.default_rng(0)
    stress, doubted = np.repeat([300, 260, 220, 190, 170], 3), 0
    for _ in range(40):
        lives = np.round(5e4 * (stress / 300) ** -9 * random.lognormal(0, 0.5, 15))
        stopped = lives > 3e6
        for flag in (stopped, ~stopped):
            rows = zip(stress, np.minimum(lives, 3e6 + 17), flag.astype(int), strict=True)
            text = "S,N,censor\n" + "".join(f"{s},{n:.0f},{mark}\n" for s, n, mark in rows)
            assert read_sn_tests(write(text)).runout.tolist() == stopped.tolist()
        rows = zip(stress, lives, random.choice(["Ann", "Bo"], 15), strict=True)
        text = "S,N,Operator\n" + "".join(f"{s},{n:.0f},{name}\n" for s, n, name in rows)
        doubted += bool(echo(read_sn_tests(write(text))).warnings)
    assert doubted <= 4


def test_a_flag_on_the_shortest_half_of_the_tests_is_turned(write):
    rows = [f"{s},{n},{int(n < 200_000)}" for s, n in [*FAILURES, (190, 4300000), (180, 6700000)]]
    with pytest.warns(ReadWarning, match="opposite"):
        tests = read_sn_tests(write("\n".join(["Stress (MPa),Cycles,cens", *rows])))
    assert tests.runout.tolist() == [False] * 4 + [True] * 4


def test_the_remedy_for_a_doubtful_flag_turns_it(write, follow):
    path = write(table("censor", [0, 1, 1, 1, 1, 1], 0, [4_300_000]))
    with pytest.warns(ReadWarning, match="interrupted"):
        read_sn_tests(path)
    with warnings.catch_warnings(action="ignore"):
        tests = follow(read_sn_tests, path, "runout_column", "runout_value")
    assert tests.runout.tolist() == [True, *[False] * 5, True]


def test_a_retested_runout_is_a_failure(write, follow):
    path = write(table("Remark", ["retest of run-out 8", "", "", "", "", ""], "run-out"))
    with pytest.warns(ReadWarning, match=r"row 2.*second test"):
        assert read_sn_tests(path).runout.tolist() == RUNOUT
    assert follow(read_sn_tests, path, "runout_column", "runout_value").runout.sum() == 3


@pytest.mark.parametrize(
    ("failed", "survived", "runouts"),
    [
        ("no crack at the toe; root failed", "no crack", 2),
        ("", "run-out; retested at 300 MPa", 2),
        ("surface", "fish-eye", 0),
    ],
)
def test_remarks_that_need_no_warning(write, failed, survived, runouts):
    tests = read_sn_tests(write(table("Remark", failed, survived)), series="all")
    assert tests.runout.sum() == runouts


def test_each_stopped_test_may_have_its_own_remark(write, follow):
    path = write(table("Remark", ["A", "B"], ["halted", "taken out"]))
    tests = follow(read_sn_tests, path, "runout_column", "runout_value")
    assert tests.runout.tolist() == RUNOUT


def test_a_flag_that_was_forgotten_at_the_stop_count(write, follow):
    path = write(table("Runout", 0, [1, 0], (5_000_100, 5_000_400)))
    assert follow(read_sn_tests, path, "runout_at").runout.tolist() == RUNOUT


def test_a_life_just_short_of_the_stated_stop(write):
    path = write(table("", "", "", (1_999_987, 2_000_003)))
    with pytest.warns(ReadWarning, match="row 8.*runout_at=1999987"):
        assert read_sn_tests(path, runout_at=2e6).runout.sum() == 1


def test_text_that_speaks_of_runouts(write, follow):
    lines = table("", "", "").splitlines()
    section = write("\n".join([*lines[:7], "# Durchläufer", *lines[7:]]))
    assert follow(read_sn_tests, section, "runout_at").runout.tolist() == RUNOUT
    footnote = write("\n".join([*lines, "Note: the last did not fail"]))
    assert follow(read_sn_tests, footnote, "runout_at").runout.sum() == 1
    assert not read_sn_tests(write("\n".join(["# No run-outs", *lines]))).runout.any()


def test_runouts_in_a_column_of_their_own(write):
    rows = [f"{s},{n}," for s, n in FAILURES] + ["190,,4300000", "180,,6700000"]
    tests = read_sn_tests(write("\n".join(["Sa,Cycles to failure,Cycles at run-out", *rows])))
    assert tests.runout.tolist() == RUNOUT
    assert tests.cycles.tolist()[-2:] == list(UNEVEN)


def test_a_life_in_brackets_is_asked_about(write, follow):
    path = write(table("", "", "", ("(4300000)", "(6700000)")))
    assert follow(read_sn_tests, path, "runout_value").runout.tolist() == RUNOUT


@pytest.mark.parametrize(
    "column",
    [("Crack length (mm)", [4.2, 3.9], 0), ("Residual strength (MPa)", "", [612, 598])],
)
def test_a_measurement_that_singles_out_the_longest_lives(write, follow, column):
    tests = follow(read_sn_tests, write(table(*column)), "runout_column", "runout_value")
    assert tests.runout.tolist() == RUNOUT


def test_a_star_on_the_names_of_the_longest_lives(write, follow):
    path = write(table("Specimen", list("abcdef"), ["g*", "h*"]))
    assert follow(read_sn_tests, path, "runout_column", "runout_value").runout.tolist() == RUNOUT


def test_a_flag_named_delta(write):
    assert read_sn_tests(write(table("delta", 1, 0)), runout_value=0).runout.tolist() == RUNOUT


@pytest.mark.parametrize(("heading", "life"), [("Cycles", 1e5), ("kcycles", 100), ("log N", 5)])
def test_a_word_in_place_of_a_life(write, follow, heading, life):
    tests = follow(read_sn_tests, write(f"Sa,{heading}\n300,{life}\n200,run-out\n"), "runout_at")
    assert tests.cycles.tolist() == pytest.approx([1e5, 1e7])
    assert tests.runout.tolist() == [False, True]
