import numpy as np
from pytest import approx

from plad_teach import widgets

FIGURES = {"figure1": widgets.kkt, "figure2": widgets.normal_cone, "figure3": widgets.penalty}


def stationary(scene, x, kind):
    still = np.ptp(scene.data["left"], axis=1) == approx([0, 0], abs=1e-9)
    return still and np.ravel(scene.data["x"]) == approx(x) and kind in scene.note


def cone_spans(scene):
    """The dimension of the shaded cone."""
    return np.linalg.matrix_rank(np.array(scene.data["cone"]) - scene.data["x"], tol=1e-9)


def violation(scene):
    return abs(scene.data["best"][0][0] - 2)


PROMISES = {
    ("figure1", "angle=225"): lambda scene: stationary(scene, [-1, -1], "minimum"),
    ("figure1", "angle=45"): lambda scene: stationary(scene, [1, 1], "maximum"),
    ("figure2", "angle=40"): lambda scene: cone_spans(scene) == 2 and "corner" in scene.note,
    ("figure2", "angle=10"): lambda scene: cone_spans(scene) == 1 and "edge" in scene.note,
    ("figure2", "radius=0.6"): lambda scene: cone_spans(scene) == 0 and "inside" in scene.note,
    ("figure3", "rho=1000"): lambda scene: violation(scene) == approx(0.002, rel=0.01),
    ("figure3", "mu=-2"): lambda scene: violation(scene) < 1e-12,
    ("figure3", "mu=-2 rho=0.1"): lambda scene: violation(scene) < 1e-12,
}
