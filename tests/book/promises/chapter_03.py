import numpy as np
from pytest import approx

from plad_teach import widgets

FIGURES = {"one_iteration": widgets.one_iteration}


def hangs_in_the_end(scene):
    (_, x), (_, mu), (_, lam) = (scene.at(25).data[name] for name in ("x", "mu", "lam"))
    return [*x, *mu, *lam] == approx([0, -1, 1, 1], abs=0.01)


def forces_add_up(scene):
    (old, new), (lam, _) = scene.data["x"], scene.data["lam"]
    weight, pull = (np.diff(scene.data[name]).ravel() for name in ("weight", "pull"))
    return [*weight, *pull, *(new - old)] == approx([0, -0.4, *(-0.4 * lam * old), *(weight + pull)])


def heads_for_the_old_lambda(scene):
    (old, new), (lam, _) = scene.data["mu"], scene.data["lam"]
    return old < new < lam and scene.data["aim"][0] == approx(scene.data["lam bar"][0][1])


def spring_fills_the_gap(scene):
    (_, x), (_, mu), (_, lam) = (scene.data[name] for name in ("x", "mu", "lam"))
    ends = [scene.data[name][0][1] for name in ("mu bar", "lam bar")]
    return lam - mu == approx((x @ x - 1) / 2) and scene.data["spring"][0] == approx(ends)


PROMISES = {
    ("one_iteration", "k=0 update=5 play"): hangs_in_the_end,
    ("one_iteration", "k=2 update=1"): forces_add_up,
    ("one_iteration", "k=0 update=2"): heads_for_the_old_lambda,
    ("one_iteration", "k=0 update=3"): spring_fills_the_gap,
}
