"""Which tests are run-outs: from a flag of either sense, a word, or a mark beside the life."""

import re

import numpy as np

from fatiguelib._base.errors import ReadError
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, words_of
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.table import ABSENT, ColumnKey, Table
from fatiguelib.files._numbers import Flags, normal_form
from fatiguelib.files._outcomes import (
    USUALLY,
    Outcomes,
    Tests,
    as_arguments,
    is_used_both_ways,
    names_the_outcome,
    runout_value,
    says_failure,
    says_retest,
    says_runout,
    sense_of,
)
from fatiguelib.files._questions import as_list

_SHORT_OF_A_STOP = 0.5  # of the longest life
_MOST_CODES = 3
_NONE_REMEDY = f"If it marks none, give runout_column={ABSENT!r}."


def find_runouts(
    table: Table, tests: Tests, life: Column, marks: list[str], key: ColumnKey | None, value: object
) -> Outcomes:
    """Run-outs by the `marks` beside each life, and by the columns that are not used yet."""
    spare = [column for column in table.unused() if not _is_a_quantity(table, column)]
    column = None if key is None or key == ABSENT else table.find(key, "runout_column")
    is_a_mark = value is not None and str(value) in marks
    sources: dict[Column, Flags] = {}
    if value is not None and not is_a_mark:
        if column is None:
            likely = [c for c in spare if names_the_outcome(c) or sense_of(c) is not None]
            column = table.only(likely or spare, "the run-out flag", "runout_column")
        sources[column] = _from_value(table, column, value)
    elif column is not None:
        sources = _from_columns(table, tests, [column], is_chosen=True)
    elif key != ABSENT:
        sources = _from_columns(table, tests, spare, is_chosen=False)
    flag = column or next(filter(_tells_each_outcome, sources), None)

    marked = _from_marks(table, life, marks, str(value), ignores_unknown=key == ABSENT)
    if marked.any():
        sources[life] = marked
    runout = np.logical_or.reduce([marked, *sources.values()])
    for source, flags in sources.items():
        table.use("runout" if "runout" not in table.log.columns else f"runout ({source})", source)
        if source != life and _tells_each_outcome(source) and (flags != runout).any():
            problem = "it marks a failure, but another cell of the row marks a run-out. Correct "
            problem += "the row, or choose with runout_column=."
            raise table.bad_rows(np.flatnonzero(flags != runout), source, problem)
    if column is not None:
        _warn_of_rivals(table, [other for other in spare if other != column], runout)
    return Outcomes(runout, flag, value is not None)


def _is_a_quantity(table: Table, column: Column) -> bool:
    """Whatever its heading, a stress, a logarithm or a column of many numbers is no flag."""
    values = table.preview(column) if column in table.numeric else np.empty(0)
    values = values[~np.isnan(values)]
    is_measured = len(set(values)) > _MOST_CODES and np.isin(values, (0, 1)).mean() < 0.5
    return column.holds("stress") or column.logarithm_base is not None or is_measured


def _tells_each_outcome(column: Column) -> bool:
    """Unlike remarks, which need not name each failure."""
    return sense_of(column) is not None or names_the_outcome(column)


def _keys(table: Table, column: Column) -> list[str]:
    return [normal_form(cell) for cell in table.cells(column)]


def _from_marks(
    table: Table, life: Column, marks: list[str], declared: str, ignores_unknown: bool
) -> Flags:
    flags = np.zeros(len(marks), dtype=bool)
    for index, mark in enumerate(marks):
        meaning = mark and (mark in (*vocab.RUNOUT_SIGNS, declared) or says_runout(mark))
        if meaning is None and not ignores_unknown:
            problem = f"the mark {mark!r} is unknown. If it means a run-out, give "
            problem += f"runout_value={mark!r}. If the test failed, give runout_column={ABSENT!r}."
            raise table.bad_cell(index, life, problem, runout_value=mark)
        flags[index] = bool(meaning)
    return flags


def _from_value(table: Table, column: Column, value: object) -> Flags:
    keys = _keys(table, column)
    is_one = isinstance(value, str) and normal_form(value) in keys
    wanted = set()
    items = [value] if is_one else as_list(value)
    for item in items:
        key = normal_form(str(item))
        wanted.add(key)
        for alike in (vocab.BLANK | {vocab.EMPTY}, vocab.YES, vocab.NO):
            if key in alike and key not in keys:
                wanted |= alike
    flags = np.isin(keys, list(wanted))
    if not flags.any():
        table.log.warn(f"No cell of {column} is runout_value={value!r}, so every test failed.")
    return flags


