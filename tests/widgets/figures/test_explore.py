"""The advice of `explore` tells a kink from a step that is too long, in Python and in the page."""

import autograd.numpy as np
import pytest

import plad_teach as pt
from plad_teach import widgets
from plad_teach.examples import qcqp, two_circles


def to(point):
    return lambda x: np.sum((x - np.array(point)) ** 2)


def taxicab(x):
    return np.sum(np.abs(x))


START = [1.013, 0.707]
KINKED = {
    "abs": (pt.Problem(taxicab), 0.01),
    "abs on a line": (pt.Problem(taxicab, lambda x: x[0] + 2 * x[1] - 1), 0.01),
    "max": (pt.Problem(lambda x: np.maximum(to([1, 0])(x), to([-1, 0])(x))), 0.01),
    "tilted norm": (pt.Problem(lambda x: np.linalg.norm(x * np.array([1, 2])) + 0.4 * x[0] + x[1]), 0.01),
    "lopsided hinge": (pt.Problem(lambda x: 20 * np.maximum(0, 1 - x[0]) + x @ x / 2), 0.01),
    "an if": (pt.Problem(lambda x: (x[0] if x[0] > 0 else -3 * x[0]) + x[1] ** 2), 0.01),
    "abs in c": (pt.Problem(to([2, 0.5]), lambda x: taxicab(x) - 1), 0.01),
    "max in c": (pt.Problem(to([2, 3]), lambda x: np.max(x) - 1), 0.01),
    "abs, and too long a step": (pt.Problem(lambda x: 100 * x @ x + taxicab(x), X=pt.Box(-3, 3)), 0.02),
}
TOO_LONG = {  # a step that swings, and one that converges
    "two circles": (two_circles.problem, 0.3, 0.002),
    "a bowl": (pt.Problem(lambda x: 100 * x @ x, X=pt.Box(-3, 3)), 0.02, 0.002),
    "a steep bowl": (pt.Problem(lambda x: 1e10 * x @ x, X=pt.Box(-3, 3)), 0.02, 2e-11),
    "a rounded corner": (pt.Problem(lambda x: np.sum(np.sqrt(x**2 + 1e-4))), 0.05, 0.005),
    "a squared hinge": (pt.Problem(lambda x: 99 * np.maximum(0, 1 - x[0]) ** 2 + x @ x), 0.05, 0.009),
    "a kink on the way": (pt.Problem(lambda x: 99 * x @ x + np.abs(x[0] - 1), X=pt.Box(-3, 3)), 0.02, 0.002),
}


@pytest.fixture(scope="module")
def captions(browser):
    """The last caption, from Python and from the record."""
    page = browser.new_page()

    def captions(explorer, **changes):
        values = {control.name: float(control.value) for control in explorer.controls} | changes
        last = "([program, values]) => eval(program).run(values).caption(Infinity).text"
        return explorer.scene(**values).note, page.evaluate(last, [explorer.program, values])

    yield captions
    page.close()


@pytest.mark.parametrize("case", KINKED)
def test_no_shorter_step_is_advised_at_a_kink(captions, case):
    problem, step = KINKED[case]
    explorer = widgets.explore(problem, START, step=step, max_iter=600)
    for note in (*captions(explorer), *captions(explorer, step=0.45 * step, x1=0.61)):
        assert "smooth the kink" in note and "shorte" not in note


@pytest.mark.parametrize("case", TOO_LONG)
def test_a_shorter_step_is_advised_where_it_cures(captions, case):
    problem, long, short = TOO_LONG[case]
    explorer = widgets.explore(problem, START, step=long, max_iter=1200)
    for note in captions(explorer):
        assert "shorten the step" in note and "smooth the kink" not in note
    assert all(note.startswith("Converged") for note in captions(explorer, step=short))


@pytest.mark.parametrize("step", [0.25, 1e-4], ids=["lands on it", "falls short"])
def test_the_kink_is_named_even_if_the_first_run_did_not_swing(captions, step):
    explorer = widgets.explore(pt.Problem(taxicab), [1, 1], step=step, max_iter=200)
    assert all("smooth the kink" in note for note in captions(explorer, step=0.03))


def test_each_valley_gets_its_own_advice(captions):
    valleys = pt.Problem(lambda x: np.minimum(np.abs(x[0] - 4), np.sqrt((x[0] + 4) ** 2 + 1e-4)))
    kinked, smooth = (widgets.explore(valleys, [x0], step=0.05, max_iter=200) for x0 in (3.013, -3.013))
    assert all("shorten the step" in note for note in captions(kinked, x1=-3.013))
    assert all("kink" in note for note in captions(smooth, x1=3.013))


@pytest.mark.parametrize("last", [600, 601, 602])
def test_the_advice_does_not_hang_on_where_a_cycle_is_cut(captions, last):
    explorer = widgets.explore(qcqp.problem, qcqp.x0, **qcqp.options | {"step": 0.02}, max_iter=last)
    assert all("x still overshoots" in note for note in captions(explorer))
