"""A cell in the page gives what a fresh Jupyter kernel gives after the cells above it."""

import random
import re

import nbclient
import nbformat
import pytest
from playwright.sync_api import expect

from tools.building.cells import cells_of

from ..helpers import ROOT
from .reading import PATIENCE, button, exercise, finished, output, run, seed_work, write

NAME = "book/03_algorithm"
START = """import numpy as np
import plad_teach as pt
a, rng = np.zeros(2), np.random.default_rng(0)
np.random.seed(0)"""
REPORT = "\nprint(a / 3, pt.examples.two_circles.options['step'], pt.rho(1, 1), np.random.randint(999))"
EDITS = [
    "b = a\nb[0] += 5",
    "np.add(a, 1, out=a)",
    "a += [1, 2]\nrng.shuffle(a)",
    "def grow(v):\n    v *= 2\ngrow(a)",
    "a = a + rng.integers(9)",
    "pt.examples.two_circles.options['step'] *= 2",
    "pt.rho = lambda *_: 7",
    "np.set_printoptions(precision=2)\na += 1",
    "exec('a = a + 1')",
    "a += 1\nb += 1",  # it fails, having changed a, unless an edit above made b
]


def in_jupyter(sources):
    """What the last cell prints, or else the name of the first error."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    outputs = [cell.outputs for cell in nbclient.execute(notebook, allow_errors=True).cells]
    errors = [each.ename for cell in outputs for each in cell if each.output_type == "error"]
    return errors[0] if errors else "".join(each.text for each in outputs[-1]).strip()


@pytest.fixture(scope="module")
def trials():
    """Each is an edit, a cell to run, and Jupyter's output. Ask for it before Playwright takes the loop."""
    rng, trials = random.Random(2), []
    sources = [START, *(EDITS[i] + REPORT for i in (0, 5, 7))]
    first, edits = list(sources), rng.sample(EDITS, len(EDITS))
    for number in range(16):
        edited, ran = rng.randrange(1, 4), rng.randrange(1, 4)
        if number % 3:
            sources[edited] = edits[number % len(edits)] + REPORT
        trials.append((edited, sources[edited], ran, in_jupyter(sources[: ran + 1])))
    assert len({expected for *_, expected in trials}) > 8
    return first, trials


def test_random_edits_and_orders_of_running_agree_with_jupyter(trials, site, visit):
    page, (sources, trials) = visit(f"{site}/book/11_own_problem.html"), trials
    cells = page.locator(".plad-cell").all()
    for cell, source in zip(cells, sources):
        write(cell, source)
    for edited, source, ran, expected in trials:
        if source != sources[edited]:
            write(cells[edited], source)
            sources[edited] = source
        if expected.endswith("Error"):
            assert expected in run(cells[ran], state="failed")
        else:
            assert run(cells[ran]).strip() == expected, (sources, ran)
    assert page.faults == []


@pytest.fixture
def light(site, visit):
    """Chapter 11, whose first four cells need only NumPy."""
    page = visit(f"{site}/book/11_own_problem.html")
    names = [cell["name"] for cell in cells_of(ROOT / "book/11_own_problem.ipynb")]
    seed_work(page, "book/11_own_problem", dict(zip(names, ["a = 1", "a + 1", "a + 2", "a + 3"])))
    return page.locator(".plad-cell").all()


def test_an_output_that_an_edit_has_outdated_says_so_until_it_is_run(site, visit):
    page = visit(f"{site}/book/11_own_problem.html")
    imports, template, plot, figure, *_ = page.locator(".plad-cell").all()
    notes = page.locator(".plad-outdated:visible")
    assert notes.count() == 0
    write(template, "a = 1")
    assert "out of date: the cell has changed" in template.inner_text()
    assert all("out of date: a cell above has changed" in cell.inner_text() for cell in (plot, figure))
    page.reload()
    assert "out of date" in figure.inner_text() and "out of date" not in imports.inner_text()
    button(template, "restore").click()
    assert notes.count() == 0


