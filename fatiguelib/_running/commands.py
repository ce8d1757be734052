"""The commands run, list, lab and init."""

import argparse
import filecmp
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from fatiguelib._base import bundled
from fatiguelib._base.atomic import write_bytes
from fatiguelib._base.errors import ParameterError, WorkbookError
from fatiguelib._base.parameters import OUTPUT_DIR
from fatiguelib._presentation.display import VECTOR_FORMATS
from fatiguelib._running.catalogue import Notebook, every_notebook, find, practice_copies
from fatiguelib._running.hashes import files_under

_NAME_HELP = "a notebook's path, or a unique prefix of its name"
# The copy inside an installed package is replaced by the next upgrade, so nobody should edit it.
_IS_READ_ONLY = bundled.ROOT.name == "_bundle"
# The notebooks link to the docs, and the docs to the rest. pyproject.toml ships the same folders.
_PARTS = (
    *("notebooks", bundled.PRACTICE, "data", "docs", "examples"),
    *("figures/sweeps", "figures/validation"),
)
_FILE_BROWSER = "--ServerApp.contents_manager_class"
_PARAMETER_FLAGS = ("-p", "--parameter")
_NEGATIVE = re.compile(r"-(\.?\d|inf)")
_SHIELD = "\0"  # no command line can hold it


