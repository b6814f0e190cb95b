"""`COURSE=folder`: a course lies anywhere, and what the teacher did there stays."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools import address, course_folder
from tools import course as tool
from tools.marking.places import command, shown

from ..helpers import ROOT
from .handing_in import FIRST, SECOND, answered, hand_in
from .teaching import grade, scores

ODD = """Zoë's "A" #1 100%41 why? [x], {y}"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A clone with two assignments, which a test may change as a pull would."""
    clone = tmp_path / "clone"
    for name in (FIRST, SECOND):
        shutil.copytree(ROOT / "course" / "source" / name, clone / "course" / "source" / name)
    (clone / "book").mkdir()
    for name in ("course/nbgrader_config.py", "book/00_welcome.ipynb", "_config.yml"):
        shutil.copy(ROOT / name, clone / name)
    monkeypatch.setattr(course_folder, "CLONE", clone)
    monkeypatch.setattr(course_folder, "OURS", clone / "course")
    return clone


def source(course, name=FIRST):
    return course / "source" / name / f"{name}.ipynb"


def edit(path, words):
    path.write_text(path.read_text("utf-8").replace("# The numbers of", f"# {words} The numbers of"), "utf-8")


def test_messages_name_the_folder_as_the_teacher_would(tmp_path, monkeypatch):
    (here := tmp_path / "here").mkdir(), monkeypatch.chdir(here)
    assert shown(here / "course", "grades.csv") == "course/grades.csv" and shown(tmp_path) == str(tmp_path)
    assert command(here / "course", "grades") == "make grades"
    assert shlex.split(command(here / ODD, "grades")) == ["make", "grades", f"COURSE={ODD}"]


def test_a_pull_renews_only_the_sources_that_the_teacher_left_alone(clone, tmp_path, capsys):
    course_folder.fill(mine := tmp_path / "mine")
    edit(source(mine), "Mine."), course_folder.fill(mine)
    assert "is kept" not in capsys.readouterr().out
    edit(source(clone / "course"), "New."), edit(source(clone / "course", SECOND), "New.")
    shutil.copytree(clone / "course/source" / FIRST, clone / "course/source/5_more")
    course_folder.fill(mine)
    assert f"{FIRST}: your version in {source(mine).parent} is kept" in capsys.readouterr().out
    assert "Mine." in source(mine).read_text("utf-8") and "New." in source(mine, SECOND).read_text("utf-8")
    assert (mine / "source/5_more").exists()


def test_a_deleted_source_stays_away(clone, tmp_path):
    course_folder.fill(mine := tmp_path / "mine")
    shutil.rmtree(source(mine).parent), edit(source(clone / "course"), "New."), course_folder.fill(mine)
    assert not source(mine).parent.exists()
    (mine / ".sources.json").unlink(), course_folder.fill(mine)
    assert not source(mine).parent.exists()


def test_the_address_reaches_an_edited_source_unless_the_teacher_set_another(clone, tmp_path):
    course_folder.fill(mine := tmp_path / "mine")
    edit(source(mine), "Mine.")
    own = Path(shutil.copytree(source(mine).parent, mine / "source/own"), f"{FIRST}.ipynb")
    address.stamp(own, "https://github.com/MY/OWN")
    for url in ("https://github.com/A/B", "https://github.com/C/D"):
        address.set_address(clone, url), course_folder.fill(mine)
        assert address.stamped(source(mine)) == address.stamped(source(mine, SECOND)) == url
    assert address.stamped(own) == "https://github.com/MY/OWN" and "Mine." in source(mine).read_text("utf-8")


@pytest.mark.parametrize("action", ["check", "grade", "regrade", "forget"])
def test_a_missing_course_is_named_and_not_created(tmp_path, monkeypatch, action):
    monkeypatch.setenv("HOME", str(tmp_path)), monkeypatch.setenv("COURSE", "~/no such")
    with pytest.raises(SystemExit, match=f"make course COURSE='{tmp_path}/no such'"):
        tool.main(action)
    assert not list(tmp_path.iterdir())


def test_a_folder_of_other_things_is_left_alone(tmp_path, capsys):
    (notes := tmp_path / "notes.txt").write_text("mine")
    assert not tool.release(tmp_path) and not tool.release(notes)
    assert capsys.readouterr().err.count("is not a course") == 2 and list(tmp_path.iterdir()) == [notes]
    assert not tool.release(notes / "inside") and "that you can write to" in capsys.readouterr().err


def test_git_ignores_a_course_inside_the_clone(clone, monkeypatch):
    (
        monkeypatch.setattr(tool, "_generate", lambda *_: True),
        monkeypatch.setenv("COURSE", str(clone / "autumn")),
    )
    assert tool.main("release") and source(clone / "autumn").exists()
    subprocess.run(["git", "init", "-q"], cwd=clone, check=True)
    status = subprocess.check_output(["git", "status", "--short"], cwd=clone, text=True)
    assert "course" in status and "autumn" not in status


@pytest.mark.slow
def test_a_class_in_an_oddly_named_folder_goes_on_after_a_move_and_a_pull(clone, tmp_path, no_kernel):
    shutil.rmtree(source(clone / "course", SECOND).parent)
    before = course_folder.fingerprint(clone)
    assert tool.release(course := tmp_path / "classes" / ODD)
    hand_in(course, {"s/a.ipynb": answered(course)})
    assert grade(course)[0] and scores(course) == {"s": 16}
    assert list(course.parent.iterdir()) == [course] and course_folder.fingerprint(clone) == before

    course = course.rename(course.with_name(f"{ODD} 2"))
    edit(source(clone / "course"), "New.")
    assert tool.release(course) and "New." not in str(answered(course))
    assert tool.regrade(course, FIRST) and "New." in str(answered(course)) and scores(course) == {"s": 16}
    assert tool.forget(course, "s")


@pytest.mark.slow
def test_make_checks_the_folder_as_it_was_typed_and_leaves_nothing_there(tmp_path):
    course = tmp_path / f"{ODD} $x"
    shutil.copytree(ROOT / "course/source" / FIRST, course / "source/own")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    stamps = [f"--old-file=.venv/{name}" for name in ("has-course", "has-test", "pyvenv.cfg")]

    def check():
        words = ["make", "-f", ROOT / "Makefile", *stamps, "check-course", f"COURSE={course.name}"]
        env = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True)

    before = sorted(course.rglob("*"))
    assert check().returncode == 0 and sorted(course.rglob("*")) == before
    (path,) = course.glob("source/own/*.ipynb")
    path.write_text(path.read_text("utf-8").replace("SEED = 1", "SEED = 1 / 0"), "utf-8")
    assert (done := check()).returncode and "ZeroDivisionError" in done.stdout
