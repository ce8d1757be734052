"""Settings and fixtures for every test."""

from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    """A docstring's example sees none of its module's names, like one that a reader has copied."""
    if isinstance(item, pytest.DoctestItem):
        item.dtest.globs.clear()
        item.dtest.globs["__name__"] = "__main__"


@pytest.fixture(scope="session")
def outside():
    """Other people's data files, which the project may read but not ship."""
    folder = Path(__file__).resolve().parent.parent / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("the third-party data files are not beside this checkout: see CONTRIBUTING.md")
    return folder
