"""Earlier releases, taken from git's history, for benchmarks that compare with them."""

import compileall
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

TODAY = Path(__file__).resolve().parent.parent
RELEASES = {"0.1": "c8b4396", "0.2": "3f30a6b"}
PAPERS = ("alalkawi", "cuntze", "duran", "elhadary", "fragoudakis")


def unpack(commit: str, folder: Path) -> None:
    """Write the commit's files into `folder`, and compile its package and today's."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=TODAY)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    for checkout in (folder, TODAY):
        compileall.compile_dir(checkout / "fatiguelib", quiet=1)


def fatiguelib(checkout: Path, words: list[str]) -> str:
    """Run that checkout's command in an empty folder, and return what it prints."""
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    command = [sys.executable, "-m", "fatiguelib", *words]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"`fatiguelib {' '.join(words)}` failed in {checkout}:\n{done.stderr}")
    return done.stdout
