"""Time `assess`, with the printing of its answer, against release 0.2.

Each release runs in a process of its own, and the two take turns. The times are CPU times.
Run it from a clone with its history: python benchmarks/assess.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

from _release import RELEASES, TODAY, unpack
from _timing import report

MOST_RATIO = 1.25
TURNS = 3
EXAMPLES = TODAY / "data" / "examples"


def measure() -> dict[str, float]:
    """Time each case with the fatiguelib that this process imports."""
    import numpy as np

    import fatiguelib

    warnings.simplefilter("ignore")
    tests = fatiguelib.read_sn_tests(EXAMPLES / "synthetic_tests_one_ratio.csv")
    one_curve = fatiguelib.Material.from_tests(tests)
    three_curves = fatiguelib.Material.load(EXAMPLES / "synthetic_material.json")
    history = fatiguelib.read_history(EXAMPLES / "synthetic_history.csv")
    road = fatiguelib.rainflow(history, "repeat")
    doubled = fatiguelib.rainflow(2 * history, "repeat")
    million = fatiguelib.rainflow(np.random.default_rng(0).normal(30, 30, 10**6), "repeat")
    cases = {
        "the README's example": (one_curve, doubled, None),
        "release 0.2's README example": (one_curve, road, None),
        "the same, with a required life": (one_curve, road, 1e4),
        "the README's history on three curves": (three_curves, road, None),
        "a million samples": (one_curve, million, None),
        "a million samples on three curves": (three_curves, million, None),
        "a million samples, with a required life": (one_curve, million, 1e4),
    }
    seconds = {}
    for name, (material, cycles, required) in cases.items():
        if cycles is million and "a million samples" not in seconds:
            fatiguelib.assess(material, cycles)  # loads the compiled loops
        started = time.process_time()
        answer = fatiguelib.assess(material, cycles, required_passes=required)
        str(answer)
        answer._repr_html_()
        seconds[name] = time.process_time() - started
    return seconds


def measure_in(checkout: Path) -> dict[str, float]:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, __file__, "--measure"]
    return json.loads(subprocess.check_output(command, env=environment))


def main() -> int:
    before, now = [], []
    with tempfile.TemporaryDirectory() as folder:
        unpack(RELEASES["0.2"], Path(folder))
        for _ in range(TURNS):
            before.append(measure_in(Path(folder)))
            now.append(measure_in(TODAY))
    met = []
    for name in now[0]:
        old, new = (min(turn[name] for turn in turns) for turns in (before, now))
        what = f"{name}: {new:.2f} s against {old:.2f} s, a ratio of"
        met.append(report(what, new / old, at_most=MOST_RATIO))
    return 0 if all(met) else 1


if __name__ == "__main__":
    if sys.argv[1:] == ["--measure"]:
        print(json.dumps(measure()))
    else:
        sys.exit(main())
