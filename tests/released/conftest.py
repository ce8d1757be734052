"""The releases, taken from git's history, to be run on today's library."""

import functools
import io
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest

COMMITS = {"0.1": "c8b4396", "0.2": "3f30a6b"}


@dataclass(frozen=True)
class Release:
    version: str
    folder: Path

    def python(self, *words):
        """Runs Python with the release's own library, and gives what it prints."""
        environment = os.environ | {"PYTHONPATH": str(self.folder), "PYTHONUTF8": "1"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        done = subprocess.run(
            [sys.executable, *words],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def command(self, *words):
        return self.python("-m", "fatiguelib", *words)


def archive(version, clone):
    command = ["git", "archive", "--format=zip", "-0", COMMITS[version]]
    if shutil.which("git"):
        done = subprocess.run(command, cwd=clone, capture_output=True)
        if done.returncode == 0:
            return zipfile.ZipFile(io.BytesIO(done.stdout))
    reason = (
        f"nothing was checked against release {version}, because git cannot find commit "
        f"{COMMITS[version]} here. In a shallow clone, run `git fetch --unshallow`"
    )
    if os.environ.get("FATIGUELIB_REQUIRE_RELEASE") == "1":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def release_of(pytestconfig, tmp_path_factory):
    """Unpacks the release of a version, once."""

    @functools.cache
    def unpacked(version):
        release = Release(version, tmp_path_factory.mktemp("release"))
        archive(version, pytestconfig.rootpath).extractall(release.folder)
        printed = release.python("-c", "import fatiguelib; print(fatiguelib.__version__)")
        assert printed.strip() == f"{version}.0"
        return release

    return unpacked


@pytest.fixture(scope="module", params=COMMITS)
def release(request, release_of):
    """Each release in turn."""
    return release_of(request.param)
