"""Chapter 7: two ways in which μ fails to reach the multiplier."""

import numpy as np

from plad_teach import widgets

FIGURES = {"figure1": widgets.mu_budget}


def largest(scene, line):
    return np.max(scene.data[line][1])


def is_fastest_at_one_and_slow_at_both_ends(scene):
    """The run stays far from λ, so its speed is compared with that of the run which arrives."""
    far = scene.data["speed"][1]
    gap, speed = widgets.mu_budget().scene().data["speed"]
    peak = np.nanargmax(speed)
    slow_when_near = np.max(speed[gap < 0.01]) < 0.01
    return abs(gap[peak] - 1) < 0.2 and speed[peak] > 0.49 and slow_when_near and np.nanmax(far) < 0.05


PROMISES = {
    ("figure1", "r=0.9 panel=1"): lambda scene: (
        largest(scene, "mu") < largest(scene, "bound") < 0.6 * largest(scene, "needed")
    ),
    ("figure1", "b=100 panel=1"): lambda scene: (
        5 * largest(scene, "mu") < largest(scene, "needed") < largest(scene, "bound") / 2
    ),
    ("figure1", "b=100 panel=2"): is_fastest_at_one_and_slow_at_both_ends,
}
