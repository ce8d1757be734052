"""The object through which a lesson gives a student their numbers and checks their answers."""

from __future__ import annotations

import copy
import dataclasses
import numbers
import os
import sys
import textwrap
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from fatiguelib.course._exercise import Answer, Draw, Exercise
from fatiguelib.course._register import seed_being_marked
from fatiguelib.course._result_labels import label_of, result_name
from fatiguelib.course._syllabus import LESSONS, exercise_for
from fatiguelib.course._verdict import NOT_TRIED, verdict_on
from fatiguelib.workbook import Workbook, WorkbookError

_EMPTY = Exercise({}, {}, "")
_LONGEST_LIST, _SHOWN_OF_LONGER = 40, 8


class WrongAnswer(WorkbookError):
    """An answer failed its check. The message is a hint, and never holds the right value."""


class Lesson(Workbook):
    """The `Workbook` of a lesson or an exam. Its parameters cell declares `seed`.

    It works only in a notebook, where `begin` comes before `numbers` and `check`. An exercise of
    your own is set with `draw`, `numbers` and `expect`.

    Parameters
    ----------
    number : int or str
        The number of one of the course's lessons, or a name for one of your own.

    Examples
    --------
    Put each block in a notebook cell of its own.

    .. code-block:: python

        from fatiguelib.course import Lesson

        quiz = Lesson("quiz")

    .. code-block:: python

        seed: int = 0  # Picks the student's numbers
        output_dir: str = ""  # Folder for the results

    .. code-block:: python

        quiz.begin()
        ex1 = quiz.numbers(1, force=(quiz.draw(1).number(2, 9), "kN"))
        quiz.expect(1, newtons=1000 * quiz.given(1).force)
        quiz.check(1, newtons=1e3 * ex1.force)
    """

    _follows_steps = False  # a wrong answer must not stop the later exercises

    def __init__(self, number: int | str) -> None:
        if not isinstance(number, str) and number not in LESSONS:
            raise WorkbookError(
                f"This fatiguelib has lessons {min(LESSONS)} to {max(LESSONS)}, not {number!r}. "
                'A lesson of your own takes a name, as in Lesson("welds").'
            )
        super().__init__()
        self._number = number
        self._seed: int | None = None
        self._is_marked = False
        self._own: dict[int, Exercise] = {}

    def begin(self) -> None:
        """Take the seed from the parameters cell, or from the lecturer's register in marking."""
        self._seed = seed_being_marked()
        self._is_marked = self._seed is not None
        if self._is_marked:
            print(f"Marked with this student's seed in the register: {self._seed}.")
        else:
            super().begin()
            self._seed = self._cells.shell.user_ns["seed"]

    @property
    def output_dir(self) -> Path | None:
        """The folder for results, if there is one. There is none while a copy is being marked."""
        if self._is_marked:
            return None
        return super().output_dir

    def draw(self, exercise: int) -> Draw:
        """Return this student's random number generator for an exercise of your own.

        Parameters
        ----------
        exercise : int
            Its number in the lesson. Each call starts the same numbers again.

        Returns
        -------
        Draw
            Whose numbers depend on the seed, the lesson's name and `exercise`.
        """
        return Draw(f"{self._begun()}/{self._number}/{exercise}/own")

    def numbers(self, exercise: int, **given: tuple[Any, str]) -> SimpleNamespace:
        """Show the student's own numbers for an exercise, and return them.

        Parameters
        ----------
        exercise : int
            Its number in the lesson, from 1.
        **given : (value, str)
            Only for an exercise of your own: each number or list, and its meaning with its unit.

        Returns
        -------
        types.SimpleNamespace
            An attribute for each number, in the unit that is shown. Lists become arrays.
        """
        for name, pair in given.items():
            if not (isinstance(pair, tuple) and len(pair) == 2 and isinstance(pair[1], str)):
                raise WorkbookError(f'Give {name} with its meaning, as in {name}=(200, "MPa").')
        if given:
            self._set_own(exercise, given=copy.deepcopy(given))
        for name, (value, meaning) in self._exercise(exercise).given.items():
            line = f"ex{exercise}.{name} = {_shortened(value)}  # {meaning}"
            print(textwrap.fill(line, 100, subsequent_indent="    "))
        return self.given(exercise)

    def given(self, exercise: int) -> SimpleNamespace:
        """Return the original numbers of an exercise, even if the student changed them.

        Parameters
        ----------
        exercise : int
            Its number in the lesson, from 1.

        Returns
        -------
        types.SimpleNamespace
            As from `numbers`.
        """
        usable = SimpleNamespace()
        for name, (value, _) in copy.deepcopy(self._exercise(exercise).given).items():
            if isinstance(value, list):
                value = np.array(value)
            setattr(usable, name, value)
        return usable

    def expect(self, exercise: int, /, **answers: Any) -> None:
        """Set the right answers to an exercise of your own. This belongs in its hidden tests.

        Parameters
        ----------
        exercise : int
            Its number in the lesson.
        **answers : Answer, float, list or str
            Each under the name that `check` gets. An `Answer` adds hints, or another tolerance
            than half a per cent.
        """
        expected = {}
        for name, answer in answers.items():
            expected[name] = answer if isinstance(answer, Answer) else Answer(answer)
        self._set_own(exercise, answers=expected)

    def compare(self, **results: Any) -> None:
        """Print results one under another, to five digits.

        Parameters
        ----------
        **results
            Numbers, lists or words, each printed after its name. None is "not answered yet."
        """
        width = max(map(len, results), default=0) + 1
        for name, result in results.items():
            print(f"{name + ':':<{width}} {_text(result)}")

    def check(self, exercise: int, /, **answers: Any) -> None:
        """Say that the answers are right, or raise `WrongAnswer` with a hint.

        An exercise that has not been tried only gets a reminder, so that a fresh copy runs to its
        end. Under nbgrader it raises too. While an exercise's tests are hidden, this only says
        whether each answer has a value.

        Parameters
        ----------
        exercise : int
            Its number in the lesson, from 1.
        **answers
            Each answer under the name that the exercise gives it: a number, a list, a word or a
            function. None means not tried.

        Raises
        ------
        WrongAnswer
            With a hint for the first wrong answer.
        """
        if self._is_hidden(exercise):
            _acknowledge(exercise, answers)
            return
        verdict = verdict_on(self._exercise(exercise), exercise, answers)
        if verdict is None:
            print(f"Exercise {exercise} is right.")
            self._record_numbers(exercise, answers)
        elif verdict == NOT_TRIED and "NBGRADER_EXECUTION" not in os.environ:
            print(f"Exercise {exercise}: {verdict}", file=sys.stderr)
        else:
            raise WrongAnswer(f"Exercise {exercise}: {verdict}")

    def _record_numbers(self, exercise: int, answers: dict[str, Any]) -> None:
        results = {}
        for name, answer in answers.items():
            if isinstance(answer, float):
                result = result_name(exercise, name)
                results[result] = answer
                if result not in self._labels:  # the lecturer's own label stands
                    self.label(result, *label_of(self._number, exercise, name))
        self.record(**results)

    def _is_packaged(self, exercise: int) -> bool:
        if isinstance(self._number, str):
            return False
        return exercise in range(1, len(LESSONS[self._number]) + 1)

    def _is_hidden(self, exercise: int) -> bool:
        self._begun()
        if self._is_packaged(exercise):
            return False
        return not self._own.get(exercise, _EMPTY).answers

    def _exercise(self, exercise: int) -> Exercise:
        seed = self._begun()
        if exercise in self._own:
            return self._own[exercise]
        if isinstance(self._number, str):
            raise WorkbookError(f"Exercise {exercise} has no numbers yet: run their cell first.")
        return exercise_for(self._number, exercise, seed)

    def _set_own(self, exercise: int, **parts: Any) -> None:
        if self._is_packaged(exercise):
            raise WorkbookError(
                f"Lesson {self._number} has an exercise {exercise}. Give yours a higher number."
            )
        self._own[exercise] = dataclasses.replace(self._own.get(exercise, _EMPTY), **parts)

    def _begun(self) -> int:
        if self._seed is None:
            raise WorkbookError("Run the notebook from the top: lesson.begin() has not run yet.")
        return self._seed


def judge(lesson: int, number: int, seed: int, answers: dict[str, Any]) -> str | None:
    """What is wrong with the first wrong answer, or None if all are right."""
    return verdict_on(exercise_for(lesson, number, seed), number, answers)


def _acknowledge(exercise: int, answers: dict[str, Any]) -> None:
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":  # or any answer would score
        raise WorkbookError(
            f"Exercise {exercise} has no right answer: call expect() before check()."
        )
    missing = [name for name, answer in answers.items() if answer is None]
    if not missing:
        print(f"Exercise {exercise} is checked after you hand it in.")
    elif len(missing) == len(answers):
        print(f"Exercise {exercise}: {NOT_TRIED}", file=sys.stderr)
    else:
        print(f"Exercise {exercise}: {missing[0]} has no value yet.", file=sys.stderr)


def _shortened(value: Any) -> str:
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return str(value[:_SHOWN_OF_LONGER]).removesuffix("]") + ", ...]"
    return str(value)


def _text(result: Any) -> str:
    if isinstance(result, numbers.Real):
        return f"{float(result):.5g}"
    if isinstance(result, list | tuple) or np.ndim(result):
        return f"[{', '.join(map(_text, result))}]"
    if result is None:
        return NOT_TRIED
    return str(result)
