"""`explore`, in Python and in the page: it tells a kink from too long a step, and takes inequalities."""

import re

import autograd.numpy as np
import pytest

import plad_teach as pt
from plad_teach import plots, widgets
from plad_teach.examples import qcqp, two_circles
from plad_teach.widgets._showing.page import to_html
from plad_teach.widgets._showing.spec import spec_of

from ..driving import controls, drag, picture, result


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


def disc(x):
    return [x @ x - 2, x[0] - 5]


DOWNHILL = pt.Problem(lambda x: x[0] + x[1])
INEQUALITIES = {  # the problem, g, the start, and then x and (λ, ν) from the KKT conditions
    "no c": (DOWNHILL, disc, [1, 0], [-1, -1], [0.5, 0]),
    "c and a box": (
        pt.Problem(to([3, 3]), lambda x: x[0] - x[1], pt.Box(0)), lambda x: x[0] - 1, [-1, 2], [1, 1], [-4, 8]
    ),
    "a ball": (
        pt.Problem(lambda x: -x[0] - x[1], X=pt.Ball(0, 1)), lambda x: x[0] - 0.6, [-2, 0], [0.6, 0.8], [0.25]
    ),
    "a projection": (
        pt.Problem(to([2, -1]), X=lambda x: np.maximum(x, 0)), lambda x: np.array([x[0] + x[1] - 1]),
        [-1, 0.5], [1, 0], [2],
    ),
    "a number": (pt.Problem(to(3)), lambda x: [x - 1, -x - 1], 0, [1], [4, 0]),
    "a matrix": (pt.Problem(to(1)), lambda x: np.sum(x, axis=1) - 1, [[0, 0], [1, 2]], [0.5] * 4, [1, 1]),
    "more than the sliders": (pt.Problem(to(1)), lambda x: np.sum(x) - 4, np.zeros(8), [0.5] * 8, [1]),
    "an if": (pt.Problem(to(3)), lambda x: x[0] - 1 if x[0] > 0 else 2 * x[0] - 1, [0.5, 0], [1, 3], [4]),
    "an empty g": (pt.Problem(to([1, 2])), lambda x: [], [0, 0], [1, 2], []),
}  # fmt: skip


@pytest.mark.parametrize("case", INEQUALITIES)
def test_inequalities_are_solved_in_python_and_in_the_page_with_no_slack_on_show(browser, case):
    problem, g, x0, x, multipliers = INEQUALITIES[case]
    explorer = widgets.explore(problem, x0, g=g, step=0.03, max_iter=3000)
    assert explorer.program, spec_of(explorer)["note"]
    values = {control.name: float(control.value) for control in explorer.controls}
    assert list(values)[5:] == [f"x{i + 1}" for i in range(min(len(x), 6))]
    values["x1"] += 0.1
    with browser.new_page() as page:
        run = "([p, v]) => { const s = eval(p).run(v); return [s.result, s.caption(1e9).text, s.data.L.y]; }"
        found, note, lagrangian = page.evaluate(run, [explorer.program, values])
    scene = explorer.scene(**values)
    assert found["x"] == pytest.approx(x, abs=1e-6) and scene.result["x"] == pytest.approx(x, abs=1e-6)
    shown = ", ".join([*map(str, x[:4]), "…"][: len(x)])
    assert all(each.startswith(f"Converged to x = ({shown})") for each in (note, scene.note))
    assert lagrangian[:20] == pytest.approx(scene.data["L"][1][:20])
    last = [y[-1] for name, (_, y) in scene.data.items() if name.startswith(("lam", "nu"))]
    assert last == pytest.approx(multipliers, abs=1e-5)


@pytest.mark.parametrize(
    "x1, violation", [(0.5, 0), (2, 2), (9, 7)], ids=["allowed", "forbidden", "not in X"]
)
def test_the_slacks_start_again_with_the_start(x1, violation):
    explorer = widgets.explore(pt.Problem(DOWNHILL.f, X=pt.Box(-3, 3)), [1, 0], g=disc, max_iter=5)
    assert explorer.scene(x1=x1).data["feasibility"][1][0] == pytest.approx(violation)


def test_nu_is_told_from_lambda():
    problem, g = pt.Problem(to(0), lambda x: x[:2] - 1), lambda x: [3 - x[2], x[2] - 9]
    explorer = widgets.explore(problem, np.zeros(3), g=g, lam0=[1, 2], max_iter=1)
    lines, data = spec_of(explorer)["panels"][2]["lines"], explorer.scene().data
    assert [line["label"] for line in lines] == ["λ₁", "μ₁", "λ₂", "μ₂", "ν₁", "ν₂"]
    assert len({line["color"] for line in lines}) == 3
    assert [data[line["name"]][1][0] for line in lines] == [1, 0, 2, 0, 0, 0]


def test_an_empty_region_is_no_success(captions):
    explorer = widgets.explore(pt.Problem(to(0)), [0, 1], g=lambda x: [x[0] + 1, 1 - x[0]], step=0.02, r=0.9)
    assert not explorer.scene().ok
    assert all(
        note.startswith("Stalled at x = (0, 0), where feasibility is 1.41") for note in captions(explorer)
    )


def test_a_kink_in_g_is_named_without_the_slack(captions):
    explorer = widgets.explore(pt.Problem(to([2, 0.5])), START, g=lambda x: taxicab(x) - 1, step=0.01)
    assert all(re.search(r"x = \([^,]+, 0\), .* in f, c or g", note) for note in captions(explorer))


@pytest.mark.parametrize(
    "g, words", [([disc], "g must be one function"), (lambda x: x[0] < 1, "g returns True")]
)
def test_a_bad_g_is_refused(g, words):
    with pytest.raises(pt.ProblemError, match=words):
        widgets.explore(DOWNHILL, [0, 0], g=g)


@pytest.mark.parametrize("x0", [0, [0, 0], [0, 0, 0]])
def test_the_still_picture_shows_the_region(x0):
    ax = plots.axes()
    widgets.explore(pt.Problem(to(3)), x0, g=lambda x: x[0] - 1, step=0.03).panels[0].prepare(ax)
    assert "forbidden: $g > 0$" in ax.get_legend_handles_labels()[1]


def test_a_start_dragged_into_the_shade_comes_back_to_the_edge(open_html):
    figure = open_html(to_html(widgets.explore(DOWNHILL, [1, 0], g=disc, step=0.02, max_iter=2000)))
    before = picture(figure)
    assert "forbidden: g > 0" in figure.inner_text()
    drag(figure.locator("[data-handle=start]"), 45, -10)
    assert picture(figure) != before and controls(figure)["x1"] > 2**0.5 and "x3" not in controls(figure)
    assert result(figure)["status"] == "converged" and result(figure)["x"] == pytest.approx([-1, -1])
    shade = """(canvas) => [[0.62, 0.3], [0.97, 0.7]].map(([right, down]) => {
      const { data } = canvas.getContext("2d").getImageData(right * canvas.width, down * canvas.height, 1, 1);
      return data[3] > 0 && data[0] > 3 * data[1];
    })"""
    assert figure.locator("canvas").first.evaluate(shade) == [False, True]
