"""The welcome: the chain, and the two circles."""

import numpy as np

from plad_teach import widgets
from plad_teach.examples import Chain, two_circles
from plad_teach.widgets._figures.welcome import LENS, RADIUS

FIGURES = {"figure1": widgets.hanging_chain, "figure2": widgets.welcome}


def ends(scene, status, length):
    found = Chain().stretched_length(np.reshape(scene.result["x"], (-1, 2)))
    return scene.result["status"] == status and abs(found - length) < 0.005


def shows(scene, name):
    return np.isfinite(np.add(*scene.data[name])).any()


def hubs(scene, axis):
    """One coordinate of each joint, from the ring that is drawn round it."""
    return np.reshape(scene.data["hubs"][axis], (11, -1))[:, :-2].mean(axis=1)


def depth(scene):
    return -hubs(scene, 1).min()


def buckles_sags_and_settles(scene):
    start, buckled, sagging, end = (scene.at(k) for k in (0, 45, 70, 3000))
    return (
        np.any(np.diff(hubs(buckled, 1)[:6]) > 0)
        and depth(start) < depth(end) < depth(sagging)
        and shows(sagging, "stretched")
        and not shows(end, "stretched")
        and shows(end, "wheels")
        and ends(scene, "converged", 3)
    )


def rests_stretched(scene):
    end = scene.at(3000)
    return ends(scene, "stalled", 4.18) and shows(end, "idle wheels") and not shows(end, "springs")


def winds_the_wrong_way(scene):
    """The cranks start at the top, and tighten clockwise."""
    early = scene.at(5)
    return np.all(early.data["knobs"][0][:-1] < hubs(early, 0)[:-1])


def miss(scene):
    return np.linalg.norm(scene.result["x"] - two_circles.x_star)


def last(scene, name):
    return np.array([axis[-1] for axis in scene.data[name]])


PROMISES = {
    ("figure1", "k=0 play"): buckles_sags_and_settles,
    ("figure1", "r=0.9 k=0 play"): rests_stretched,
    ("figure1", "r=0.99"): lambda scene: ends(scene, "stalled", 3.08),
    ("figure1", "r=0.99 weight=0.4"): lambda scene: ends(scene, "stalled", 3.42),
    ("figure1", "r=0.999 weight=0.4 k=0 play"): lambda scene: ends(scene, "converged", 3),
    ("figure1", "r=0.95"): lambda scene: ends(scene, "stalled", 4.325) and winds_the_wrong_way(scene),
    ("figure2", "k=0 play"): lambda scene: scene.result["status"] == "converged" and miss(scene) < 1e-6,
    ("figure2", "r=0.95 k=0 play"): lambda scene: (
        RADIUS / 2 < np.linalg.norm(last(scene, "close path") - LENS) < RADIUS
    ),
    ("figure2", "r=0.95 panel=2"): lambda scene: (
        last(scene, "optimality")[1] < 1e-5 and last(scene, "feasibility")[1] > 0.3
    ),
    ("figure2", "r=0.5"): lambda scene: miss(scene) < 0.03 and last(scene, "feasibility")[1] < 0.01,
}
