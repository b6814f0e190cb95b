"""Chapter 5: a nonconvex QCQP."""

import numpy as np

from plad_teach import widgets

from .chapter_04 import ends, path

FIGURES = {"figure1": widgets.qcqp}


def same_x_other_multipliers(scene):
    change = ends(scene, "lam1", "lam2") - ends(widgets.qcqp().scene(), "lam1", "lam2")
    return scene.ok and np.allclose(scene.result["x"], [0, 0, 8], atol=1e-6) and np.abs(change).min() > 1


def thrown_about(scene):
    sizes = np.linalg.norm(path(scene)[-20:], axis=1)
    return sizes.min() == 0 and sizes.max() > 30 and "shorten the step" in scene.at(700).note


PROMISES = {
    ("figure1", "x2=0 panel=3"): same_x_other_multipliers,
    ("figure1", "r=0.9 panel=1"): lambda scene: (
        scene.result["status"] == "stalled" and np.allclose(scene.result["x"], [0, 0, 8.56], atol=0.01)
    ),
    ("figure1", "step=0.02 k=0 panel=1 play"): thrown_about,
}
