"""One error lists all that a file leaves open, and one warning covers each topic."""

import warnings

import numpy as np
import pytest

from fatiguelib import files
from fatiguelib.files import (
    ReadError,
    ReadWarning,
    echo,
    read_channels,
    read_history,
    read_sn_tests,
)

pytestmark = pytest.mark.filterwarnings("error")

OPEN = "no,a,b,status\n1,300,41000,1\n2,260,n/a,1\n3,0,9000,1\n4,220,600000,1\n5,190,4300000,0\n"


def refusal(reader, path, **given):
    with pytest.raises(ReadError) as caught:
        reader(path, **given)
    assert caught.type is ReadError
    return str(caught.value)


def pasted(message, *values):
    """The result of the suggested call, with these values in place of its dots."""
    call = message.splitlines()[-1]
    for value in values:
        assert "..." in call
        call = call.replace("...", repr(value), 1)
    with warnings.catch_warnings(action="ignore"):
        return eval(call, dict(vars(files)))


def test_one_error_lists_every_question_with_the_columns_and_a_call(write):
    message = refusal(read_sn_tests, write(OPEN))
    for point in ("stress_column=", "cycles_column=", "'n/a'", "not a positive", "runout_value="):
        assert point in message
    assert "1: 'a': 300 | 260 | 0 | 220" in message
    assert pasted(message, "a", "b", [4], 0).to_dict("list") == {
        "stress": [300, 220, 190],
        "cycles": [41000, 600000, 4300000],
        "runout": [False, False, True],
    }


def test_the_call_keeps_the_users_arguments_and_answers_the_warnings(write):
    path = write("Sa,Smax,N\n30,60,1e4\n20,40,1e7\n19,38,1e7\n", name="it's.csv")
    tests = pasted(refusal(read_sn_tests, path, unit="GPa"))
    assert tests.stress.tolist() == [30000, 20000, 19000]
    assert tests.runout.tolist() == [False, True, True]


def test_a_value_that_only_the_user_knows_is_left_open(write):
    message = refusal(read_sn_tests, write("Load [kN],Life [h]\n30,2\n20,35\n"))
    assert message.endswith("cycles_scale=..., scale=...)")
    with pytest.raises(ValueError, match="your own value"):
        pasted(message)


def test_questions_about_sheets_columns_and_cells_come_together(workbook):
    rows = [["left", "right"], [1, 2], [-3, 4], ["?", 1], [5, -6]]
    assert pasted(refusal(read_history, workbook(A=rows, B=rows)), "A", "left").tolist() == [
        1,
        -3,
        5,
    ]


def test_questions_about_cycles_come_together(write):
    path = write("Stress,Count,Repeats\n100,5,1\n50,20,3\n80,7,2\n")
    cycles = pasted(refusal(files.read_cycles, path), "amplitude", 1)
    assert (cycles.range.tolist(), cycles.count.tolist()) == ([200, 100, 160], [5, 20, 7])


@pytest.mark.parametrize("bad", [23, 300])
def test_a_list_of_rows_is_whole_or_says_that_it_is_cut(write, bad):
    message = refusal(read_sn_tests, write("S,N\n300,2e4\n250,9e4\n" + "0,1000\n" * bad))
    assert ("only the first of 300" in message) == (bad == 300)
    assert str(list(range(4, 27)))[:-1] in message


def test_many_columns_that_divide_the_tests_give_one_warning(write):
    random = np.random.default_rng(0)
    rows = [
        f"{400 - 5 * n},{9001 * (n + 1)}," + ",".join(random.choice(["u", "v"], 35))
        for n in range(24)
    ]
    headings = "S,N," + ",".join(f"treatment {number}" for number in range(35))
    with pytest.warns(ReadWarning) as caught:
        tests = read_sn_tests(write("\n".join([headings, *rows])))
    (warning,) = caught
    assert "also in 'treatment 1', 'treatment 2'" in str(warning.message)
    assert len(echo(tests).warnings) == 1


def test_spikes_in_several_channels_give_one_warning(write):
    loads = np.random.default_rng(0).normal(0, 10, (60, 3)).round()
    loads[[10, 20, 30], [0, 1, 2]] = 5000
    path = write("a,b,c\n" + "\n".join(",".join(map(str, row)) for row in loads))
    with pytest.warns(ReadWarning, match=r"row 12.*'b' \(row 22\), 'c' \(row 32\)") as caught:
        channels = read_channels(path)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    np.testing.assert_array_equal(channels, loads)
