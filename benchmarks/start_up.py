"""How long a person waits for each command, against release 0.1.

    python benchmarks/start_up.py [--repeats N] [--paper NAME]... [--only list|one|sweep|all]...

The release is taken from git's history, and runs its own notebooks with today's packages. The two
take turns, each run writes a new folder, and the least time of each counts. Each of the five papers
is also run alone, unless --paper names some.
"""

import argparse
import functools
import sys
import tempfile
from pathlib import Path

from _release import PAPERS, RELEASES, TODAY, fatiguelib, unpack
from _timing import best_times, report

TARGETS = {"list": 4, "one": 1.5, "sweep": 1.5, "all": 1.25}


def compare(checkouts: dict[str, Path], words: list[str], repeats: int, least: float) -> bool:
    work = {}
    for who, checkout in checkouts.items():
        work[who] = functools.partial(fatiguelib, checkout, words)
    seconds = best_times(work, repeats)
    times = f"{seconds['release']:.2f} s over {seconds['today']:.2f} s"
    ratio = seconds["release"] / seconds["today"]
    return report(f"fatiguelib {' '.join(words)}: {times}", ratio, at_least=least)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, metavar="N")
    parser.add_argument("--paper", action="append", metavar="NAME", help="one to run alone")
    parser.add_argument("--only", action="append", choices=TARGETS)
    arguments = parser.parse_args()
    commands = {
        "list": [["list"]],
        "one": [["run", paper] for paper in arguments.paper or PAPERS],
        "sweep": [["sweep", "alalkawi", "--grid", "first_stress=200,300"]],
        "all": [["run"]],
    }
    met = []
    with tempfile.TemporaryDirectory() as name:
        checkouts = {"release": Path(name), "today": TODAY}
        unpack(RELEASES["0.1"], checkouts["release"])
        if "0.1.0" not in fatiguelib(checkouts["release"], ["--version"]):
            raise SystemExit("The installed fatiguelib hides the release's.")
        for target in arguments.only or TARGETS:
            for words in commands[target]:
                met.append(compare(checkouts, words, arguments.repeats, TARGETS[target]))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
