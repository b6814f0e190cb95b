"""One method at every size: only the linear algebra changes."""

import autograd.numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import isotonic_regression
from scipy.special import logsumexp

import plad_teach as pt
from plad_teach.solvers.adaptive import _model
from plad_teach.solvers.adaptive._guards import Guard
from plad_teach.solvers.diagnosis._flat import FlatProblem
from plad_teach.solvers.diagnosis._units import Units


@pytest.mark.parametrize("seed", range(6))
def test_conjugate_gradients_solve_the_system_that_the_matrix_does(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    A, B, target = rng.normal(size=(3, 12)), rng.normal(size=(8, 12)), rng.normal(size=12)
    problem = pt.Problem(lambda x: np.sum(np.cosh(x - target)), lambda x: np.sin(A @ x), pt.Box(-0.5, 0.5))
    flat = FlatProblem(*pt.add_slacks(problem, lambda x: B @ x + x @ x - 1, np.full(12, 0.1)))
    with np.errstate(all="ignore"):
        guard = Guard(Units(flat, flat.start))
        point, steps = guard.steps.take(guard.steps.take(guard.first)), guard.steps
        dense = _model.guess(point, steps.B, steps.lam)
        monkeypatch.setattr(_model, "DENSE", 0)
        monkeypatch.delattr(_model._Model, "_by_matrix")
        matrix_free = _model.guess(point, steps.B, steps.lam)
    assert np.abs(dense.move).max() > 1e-4
    assert_allclose(np.concatenate(matrix_free), np.concatenate(dense), atol=1e-8)


@pytest.mark.parametrize("n, X", [(250, None), (251, None), (700, None), (60, pt.Ball(0, 100))])
def test_a_maximum_is_left_along_a_long_chain_of_constraints(n, X):
    problem = pt.Problem(lambda x: np.cos(np.mean(x)) + np.sum(np.diff(x) ** 2), np.diff, X)
    result = pt.solve_adaptive(problem, np.zeros(n))
    assert result.success and result.fun == pytest.approx(-1) and "But" not in result.message


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize("n", [100, 251, 1000])
def test_a_monotone_fit(n, noisy):
    y = np.linspace(0, 1, n) + np.random.default_rng(n).normal(0, 0.2, n) if noisy else np.linspace(1, 0, n)
    result = pt.solve_adaptive(
        pt.Problem(lambda x: np.sum((x - y) ** 2)), np.zeros(n), g=lambda x: -np.diff(x)
    )
    assert result.success and "But" not in result.message
    assert_allclose(result.x, isotonic_regression(y).x, atol=1e-5)


@pytest.mark.parametrize(
    "n, X", [(499, pt.Box(0)), (501, pt.Box(0)), (20, lambda p: np.maximum(p, 0)), (100, pt.Box(1e-30))]
)
def test_a_boltzmann_distribution(n, X):
    e = np.linspace(0, 30, n)
    problem = pt.Problem(lambda p: e @ p + p @ np.log(p), lambda p: np.sum(p) - 1, X)
    result = pt.solve_adaptive(problem, np.full(n, 1 / n), max_iter=200)
    assert result.success and result.fun == pytest.approx(-logsumexp(-e))
