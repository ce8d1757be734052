"""Earlier releases, taken from git's history, for benchmarks that compare with them."""

import compileall
import io
import subprocess
import zipfile
from pathlib import Path

TODAY = Path(__file__).resolve().parent.parent
RELEASES = {"0.1": "c8b4396", "0.2": "3f30a6b"}


def unpack(commit: str, folder: Path) -> None:
    """Write the commit's files into `folder`, and compile its package and today's."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=TODAY)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    for checkout in (folder, TODAY):
        compileall.compile_dir(checkout / "fatiguelib", quiet=1)
