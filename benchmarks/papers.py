"""How long `fatiguelib run` takes, against release 0.2.

    python benchmarks/papers.py [--repeats N] [NAME]...

The release is taken from git's history, and runs its own notebooks with today's packages. The two
take turns, and the least time of each counts. The name "all" runs the five papers together.
"""

import argparse
import functools
import sys
import tempfile
from pathlib import Path

from _release import PAPERS, RELEASES, TODAY, fatiguelib, unpack
from _timing import best_times, report

MOST_SLOWER = 1.25


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=["all", *PAPERS], metavar="NAME")
    parser.add_argument("--repeats", type=int, default=3, metavar="N")
    arguments = parser.parse_args()
    met = []
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder)
        unpack(RELEASES["0.2"], release)
        for name in arguments.names:
            words = ["run"] if name == "all" else ["run", name]
            work = {
                "release": functools.partial(fatiguelib, release, words),
                "today": functools.partial(fatiguelib, TODAY, words),
            }
            seconds = best_times(work, arguments.repeats)
            times = f"{seconds['today']:.2f} s over {seconds['release']:.2f} s"
            ratio = seconds["today"] / seconds["release"]
            met.append(report(f"fatiguelib {' '.join(words)}: {times}", ratio, at_most=MOST_SLOWER))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
