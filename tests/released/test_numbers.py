"""What no correction has touched gives a release's numbers, also through its subclass hooks."""

import json
import math
import runpy
from pathlib import Path

import pytest


@pytest.mark.filterwarnings("ignore::fatiguelib.ReadWarning")
def test_a_script_of_the_release_gives_the_same_numbers(release, capsys):
    script = Path(__file__).with_name(f"script_{release.version.replace('.', '_')}.py")
    released = json.loads(release.python(script))
    runpy.run_path(str(script), run_name="__main__")
    today = json.loads(capsys.readouterr().out)
    assert len(released) >= 3
    for part, numbers in released.items():
        assert all(map(math.isfinite, numbers)), part
        assert today[part] == pytest.approx(numbers, rel=1e-7), part
