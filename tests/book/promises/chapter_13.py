"""Why the repair converges."""

import numpy as np

from plad_teach import widgets
from plad_teach.widgets._figures.two_cases import STAGES

FIGURES = {"two_cases": widgets.two_cases, "figure1": widgets.nearly_kkt}


def count(scene, word):
    return np.isfinite(np.array(scene.data[word][0], float)).sum()


def bead(scene):
    """The last bead's x, and its height above the floor."""
    (x,), (y,) = scene.data["last"]
    return np.array([x, y - scene.data["floor"][1][0]])


def series(scene, name):
    return np.array(scene.data[name][1], float)


def crossing(scene):
    rho, lam = series(scene, "rho"), series(scene, "lam")
    return rho[-1] == rho[-5] and abs(lam[-1] - lam[-2]) < 1e-6 and series(scene, "c")[-1] < 1e-8


def touching(scene):
    lam, violation = series(scene, "lam"), series(scene, "c")
    return (np.diff(lam) > 0).all() and lam[-1] > 50 and violation[-1] < 1e-4 and "Touching" in scene.note


def apart(scene):
    least = 2**0.5 * (1.4**2 - 1)  # midway between the centres
    return abs(series(scene, "c")[-1] - least) < 1e-6 and series(scene, "rho")[-1] > 1e6


PROMISES = {
    ("two_cases", "lift=-1"): lambda scene: (
        count(scene, "failed") == 1 and np.allclose(bead(scene), [1, 0], atol=1e-3)
    ),
    ("two_cases", "lift=0.8"): lambda scene: (
        count(scene, "failed") == STAGES - 1 and np.allclose(bead(scene), [0, 0.8], atol=1e-3)
    ),
    ("two_cases", "lift=0"): lambda scene: (
        count(scene, "failed") > STAGES / 2 and np.allclose(bead(scene), 0, atol=[0.1, 0.01])
    ),
    ("figure1", "distance=1.4"): crossing,
    ("figure1", "distance=2"): touching,
    ("figure1", "distance=2.8"): apart,
}
