"""The page's kernel in ordinary Python: what a cell takes from above, and what runs again."""

import ast
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tools.building.cells import cells_of
from tools.building.kernel import showing
from tools.building.kernel.needs import Cell, plan
from tools.building.kernel.running import Kernel

from ..helpers import CHAPTERS

RNG = "import numpy as np\nrng = np.random.default_rng(0)"


def taken(*sources):
    above, _ = plan([Cell(source, source) for source in sources])
    return [ast.unparse(each.node) for each in above]


@pytest.fixture
def run(monkeypatch):
    """Runs the last of some cells, and returns its text. A pair is the reader's source and the book's."""
    sent = []
    monkeypatch.setattr(showing, "screen", showing.Screen())
    kernel = Kernel(lambda message: sent.append(json.loads(message)["output"]))

    def run(*sources):
        sent.clear()
        cells = [Cell(*each) if isinstance(each, tuple) else Cell(each, each) for each in sources]
        kernel.run(json.dumps([cell._asdict() for cell in cells]))
        return "".join(each["text"] for each in sent).strip()

    run.sent, run.log = sent, []
    vars(kernel.main)["note"] = lambda value: (run.log.append(value), value)[1]
    return run


@pytest.mark.parametrize(
    "needed, left, cell",
    [
        (["a = 1", "b = a"], ["c = b", "print(b)"], "b"),
        (["a = []", "a.append(1)"], ["b = len(a)"], "a"),
        (["a = {}", "a['k'] = 1", "a['k'] += 1"], ["b = a['k']"], "a"),
        (["a = 1", "if a:\n    a = 2"], ["b = 2"], "a"),
        (["import numpy as np"], ["np.append([1], 2)", "import scipy"], "np.ones(2)"),
        (["import numpy as np", "np.random.seed(0)"], ["a = np.ones(2)"], "np.random.rand()"),
        ([*RNG.split("\n"), "a = rng.normal()"], ["b = a"], "rng.normal()"),
        (["a = []", "def add():\n    a.append(1)", "add()"], ["b = 1"], "a"),
        (["from math import *", "from cmath import *"], ["a = 1"], "sqrt(tau)"),
        (["a = 1"], ["from math import *"], "print(a)"),
        ([], ["x = 1", "i = 2"], "lambda x: [x * i for i in range(2)]"),
    ],
)
def test_a_cell_takes_what_it_needs_and_leaves_the_rest(needed, left, cell):
    assert taken(*needed, *left, cell) == needed


def test_only_the_last_definition_is_taken():
    assert taken("a = 1\nb = a", "a = 2", "a") == ["a = 2"]


def test_one_name_is_taken_from_an_import_of_several():
    assert taken("from plad_teach import plots, solve", "solve") == ["from plad_teach import solve"]


def test_a_function_reads_its_globals_as_they_are_when_it_is_called(run):
    assert run("a = 1\ndef f():\n    return a", "g = [f]", "a = 2", "g[0]()") == "2"


def test_a_half_written_cell_stops_only_what_needs_it(run):
    above = ["a = 1", ("\nb = (", "b = 2")]
    assert run(*above, "a") == "1"
    assert run(*above, "b").startswith("SyntaxError")
    assert run.sent[0]["places"] == [{"cell": 1, "line": 2, "code": "b = ("}]


def test_a_hidden_check_never_reaches_the_page(tmp_path):
    hidden = new_code_cell("assert a.pop()", metadata={"tags": ["remove-cell"]})
    notebook = new_notebook(cells=[new_code_cell("a = [1]"), hidden, new_code_cell("a")])
    nbformat.write(notebook, tmp_path / "a.ipynb")
    assert [cell["source"] for cell in cells_of(tmp_path / "a.ipynb")] == ["a = [1]", "a"]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_no_cell_of_the_book_runs_an_assert_from_above(path):
    sources = [cell["source"] for cell in cells_of(path)]
    for end in range(len(sources)):
        assert [text for text in taken(*sources[: end + 1]) if text.startswith("assert ")] == []


def test_what_is_above_prints_nothing(run):
    assert run("def f():\n    print('above')\n    return 1\na = f()", "print(a)") == "1"


def test_a_rerun_repeats_only_the_cell_and_what_an_edit_reaches(run):
    a, b, c, last = "a = note(1)", "b = note(10)", "c = note(a + 100)", "note(b + c)"
    assert run(a, b, c, last) == run(a, b, c, last) == "111"
    assert run("a = note(2)", b, c, last) == "112"
    assert run.log == [1, 10, 101, 111, 111, 2, 102, 112]


def test_a_cell_that_was_run_is_not_repeated_for_the_next(run):
    run("a = [note(1)]\na.append(note(2))")
    assert run("a = [note(1)]\na.append(note(2))", "a") == "[1, 2]" and run.log == [1, 2]


def test_a_name_from_below_does_not_replace_the_one_from_above(run):
    assert run("a = 1", "b = a", "a = 2", "a + b") == "3"
    assert run("a = 1", "a") == "1"


@pytest.mark.parametrize("change", ["a.append({})", "a += [{}]", "a[len(a):] = [{}]"])
def test_a_change_in_place_is_made_once_in_any_order_of_runs(run, change):
    assert run("a = []", change.format(1), "a") == "[1]"
    assert run("a = []", change.format(2), "a") == "[2]"
    assert run("a = []", "a") == "[]"


def test_a_cell_draws_the_same_numbers_after_a_later_one_has_run(run):
    first = run(RNG, "a = rng.normal()\na")
    assert float(run(RNG, "a = rng.normal()\na", "rng.normal()")) != float(first)
    assert run(RNG, "a = rng.normal()\na") == first


def test_a_definition_that_was_deleted_is_gone(run):
    assert run("def f():\n    return 1\nf()") == "1"
    assert run("def g():\n    return 2\nf()").startswith("NameError")


def test_a_semicolon_hides_the_value(run):
    assert [run("1;  # quiet"), run("1  # loud;")] == ["", "1"]
