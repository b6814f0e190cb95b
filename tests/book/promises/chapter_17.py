from functools import partial

import numpy as np

from plad_teach import widgets


def series(scene, name):
    return np.asarray(scene.data[name][1])


def end(scene, name):
    return series(scene, name)[-1]


def wall_to_wall(scene, name):
    late = series(scene, name)[300:]
    return late.min() == -1 and late.max() == 1


def off_the_true_shape(scene, name):
    return np.abs(np.array(scene.data[name]) - scene.data["true"]).max()


FIGURES = {f"stiffening_{on}": partial(widgets.stiffening, on) for on in ("stalling", "concave", "chain")}
PROMISES = {
    ("stiffening_stalling", "k=0 panel=1 play"): lambda scene: (
        np.allclose([end(scene, "old x"), end(scene, "new x")], [2 / 3, 1], atol=1e-3)
        and series(scene, "new x").max() > 1.2
    ),
    ("stiffening_stalling", "panel=3"): lambda scene: (
        round(end(scene, "new rho")) == 9 and np.ptp(series(scene, "new rho")[200:]) < 1e-6
    ),
    ("stiffening_stalling", "growth=0 panel=2"): lambda scene: end(scene, "new c") < 1e-6,
    ("stiffening_stalling", "radius=500 panel=2"): lambda scene: (
        round(end(scene, "new c")) == 8 and scene.result["nit"] == 600
    ),
    ("stiffening_concave", "growth=0 panel=1"): lambda scene: (
        wall_to_wall(scene, "old x") and wall_to_wall(scene, "new x")
    ),
    ("stiffening_concave", "k=0 panel=1 play"): lambda scene: (
        end(scene, "new rho") > 4 and end(scene, "new c") < 1e-6 and wall_to_wall(scene, "old x")
    ),
    ("stiffening_chain", "r=0.9 panel=1"): lambda scene: (
        off_the_true_shape(scene, "old x") > 0.5 and off_the_true_shape(scene, "new x") < 1e-3
    ),
    ("stiffening_chain", "r=0.999 panel=2"): lambda scene: (
        scene.result["status"] == "converged" and max(end(scene, "old c"), end(scene, "new c")) < 1e-6
    ),
    ("stiffening_chain", "growth=1 panel=2"): lambda scene: end(scene, "new c") > 1e-6 and not scene.ok,
}
