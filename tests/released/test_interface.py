"""Every import path, argument, flag and notebook parameter of each release is still there."""

import ast
import inspect
import json
import pkgutil
import re
from itertools import chain

import griffe
import pytest

from fatiguelib._base.bundled import SHIPPED
from fatiguelib._running.catalogue import Notebook, find
from fatiguelib.cli import main

COMMANDS = {"0.1": ["run", "sweep", "list", "lab", "init", "course", "validate"]}
COMMANDS["0.2"] = [*COMMANDS["0.1"], "slides"]
NOTEBOOKS = {"0.1": 15, "0.2": 19}
# Splitting the cycles overrated the life under reversed load. The lamina's diagram is now the one
# that the life uses.
CORRECTED_DEFAULTS = {}
CORRECTED_DEFAULTS["0.1"] = [
    "Lamina.diagram(transition): Parameter default was changed: 'interaction' -> 'straight'",
    "laminate_life(split): Parameter default was changed: True -> False",
    "mode_damage(split): Parameter default was changed: True -> None",
]
# Miner's rule alone gave design lives that tests fell short of. The headline is now the shorter of
# two rules' lives, and rule="Miner" gives the released one.
CORRECTED_DEFAULTS["0.2"] = ["assess(rule): Parameter default was changed: 'Miner' -> None"]
PRINT_HELP = """
import contextlib, sys
from fatiguelib.cli import main
for command in sys.argv[1:]:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
"""
PRINT_NAMES = """
import importlib, inspect, json, pkgutil, fatiguelib
paths = []
for found in pkgutil.walk_packages(fatiguelib.__path__, "fatiguelib."):
    if "._" in found.name:
        continue
    module = importlib.import_module(found.name)
    for name in getattr(module, "__all__", ()):
        paths.append(f"{found.name}:{name}")
        value = getattr(module, name)
        if inspect.isclass(value):
            paths += [f"{found.name}:{name}.{each}" for each in dir(value) if each[0] != "_"]
paths += [f"fatiguelib:{name}" for name in fatiguelib.__all__]
print(json.dumps(paths))
"""


def load(root):
    package = griffe.load("fatiguelib", search_paths=[root], try_relative_path=False)
    follow_second_names(package)
    return package


def follow_second_names(module):
    """Make griffe compare what `Old = New` names, which it would take for a constant."""
    for name, member in list(module.members.items()):
        if member.is_alias:
            continue
        if member.is_module:
            follow_second_names(member)
        elif member.is_attribute and isinstance(member.value, griffe.ExprName):
            target = member.value.canonical_path
            if target.startswith("fatiguelib."):
                module.set_member(name, griffe.Alias(name, target))


def is_the_same_default(change):
    """griffe compares the text of defaults, so it objects when a value only gets a name."""
    if change.kind is not griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT:
        return False
    parameters = inspect.signature(pkgutil.resolve_name(change.obj.path)).parameters
    try:
        released = ast.literal_eval(str(change.old_value.default))
    except ValueError:
        return False
    return parameters[change.old_value.name].default == released


def breaking_changes(old, new):
    sentences = []
    for change in griffe.find_breaking_changes(old, new):
        if not is_the_same_default(change):
            markdown = change.explain(griffe.ExplanationStyle.MARKDOWN)
            sentences.append(re.sub(r"^- |[`*]", "", markdown))
    return sorted(sentences)


def test_no_signature_broke_and_a_break_would_be_noticed(release):
    old, new = load(release.folder), load(SHIPPED)
    assert breaking_changes(old, new) == CORRECTED_DEFAULTS[release.version]
    new["loading.rainflow"].parameters["residue"].name = "rest"
    assert any("residue" in change for change in breaking_changes(old, new))


@pytest.mark.parametrize("change", [*chain(*CORRECTED_DEFAULTS.values())])
def test_a_corrected_default_is_on_the_page_on_upgrading(change):
    function = change.partition("(")[0]
    assert f"`{function}`" in (SHIPPED / "docs/upgrading.md").read_text(encoding="utf-8")


def test_every_name_can_be_imported(release):
    """griffe only reads the source, and so cannot vouch for names that load on first use."""
    paths = json.loads(release.python("-c", PRINT_NAMES))
    assert len(paths) > 250
    for path in paths:
        pkgutil.resolve_name(path)


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))


def test_every_flag_is_still_offered(release, capsys):
    commands = COMMANDS[release.version]
    helps = release.python("-c", PRINT_HELP, *commands).split("usage: ")[1:]
    for command, released in zip(commands, helps, strict=True):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        usage = released.partition("\n\n")[0]
        assert flags_in(usage) <= flags_in(capsys.readouterr().out), command


def test_every_notebook_still_takes_its_parameters(release):
    paths = list(release.folder.glob("notebooks/**/*.ipynb"))
    assert len(paths) == NOTEBOOKS[release.version]
    for path in paths:
        today = Notebook(SHIPPED / path.relative_to(release.folder)).parameters()
        for name, released in Notebook(path).parameters().items():
            assert name in today, f"{path.name} has lost {name}"
            assert today[name].convert(released.default) == released.default


def test_a_short_name_still_finds_its_notebook(release):
    """`fatiguelib run alalkawi` takes any prefix that is unique, which a new notebook can spoil."""
    names = [path.stem for path in release.folder.glob("notebooks/**/*.ipynb")]
    for name in names:
        word = re.match(r"[a-z]+\d*_?", name)[0]
        if sum(each.startswith(word) for each in names) == 1:
            assert find(word).name == name
