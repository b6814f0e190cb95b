import numpy as np
from pytest import approx

from plad_teach import widgets

FIGURES = {"figure1": widgets.alpha_and_beta}


def against_the_papers(measure, scene):
    return measure(scene) / measure(widgets.alpha_and_beta().scene())


def best_lam(scene):
    return scene.data["lam"][0][0]


def curvature(line):
    return lambda scene: np.polyfit(*scene.data[line], 2)[0]


PROMISES = {
    ("figure1", "alpha=20 panel=1"): lambda scene: (
        against_the_papers(curvature("L"), scene) < 0.02 and against_the_papers(best_lam, scene) > 0.9
    ),
    ("figure1", "alpha=2 panel=2"): lambda scene: against_the_papers(best_lam, scene) == approx(0.5, 0.01),
    ("figure1", "beta=0.1 panel=2"): lambda scene: (
        against_the_papers(curvature("R"), scene) < 0.25
        and against_the_papers(best_lam, scene) == approx(5, 0.01)
    ),
}
