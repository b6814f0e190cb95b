"""Chapter 6: complementarity."""

import numpy as np

from plad_teach import widgets

from .chapter_04 import ends, path

FIGURES = {"figure1": widgets.mpcc}


def freezes_short_of_the_half_line(scene):
    stalled = scene.result["status"] == "stalled" and abs(ends(scene, "feasibility")[0] - 1.3) < 0.05
    return stalled and scene.data["mu2"][1].max() < 4


def sticks_at_the_origin(scene):
    return not path(scene)[-100:].any() and "feasibility is 4 and optimality 0." in scene.note


PROMISES = {
    ("figure1", "x1=0 panel=3"): lambda scene: (
        scene.ok and np.allclose(ends(scene, "lam1", "lam2"), [-1, 6.52], atol=0.01)
    ),
    ("figure1", "r=0.9 panel=3"): freezes_short_of_the_half_line,
    ("figure1", "step=0.05 panel=1"): sticks_at_the_origin,
}
