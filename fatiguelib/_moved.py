"""Where the classes of releases 0.1 and 0.2 now live, so that their pickles load.

A pickle names the module that defined each class. When such a module is removed, or renamed, add
it to `MOVED`. A class that leaves a module which stays must still be imported there.

A pickle also lacks the fields that were added since. A plain default is found on the class. For a
default factory, or a renamed field, the class sets `__setstate__ = state_setter(...)`.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PREFIX = "fatiguelib."

# Each module that is gone, and one that has its classes. That may itself be a module of this table.
MOVED = {
    # Release 0.1
    "composites._cuntze": "composites",
    "composites._haigh": "composites",
    "composites._mapping": "composites",
    "composites._psi": "composites._mode_curves",
    "files._cycles": "files._cycle_tables.reader",
    "files._diagrams": "materials._diagrams",
    "files._material": "materials",
    "laminae._materials": "materials._lamina_from_materials",
    "loading._matrix": "loading",
    "own_data._lives": "assessment",
    "own_data._loading": "assessment",
    "strength._censored": "strength._estimators.censored_regression",
    "strength._fit": "strength",
    "strength._intervals": "strength",
    "strength._knee_fit": "strength._estimators.knee",
    "strength._least_squares": "strength",
    "strength._models": "strength",
    "strength._random_limit_fit": "strength._estimators.random_limit",
    "strength._sampled": "strength._estimators.sampled_bounds",
    "strength._static": "strength",
    "strength._straight_fit": "strength._estimators.straight_line",
    "workbook._errors": "workbook",
    # Release 0.2
    "_base.paper_summary": "_presentation.paper_summary",
    "_base.statement": "_presentation.statement",
    "files._cycle_tables": "files",
    "files._cycle_tables.reader": "files._read.cycles",
}


class _MovedModules:
    """An import finder and loader. It comes last, so it never hides a module that exists."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIX) or name.removeprefix(_PREFIX) not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(_PREFIX + MOVED[module.__name__.removeprefix(_PREFIX)])

        def look_up(name: str) -> Any:
            if name.startswith("__"):
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return getattr(home, name)

        vars(module)["__getattr__"] = look_up


def state_setter(**renamed: str) -> Callable[[Any, dict[str, Any]], None]:
    """A dataclass's `__setstate__`, which fills in new fields. `renamed` gives old=new names."""

    def set_state(instance: Any, state: dict[str, Any]) -> None:
        import dataclasses  # here, since `import fatiguelib` should not wait for it

        values = vars(instance)
        values.update({renamed.get(name, name): value for name, value in state.items()})
        for field in dataclasses.fields(instance):
            if field.name not in values and field.default_factory is not dataclasses.MISSING:
                values[field.name] = field.default_factory()

    return set_state


def install() -> None:
    """Let Python import the modules of `MOVED`."""
    sys.meta_path.append(_MovedModules())