def shield_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take the -1e3, -inf or -45,45 of `-p KEY VALUE` for an option."""
    shielded = list(words)
    for place in range(2, len(words)):
        if words[place - 2] in _PARAMETER_FLAGS and _NEGATIVE.match(words[place]):
            shielded[place] = _SHIELD + words[place]
    return shielded


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not {text!r}")
    return int(text)


def add_notebook_options(parser: argparse.ArgumentParser) -> None:
    """Those that `run` and `sweep` share."""
    parser.add_argument(
        *_PARAMETER_FLAGS,
        type=lambda word: word.removeprefix(_SHIELD),
        nargs=2,
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help="set a parameter; `fatiguelib list` shows them",
    )
    parser.add_argument(
        "--result",
        action="append",
        default=[],
        metavar="NAME",
        help="take this variable of the notebook as a result; may be repeated",
    )
    parser.add_argument(
        "--cold",
        action="store_true",
        help="start each kernel as a new Python, not as a fork (always so on macOS and Windows)",
    )


def given_parameters(arguments: argparse.Namespace) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in arguments.parameter:
        if given.setdefault(name, value) != value:
            raise ParameterError(f"{name} is given twice: {given[name]!r} and {value!r}.")
    return given


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"{_NAME_HELP} (default: every paper)")
    add_notebook_options(parser)
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--figures", action="append", default=[], choices=VECTOR_FORMATS, help="besides PNG")
    add("--jobs", type=positive_integer, metavar="N", help="notebooks at once (default: cores)")
    add("--timeout", type=positive_integer, default=300, metavar="S", help="per cell (300 s)")
    add("--overwrite", action="store_true", help="replace files in DIR that no run wrote")
    add("--update", action="store_true", help="refresh the committed outputs, figures and verdicts")


def run(arguments: argparse.Namespace) -> int:
    from fatiguelib._running import run as running

    notebooks = list(dict.fromkeys(map(find, arguments.names))) or [
        notebook for notebook in every_notebook() if notebook.paper or arguments.update
    ]
    if not notebooks:
        raise WorkbookError(f"There is no paper's notebook in {bundled.NOTEBOOKS}.")
    if arguments.update and arguments.parameter:
        raise WorkbookError("--update keeps the outputs at the default parameters: leave out -p.")
    if arguments.update and any("_bundle" in notebook.path.parts for notebook in notebooks):
        raise WorkbookError("--update needs your own copy: make one with `fatiguelib init DIR`.")
    options = running.Options(
        out=arguments.out,
        jobs=arguments.jobs,
        timeout=arguments.timeout,
        formats=arguments.figures,
        update=arguments.update,
        overwrite=arguments.overwrite,
        variables=arguments.result,
        cold=arguments.cold,
    )
    sections = running.run(notebooks, given_parameters(arguments), options)
    for section in sections:
        for problem in section.problems:
            print(f"{section.name}: {problem}", file=sys.stderr)
    for section in sections:
        print(section.summary())
    print(f"Report: {options.out.resolve() / 'index.html'}")
    return int(any(section.problems for section in sections))


def add_list_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{_NAME_HELP} (default: all)")


def show_list(arguments: argparse.Namespace) -> int:
    for notebook in [find(name) for name in arguments.names] or _without_solved_lessons():
        is_practice = notebook.path.parent.name == bundled.PRACTICE
        folder = f"{bundled.PRACTICE}/" if is_practice else ""
        print(f"{folder}{notebook.name}: {notebook.title()}")
        for name, each in notebook.parameters().items():
            if name != OUTPUT_DIR:
                kind = f": {each.kind}" if each.kind else ""
                meaning = "; ".join(filter(None, (each.description, each.rule)))
                print(f"    {f'{name}{kind} = {each.default!r}':<40}  {meaning}".rstrip())
        print()
    return 0


def _without_solved_lessons() -> list[Notebook]:
    solved = (bundled.ROOT / bundled.SOLVED_LESSONS).resolve()
    others = [notebook for notebook in every_notebook() if notebook.path.parent != solved]
    return [*others, *practice_copies()]


def add_init_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="files already there are kept")


def init(arguments: argparse.Namespace) -> int:
    _copy_workbook(arguments.folder)
    print(f"Next: cd {arguments.folder}, then `fatiguelib lab` or `fatiguelib run`.")
    return 0


def _copy_workbook(folder: Path, *, with_solutions: bool = True) -> None:
    sources = {bundled.MARKER: bundled.SHIPPED / bundled.MARKER} | {
        f"{part}/{name}": path
        for part in _PARTS
        for name, path in files_under(bundled.SHIPPED / part).items()
    }
    if not with_solutions:
        for name in files_under(bundled.SHIPPED / bundled.SOLVED_LESSONS):
            del sources[f"{bundled.SOLVED_LESSONS}/{name}"]
    copied = 0
    for name, source in sources.items():
        target = folder / name
        if not os.path.lexists(target):
            write_bytes(target, source.read_bytes())
            copied += 1
        elif not (target.is_file() and filecmp.cmp(source, target, shallow=False)):
            print(f"Kept your {target}")
    print(f"Copied {copied} of {len(sources)} files to {folder}.")


def add_lab_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Other options, such as --no-browser or --port, go to JupyterLab."
    parser.add_argument("--solutions", action="store_true", help="show the solved lessons too")


def lab(arguments: argparse.Namespace) -> int:
    os.environ[bundled.STARTED_IN_VARIABLE] = str(Path.cwd())
    root = bundled.ROOT
    if _IS_READ_ONLY:
        root = Path("fatiguelib-workbook").resolve()
    if _IS_READ_ONLY or (arguments.solutions and not (root / bundled.SOLVED_LESSONS).exists()):
        _copy_workbook(root, with_solutions=arguments.solutions)
    options = ["--LabApp.default_url=/lab/tree/notebooks/start_here.ipynb"]
    has_own_browser = any(_FILE_BROWSER in word for word in arguments.passed_on)
    if not (arguments.solutions or has_own_browser):
        options.append(f"{_FILE_BROWSER}=fatiguelib._running.lab_files.WithoutSolvedLessons")
    command = [sys.executable, "-m", "jupyterlab", *options, *arguments.passed_on]
    if os.name != "posix":
        return subprocess.call(command, cwd=root)
    # JupyterLab takes this process over, so that Ctrl-C and kill reach it directly.
    sys.stdout.flush()
    os.chdir(root)
    os.execv(sys.executable, command)
