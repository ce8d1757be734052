"""A clock gives the right duration, or none."""

import pytest

from fatiguelib._base.history_record import seconds_of
from fatiguelib.files import ReadWarning, read_history

pytestmark = pytest.mark.filterwarnings("error")

LOAD = [0, 40, -25, 60, -55]
EPOCH = 1_700_000_000


def clocked(heading, start, step):
    rows = [f"{start + step * row},{load}" for row, load in enumerate(LOAD)]
    return "\n".join([f"{heading},stress (MPa)", *rows])


@pytest.mark.parametrize(
    ("heading", "start", "step"),
    [
        ("time", 0, 2),
        ("timestamp", EPOCH, 2),
        ("timestamp_ms", EPOCH * 10**3, 2000),
        ("Time [µs]", 0, 2 * 10**6),
        ("time_ns", 0, 2 * 10**9),
        ("TimeNanos", EPOCH * 10**9, 2 * 10**9),
    ],
)
def test_four_steps_of_two_seconds(write, heading, start, step):
    history = read_history(write(clocked(heading, start, step)))
    assert seconds_of(history) == pytest.approx(8)


@pytest.mark.parametrize(
    ("heading", "start", "step"),
    [
        ("timestamp", EPOCH * 10**3, 10),
        ("Zeit", EPOCH * 10**6, 10**4),
        ("time", 0, 10**7),
        ("time_ticks", 0, 50),
        ("Time [jiffies]", 0, 50),
    ],
)
def test_a_clock_that_is_not_in_seconds_gives_no_duration(write, heading, start, step):
    with pytest.warns(ReadWarning, match="no life in hours"):
        history = read_history(write(clocked(heading, start, step)))
    assert history.tolist() == LOAD
    assert seconds_of(history) is None
