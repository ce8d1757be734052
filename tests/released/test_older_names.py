"""The page of older names is true, and leaves out no second import path."""

import dataclasses
import importlib
import inspect
import pkgutil
import re

import pytest

from manual.pages import ROOT

PAGE = (ROOT / "docs/older-names.md").read_text(encoding="utf-8")
SECTIONS = dict(part.split("\n", 1) for part in PAGE.split("\n## ")[1:])


def rows_of(section):
    """The names in the first two columns of each row."""
    rows = [line.split("|")[1:3] for line in section.splitlines() if line.startswith("| `")]
    return [re.findall(r"`(.+?)`", "".join(row)) for row in rows]


def resolve(path):
    return pkgutil.resolve_name(f"fatiguelib.{path}")


@pytest.mark.parametrize("name", sorted({name for row in rows_of(PAGE) for name in row}))
def test_each_name_exists(name):
    path, _, argument = name.removesuffix("=)").partition("(")
    owner, _, last = path.rpartition(".")
    if argument:
        assert argument in inspect.signature(resolve(path)).parameters
    elif owner and dataclasses.is_dataclass(resolve(owner)):
        assert last in {*dir(resolve(owner)), *resolve(owner).__dataclass_fields__}
    else:
        assert resolve(path)


def test_two_import_paths_lead_to_one_object():
    rows = rows_of(SECTIONS["Import paths"])
    assert len(rows) > 15
    assert [older for older, shown in rows if resolve(older) is not resolve(shown)] == []


@pytest.mark.parametrize("package", ["own_data", "laminae"])
def test_every_name_of_an_older_package_is_listed(package):
    listed = {older for older, _ in rows_of(SECTIONS["Import paths"])}
    names = importlib.import_module(f"fatiguelib.{package}").__all__
    assert {f"{package}.{name}" for name in names} <= listed