def test_a_run_brings_the_cells_above_up_to_date_and_leaves_those_below(light):
    assert run(light[2]).strip() == "3" and output(light[1]).inner_text().strip() == "2"
    assert ["out of date" in cell.inner_text() for cell in light[:4]] == [False, False, False, True]
    write(light[0], "a = 10")
    assert "out of date" in light[2].inner_text() and run(light[2]).strip() == "12"


def test_a_fresh_python_needs_no_network(light):
    write(light[1], "print(__import__('mpmath').mpf(a))")
    assert run(light[2]).strip() == "3"
    light[0].page.context.set_offline(True)
    write(light[0], "a = 10")
    assert run(light[2]).strip() == "12" and output(light[1]).inner_text().strip() == "10.0"


def test_a_figure_whose_code_is_hidden_says_that_it_is_the_books(site, visit):
    page = visit(f"{site}/{NAME}.html")
    figure = page.locator(".cell", has=page.locator(".plad-explorer")).first
    assert "does not follow your edits" not in figure.inner_text()
    write(page.locator(".plad-cell").first, "a = 1")
    assert "does not follow your edits" in figure.inner_text()


def test_the_cell_that_is_running_is_shown_and_a_failure_above_is_named(light):
    page = light[0].page
    write(light[1], "print('busy')\nwhile True: pass")
    button(light[3], "run").click()
    expect(output(light[1])).to_contain_text("busy", timeout=PATIENCE)
    assert page.locator(".plad-executing").count() == 1 and "plad-executing" in light[1].get_attribute(
        "class"
    )
    assert re.search("Cell 2 of 4, above, under “.+”", light[3].inner_text())
    button(light[3], "stop").click()
    assert "Stopped" in finished(light[3], "failed") and page.locator("[data-state=running]").count() == 0

    write(light[1], "b = (")
    assert "A cell above failed" in run(light[3], state="failed") and "SyntaxError" in finished(
        light[1], "failed"
    )
    output(light[3]).get_by_role("button", name="A cell above", exact=True).click()
    expect(light[1].locator(".cm-content")).to_be_focused()


def test_runs_wait_their_turn_and_restore_ends_one(light):
    for cell in (light[3], light[1], light[2]):
        button(cell, "run").click()
    assert [finished(cell).strip() for cell in (light[2], light[1], light[3])] == ["3", "2", "4"]
    write(light[1], "print('busy')\nwhile True: pass")
    button(light[1], "run").click()
    expect(output(light[1])).to_contain_text("busy", timeout=PATIENCE)
    button(light[1], "restore").click()
    assert "converged" in finished(light[1], "idle")


def test_an_exercise_has_the_answers_above_it_and_nothing_else(site, visit):
    page = visit(f"{site}/{NAME}.html")
    write(page.locator(".plad-cell").first, "while True: pass")
    write(exercise(page, "update_x"), "def update_x(*_):\n    while True: pass")
    write(exercise(page, "update_z"), "def update_z(")
    write(exercise(page, "update_mu"), "update_mu = pt.update_mu")
    last = exercise(page, "multiplier_step")
    answer = """def multiplier_step(x_new, lam, mu, delta, rho, c):
    mu = update_mu(lam, mu, delta, rho)
    return update_lambda(mu, c(x_new), rho), mu"""
    assert "Exercise 3.3, update_lambda" in run(last, answer)
    write(exercise(page, "update_lambda"), "def update_lambda(mu, c_x, rho):\n    return mu + rho * c_x")
    assert "✓ multiplier_step" in run(last) and page.locator(".plad-solved:visible").count() == 1
    assert "only the imports and the answers" in run(last, "settings", "failed")


def test_the_worker_learns_what_tells_an_ipad_from_a_mac(site, visit):
    page = visit(f"{site}/{NAME}.html", has_touch=True)
    asked = "import js\nprint(js.navigator.maxTouchPoints)"
    assert (
        int(run(exercise(page, "update_x"), asked, "failed")[0])
        == page.evaluate("navigator.maxTouchPoints")
        > 0
    )
