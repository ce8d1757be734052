"""What the manual or a notebook calls explains its parameters, and `help()` can be read."""

import inspect
import json
import pydoc
import re
import textwrap

import nbformat
import pytest

from fatiguelib.cli import main
from fatiguelib.course import Lesson
from fatiguelib.workbook import Workbook
from manual.pages import ROOT, markdown_pages
from manual.public import every_name, home_of, members_of, public_modules

_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_EXAMPLE = re.compile(r">>> |code-block:: python")


def code_shown():
    """The code of every notebook, and whatever the pages set as code."""
    pieces = []
    for path in ROOT.glob("notebooks/**/*.ipynb"):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        pieces += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    for page in markdown_pages():
        pieces += re.findall(r"```.*?```|`[^`]+`", page.read_text(encoding="utf-8"), re.DOTALL)
    return "\n".join(pieces)


def callables_in_use():
    """By path. A method counts as called if any of its name is."""
    code = code_shown()
    called = set(re.findall(r"(\w+)\(", code)) | set(re.findall(r"`[\w.]*?(\w+)`", code))
    found = {}
    for public in every_name():
        if not callable(public.value):
            continue
        path = home_of(public).path
        if public.name in called:
            found[path] = public.value
        if inspect.isclass(public.value):
            for name, member in members_of(public.value).items():
                if name in called and callable(member):
                    found[f"{path}.{name}"] = member
    return found


IN_USE = callables_in_use()


def sections(docstring):
    _, *parts = _SECTION.split(docstring)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def parameters_of(value):
    if inspect.isclass(value) and issubclass(value, Exception):
        return []
    names = inspect.signature(value).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


def unexplained(value):
    found = sections(inspect.getdoc(value) or "")
    explained = set()
    for title in ("Parameters", "Other Parameters", "Attributes"):
        for names in re.findall(r"^(\S[^:\n]*).*\n +\S", found.get(title, ""), re.MULTILINE):
            explained.update(re.findall(r"\w+", names))
    return [name for name in parameters_of(value) if name not in explained]


def test_an_unexplained_parameter_is_noticed():
    def function(stress, cycles, ratio):
        """Do something with the cycles.

        Parameters
        ----------
        stress : float
            In MPa, at the ratio.
        ratio : float
        """

    assert unexplained(function) == ["cycles", "ratio"]
    assert {"fatiguelib.loading.rainflow", "fatiguelib.damage.Rule.life"} <= set(IN_USE)


def test_every_parameter_is_explained():
    lacking = [
        f"{path}: {unexplained(value)}" for path, value in IN_USE.items() if unexplained(value)
    ]
    assert not lacking, "\n".join(lacking)


def test_every_function_and_class_has_an_example():
    homes = {public.path for public in every_name()}
    lacking = []
    for path, value in IN_USE.items():
        if path in homes and parameters_of(value) and not _EXAMPLE.search(inspect.getdoc(value)):
            lacking.append(path)
    assert not lacking, "\n".join(lacking)


def test_help_shows_no_expanded_alias_of_a_type():
    """Without `from __future__ import annotations`, ArrayLike alone fills five lines of it."""
    noise = re.compile(r"_SupportsArray|_NestedSequence|numpy\.dtype\[|object at 0x")
    unreadable = []
    for path, value in IN_USE.items():
        if noise.search(pydoc.render_doc(value, renderer=pydoc.plaintext)):
            unreadable.append(f"{path}, in {value.__module__}")
    assert not unreadable, "\n".join(unreadable)


@pytest.mark.parametrize("module", public_modules(), ids=lambda module: module.__name__)
def test_a_public_module_says_what_it_is_and_what_it_offers(module):
    assert inspect.getdoc(module)
    assert hasattr(module, "__all__") or hasattr(module, "__path__")


@pytest.mark.parametrize("kind", [Workbook, Lesson])
def test_an_example_for_a_notebook_runs_in_one(kind, tmp_path):
    blocks = re.findall(r"code-block:: python\n\n((?: {4}.*\n?|\n)+)", inspect.getdoc(kind))
    assert len(blocks) == 3
    cells = [nbformat.v4.new_code_cell(textwrap.dedent(block)) for block in blocks]
    cells[1].metadata.tags = ["parameters"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "copied.ipynb")
    assert main(["run", str(tmp_path / "copied.ipynb"), "--out", str(tmp_path / "out")]) == 0
