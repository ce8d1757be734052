"""What a release pickled loads today, shows itself, and gives the release's numbers."""

import dataclasses
import importlib
import io
import json
import pickle
import pkgutil

import numpy as np
import pytest

from fatiguelib._moved import MOVED
from tests.released import objects
from tests.validation.conftest import workbook  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore")

# A workbook and a lesson hold a running kernel, so no release could pickle them.
NEVER_PICKLED = {"Workbook", "Lesson"}
PRINT_TYPES = """
import importlib, inspect, json, pkgutil, fatiguelib
paths = set()
for found in pkgutil.walk_packages(fatiguelib.__path__, "fatiguelib."):
    if "._" not in found.name:
        module = importlib.import_module(found.name)
        for name in getattr(module, "__all__", ()):
            if inspect.isclass(getattr(module, name)):
                paths.add(f"{found.name}:{name}")
print(json.dumps(sorted(paths)))
"""


class Unpickler(pickle.Unpickler):
    """The release ran `objects` as a script. Nothing else is looked up for it."""

    def find_class(self, module, name):
        return super().find_class(objects.__name__ if module == "__main__" else module, name)


def load(data):
    return Unpickler(io.BytesIO(data)).load()


@pytest.fixture(scope="module")
def todays_cases(workbook):  # noqa: F811
    return objects.cases("today", workbook)


@pytest.fixture(scope="module")
def cases(release, todays_cases, workbook, tmp_path_factory):  # noqa: F811
    """What the release pickled, beside the same object made today and its use."""
    path = tmp_path_factory.mktemp("pickles") / "objects.pickle"
    release.python(objects.__file__, workbook, path)
    return list(zip(pickle.loads(path.read_bytes()), todays_cases, strict=False))


def test_every_public_type_is_tried(release, cases):
    tried = {kind for _, (todays, _) in cases for kind in type(todays).__mro__}
    public = json.loads(release.python("-c", PRINT_TYPES))
    assert len(public) > 60
    left_out = {
        path.partition(":")[2] for path in public if pkgutil.resolve_name(path) not in tried
    }
    assert left_out == NEVER_PICKLED


def missing_fields(thing, seen):
    """Fields of `thing`, or of anything in it, that neither the pickle nor the class gives."""
    if id(thing) in seen:
        return
    seen.add(id(thing))
    parts = []
    if isinstance(thing, dict):
        parts = thing.values()
    elif isinstance(thing, list | tuple):
        parts = thing
    elif type(thing).__module__.startswith("fatiguelib."):
        parts = getattr(thing, "__dict__", {}).values()
        if dataclasses.is_dataclass(thing):
            names = [field.name for field in dataclasses.fields(thing)]
            yield from (f"{type(thing).__name__}.{n}" for n in names if not hasattr(thing, n))
    for part in parts:
        yield from missing_fields(part, seen)


def check(data, stored, kind, use):
    loaded = load(data)
    assert type(loaded) is kind
    assert list(missing_fields(loaded, set())) == []
    assert np.ravel(use(loaded)) == pytest.approx(np.ravel(stored.numbers), rel=1e-6)
    # A newer method may refuse, with a ValueError, if it needs what the release did not keep.
    assert set(stored.worked) <= set(objects.working_uses(loaded))
    pickle.dumps(loaded)


def test_a_pickle_gives_the_numbers_of_its_release_and_does_all_that_it_did(cases):
    """Lists every fault, since a move or a new field seldom breaks only one type."""
    faults = []
    for stored, (todays, use) in cases:
        for data in {stored.new, stored.used}:
            try:
                check(data, stored, type(todays), use)
            except Exception as error:
                faults.append(f"{type(todays).__name__}: {error!r}"[:300])
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize("name", MOVED)
def test_a_moved_module_leads_somewhere(name):
    module = importlib.import_module(f"fatiguelib.{name}")
    assert not hasattr(module, "no_such_class")


def test_other_modules_are_still_missing():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("fatiguelib.strength._no_such_module")
