"""The time and memory of counting a million samples, over those of release 0.2."""

import json
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from _release import RELEASES, TODAY, unpack
from _timing import report

from fatiguelib.loading import Cycles, RainflowCounter, rainflow

SAMPLES, CHUNKS, ROUNDS, REPEATS = 10**6, 10, 3, 15
MOST = 1.15


def in_chunks(signal: np.ndarray) -> Cycles:
    counter = RainflowCounter()
    parts = [counter.feed(chunk) for chunk in np.split(signal, CHUNKS)]
    return Cycles.concatenate([*parts, counter.finish()])


def cost(job: Callable[[], object]) -> tuple[float, int]:
    """The least seconds of processor time, and the peak bytes."""
    seconds = []
    for _ in range(REPEATS):
        started = time.process_time()
        job()
        seconds.append(time.process_time() - started)
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak


def measure() -> None:
    signal = np.random.default_rng(0).standard_normal(SAMPLES)
    timed = pd.Series(signal, pd.Index(np.arange(SAMPLES) / 100, name="time"))
    jobs = {
        "An array": lambda: rainflow(signal),
        "With a clock, repeated": lambda: rainflow(timed, "repeat"),
        "With a gate": lambda: rainflow(signal, gate=1),
        "In chunks, joined": lambda: in_chunks(signal),
    }
    print(json.dumps({name: cost(job) for name, job in jobs.items()}))


def measured_in(checkout: Path) -> dict[str, list[float]]:
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    command = [sys.executable, __file__, "--measure"]
    return json.loads(subprocess.check_output(command, env=environment))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        unpack(RELEASES["0.2"], Path(folder))
        rounds = [(measured_in(Path(folder)), measured_in(TODAY)) for _ in range(ROUNDS)]
    met = []
    for name in rounds[0][0]:
        then, now = np.min([(old[name], new[name]) for old, new in rounds], axis=0)
        print(f"{name}: {now[0] * 1e3:.1f} ms, {now[1] / 1e6:.0f} MB")
        for what, ratio in zip(("time", "memory"), now / then, strict=True):
            met.append(report(f"  {what} over that of release 0.2", ratio, at_most=MOST))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(measure() if "--measure" in sys.argv else main())
