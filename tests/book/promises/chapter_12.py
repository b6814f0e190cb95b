"""The multiplier as a controller."""

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import widgets


def violation(scene):
    return scene.data["c"][1]


def sign_changes(scene):
    return np.count_nonzero(np.diff(np.sign(violation(scene))))


def rate(scene):
    return np.hypot(*scene.data["roots"]).max()


def swing(scene, first, last):
    """The largest |c|, which is infinite if c has left the scale."""
    return np.nan_to_num(np.abs(violation(scene)[first:last]), nan=np.inf).max()


def rings(scene):
    return (
        sign_changes(scene) > 10
        and swing(scene, 80, 101) < 0.002
        and rate(scene) == pytest.approx(0.95, abs=0.005)
    )


FIGURES = {"figure1": widgets.regimes}
PROMISES = {
    ("figure1", "delta=0.05 panel=2 play"): lambda scene: (
        sign_changes(scene) == 0 and swing(scene, 80, 101) < 0.003
    ),
    ("figure1", "delta=1 panel=2 play"): rings,
    ("figure1", "delta=2 panel=2 play"): lambda scene: swing(scene, 80, 101) > 0.2 and not scene.ok,
    ("figure1", "delta=0.2 panel=3"): lambda scene: (
        rate(scene) == pytest.approx(0.86, abs=0.005)
        and scene.data["roots"][1].any()
        and swing(scene, 80, 101) < 1e-5
    ),
    ("figure1", "step=0.8 delta=1 panel=3"): lambda scene: scene.result["status"] == "converged",
    ("figure1", "step=0.8 delta=0.2 panel=3"): lambda scene: rate(scene) > 1 and swing(scene, 80, 101) > 100,
    ("figure1", "delta=0 panel=2 play"): lambda scene: (
        violation(scene)[-1] == pytest.approx(-0.1 / (1 + pt.rho(2000, 0.5)))
    ),
    ("figure1", "step=0.01 delta=2 panel=1"): lambda scene: rate(scene) > 1 and swing(scene, 50, 101) > 0.11,
    ("figure1", "step=0.667 delta=0.75 panel=1"): lambda scene: (
        rate(scene) < 0.1 and scene.result["nit"] < 15
    ),
}
