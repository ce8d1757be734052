"""Tells when a cell would work with values that a failed step or an earlier run has left behind.

A kernel keeps every variable, so a late cell can run on the values of an earlier file. The kernel
cannot see its notebook. So each cell is noted as it runs, with the names that it reads and sets.
Running all cells from the top is never refused.
"""

from __future__ import annotations

import ast
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from fatiguelib._base.cell_syntax import names_set, parse_leniently
from fatiguelib._base.errors import WorkbookError

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_OWN_SCOPES = (*_DEFINITIONS, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_QUOTED_CHARACTERS = 40
_RUN_AGAIN = "Choose Run > Run All Cells."


class OutOfDateError(WorkbookError):
    """A cell may not save or answer, because a step before it has failed or was not run again."""


@dataclass(eq=False)
class _Step:
    """One run of one cell."""

    cell: Hashable
    first_line: str
    sets: frozenset[str]
    inputs: dict[str, _Step] = field(default_factory=dict)  # the step that set each name it reads
    is_parameters: bool = False
    is_out_of_date: bool = False


class Steps:
    """The cells that a kernel has run, and which of their values still hold."""

    def __init__(self) -> None:
        self._history: list[_Step] = []
        self._setter: dict[str, _Step] = {}
        self._places: dict[Hashable, int] = {}  # in the order in which the cells first ran
        self._failed: dict[Hashable, _Step] = {}
        self._old_name = ""  # one that the running cell reads, and that is out of date
        self.awaits_begin = False

    def start(self, source: str, cell_id: str | None, *, is_parameters: bool) -> None:
        """Note a cell that is about to run. Only a front end such as JupyterLab gives its id."""
        reads, sets, imported = _names_of(source)
        first_line = source.strip().partition("\n")[0][:_QUOTED_CHARACTERS]
        step = _Step(cell_id or sets or source, first_line, sets, is_parameters=is_parameters)
        step.inputs = {name: self._setter[name] for name in sorted(reads & self._setter.keys())}
        old_names = [name for name, setter in step.inputs.items() if setter.is_out_of_date]
        self._old_name = old_names[0] if old_names else ""
        step.is_out_of_date = bool(old_names)

        if is_parameters:
            self._outdate_what_follows(each for each in self._history if each.is_parameters)
            self._failed.clear()
            self.awaits_begin = True
        elif cell_id:
            self._outdate_what_follows(each for each in self._history if each.cell == cell_id)
        self._failed.pop(step.cell, None)
        self._places.setdefault(step.cell, len(self._places))
        self._history.append(step)
        self._setter |= dict.fromkeys(sets, step)
        for name in imported:
            self._setter.pop(name, None)

    def fail(self, error: BaseException, *, stops_later_cells: bool) -> None:
        """Note that the running cell has failed."""
        if not self._history:
            return
        step = self._history[-1]
        step.is_out_of_date = True
        self._outdate_what_follows(each for each in self._history if each.cell == step.cell)
        # A cell that ran too early is not at fault, and a look at a value is not a step.
        ran_too_early = isinstance(error, NameError | OutOfDateError) and not step.is_parameters
        is_step = step.sets or step.is_parameters or isinstance(error, WorkbookError)
        if stops_later_cells and is_step and not ran_too_early:
            self._failed[step.cell] = step

    def forget(self, cell_ids: Iterable[str]) -> None:
        """Let the notebook go on without failed cells that the user has deleted."""
        for cell_id in cell_ids:
            self._failed.pop(cell_id, None)

    def refusal(self) -> str:
        """Say why the running cell may not save or answer. The text is empty if it may."""
        place = self._places[self._history[-1].cell] if self._history else 0
        for cell, step in self._failed.items():
            if self._places[cell] < place:
                named = f"the cell that starts with `{step.first_line}`"
                if step.is_parameters:
                    named = "the parameters cell"
                return (
                    f"An earlier step has failed: {named}. "
                    "Correct what its message names, and run the cells again from there."
                )
        if self.awaits_begin:
            return f"The parameters cell has run, but the cells after it have not. {_RUN_AGAIN}"
        if self._old_name:
            return (
                f"The value of `{self._old_name}` is out of date: the cell that computes it has "
                f"failed, or has not run since its input changed. {_RUN_AGAIN}"
            )
        return ""

    def _outdate_what_follows(self, steps: Iterable[_Step]) -> None:
        changed = set(steps)
        for step in self._history:
            if not step.is_parameters and changed.intersection(step.inputs.values()):
                step.is_out_of_date = True
                changed.add(step)


def _names_of(source: str) -> tuple[set[str], frozenset[str], set[str]]:
    """Find the names that a cell takes from other cells, that it sets, and that it imports."""
    reads: set[str] = set()
    sets: set[str] = set()
    imported: set[str] = set()
    for statement in ast.iter_child_nodes(parse_leniently(source)):
        own = names_set(statement) | sets | imported
        for node in _run_at_once(statement):
            if isinstance(node, ast.alias):
                imported.add((node.asname or node.name).partition(".")[0])
            elif isinstance(node, _DEFINITIONS):
                sets.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                sets.add(node.id)
            elif isinstance(node, ast.Name) and node.id not in own:
                reads.add(node.id)
    return reads, frozenset(sets), imported


def _run_at_once(node: ast.AST) -> Iterator[ast.AST]:
    """Walk the tree, but not the bodies of functions, nor the variables of comprehensions."""
    yield node
    if isinstance(node, _OWN_SCOPES):
        return
    for child in ast.iter_child_nodes(node):
        for part in _run_at_once(child):
            is_stored = isinstance(getattr(part, "ctx", None), ast.Store)
            if not (is_stored and isinstance(node, _COMPREHENSIONS)):
                yield part
