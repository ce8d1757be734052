"""A class that began with a release can go on: its lessons, marks and numbers are the same."""

import json
import runpy

import pytest

LESSONS = {"0.1": 6, "0.2": 10}
# Prints, or leaves in `key`, all that the answer key and the checks hold for 12 students.
KEY = """
import json
import numpy as np
from fatiguelib.course._syllabus import exercise_for

key = {}
for seed in [*range(10), 987654321, 10**9]:
    for lesson in range(1, LESSONS + 1):
        for number in range(1, 6):
            exercise, where = exercise_for(lesson, number, seed), f"{seed}/{lesson}.{number}"
            for name, (value, _) in exercise.given.items():
                key[f"{where} given {name}"] = np.hstack([value]).tolist()
            for name, answer in exercise.answers.items():
                parts = answer.value if isinstance(answer.value, tuple) else [answer.value]
                key[f"{where} answer {name}"] = np.hstack(parts).tolist()
                key[f"{where} tolerance {name}"] = [answer.tolerance]
                key[f"{where} arguments {name}"] = np.hstack(answer.arguments or [0]).tolist()
if __name__ == "__main__":
    print(json.dumps(key))
"""


def graded_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    graded = [cell for cell in cells if "nbgrader" in cell["metadata"]]
    return [(cell["id"], cell["cell_type"], cell["metadata"]["nbgrader"]) for cell in graded]


def test_the_lessons_keep_their_names_graded_cells_and_points(release, pytestconfig):
    lessons = sorted(release.folder.glob("notebooks/course/*.ipynb"))
    assert len(lessons) == LESSONS[release.version]
    for old in lessons:
        today = pytestconfig.rootpath / old.relative_to(release.folder)
        assert graded_cells(today) == graded_cells(old)


def test_every_student_keeps_their_numbers_and_answers(release, tmp_path):
    # A new hint can change them: numbers are drawn again until every mistake can be told apart.
    code = KEY.replace("LESSONS", str(LESSONS[release.version]))
    released = json.loads(release.python("-c", code))
    (tmp_path / "key.py").write_text(code)
    today = runpy.run_path(str(tmp_path / "key.py"))["key"]
    assert list(today) == list(released)
    for name, values in released.items():
        is_word = isinstance(values[0], str)
        assert today[name] == (values if is_word else pytest.approx(values, rel=1e-6)), name
