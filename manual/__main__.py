"""Gathers the pages, notebooks and reference in a scratch folder, and runs Sphinx on it."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from manual.notebooks import write_notebooks
from manual.pages import ROOT, write_pages
from manual.reference import write_reference

# Sphinx leaves this file in every site that it builds.
SITE_MARKER = ".buildinfo"
PAGE_MARKER = b"_static/documentation_options.js"  # and this in every page


def remove_stale_pages(out: Path, site: Path) -> None:
    """Remove the pages of an earlier build that `site` no longer has. A user's own files stay."""
    for page in out.glob("**/*.html"):
        if not (site / page.relative_to(out)).exists() and PAGE_MARKER in page.read_bytes():
            page.unlink()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m manual", description="Build the manual.")
    parser.add_argument("--out", type=Path, default=ROOT / "build/manual", metavar="DIR")
    out = parser.parse_args().out
    is_vacant = not out.exists() or (out.is_dir() and not any(out.iterdir()))
    if not is_vacant and not (out / SITE_MARKER).is_file():
        parser.error(f"{out} holds something other than a site. Choose another with --out.")

    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        write_pages(source)
        write_notebooks(source)
        write_reference(source / "reference")
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(ROOT / "manual")]
        options += ["--doctree-dir", str(Path(scratch, "doctrees"))]
        status = build_main([*options, str(source), str(site)])
        if (site / "index.html").is_file():
            remove_stale_pages(out, site)
            shutil.copytree(site, out, dirs_exist_ok=True)
            print(f"Manual: {out.resolve() / 'index.html'}")
    if status != 0:
        print("Mend the above. Below source/, the paths are the repository's.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