def _from_columns(
    table: Table, tests: Tests, columns: list[Column], is_chosen: bool
) -> dict[Column, Flags]:
    """The run-outs by each column that says which they are. Only if none does is the user asked."""
    sources, unclear = {}, []
    for column in columns:
        keys = _keys(table, column)
        meanings = _meanings(column, keys, is_chosen)
        meanings |= _hinted_runouts(tests, column, keys, meanings)
        if not meanings:
            if _may_be_a_flag(table, column, keys, is_chosen):
                unclear.append(column)
        elif is_chosen or _tells_each_outcome(column):
            flags = _flags(table, tests, column, keys, meanings)
            sources[column] = _in_the_right_sense(table, tests, column, keys, flags)
        elif True in meanings.values():
            flags = np.array([meanings.get(key, False) for key in keys])
            sources[column] = _without_retests(table, tests, column, keys, flags)
    if unclear and not any(map(_tells_each_outcome, sources)):
        raise _question(table, tests, unclear[0])
    return sources


def _without_retests(
    table: Table, tests: Tests, column: Column, keys: list[str], flags: Flags
) -> Flags:
    """A remark such as "run-out, retested" may stand on the run-out or on its second test."""
    is_short = tests.cycles < _SHORT_OF_A_STOP * tests.cycles.max()
    is_high = tests.stress > np.median(tests.stress)
    retests = flags & is_short & is_high & [says_retest(key) for key in keys]
    if retests.any():
        rows = np.flatnonzero(retests)
        marks = as_arguments(column, np.array(keys)[flags].tolist())
        table.log.warn(
            f"A remark such as {keys[rows[0]]!r} stands beside a short life at a high stress "
            f"({table.places(rows)}), so that is read as a second test, which failed. If it is a "
            f"run-out, give {marks}."
        )
    return flags & ~retests


def _meanings(column: Column, keys: list[str], is_chosen: bool) -> dict[str, bool]:
    """Those of a column's values that are understood. True is a run-out."""
    values, sense = set(keys) - vocab.BLANK, sense_of(column)
    meanings = {v: meaning for v in values if (meaning := says_runout(v)) is not None}
    if sense is not None:
        yes, no = vocab.YES, vocab.NO
        if "t" in values:  # so "f" is false, and not a failure
            yes, no = vocab.YES | {"t"}, vocab.NO | {"f"}
        meanings |= dict.fromkeys(values & yes, sense)
        meanings |= dict.fromkeys(values & no, not sense)

    may_be_coded = is_chosen or _tells_each_outcome(column) or column.says("^(type?)?$")
    unknown = values - meanings.keys()
    are_letters = unknown <= vocab.LETTERS.keys() and bool(values & {"f", "b"} or sense is not None)
    # A lone "F" may be false or a failure, which differ only under a heading like "failed".
    is_clear = len(values) > 1 or sense is not False
    if may_be_coded and are_letters and is_clear:
        meanings |= {letter: vocab.LETTERS[letter] for letter in unknown}
    return meanings


def _hinted_runouts(
    tests: Tests, column: Column, keys: list[str], known: dict[str, bool]
) -> dict[str, bool]:
    """Marks that mean a run-out only in context, and only if they stand on the longer lives.

    They are the only mark under a heading such as "run-out", or "OK" at a stop count among
    words for a failure.
    """
    values = set(keys) - vocab.BLANK
    marks = {value for value in values if re.search(vocab.FINE, words_of(value))}
    failures = {v for v in values if says_failure(v) or re.search(vocab.NOT_FINE, words_of(v))}
    if len(values) == 1 and sense_of(column) and not known and not is_used_both_ways(column):
        marks = values
    elif not (failures and marks and marks | failures == values):
        return {}
    group = np.isin(keys, list(marks))
    if tests.outlasting(group) < USUALLY or (failures and not tests.seem_stopped(group)):
        return {}
    return dict.fromkeys(failures, False) | dict.fromkeys(marks, True)


