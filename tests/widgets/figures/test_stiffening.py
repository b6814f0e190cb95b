"""The two runs of the figure are those of the two solvers, in Python and in the page."""

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import widgets

from ..driving import controls

FAR, CHAIN = pt.examples.shifted(1000), pt.examples.Chain()
HILL = pt.Problem(lambda x: -2 * x[0] ** 2, lambda x: x, pt.Box(-1, 1))
RUNS = {
    "stalling": (FAR.problem, FAR.x0, {"step": 0.1}, 0.999),
    "concave": (HILL, 0.5, {"step": 0.1, "delta0": 0.1}, 0.999),
    "chain": (CHAIN.problem, CHAIN.x0, {"step": 0.05, "delta0": 0.1}, 0.9),
}


@pytest.mark.parametrize("on", RUNS)
def test_each_run_is_that_of_its_solver(on):
    problem, x0, options, r = RUNS[on]
    options = options | {"tol": 0, "max_iter": 99}
    old = pt.solve(problem, x0, r=r, **options).history
    new = pt.solve_single_loop(problem, x0, growth=0.3, **options).history
    data = widgets.stiffening(on).scene(growth=0.3).data
    wanted = {"old c": old.feasibility, "new c": new.feasibility, "old rho": old.rho, "new rho": new.rho}
    for name, series in wanted.items():
        assert np.allclose(data[name][1][:100], series), name


@pytest.mark.parametrize("on", RUNS)
def test_a_key_moves_the_growth_and_the_page_agrees_with_python(on, open_html):
    explorer = widgets.stiffening(on)
    figure = open_html(widgets.to_html(explorer))
    figure.locator("input[name=growth]").press("ArrowRight")
    growth = controls(figure)["growth"]
    assert growth > 0.1 and explorer.scene(growth=growth).note in figure.locator("figcaption").inner_text()


def test_an_unknown_problem_is_refused_with_the_choices():
    with pytest.raises(pt.ProblemError, match="'stalling', 'concave', 'chain'"):
        widgets.stiffening("rope")
