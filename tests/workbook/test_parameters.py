import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib._base.parameters import check, declared_in
from fatiguelib.workbook import ParameterError

DECLARED = declared_in("""
stress: float = 200.0  # Amplitude; in MPa; in (0, 660]
ratio: float = -1.0  # in [-inf, 1)
mean: float = 0.0
seed: int = 0  # Seed; in [0, inf)
order: str = "up"  # Order; one of up, down
title: str = "# no comment"
plot: bool = True
angles: list[float] = [0, 90]  # Lay-up; in [-90, 90]
limit: Optional[float] = None
history: str = ""  # Loads; file
plain = 5
""")


def test_a_line_gives_type_default_description_and_rule():
    stress = DECLARED["stress"]
    assert (stress.kind, stress.default, stress.description, stress.rule) == (
        "float",
        200,
        "Amplitude; in MPa",
        "in (0, 660]",
    )
    assert DECLARED["title"].description == ""


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("stress", "1e2", 100.0),
        ("stress", 660, 660.0),
        ("ratio", "-inf", -math.inf),
        ("seed", "1e7", 10_000_000),
        ("seed", str(2**63 + 1), 2**63 + 1),
        ("title", 2, "2"),
        ("title", "=1+1", "=1+1"),
        ("plot", "False", False),
        ("angles", "45, -45", [45.0, -45.0]),
        ("angles", "[0]", [0.0]),
        ("limit", "none", None),
        ("limit", "3", 3.0),
        ("plain", "5.5", 5.5),
    ],
)
def test_values_get_the_declared_type(name, value, expected):
    converted = check(DECLARED, {name: value})[name]
    assert converted == expected
    assert type(converted) is type(expected)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("stres", 1, "no parameter 'stres'. Did you mean 'stress'"),
        ("stress", "high", "stress must be a number, but is 'high'"),
        ("stress", True, "stress must be a number"),
        ("stress", [1], "stress must be a number"),
        ("stress", 0, r"stress must be in \(0, 660\]"),
        ("stress", "nan", "stress must be in"),
        ("mean", "inf", "mean must be a finite number"),
        ("seed", 1.5, "seed must be a whole number"),
        ("seed", "inf", "seed must be a whole number"),
        ("order", "sideways", "order must be one of up, down"),
        ("plot", "maybe", "plot must be true or false"),
        ("angles", "0,91", "angles must be in"),
        ("history", "no-such-file.csv", "history must be the path of a file"),
    ],
)
def test_a_bad_value_is_named(name, value, message):
    with pytest.raises(ParameterError, match=message):
        check(DECLARED, {name: value})


def test_a_computed_default_is_kept_as_its_source():
    declared = declared_in("peak = 200\namplitude = peak / 2\nfolder = Path('data')")
    assert declared["amplitude"].is_computed
    assert repr(declared["amplitude"].default) == "peak / 2"
    assert (declared["folder"].default, declared["folder"].is_path) == ("data", True)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_number_survives_the_command_line(number):
    assert check(DECLARED, {"mean": repr(number)}) == {"mean": number}


@pytest.mark.parametrize(
    "default, given",
    [
        ("{'a': (1, 2)}", {"a": (3, 4), "b": (5,)}),
        ("[(1, 2)]", [(3, 4)]),
        ("{'a': [1]}", {"a": [2]}),
    ],
)
def test_a_value_has_tuples_where_its_default_has(default, given):
    assert declared_in(f"spans = {default}")["spans"].plain(repr(given)) == given


def test_a_notebook_without_parameters_says_how_to_get_some():
    with pytest.raises(ParameterError, match="cell that has the tag `parameters`"):
        check({}, {"peak": 2})
