"""A sweep's threads parse the parameters cell at the same time."""

import gc
import time
from concurrent.futures import ThreadPoolExecutor

from fatiguelib._base.parameters import declared_in
from fatiguelib._running.injection import injected_source

CELL = "\n".join(f"p{number}: list[float] = [1.0, 2.0]  # A list" for number in range(20))


def let_another_thread_run(phase, info):
    """So does any finaliser that the garbage collector calls, such as that of a closed socket."""
    time.sleep(1e-5)


def parse_from_depth(depth):
    """Python 3.11 fails when two parses that began at different depths of the stack overlap."""
    if depth:
        return parse_from_depth(depth - 1)
    return len(declared_in(CELL)), injected_source(CELL, {"p0": [3.0]})


def test_overlapping_parses_all_succeed():
    expected = parse_from_depth(0)
    thresholds = gc.get_threshold()
    gc.set_threshold(50, 10**6, 10**6)
    gc.callbacks.append(let_another_thread_run)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(parse_from_depth, range(24)))
    finally:
        gc.callbacks.remove(let_another_thread_run)
        gc.set_threshold(*thresholds)
    assert found == [expected] * 24
