"""A constraint on a learned model."""

import numpy as np

from plad_teach import widgets


def blind(scene):
    """The slope of the blind model's tangent, which is −λ."""
    return np.polyfit(*scene.data["tangent"], 1)[0]


def full(scene):
    return np.polyfit(*scene.data["full_tangent"], 1)[0]


def only_the_means_agree(scene):
    deciles_differ = np.abs(scene.data["first"][1] - scene.data["second"][1]).max()
    return np.allclose(scene.data["mean1"], scene.data["mean2"]) and 0.02 < deciles_differ < 0.05


FIGURES = {"figure1": widgets.price_of_a_constraint}
PROMISES = {
    ("figure1", "b=0 panel=1"): lambda scene: blind(scene) < -0.8 and abs(full(scene)) < 0.04,
    ("figure1", "b=0.022 panel=1"): lambda scene: abs(full(scene)) < 0.005 and blind(scene) < -0.5,
    ("figure1", "b=0.135 panel=1"): lambda scene: abs(blind(scene)) < 0.005 and full(scene) > 0.1,
    ("figure1", "b=0.2 panel=1"): lambda scene: blind(scene) > 0.1 and full(scene) > 0.1,
    ("figure1", "b=0 panel=2"): only_the_means_agree,
}
