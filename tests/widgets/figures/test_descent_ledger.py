"""The opening picture of chapter 8 against `solve`, and against the two halves of the proof of Lemma 4."""

from itertools import product

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import lemmas, widgets

PROBLEM = pt.Problem(lambda x: x[0] ** 2 / 2, lambda x: x - 4, pt.Box(1, 4.5))
RHO = pt.rho(2000, 0.5)
STARTS = [1.4, 2.67, 3.9]


def scene_and_run(x0, step, delta0=1):
    options = {"step": step, "delta0": delta0}
    run = pt.solve_modified(PROBLEM, x0, **options, r=0.8, lam0=RHO * (x0 - 4), max_iter=10, tol=0)
    return widgets.descent_ledger().scene(x0=x0, **options), run


@pytest.mark.parametrize("x0, step, delta0", list(product(STARTS, [0.02, 0.18, 0.75], [0.3, 1])))
def test_the_ledger_and_the_ball_are_those_of_a_real_run(x0, step, delta0):
    scene, run = scene_and_run(x0, step, delta0)
    L, x = run.history.lagrangian, run.history.x[:, 0]
    assert scene.data["L"][1] == pytest.approx(L)
    assert scene.data["V"][1] == pytest.approx(L + 2 / RHO * run.history.delta / (1 - 0.8))
    for k in (0, 1, 10):
        assert [part[0] for part in scene.at(k).data["ball"]] == pytest.approx([x[k], L[k]])


@pytest.mark.parametrize("x0", STARTS)
def test_v_falls_from_every_start_and_stays_in_the_picture(x0):
    scene, run = scene_and_run(x0, 0.18)
    V = scene.data["V"][1]
    assert lemmas.approximate_descent(run, L_p=1, L_c=1).holds
    assert np.diff(V).max() < 0 and V[0] < widgets.descent_ledger().panels[0].ylim[1]


def test_the_arrows_join_the_iterates_and_obey_the_bounds_in_the_proof():
    scene, run = scene_and_run(1.5, 0.18)
    for k in (1, 2):
        (xs, slide), (_, lift) = (scene.at(k).data[name] for name in ("slide", "lift"))
        assert xs[[0, -1]] == pytest.approx(run.history.x[k - 1 : k + 1, 0])
        assert [slide[0], lift[1]] == pytest.approx(run.history.lagrangian[k - 1 : k + 1])
        assert slide[-1] == pytest.approx(lift[0])
        square = (xs[-1] - xs[0]) ** 2
        assert slide[0] - slide[-1] >= (1 / 0.18 - 1) / 2 * square
        assert 0 < lift[1] - lift[0] <= RHO * square + 2 * run.history.delta[k - 1] / RHO


def test_the_end_of_no_trace_looks_like_a_violation():
    lines = {line.name: line for line in widgets.descent().panels[0].lines}
    assert lines.pop("failed").color not in {line.color for line in lines.values()}
