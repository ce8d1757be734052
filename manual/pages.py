"""The Markdown pages, laid out as in the repository so that their links hold in both places."""

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_OUTSIDE_DOCS = ("CONTRIBUTING.md", "README.md", "data/README.md", "data/ccfatigue/README.md")
_LOCAL_LINK = re.compile(r'(?:\]\(|<img src=")(?!\w+:|#)([^)#"\s]+)')
_LINK_TO_SOLVED = re.compile(r"\[[^\[\]]+\]\((?:\.\./)*notebooks/course[^)]*\)")


def markdown_pages(root: Path = ROOT) -> list[Path]:
    """Every page of the manual in the checkout `root`."""
    return [*(root / name for name in _OUTSIDE_DOCS), *sorted(root.glob("docs/**/*.md"))]


def write_pages(source: Path) -> None:
    for page in markdown_pages():
        # The site may be put where students read it, so it links no solved lesson.
        text = _LINK_TO_SOLVED.sub("in the workbook", page.read_text(encoding="utf-8"))
        copy = source / page.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, encoding="utf-8")
        copy_linked_files(page, text, source)
    readme = source / "README.md"
    front_page = readme.read_text(encoding="utf-8") + "\n" + _contents()
    (source / "index.md").write_text(front_page, encoding="utf-8")
    readme.unlink()


def _contents() -> str:
    """contents.md, with the pages that it does not name at the place that it keeps for them."""
    contents = (ROOT / "manual/contents.md").read_text(encoding="utf-8")
    names = [f"docs/{page.stem}" for page in sorted(ROOT.glob("docs/*.md"))]
    others = [name for name in names if name not in contents.splitlines()]
    return contents.replace("OTHER PAGES", "\n".join(others))


def copy_linked_files(page: Path, text: str, source: Path) -> None:
    """Copy the pictures that `text` shows, and the files that it offers for download."""
    for link in _LOCAL_LINK.findall(text):
        target = (page.parent / link).resolve()
        if target.is_file() and target.suffix not in (".md", ".ipynb"):
            _copy(target, source)


def _copy(path: Path, source: Path) -> None:
    copy = source / path.relative_to(ROOT)
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(path, copy)
