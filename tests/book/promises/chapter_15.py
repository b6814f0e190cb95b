import numpy as np

from plad_teach import widgets

F_STAR, TOP = 18, -6


def ceiling(scene):
    return scene.data["ceiling"][1]


def at_rest(scene):
    """The real and the predicted |c|."""
    return scene.data["real_c"][1][0], scene.data["predicted_c"][1][0]


def short_of_the_top(scene):
    return abs(scene.data["real_mu"][0][0] - TOP)


def threshold(scene):
    return scene.data["threshold"][0][0]


def off_the_curve(scene):
    """The largest factor between the run's violation and the law's, for the same budget spent."""
    spent, violation = scene.data["violation"]
    cost, predicted = scene.data["law"]
    return np.exp(np.abs(np.log(violation) - np.interp(spent, cost, np.log(predicted))).max())


FIGURES = {"duality_gap": widgets.duality_gap}
PROMISES = {
    ("duality_gap", "k=0 panel=1 play"): lambda scene: (
        ceiling(scene)[0] < F_STAR and np.diff(ceiling(scene)).max() < 1e-12 and short_of_the_top(scene) > 3
    ),
    ("duality_gap", "S=20 k=0 panel=1 play"): lambda scene: (
        ceiling(scene)[0] > F_STAR and short_of_the_top(scene) < 0.05 and off_the_curve(scene) < 1.2
    ),
    ("duality_gap", "S=12 k=2000 panel=2"): lambda scene: (
        round(threshold(scene)) == 12 and min(at_rest(scene)) > 0.5 and np.isclose(*at_rest(scene), rtol=0.05)
    ),
    ("duality_gap", "mu0=-3 k=2000 panel=2"): lambda scene: (
        round(threshold(scene), 1) == 3 and max(at_rest(scene)) < 0.05
    ),
    ("duality_gap", "S=20 delta0=1 k=2000 panel=2"): lambda scene: off_the_curve(scene) > 2,
}
