"""A real Chromium, cut off from every network; the examples' runner; one run of the papers."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from filelock import FileLock

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def lacking(reason):
    if os.environ.get("FATIGUELIB_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and FATIGUELIB_REQUIRE_BROWSER=1", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def open_browser():
    """Playwright keeps an event loop running, so a browser is open only while it is used."""
    names = [os.environ["FATIGUELIB_CHROMIUM"]] if "FATIGUELIB_CHROMIUM" in os.environ else BROWSERS
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        lacking("no Chromium was found: install it, or give its path in FATIGUELIB_CHROMIUM")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        lacking("playwright is not installed")

    @contextmanager
    def opened():
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
            yield browser
            browser.close()

    return opened


@pytest.fixture
def run_examples(pytestconfig):
    """Each page has a Python of its own, as a reader has."""

    def run(page, *options):
        command = [sys.executable, "-m", "manual.examples", page, *options]
        environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
        return subprocess.run(
            command,
            cwd=pytestconfig.rootpath,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    return run


@pytest.fixture(scope="session")
def papers_run(tmp_path_factory):
    """The folder of `fatiguelib run`, made once for all of xdist's workers. Do not change it."""
    from fatiguelib.cli import main

    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    folder, done = shared / "papers-run", shared / "papers-run.done"
    with FileLock(shared / "papers-run.lock"):
        if not done.exists():
            assert main(["run", "--out", str(folder)]) == 0
            done.touch()
    return folder
