"""The audit passes a true run, and names the one line that was changed."""

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import lemmas
from plad_teach.examples import Chain, mpcc, qcqp, shifted, two_circles

from ..helpers import run


def failing(result):
    return [check.claim.split(":")[0] for check in lemmas.audit(result) if not check.holds]


@pytest.mark.parametrize("e", [two_circles, qcqp, mpcc, shifted(1000)], ids=lambda e: e.name)
@pytest.mark.parametrize("changes", [{}, {"step": 2}, {"r": 0.01, "lam0": 3, "mu0": -7, "alpha": 3}])
def test_a_true_run_passes(e, changes):
    assert failing(run(e, max_iter=200, **changes)) == []


def test_a_matrix_a_ball_and_no_constraints_pass():
    assert failing(pt.solve(Chain().problem, Chain().x0, max_iter=20)) == []
    assert (
        failing(pt.solve(pt.Problem(lambda x: x[0], X=pt.Ball(0, 1)), [0.5, 1], step=0.3, max_iter=20)) == []
    )


def test_the_same_updates_in_other_words_pass():
    result = pt.solve_modified(
        mpcc.problem, mpcc.x0, step=0.004,
        update_x=lambda x, gradient, step, project: project(x - gradient / (1 / step)),
        update_mu=lambda lam, mu, delta, rho: (1 - (t := delta / (sum((lam - mu) ** 2) + 1))) * mu + t * lam,
        update_z=lambda lam, mu, alpha: lam / alpha - mu / alpha,
    )  # fmt: skip
    assert failing(result) == []


@pytest.mark.parametrize(
    "line, name, update",
    [
        (1, "update_x", lambda x, gradient, step, project: project(x - 10 * step * gradient)),
        (1, "update_x", lambda x, gradient, step, project: x - step * gradient),
        (
            2,
            "update_mu",
            lambda lam, mu, delta, rho: mu + delta * (lam - mu) / (np.linalg.norm(lam - mu) + 1),
        ),
        (2, "update_mu", lambda lam, mu, delta, rho: pt.update_mu(lam, mu, (1 + 1e-8) * delta, rho)),
        (3, "update_lambda", lambda mu, c_x, rho: mu + 2 * c_x),
        (4, "update_z", lambda lam, mu, alpha: (mu - lam) / alpha),
        (5, "update_delta", lambda delta, r: delta),
    ],
)
def test_a_changed_line_is_named(line, name, update):
    result = pt.solve_modified(two_circles.problem, two_circles.x0, max_iter=30, **{name: update})
    assert failing(result) == [f"Line {line}, {name}"]


def test_a_run_without_iterates_cannot_be_audited():
    for result in (run(mpcc, keep_iterates=False, max_iter=3), run(mpcc, max_iter=0)):
        with pytest.raises(lemmas.CannotJudge):
            lemmas.audit(result)
