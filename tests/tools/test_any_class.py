"""Random classes, over several runs: each submission ends with its student or is reported, and none is lost.

The written answer says whose a notebook is, so the test needs nothing from the code that it tests.
"""

import json
import random
import re
import shutil

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from .handing_in import FIRST, SECOND, answered, hand_in, place, zipped
from .teaching import as_csv, canvas_export, column, enter, from_moodle, grade, worksheet

NAMES = ["A B", "A B", "A B", "Zoë Doe", "Zoë Doe", "20261234", "Li_2", "Henry 8", "O'Neil-Ng", "李 伟"]
DOWNLOADS = [
    "submissions ({}).zip",
    "submissions_2026_10_0{}.zip",
    "MATH301_2026_27_S1-hw-4{}.zip",
    "hw_{}_2026_all",
    "x_101_20{}_y.zip",
]
FILES = ["a.ipynb", "hw_1_2026_final.ipynb", "3_x.ipynb", "2026_10_05.ipynb"]


def arrivals(rng, site, names, assignment, course):
    """The files of one assignment, in a few lots, and the authors of each notebook, by file and path."""
    numbers = rng.sample(range(301, 301 + len(names)), len(names))  # Moodle's, anew for each assignment
    teams = [f"Team {rng.randrange(2)}" for _ in names] if site == "moodle" and rng.random() < 0.4 else []
    downloads, authors = [{}, {}], {}
    for i, name in enumerate(names):
        people = [j for j, team in enumerate(teams) if team == teams[i]] if teams else [i]
        if i == people[0] and rng.random() < 0.85:
            file = rng.choice(FILES)
            if site == "canvas":
                word = re.sub(r"\W", "", name.lower())
                late, attachment = rng.choice(["", "LATE_"]), 9000 + 50 * (assignment == SECOND) + i
                path = f"{word}_{late}{501 + i}_{attachment}_{file}"
            else:
                path = (
                    from_moodle(teams[i], 301 + int(teams[i][-1]), file)
                    if teams
                    else from_moodle(name.replace("_", " "), numbers[i], file)
                )
            rng.choice(downloads)[path] = answered(course, assignment, written=json.dumps(people))
            authors[path] = people

    lots, owners = [], {}
    for i, files in enumerate(downloads):
        name = rng.choice(DOWNLOADS[: 2 + 3 * (site == "moodle" or len(files) > 1)]).format(
            i + 2 * (assignment == SECOND)
        )
        packed = (
            {name: zipped(files)} if name.endswith(".zip") else {f"{name}/{p}": c for p, c in files.items()}
        )
        lots += [packed] if files else []
        owners |= {(name if name in packed else f"{name}/{path}", path): authors[path] for path in files}
    if site == "canvas":
        sheet = canvas_export({501 + i: [name] for i, name in enumerate(names)})
    else:
        sheet = worksheet(
            {numbers[i]: [name, f"{i}@u.test", *teams[i : i + 1]] for i, name in enumerate(names)}
        )
    return lots, {f"list {assignment}.csv": as_csv(sheet)}, owners


def booked(course):
    """The people who wrote each marked notebook, by student and assignment."""
    marked = {
        path.parts[-3:-1]: json.loads(path.read_bytes()) for path in course.glob("autograded/*/*/*.ipynb")
    }
    return {
        key: json.loads("".join(own["cells"][place(own, "written")]["source"])) for key, own in marked.items()
    }


@pytest.mark.slow
@pytest.mark.usefixtures("no_kernel")
@settings(max_examples=12, phases=[Phase.generate])
@given(site=st.sampled_from(["canvas", "moodle", "moodle"]), seed=st.integers())
def test_any_class_in_any_order(released, tmp_path_factory, site, seed):
    rng, course = random.Random(seed), shutil.copytree(released, tmp_path_factory.mktemp("any") / "course")
    names = rng.sample(NAMES, rng.randint(2, 5))
    plans = {assignment: arrivals(rng, site, names, assignment, course) for assignment in (FIRST, SECOND)}
    lots = [lot for downloads, sheet, _ in plans.values() for lot in (*downloads, sheet)]
    rng.shuffle(lots)

    entered, arrived = {}, set()
    for lot in lots:
        hand_in(course, lot)
        arrived |= lot.keys()
        report, found = grade(course)[1], booked(course)
        for assignment, (_, _, owners) in plans.items():
            marked = [people for (_, name), people in found.items() if name == assignment]
            due = {path: people for (file, path), people in owners.items() if file in arrived}
            assert all(people in marked or path in report for path, people in due.items()), report
        for (student, assignment), people in found.items():
            if (assignment, *people) not in entered:
                entered[assignment, *people] = mark = len(entered) / 4
                enter(course, student, mark, f"For {people}.", assignment)

    all_well, report = grade(course)
    assert all_well, report
    key = "student_id" if site == "canvas" else "email"
    ids = {
        re.search(r"\d+$|^\d+(?=@)", k)[0]: v
        for k, v in column(course, "student_id", "tables/term.csv", key).items()
    }
    assert len(column(course, "name", "tables/term.csv")) == len(ids) == len(names)
    for assignment, (_, _, owners) in plans.items():
        expected = {i: people for people in owners.values() for i in people}
        scores = column(course, assignment, "tables/term.csv") if owners else {}
        for i in range(len(names)):
            student = ids[str(501 + i if site == "canvas" else i)]
            assert booked(course).get((student, assignment)) == expected.get(i)
            if people := expected.get(i):
                assert (
                    float(scores[student])
                    == {FIRST: 16, SECOND: 14}[assignment] + entered[assignment, *people]
                )
                assert f"For {people}." in (course / f"feedback/{student}/{assignment}.html").read_text(
                    "utf-8"
                )
