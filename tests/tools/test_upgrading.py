"""Courses that were begun with a released version go on. Each archive was made by the commit in its name."""

import shutil
import zipfile
from pathlib import Path

import pytest

from tools import course as tool

from ..helpers import ROOT
from .handing_in import FIRST, answered, hand_in, zipped
from .teaching import as_csv, column, grade, scores, table, worksheet
from .term import follow

pytestmark = pytest.mark.slow


def upgraded(commit, folder):
    """The course after pulling today's source."""
    zipfile.ZipFile(Path(__file__).with_name(f"course-{commit}.zip")).extractall(folder)
    handed_out = tool.fingerprint(folder / "release")
    shutil.copytree(ROOT / "course" / "source" / FIRST, folder / "source" / FIRST, dirs_exist_ok=True)
    assert tool.release(folder) and tool.fingerprint(folder / "release") == handed_out
    return folder


def page(course, student):
    return (course / "feedback" / student / f"{FIRST}.html").read_text("utf-8")


def test_version_1_goes_on_and_can_be_marked_again(tmp_path):
    """It has one student, with 16 marks, 3 from the teacher and a comment."""
    course = upgraded("d9938c4", tmp_path / "course")
    old_table = (course / "grades.csv").read_text()
    hand_in(course, {"s2/a.ipynb": answered(course)})
    all_well, report = grade(course)
    assert all_well and "repair" not in report and "unchanged: 1" in report
    assert scores(course) == {"s1": 19, "s2": 16}
    assert (course / "grades.csv").read_text().startswith(old_table.splitlines()[0])
    assert (course / "earlier/grades-1.csv").read_text() == old_table and (course / "grades-2.csv").exists()
    assert tool.regrade(course, FIRST) and scores(course) == {"s1": 19, "s2": 16}
    assert "Say why a long step fails." in page(course, "s1")


def test_a_notebook_handed_out_by_version_1_meets_the_new_tests(course, tmp_path):
    zipfile.ZipFile(Path(__file__).with_name("course-d9938c4.zip")).extractall(old := tmp_path / "old")
    hand_in(course, {"s/a.ipynb": answered(old)})
    assert "repair" not in grade(course)[1] and float(table(course)["s"]["score"]) == 16


def test_version_2_goes_on_and_its_misread_names_take_their_marks_along(tmp_path):
    """Each has a written mark and a comment. It read ID 502 as 2, took a team for a student, and let a draft
    of s1's replace the marked version."""
    course = upgraded("1f73d03", tmp_path / "course")
    assert "looks like a team" in follow(course, grade(course)[1], "s1/", "an earlier")[1]
    expected = {"doejo_501": 19, "team_2_502": 18, "Zoë Doe": 20, "s1": 19}
    assert scores(course) == expected | {"Team Red": 17}
    assert list(column(course, FIRST, f"tables/{FIRST}-canvas.csv", "ID")) == ["", "501", "502"]
    assert list(column(course, "Grade", f"tables/{FIRST}-moodle.csv", "Identifier")) == ["Participant 77"]

    students = {
        77: ["Zoë Doe", "z@u.test", ""],
        7: ["Cy", "c@u.test", ""],
        8: ["Ann", "a@u.test", "Team Red"],
    }
    hand_in(course, {"w.csv": as_csv(worksheet(students))})
    tool.regrade(course, FIRST)
    assert scores(course) == expected | {"Ann": 17, "Cy": 0}
    comments = {"doejo_501": "Jo", "team_2_502": "team 2", "Zoë Doe": "Zoë", "s1": "s1", "Ann": "Red"}
    assert all(f"Good, {name}." in page(course, student) for student, name in comments.items())


def test_version_3_keeps_every_mark_and_comment_and_then_goes_by_the_rule(tmp_path):
    """It has both sites, a team, a late file, and an emailed correction that replaced a first attempt."""
    course = upgraded("5db7c22", tmp_path / "course")
    stored = ["grades.csv", *(f"tables/{FIRST}-{name}.csv" for name in ("canvas", "moodle", "questions"))]
    before = [(course / name).read_bytes() for name in stored]
    expected = {
        "Ann": 18.5,
        "Eve": 18.5,
        "Jo Doe": 17,
        "doezoë_11": 19,
        "libo_12": 13,
        "ngcy_13": 20,
        "oxdi_14": 0,
    }
    download = zipfile.ZipFile(course / "submitted/submissions.zip")
    hand_in(course, {"again.zip": zipped({name: download.read(name) for name in download.namelist()})})
    all_well, report = grade(course)
    assert all_well and report.startswith("No mark changed.") and scores(course) == expected
    assert [(course / name).read_bytes() for name in stored] == before

    course = upgraded("5db7c22", tmp_path / "again")
    export = (course / f"tables/{FIRST}-canvas.csv").read_bytes().replace(b"6.50", b"8.00")
    teams = (
        (course / "submitted/worksheet.csv")
        .read_bytes()
        .replace(b"a@u.test,Submitted,Team Red", b"a@u.test,,")
    )
    hand_in(course, {"grades-export.csv": export, "worksheet.csv": teams})
    report = grade(course)[1]
    assert "Kept as on the site: 1" in report and "Ann (Team Red → " in report
    assert tool.regrade(course, FIRST) and scores(course) == expected
    assert column(course, f"{FIRST} (71)", stored[1], "ID")["12"] == "8.00"
    comments = {
        "Ann": "Red",
        "Eve": "Red",
        "Jo Doe": "Jo",
        "doezoë_11": "Zoë",
        "libo_12": "Bo",
        "ngcy_13": "Cy",
    }
    assert all(f"Good, {name}." in page(course, student) for student, name in comments.items())
