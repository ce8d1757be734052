"""Warns where the lives, or the remarks beside them, go against the run-outs as they are read."""

from collections import Counter

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column
from fatiguelib.files._layout.table import ABSENT, IN_HEADINGS, Table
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
    says_invalid,
    says_runout,
)

_FEW_VALUES = 3
_MOST_RUNOUTS = 0.7  # of the tests
_MOST_MARKS = 12


def check_runouts(
    table: Table, tests: Tests, outcomes: Outcomes, runout: Flags, runout_at: float | None
) -> list[Column]:
    """Warn of all that goes against `runout`. Return the columns that may hold unread marks."""
    _warn_of_reversed_flag(table, tests, outcomes)
    doubted = []
    if runout_at is None:
        _warn_of_stop_count(table, tests, outcomes)
        doubted = _warn_of_unread_marks(table, tests, outcomes)
    else:
        _warn_of_near_misses(table, tests, runout, runout_at)
    _warn_of_invalid_tests(table, runout, doubted)
    return doubted


def _warn_of_reversed_flag(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    runout, flag = outcomes.runout, outcomes.flag
    may_be_turned = flag is not None and is_used_both_ways(flag) and not outcomes.is_stated
    if runout.all():
        text = f"Every test is read as a run-out. If they failed, give runout_column={ABSENT!r}."
    elif runout.any() and tests.outlasting(runout) < USUALLY:
        text = "Many run-outs are shorter than the failures, as only interrupted tests are."
    elif may_be_turned and runout.mean() > _MOST_RUNOUTS:
        text = "Most tests are read as run-outs."
    else:
        return
    text += " Failures that are read as run-outs make the fitted life too long."
    if flag is None:
        table.log.warn(text)
        return
    keys = np.array([normal_form(cell) for cell in table.cells(flag)])
    marks, others = keys[runout].tolist(), keys[~runout].tolist() or [vocab.EMPTY]
    text += f" If {flag} means the opposite, give {as_arguments(flag, others)}."
    if tests.prove_the_opposite(runout) and not outcomes.is_stated:
        text += f" If it is read rightly, confirm that with {as_arguments(flag, marks)}."
        table.log.ask(text)
    else:
        table.log.warn(text)


def _warn_of_stop_count(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    if outcomes.flag and outcomes.runout.any():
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
    text += ", or give runout_at=inf if there are none."
    if stop.is_likely and not outcomes.flag and not outcomes.runout.any():
        table.log.ask(text, runout_at=round(stop.count))
    else:
        table.log.warn(text)


def _warn_of_text(table: Table, tests: Tests, outcomes: Outcomes) -> None:
    """A title, a line between the tests or a footnote may be all that tells of run-outs."""
    if outcomes.flag or outcomes.runout.any():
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


def _warn_of_near_misses(table: Table, tests: Tests, runout: Flags, runout_at: float) -> None:
    """A machine may stop a few cycles early."""
    missed = np.flatnonzero(tests.just_short_of(runout_at) & ~runout)
    if len(missed):
        table.log.warn(
            f"Lives just short of {runout_at:,.0f} cycles are read as failed "
            f"({table.places(missed)}). If they are run-outs too, give "
            f"runout_at={int(tests.cycles[missed].min())}."
        )


def _warn_of_unread_marks(table: Table, tests: Tests, outcomes: Outcomes) -> list[Column]:
    """Warn of unused columns that single out the longest lives, and return them."""
    if outcomes.flag:
        return []
    found = []
    for column in table.columns:
        keys = np.array([normal_form(cell) for cell in table.cells(column)])
        values = set(keys.tolist())
        is_code = _may_hold_marks(table, column, values)
        if not is_code and not _is_a_measurement(table, column):
            continue
        group = _singled_out(tests, keys, outcomes.runout, is_code)
        is_a_flag = is_code and _is_yes_or_no(values) and not column.holds("index")
        # If a flag singles out most of the tests, its other value may mark interrupted ones.
        if group is not None and not (is_a_flag and group.mean() > 0.5):
            marks = list(dict.fromkeys(keys[group].tolist()))
            text = (
                f"Only the longest lives have {runout_value(marks[:_FEW_VALUES])!r} in {column} "
                f"({table.places(np.flatnonzero(group & ~outcomes.runout))}), which is not "
                "understood, so they are read as failed. If they are run-outs, give "
                f"{as_arguments(column, marks)}. If not, give runout_at=inf."
            )
            table.log.warn_about("The longest lives stand out", column, text)
        elif is_a_flag:
            rarer = min(sorted(values), key=keys.tolist().count)
            text = (
                f"{column} is not read. If it marks run-outs, give their mark, as in "
                f"{as_arguments(column, [rarer])}. If not, give runout_at=inf."
            )
            table.log.warn_about("Unread flags stand", column, text)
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
    is_setting = column.holds("ratio", "stress", "time", "ambient") or column.says(
        vocab.STRESS_LEVEL
    )
    is_a_condition = column.says(vocab.CONDITIONS) and not (
        "" in values or names_the_outcome(column)
    )
    if is_setting or is_a_condition or column.position == IN_HEADINGS:
        return False
    is_code = len(values) <= _FEW_VALUES and all(len(value) <= 2 for value in values)
    is_spare = column in table.unused() and not column.unit
    return column not in table.numeric or (is_spare and (is_code or "" in values))


def _is_a_measurement(table: Table, column: Column) -> bool:
    is_setting = column.holds("ratio", "ambient", "index") or column.measure is not None
    return column in table.numeric and column in table.unused() and not is_setting


def _singled_out(tests: Tests, keys: np.ndarray, runout: Flags, is_code: bool) -> Flags | None:
    """The longest lives, if they alone have some value, any value, or none."""
    # Only a failure has a crack's length, and only a run-out has a residual strength.
    is_blank = np.isin(keys, [*vocab.BLANK] if is_code else [*vocab.BLANK, "0"])
    groups = [~is_blank, is_blank, *(_groups_of_codes(tests, keys) if is_code else [])]
    says_failed = np.isin(keys, [value for value in set(keys.tolist()) if says_failure(value)])
    for group in groups:
        group = group & ~says_failed
        is_news = (group & ~runout).any() and group.mean() <= _MOST_RUNOUTS
        if is_news and len(set(keys[group])) <= _MOST_MARKS and tests.are_the_longest(group):
            return group | (runout & ~is_blank)
    return None


def _groups_of_codes(tests: Tests, keys: np.ndarray) -> list[Flags]:
    counts = Counter(keys.tolist())
    usual, times = counts.most_common(1)[0]
    groups = [np.array([key.endswith(("*", "†", *vocab.RUNOUT_SIGNS)) for key in keys])]  # "A7*"
    if times > 1:
        groups.append(keys != usual)
    for value, times in counts.most_common(_MOST_MARKS):
        if times > 1 or len(counts) <= _FEW_VALUES:
            groups.append(keys == value)
    is_repeated = np.array([counts[key] > 1 for key in keys])
    beyond = tests.cycles > tests.cycles[is_repeated].max(initial=0)
    if is_repeated.mean() > 0.5 and beyond.sum() > 1:  # each stop may have a remark of its own
        groups.append(beyond)
    return groups


def _warn_of_invalid_tests(table: Table, runout: Flags, explained: list[Column]) -> None:
    for column in [c for c in table.columns if c not in table.numeric + explained]:
        cells = table.cells(column)
        doubtful = [
            at for at, cell in enumerate(cells) if says_invalid(str(cell)) and not runout[at]
        ]
        if doubtful:
            table.log.warn_about(
                "Such remarks stand",
                f"{column} ({table.places(np.array(doubtful))})",
                f"{counted(len(doubtful), 'remark')} may mean an invalid test, such as "
                f"{cells[doubtful[0]]!r} in {table.place(doubtful[0])}. They are read like the "
                f"rest. To do without them, {table.way_past(doubtful)[0]}.",
            )
