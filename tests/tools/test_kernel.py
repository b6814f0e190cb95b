"""The page's kernel in ordinary Python, and the cells that the build gives it."""

import json
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tools.building.cells import cells_of, for_readers
from tools.building.kernel import running, showing
from tools.building.kernel.imports import modules_for

from ..exercises.test_exercises import KEYBOARD, python_in
from ..helpers import CHAPTERS

CHECK = "from plad_teach.exercises import check\ncheck('update_delta', {})"


@pytest.fixture
def run(monkeypatch):
    """Runs some cells from the start, and returns their text. `run.sent` has every message."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(showing, "screen", showing.Screen())

    def run(*sources, shown=True, exercise=""):
        run.sent = []
        showing.screen.send = lambda message: run.sent.append(json.loads(message))
        for number, source in enumerate(sources):
            running.run(number, source, number == 0, shown, exercise)
        return "".join(each["output"]["text"] for each in run.sent if "output" in each).strip()

    return run


def test_a_cell_shows_its_last_value_unless_a_semicolon_follows(run):
    assert [run("1;  # quiet"), run("1  # loud;"), run("1\n2"), run("# nothing")] == ["", "1", "2", ""]


def test_the_first_cell_begins_with_no_names(run):
    assert run("a = 1", "a") == "1" and run("a").startswith("NameError")


def test_a_cell_that_is_not_shown_gives_only_its_error(run):
    assert run("print(1)\n2", shown=False) == ""
    assert run("def f():\n    return 1 / 0", "print(1)\nf()", shown=False).startswith("ZeroDivisionError")
    assert [(place["cell"], place["line"]) for place in run.sent[0]["output"]["places"]] == [(1, 2), (0, 2)]


@pytest.mark.parametrize(
    "source, shown, verdicts",
    [
        (CHECK.format("lambda delta, r: r * delta"), True, [True]),
        (CHECK.format("lambda delta, r: delta"), True, [False]),
        (CHECK.format("lambda delta, r: 1 / 0"), True, [False]),
        (CHECK.format("lambda delta, r: delta"), False, []),
        (CHECK.format("missing"), True, []),
        (CHECK.format("("), True, []),
        (CHECK.replace("update_delta", "update_z").format("lambda a, b, c: (a - b) / c"), True, []),
        ("print('✓ update_delta is right on all 24 inputs.')", True, []),
    ],
)
def test_only_the_exercises_own_check_gives_a_verdict(run, source, shown, verdicts):
    run(source, shown=shown, exercise="update_delta")
    assert [each["solved"] for each in run.sent if "solved" in each] == verdicts


def test_a_name_that_an_exercise_lacks_is_explained(run):
    run("rho", exercise="update_mu")
    assert "only the imports and the answers" in run.sent[0]["output"]["advice"]


def test_what_a_cell_imports_is_known_ahead():
    assert modules_for("def f():\n    import scipy.linalg") == ["scipy"] and modules_for("import (") == []
    assert modules_for("from plad_teach import plots") == ["matplotlib", "plad_teach"]


@pytest.mark.parametrize("path", CHAPTERS[1:], ids=lambda path: path.stem)
def test_each_exercise_stands_alone_and_imports_nothing_large(run, path):
    cells = cells_of(path)
    for cell in filter(lambda cell: cell["exercise"], cells):
        imports, name = cells[cell["start"]]["source"], cell["name"]
        assert set(modules_for(imports)) <= {"autograd", "numpy", "plad_teach"}
        solution = python_in(KEYBOARD[name].split("<summary>Solution")[1])[0]
        assert run(imports, f"{solution}\ncheck({name!r}, {name})").startswith(f"✓ {name}")


def test_a_hidden_check_never_reaches_the_page(tmp_path):
    hidden = new_code_cell("assert a.pop()", metadata={"tags": ["remove-cell"]})
    notebook = new_notebook(cells=[new_code_cell("a = [1]"), hidden, new_code_cell('check("a", a)')])
    nbformat.write(notebook, tmp_path / "a.ipynb")
    cells = cells_of(tmp_path / "a.ipynb")
    assert [(cell["source"], cell["start"]) for cell in cells] == [("a = [1]", 0), ('check("a", a)', 0)]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_readers_notebook_has_the_installer_and_the_pages_cells_and_no_assert(path):
    installer, *code = [
        cell.source for cell in for_readers(nbformat.read(path, 4)).cells if "outputs" in cell
    ]
    assert "ADDRESS = " in installer and code == [cell["source"] for cell in cells_of(path)]
    assert not any("assert " in source for source in code)