def _may_be_a_flag(table: Table, column: Column, keys: list[str], is_chosen: bool) -> bool:
    values, has_sense = set(keys), sense_of(column) is not None
    is_a_condition = column.says(vocab.CONDITIONS) and column not in table.numeric and not is_chosen
    is_named = is_chosen or names_the_outcome(column) or (has_sense and column not in table.numeric)
    is_two_valued = len(values) == 2 and values <= vocab.YES | vocab.NO | vocab.BLANK | {"-1", "2"}
    is_a_flag = is_named or (is_two_valued and (has_sense or not column.heading))
    return is_a_flag and len(values) > 1 and not is_a_condition


def _question(table: Table, tests: Tests, column: Column) -> ReadError:
    keys = np.array(_keys(table, column))
    values = sorted(set(keys.tolist()))
    longest = max(values, key=lambda value: tests.outlasting(keys == value))
    return table.log.question(
        f"{column} holds {listed([repr(value) for value in values], 6)}, but does not say which "
        f"marks a run-out. Give the column and that value, as in {as_arguments(column, [longest])},"
        f" which has the longest lives. {_NONE_REMEDY}",
        runout_column=column.position,
        runout_value=_offered(tests, keys.tolist(), longest),
    )


def _offered(tests: Tests, keys: list[str], mark: str) -> object:
    """An unknown mark is offered as the run-out only if it stands on the few longest lives."""
    group = np.array(keys) == mark
    is_sure = tests.are_the_longest(group) and group.mean() <= 0.5
    return runout_value([mark]) if is_sure else Guess(runout_value([mark]))


def _flags(
    table: Table, tests: Tests, column: Column, keys: list[str], meanings: dict[str, bool]
) -> Flags:
    known, sense = set(meanings.values()), sense_of(column)
    # Where only one outcome is ever written, an empty cell is the other. But "no" is no such mark.
    blank_is_open = len(known) == 2 or (sense is not None and known == {not sense})
    understood = meanings.keys() | (set() if blank_is_open else vocab.BLANK)
    unclear = [index for index, key in enumerate(keys) if key not in understood]
    if unclear:
        key = keys[unclear[0]]
        problem = f"{key!r} says neither failure nor run-out" if key else "the cell is empty"
        runouts = sorted(value for value in meanings if meanings[value])
        offer = runout_value(runouts)
        if tests.outlasting(np.isin(keys, runouts)) <= 0.5:
            offer = _offered(tests, keys, key)
        raise table.bad_cell(
            unclear[0],
            column,
            f"{problem}. Correct it, or give every mark of a run-out with "
            f"runout_column={column.position} and runout_value={offer!r}, or "
            f"{table.way_past(unclear)[0]}. {_NONE_REMEDY}",
            runout_column=column.position,
            runout_value=offer,
        )
    blank_is_runout = known == {False}
    return np.array([meanings.get(key, blank_is_runout) for key in keys])


def _in_the_right_sense(
    table: Table, tests: Tests, column: Column, keys: list[str], flags: Flags
) -> Flags:
    """Under "censor", 1 is often a failure. A plain heading, or a word, is never turned round."""
    is_code = all(
        says_runout(key) is None and key not in vocab.LETTERS for key in set(keys) - {"f"}
    )
    if not (is_code and tests.prove_the_opposite(flags)):
        return flags
    marks, others = (sorted(set(np.array(keys)[group].tolist())) for group in (flags, ~flags))
    found = f"{column} marks {flags.sum()} tests as run-outs, but they have the lives of failures."
    follow = f"To follow the heading, give {as_arguments(column, marks)}."
    if is_used_both_ways(column):
        table.log.warn(
            f"By its heading, {found} The flag is read as if it means the opposite. {follow}"
        )
        return ~flags
    opposite = as_arguments(column, others) if others else f"runout_column={ABSENT!r}"
    raise table.log.question(
        f"{found} Failures that are read as run-outs make the fitted life too long. If the flag "
        f"means the opposite, give {opposite}. {follow}",
        runout_column=column.position,
        runout_value=Guess(runout_value(marks)),
    )


def _warn_of_rivals(table: Table, others: list[Column], runout: Flags) -> None:
    """The user chose one column, but another says clearly that the run-outs are other tests."""
    for column in filter(_tells_each_outcome, others):
        keys = _keys(table, column)
        meanings = _meanings(column, keys, is_chosen=False)
        differs = [at for at, key in enumerate(keys) if meanings.get(key, runout[at]) != runout[at]]
        if differs:
            table.log.warn_about(
                "Another outcome stands",
                column,
                f"{column} gives another outcome in {table.places(np.array(differs))}. To follow "
                f"it, give runout_column={column.position}, and leave out runout_value.",
            )
