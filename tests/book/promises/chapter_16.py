"""Inequalities."""

import numpy as np

from plad_teach import widgets


def pulls(scene):
    return scene.data["ropes"][1]


def pushes(scene):
    return scene.data["joints"][1]


def on_the_half_lines(scene):
    """Each dot has room or force and not both, and there are dots of each kind."""
    room, force = np.hstack([scene.data["ropes"], scene.data["joints"]])
    return np.allclose(np.minimum(room, force), 0, atol=1e-7) and min(room.max(), force.max()) > 0.3


FIGURES = {"rope": widgets.rope}
PROMISES = {
    ("rope", "floor=-1.2 panel=1"): lambda scene: (
        np.allclose(pushes(scene), 0) and np.allclose(pulls(scene)[[0, 4]], [0.495, 0.211], atol=1e-3)
    ),
    ("rope", "floor=-0.6 panel=1"): lambda scene: 0 < pulls(scene)[4] < 0.03 and pushes(scene).sum() > 0.45,
    ("rope", "floor=-0.45 panel=1"): lambda scene: (
        np.sum(pulls(scene) == 0) == np.sum(scene.data["ropes"][0] > 0.01) == 8
    ),
    ("rope", "floor=-0.2 panel=1"): lambda scene: np.allclose(pushes(scene), 0.1) and not pulls(scene).any(),
    ("rope", "floor=-0.85 panel=2"): on_the_half_lines,
}
