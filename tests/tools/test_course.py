"""The assignments, from source to exported marks. nbval runs the sources themselves."""

import csv
import re
import shutil

import nbformat
import pytest

from tools import course as tool

from ..helpers import ROOT

pytestmark = pytest.mark.slow
NAMES = sorted(path.stem for path in (ROOT / "course" / "source").glob("*/*.ipynb"))
FIRST = "1_build"


@pytest.fixture(scope="module")
def all_released(tmp_path_factory):
    course = tmp_path_factory.mktemp("released")
    shutil.copytree(ROOT / "course" / "source", course / "source")
    shutil.copy(ROOT / "course" / "nbgrader_config.py", course)
    assert tool.release(course)
    return course


@pytest.fixture
def course(all_released, tmp_path):
    return shutil.copytree(all_released, tmp_path / "course")


def notebook_in(folder, name):
    return nbformat.read(folder / name / f"{name}.ipynb", 4)


def solutions(course, name):
    cells = notebook_in(course / "source", name).cells
    return {cell.metadata.nbgrader.grade_id: cell.source for cell in cells if "BEGIN SOLUTION" in cell.source}


def submit(course, student, name, answers):
    notebook = notebook_in(course / "release", name)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.nbgrader.grade_id, cell.source)
    (folder := course / "submitted" / student / name).mkdir(parents=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")


def marks(path):
    with open(path) as file:
        return {(row["student_id"], row["assignment"]): float(row["score"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", NAMES)
def test_a_student_copy_holds_no_solution_or_hidden_test(all_released, name):
    copy = "\n".join(cell.source for cell in notebook_in(all_released / "release", name).cells)
    secrets = []
    for cell in notebook_in(all_released / "source", name).cells:
        secrets += re.findall(r"### BEGIN [A-Z ]+\n(.*?)### END", cell.source, re.DOTALL)
        if cell.cell_type == "markdown" and cell.metadata.nbgrader.solution:
            secrets.append(cell.source)
    lines = [line.strip() for secret in secrets for line in secret.splitlines()]
    assert len(secrets) > 8 and [line for line in lines if len(line) > 25 and line in copy] == []
    assert "### " not in copy and "grade(" not in copy


def test_the_model_answers_earn_every_mark_and_then_the_source_is_frozen(course, capsys):
    for name in NAMES:
        submit(course, "right", name, solutions(course, name))
    submit(course, "blank", FIRST, {})
    assert tool.grade(course)
    earned = {key: score for key, score in marks(course / "grades.csv").items() if score}
    assert earned == {("right", name): score for name, score in zip(NAMES, [16, 14, 14, 12], strict=True)}

    source = course / "source" / FIRST / f"{FIRST}.ipynb"
    source.write_text(source.read_text("utf-8").replace('"points": 5', '"points": 1'), "utf-8")
    shutil.rmtree(course / "release" / NAMES[1])
    assert not tool.release(course) and "after marking began" in capsys.readouterr().err
    assert (course / "release" / NAMES[1]).exists()


def test_new_numbers_are_released_but_an_edited_copy_is_kept(course, capsys):
    for name in NAMES[:2]:
        source = course / "source" / name / f"{name}.ipynb"
        source.write_text(re.sub(r"SEED = \d+", "SEED = 99", source.read_text("utf-8")), "utf-8")
    (edited := course / "release" / NAMES[1] / "notes.txt").write_text("mine")
    assert not tool.release(course) and "has been edited" in capsys.readouterr().err
    assert edited.read_text() == "mine" and "SEED = 99" in str(notebook_in(course / "release", FIRST))
