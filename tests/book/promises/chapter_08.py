"""Chapter 8: when L falls, when only V does, and when neither."""

import numpy as np

from plad_teach import widgets

FIGURES = {"descent_ledger": widgets.descent_ledger, "figure1": widgets.descent}


def changes(scene, line):
    return np.diff(scene.data[line][1])


def is_never_violated(scene):
    return np.isnan(scene.data["failed"][1]).all() and np.nanmin(scene.data["slack"][1]) > 0


PROMISES = {
    ("descent_ledger", "k=0 play"): lambda scene: (
        changes(scene, "L")[0] < -1 and changes(scene, "L")[2:].min() > 0 and changes(scene, "V").max() < 0
    ),
    ("descent_ledger", "delta0=0 k=2"): lambda scene: (
        scene.data["L"][1] == scene.data["V"][1] and changes(scene, "L").max() < 0
    ),
    ("descent_ledger", "step=0.75 x0=2.2 k=4"): lambda scene: (
        changes(scene, "V").max() > 0.1 and not scene.ok
    ),
    ("figure1", "start=1 panel=1"): is_never_violated,
    ("figure1", "start=1 step=0.02 k=149 panel=1"): lambda scene: (
        is_never_violated(scene) and np.nanmin(scene.data["fall"][1]) < -100 and "V rise" in scene.note
    ),
}
