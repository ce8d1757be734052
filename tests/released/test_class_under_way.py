"""A course that a release handed out goes on: late joiners, new lessons and marks."""

import pandas as pd
import pytest

from fatiguelib.course._syllabus import LESSONS

pytest.importorskip("nbgrader", reason="marking needs the extra `course`")

from tests.course.marking import grades, hand_in, solving, type_in

HANDED_OUT = {"0.1": 6, "0.2": 10}
# The last is new to release 0.1. Marking is slow, so release 0.2 has its first and last.
MARKED = {"0.1": [1, 2, 3, 4, 5, 6, 10], "0.2": [1, 10]}


def notebooks(course):
    return {path: path.read_bytes() for path in course.glob("s*/**/*.ipynb")}


@pytest.mark.timeout(900)
def test_it_takes_a_late_joiner_and_new_lessons_and_is_marked(release, tmp_path):
    course, class_list = tmp_path / "course", tmp_path / "class.csv"
    class_list.write_text("id,name\nann,Ann Early\n")
    options = ["--students", str(class_list), "--seed", "7", "--out", str(course)]
    release.command("course", *options)
    first = "lesson1/lesson1_sn_curves.ipynb"
    edited = course / "source" / first
    edited.write_bytes(edited.read_bytes().replace(b"railway", b"tram"))
    before, key = notebooks(course), pd.read_csv(course / "answer_key.csv", dtype=str)
    assert len(before) == 2 * HANDED_OUT[release.version]

    class_list.write_text("id,name\nann,Ann Early\nleo,Leo Late\n")
    type_in("fatiguelib course --students class.csv --out course", tmp_path)
    assert before.items() <= notebooks(course).items()
    assert len(notebooks(course)) == 3 * len(LESSONS)
    assert b"tram axle" in (course / "students/leo" / first).read_bytes()
    now = pd.read_csv(course / "answer_key.csv", dtype=str)
    pd.testing.assert_frame_equal(now[: len(key)], key)
    assert set(now[now.student == "leo"].lesson) == set(map(str, LESSONS))

    handed_in = [("ann", f"lesson{number}") for number in MARKED[release.version]]
    handed_in += [("leo", "lesson1")]
    for student, lesson in handed_in:
        (source,) = course.glob(f"source/{lesson}/*.ipynb")
        hand_in(course, student, source.relative_to(course / "source"), solving(source))
    for number in MARKED[release.version]:
        type_in(f"nbgrader generate_assignment lesson{number}", course)
    type_in('nbgrader autograde "*"\nnbgrader export', course)
    marks = grades(course)
    assert {float(marks[each]["score"]) for each in handed_in} == {10}
    assert marks["leo", "lesson1"]["name"] == "Leo Late"
