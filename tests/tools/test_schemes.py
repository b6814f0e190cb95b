"""The marker sees a mark scheme beside each written answer, and nobody else does."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest
import yaml

from tools import course as tool

from ..conftest import SITE
from ..helpers import ROOT
from .handing_in import FIRST, WRITTEN, answered, hand_in, inserted, load, place, zipped
from .teaching import as_csv, canvas_export, enter, from_moodle, grade, scores
from .test_assignments import SOURCES, cells_of

PHRASES = {
    "1_build": "Reading the exact solution off a run",
    "2_lemmas": "slicing that entry off the test",
    "3_repair": "spends the same budget better",
    "4_own": "Claiming LICQ because the solver converged",
}
slow = pytest.mark.slow


def holders(folder, phrase):
    """The files that hold the phrase, in an archive or not."""

    def content(path):
        if path.suffix != ".zip":
            return path.read_bytes()
        with zipfile.ZipFile(path) as archive:
            return b"".join(map(archive.read, archive.namelist()))

    return [path for path in folder.rglob("*") if path.is_file() and phrase.encode() in content(path)]


def answer_and_next(course, student):
    notebook = load(course / "autograded" / student)
    assert str(notebook).count(PHRASES[FIRST]) == 1
    return [cell["source"] for cell in notebook["cells"][place(notebook, "written") :][:2]]


def rewrite(course, change):
    change(notebook := load(course / "source"))
    (course / "source" / FIRST / f"{FIRST}.ipynb").write_text(json.dumps(notebook))


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_scheme_gives_each_row_of_the_rubric_its_share_in_two_halves(path):
    cells, notebook = cells_of(path), load(path.parents[1], path.stem)
    points = notebook["cells"][place(notebook, "written")]["metadata"]["nbgrader"]["points"]
    shares = re.findall(r"(?m)^\| (\w+) \| (\d+)% \|", cells["written_question"])
    lines = re.findall(r"(?m)^- \*\*(\w+), ([\d.]+)\.\*\*", cells["mark_scheme"])
    assert lines == [(row, f"{points * int(share) / 200:g}") for row, share in shares for _ in range(2)]
    assert sum(float(marks) for _, marks in lines) == points and PHRASES[path.stem] in cells["mark_scheme"]


def test_the_site_is_built_from_nothing_that_holds_a_scheme():
    assert "course" in yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))["exclude_patterns"]
    assert not [path for phrase in PHRASES.values() for path in holders(ROOT / "book", phrase)]


def test_the_built_site_holds_no_scheme(site):
    assert holders(SITE, "Rubric for the written answers")
    assert not [path for phrase in PHRASES.values() for path in holders(SITE, phrase)]


@slow
def test_no_scheme_reaches_a_copy_or_the_feedback(tmp_path, no_kernel):
    assert tool.release(course := tmp_path / "new")
    for name in PHRASES:
        work = answered(course, name)
        assert all(cell["source"] for cell in work["cells"])
        hand_in(course, {f"{name}.zip": zipped({f"ann_11_90{name[0]}_a.ipynb": work})})
        hand_in(course, {f"m{name}.zip": zipped({from_moodle("Bo Li", 302): work})})
    hand_in(course, {"export.csv": as_csv(canvas_export({11: ["Ann"]}))})
    grade(course)
    assert len(list(course.glob("feedback/*.zip"))) == 2 * len(PHRASES)
    for phrase in PHRASES.values():
        folders = {path.relative_to(course).parts[0] for path in holders(course, phrase)}
        assert folders - {"gradebook.db"} == {"source", "autograded"}


@slow
def test_the_scheme_follows_the_answer_whatever_became_of_the_cells(course, no_kernel):
    deleted, pasted = answered(course), answered(course)
    del deleted["cells"][place(deleted, "written_question")]
    for cell in pasted["cells"]:
        cell["metadata"] = {}
    hand_in(course, {"plain/a.ipynb": answered(course), "deleted/a.ipynb": deleted})
    assert "repair" not in grade(course)[1]
    works = {
        "edited": answered(course, written_question="My question"),
        "pasted": pasted,
        "added": inserted(answered(course, written="YOUR ANSWER HERE"), "written", WRITTEN, "markdown"),
    }
    hand_in(course, {f"{student}/a.ipynb": work for student, work in works.items()}), grade(course)
    for _ in range(2):
        for student in ("plain", "deleted", *works):
            answer, scheme = answer_and_next(course, student)
            assert WRITTEN in answer and "SCHEME" not in answer and PHRASES[FIRST] in scheme
        assert tool.regrade(course, FIRST)


@slow
def test_a_scheme_inside_the_question_is_shown_and_the_question_is_no_answer(course, no_kernel):
    def into_the_question(notebook):
        scheme = notebook["cells"].pop()["source"]
        notebook["cells"][place(notebook, "written_question")]["source"] += f"\n\n{scheme}"

    rewrite(course, into_the_question)
    assert tool.release(course) and not holders(course / "release", PHRASES[FIRST])
    pasted = answered(course)
    for cell in pasted["cells"]:
        cell["metadata"] = {}
    hand_in(course, {"plain/a.ipynb": answered(course), "pasted/a.ipynb": pasted}), grade(course)
    assert answer_and_next(course, "plain")[0] == answer_and_next(course, "pasted")[0] == WRITTEN


@slow
@pytest.mark.parametrize(
    "old, new", [("END MARK SCHEME", ""), ("BEGIN MARK SCHEME", ""), ("MARK SCHEME", "mark scheme"), ("", "")]
)
def test_a_scheme_that_is_not_closed_or_not_locked_is_refused(course, capsys, old, new):
    def spoil(notebook):
        cell = notebook["cells"][-1]
        cell.update({"source": cell["source"].replace(old, new)} if old else {"metadata": {}})

    rewrite(course, spoil)
    assert not tool.release(course) and "the mark scheme in cell 22" in capsys.readouterr().err
    assert not holders(course / "release", PHRASES[FIRST])


@slow
def test_a_course_from_before_the_schemes_gets_them_by_a_regrade(course, tmp_path, no_kernel):
    zipfile.ZipFile(Path(__file__).with_name("course-5db7c22.zip")).extractall(old := tmp_path / "old")
    hand_in(course, {"s/a.ipynb": answered(old)})
    assert "repair" not in grade(course)[1] and PHRASES[FIRST] in answer_and_next(course, "s")[1]

    shutil.copytree(ROOT / "course" / "source" / FIRST, old / "source" / FIRST, dirs_exist_ok=True)
    rewrite(old, lambda notebook: None)  # as in the default folder, where a pull looks like any edit
    assert tool.release(old) and not holders(old / "autograded", PHRASES[FIRST])
    enter(old, "doezoë_11", 1, "Why?"), tool.regrade(old, FIRST)
    assert PHRASES[FIRST] in answer_and_next(old, "doezoë_11")[1] and scores(old)["doezoë_11"] == 17
