"""Chapter 4: two circles that touch."""

import numpy as np

from plad_teach import widgets

FIGURES = {"figure1": widgets.two_circles, "figure2": widgets.mu_plane}


def ends(scene, *lines):
    return np.array([scene.data[line][1][-1] for line in lines])


def path(scene, line="path"):
    return np.column_stack(scene.data[line])


def distance(scene):
    """From μ to the line of multipliers, at each iteration."""
    return np.abs(path(scene, "mu") @ [1, -1]) / 2**0.5


def radius(scene):
    return np.ptp(scene.data["disc"][0], axis=1) / 2


def faster_to_another_multiplier(scene):
    faster = scene.result["nit"] < widgets.two_circles().scene().result["nit"]
    return scene.ok and faster and np.allclose(ends(scene, "lam1", "lam2"), 2.986, atol=1e-3)


def jumps_across_the_box(scene):
    jumps = np.linalg.norm(np.diff(path(scene)[-20:], axis=0), axis=1)
    return jumps.min() > 6 and "shorten the step" in scene.note


def freezes_off_the_line(scene):
    mu1, mu2, feasibility = ends(scene, "mu1", "mu2", "feasibility")
    falling = np.all(np.diff(scene.data["optimality"][1][300:]) < 0)
    return mu1 - mu2 > 0.5 and falling and abs(feasibility - 0.298) < 1e-3


PROMISES = {
    ("figure1", "step=0.008 panel=3"): faster_to_another_multiplier,
    ("figure1", "step=0.02 panel=1"): jumps_across_the_box,
    ("figure1", "r=0.9 panel=4"): freezes_off_the_line,
    ("figure2", "k=0 panel=1 play"): lambda scene: scene.ok and np.all(np.diff(radius(scene)[:100]) < 0),
    ("figure2", "k=23 panel=1"): lambda scene: scene.at(22).ok and "never get there" in scene.note,
    ("figure2", "r=0.99 k=700 panel=1"): lambda scene: (
        np.all(distance(scene) < radius(scene)) and path(scene, "mu")[-1].min() > 5.5
    ),
    ("figure2", "mu1=3 mu2=3 k=700 panel=1"): lambda scene: not scene.ok and distance(scene)[-1] > 0.7,
    ("figure2", "mu2=1 k=700 panel=1"): lambda scene: not scene.ok and distance(scene)[-1] < 0.03,
}
