import numpy as np
from pytest import approx

from plad_teach import widgets

FIGURES = {"figure1": widgets.alpha_and_beta, "saddle": widgets.saddle}


def against_the_papers(measure, scene):
    return measure(scene) / measure(widgets.alpha_and_beta().scene())


def best_lam(scene):
    return scene.data["lam"][0][0]


def curvature(line):
    return lambda scene: np.polyfit(*scene.data[line], 2)[0]


def lowest_x(scene):
    return scene.data["lowest"][0][0]


def gap_at_the_top(scene):
    """The gap, if μ is at the top of D."""
    here, f_star = scene.data["gap"][1]
    assert here == approx(max(scene.data["D"][1]))
    return f_star - here


def above_the_solution(scene):
    """A − f* at every x but the solution."""
    xs, A = scene.data["A"]
    return A[~np.isclose(xs, 1)] - scene.data["solution"][1][0]


PROMISES = {
    ("saddle", "mu=1 panel=1"): lambda scene: lowest_x(scene) < 0,
    ("saddle", "mu=-5 panel=1"): lambda scene: lowest_x(scene) > 2,
    ("saddle", "mu=-2 panel=2"): lambda scene: (gap_at_the_top(scene), lowest_x(scene)) == approx((0, 1)),
    ("saddle", "h=-2 mu=2 panel=2"): lambda scene: gap_at_the_top(scene) == approx(4) and not scene.ok,
    ("saddle", "h=-2 mu=2 panel=1"): lambda scene: max(above_the_solution(scene)) < 0,
    ("saddle", "h=-2 mu=2 rho=2 panel=2"): lambda scene: (
        gap_at_the_top(scene) == approx(0) and above_the_solution(scene) == approx(0)
    ),
    ("saddle", "h=-2 mu=2 rho=4 panel=1"): lambda scene: min(above_the_solution(scene)) > 0,
    ("figure1", "alpha=20 panel=1"): lambda scene: (
        against_the_papers(curvature("L"), scene) < 0.02 and against_the_papers(best_lam, scene) > 0.9
    ),
    ("figure1", "alpha=2 panel=2"): lambda scene: against_the_papers(best_lam, scene) == approx(0.5, 0.01),
    ("figure1", "beta=0.1 panel=2"): lambda scene: (
        against_the_papers(curvature("R"), scene) < 0.25
        and against_the_papers(best_lam, scene) == approx(5, 0.01)
    ),
}
