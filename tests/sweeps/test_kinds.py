"""Cautions that differ only in their numbers are counted once."""

from fatiguelib.sweeps._kinds import kinds_of


def joined(cases_by_text):
    return {kind.text: sorted(kind.cases) for kind in kinds_of(cases_by_text)}


def test_numbers_that_differ_become_a_range():
    text = "{}% lie beyond {} cycles at R = -1."
    texts = {text.format(35, "1e7"): [1], text.format(2.5, "19,900"): [2, 4]}
    texts[text.format(100, "950")] = [3]
    assert joined(texts) == {text.format("[2.5 to 100]", "[950 to 1e7]"): [1, 2, 3, 4]}


def test_names_with_digits_and_two_cautions_of_one_case_stay_apart():
    texts = {"run1.csv is short.": [1], "run2.csv is short.": [2]}
    texts |= {"1.csv is long.": [1], "2.csv is long.": [2]}
    texts |= {"Row 3 is an outlier.": [1, 2], "Row 8 is an outlier.": [1, 2]}
    assert joined(texts) == texts
