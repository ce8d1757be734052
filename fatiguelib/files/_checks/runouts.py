"""Warns where the lives, or the remarks beside them, go against the run-outs as they are read."""

from collections import Counter

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import ABSENT, IN_HEADINGS, Table
from fatiguelib.files._numbers import Flags, normal_form
from fatiguelib.files._outcomes import (
    Outcomes,
    Tests,
    as_argument,
    names_the_outcome,
    says_failure,
    says_invalid,
    says_runout,
)

_FEW_VALUES = 3
_MOST_RUNOUTS = 0.7  # of the tests
_USUALLY_OUTLAST = 0.6  # the chance that a run-out is longer than a failure
_MOST_MARKS = 12


def warn_of_reversed_flag(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    runout = outcomes.runout
    if runout.all():
        table.log.warn(
            f"Every test is read as a run-out. If they failed, give runout_column={ABSENT!r}."
        )
    elif runout.any() and tests.outlasting(runout) < _USUALLY_OUTLAST:
        text = "Many run-outs are shorter than the failures, as only interrupted tests are."
        if outcomes.flag is not None:
            keys = np.array([normal_form(cell) for cell in table.cells(outcomes.flag)])
            text += (
                f" If the flag means the opposite, give runout_column={outcomes.flag.position} "
                f"and runout_value={as_argument(keys[~runout].tolist())}."
            )
        table.log.warn(text)


def warn_of_stop_count(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    if outcomes.is_complete and outcomes.runout.any():
        stop = tests.stop_beside(outcomes.runout)
    else:
        stop = tests.stop(outcomes.runout)
    if stop is None:
        _warn_of_text(table, tests, outcomes)
        return
    lives = tests.cycles[stop.tests]
    where = f"exactly {lives[0]:,.0f}"
    if np.ptp(lives) > 0:
        where = f"{lives.min():,.0f} to {lives.max():,.0f}"
    verdict = "look like run-outs, but are" if len(lives) > 1 else "may be a run-out, but is"
    text = f"{counted(len(lives), 'test')} at {where} cycles, with no marker, {verdict} read as "
    text += f"failed. Declare run-outs with runout_at={stop.count:.0f}"
    longer = (tests.cycles >= stop.count) & ~stop.tests & ~outcomes.runout
    if longer.any():
        text += f", which also takes in {table.places(np.flatnonzero(longer))}"
    is_open = stop.is_likely and not outcomes.is_complete and not outcomes.runout.any()
    report = table.log.ask if is_open else table.log.warn
    report(f"{text}, or give runout_at=inf if there are none.")


def _warn_of_text(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    """A title, a line between the tests or a footnote may be all that tells of run-outs."""
    if outcomes.is_complete or outcomes.runout.any():
        return
    rows = table.rows_in_file(len(tests.cycles))
    for start, text in [*table.titles, *table.footnotes]:
        if not says_runout(text):
            continue
        below = tests.cycles[rows >= start]
        is_a_section = 0 < len(below) < len(rows)
        count = below.min() if is_a_section else tests.cycles.max()
        table.log.warn(
            f"The text {text[:60]!r} speaks of run-outs, but no test is marked, so all are read as "
            f"failed. Give the cycles at which tests were stopped, as in runout_at={int(count)}, "
            "or runout_at=inf if none was."
        )
        return


def warn_of_near_misses(table: Table, tests: Tests, runout: Flags, runout_at: float) -> None:
    """A machine may stop a few cycles early."""
    missed = np.flatnonzero(tests.just_short_of(runout_at) & ~runout)
    if len(missed):
        table.log.warn(
            f"Lives just short of {runout_at:,.0f} cycles are read as failed "
            f"({table.places(missed)}). If they are run-outs too, give "
            f"runout_at={int(tests.cycles[missed].min())}."
        )


def warn_of_unread_marks(table: Table, tests: Tests, outcomes: Outcomes) -> list[Column]:
    """Warn of unused columns that single out the longest lives, and return them."""
    if outcomes.is_complete:
        return []
    found = []
    for column in table.columns:
        keys = np.array([normal_form(cell) for cell in table.cells(column)])
        values = set(keys.tolist())
        if _may_hold_marks(table, column, values):
            group = _singled_out(tests, keys, outcomes.runout)
        elif _is_a_measurement(table, column):
            group = _measured_or_not(tests, keys, outcomes.runout)
            if group is None:
                continue
        else:
            continue
        if group is not None:
            marks = list(dict.fromkeys(keys[group].tolist()))
            table.log.warn(
                f"Only the longest lives have {as_argument(marks[:_FEW_VALUES])} in {column} "
                f"({table.places(np.flatnonzero(group & ~outcomes.runout))}), which is not "
                "understood, so they are read as failed. If they are run-outs, give "
                f"runout_column={column.position} and runout_value={as_argument(marks)}. If not, "
                "give runout_at=inf."
            )
        elif _is_yes_or_no(values) and not column.holds("index"):
            table.log.warn(
                f"{column} is not read. If it marks run-outs, give runout_column= and "
                "runout_value=. If not, give runout_at=inf."
            )
        else:
            continue
        found.append(column)
    return found


def _is_yes_or_no(values: set[str]) -> bool:
    return (
        len(values) == 2
        and len(values & vocab.YES) == 1
        and values <= vocab.YES | vocab.NO | vocab.BLANK
    )


def _may_hold_marks(table: Table, column: Column, values: set[str]) -> bool:
    if column.holds("ratio", "stress", "time", "ambient") or column.position == IN_HEADINGS:
        return False
    is_a_condition = (
        column.says(vocab.CONDITIONS) and "" not in values and not names_the_outcome(column)
    )
    if is_a_condition or column.says(vocab.STRESS_LEVEL):
        return False
    if column not in table.numeric:
        return True
    is_code = len(values) <= _FEW_VALUES and all(len(value) <= 2 for value in values)
    return column in table.unused() and not column.unit and (is_code or "" in values)


def _is_a_measurement(table: Table, column: Column) -> bool:
    is_setting = column.holds("ratio", "ambient", "index") or column.measure is not None
    return column in table.numeric and column in table.unused() and not is_setting


def _measured_or_not(tests: Tests, keys: np.ndarray, runout: Flags) -> Flags | None:
    """Only a failure has a crack's length, and only a run-out has a residual strength."""
    is_nothing = np.isin(keys, [*vocab.BLANK, "0"])
    for group in (is_nothing, ~is_nothing):
        if _may_be_runouts(tests, keys, group, runout):
            return group | (runout & ~is_nothing)
    return None


def _may_be_runouts(tests: Tests, keys: np.ndarray, group: Flags, runout: Flags) -> bool:
    is_news = (group & ~runout).any() and group.mean() <= _MOST_RUNOUTS
    return bool(is_news and len(set(keys[group])) <= _MOST_MARKS and tests.are_the_longest(group))


def _singled_out(tests: Tests, keys: np.ndarray, runout: Flags) -> Flags | None:
    """The longest lives, if they alone have some value, any value, or none."""
    counts = Counter(keys.tolist())
    is_blank = np.isin(keys, list(vocab.BLANK))
    usual, times = counts.most_common(1)[0]
    has_sign = np.array([key.endswith(("*", "†", *vocab.RUNOUT_SIGNS)) for key in keys])  # as "A7*"
    groups = [~is_blank, is_blank, has_sign]
    if times > 1:
        groups.append(keys != usual)
    for value, times in counts.most_common(_MOST_MARKS):
        if times > 1 or len(counts) <= _FEW_VALUES:
            groups.append(keys == value)
    is_repeated = np.array([counts[key] > 1 for key in keys])
    if is_repeated.mean() > 0.5:  # each stopped test may have a remark of its own
        beyond = tests.cycles > tests.cycles[is_repeated].max()
        if beyond.sum() > 1:
            groups.append(beyond)
    says_failed = np.isin(keys, [value for value in counts if says_failure(value)])
    for group in groups:
        group = group & ~says_failed
        if _may_be_runouts(tests, keys, group, runout):
            return group | (runout & ~is_blank)
    return None


def warn_of_invalid_tests(table: Table, runout: Flags, explained: list[Column]) -> None:
    for column in table.columns:
        if column in table.numeric or column in explained:
            continue
        cells = table.cells(column)
        doubtful = [at for at, cell in enumerate(cells) if says_invalid(str(cell))]
        doubtful = [index for index in doubtful if not runout[index]]
        if doubtful:
            table.log.warn(
                f"{counted(len(doubtful), 'remark')} may mean an invalid test, such as "
                f"{cells[doubtful[0]]!r} in {table.place(doubtful[0])}. They are read like the "
                f"rest. To do without them, {table.way_past(doubtful)}."
            )
