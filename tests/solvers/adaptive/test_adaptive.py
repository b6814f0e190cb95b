"""`solve_adaptive` and the classical methods against published optima, and the limits on memory."""

import tracemalloc

import autograd.numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plad_teach as pt
from plad_teach.examples import mpcc, qcqp, shifted, testset, two_circles
from plad_teach.runs import history
from plad_teach.solvers import classical

from ...helpers import run


@pytest.mark.parametrize("entry", testset.ALL, ids=lambda entry: entry["name"])
def test_standard_problems(entry):
    result = pt.solve_adaptive(*testset.build(entry), tol=1e-6)
    assert result.success and result.status == "converged" and testset.is_solved(entry, result.x, tol=2e-6)
    assert not testset.is_solved(entry, result.x + 0.1)


@pytest.mark.parametrize(
    "solver", [pt.solve_adaptive, classical.augmented_lagrangian, classical.quadratic_penalty]
)
@pytest.mark.parametrize("e", [two_circles, qcqp, mpcc, shifted(1000)], ids=lambda e: e.name)
def test_the_books_examples(solver, e):
    result = solver(e.problem, e.x0, tol=1e-4)
    assert result.success and result.x == pytest.approx(e.x_star, abs=0.02)


@given(seed=st.integers(0, 10**6))
def test_equality_constrained_quadratics_against_linear_algebra(seed):
    rng = np.random.default_rng(seed)
    root, A, q, b = (
        rng.normal(size=(6, 6)),
        rng.normal(size=(3, 6)),
        rng.normal(size=6),
        100 * rng.normal(size=3),
    )
    H = root @ root.T + np.eye(6)
    exact = np.linalg.solve(
        np.vstack([np.hstack([H, A.T]), np.hstack([A, np.zeros((3, 3))])]), np.append(-q, b)
    )
    result = pt.solve_adaptive(pt.Problem(lambda x: x @ H @ x / 2 + q @ x, lambda x: A @ x - b), np.zeros(6))
    assert result.success and np.append(result.x, result.lam) == pytest.approx(exact, rel=1e-5, abs=1e-5)


def test_a_start_where_every_gradient_is_zero():
    result = pt.solve_adaptive(pt.Problem(lambda x: x[0] ** 2 + 3 * x[1] ** 2, lambda x: x @ x - 1), [0, 0])
    assert result.success and result.fun == pytest.approx(1)


def test_a_trial_outside_the_domain_is_retried():
    result = pt.solve_adaptive(
        pt.Problem(lambda x: np.sum(x * np.log(x)), lambda x: np.sum(x) - 0.01), [5, 0.1]
    )
    assert result.success and result.x == pytest.approx(0.005)


def test_statuses():
    e = shifted(3)
    assert pt.solve_adaptive(e.problem, 0, max_iter=1).status == "max_iter"
    exact = pt.solve_adaptive(e.problem, 0, tol=0, max_iter=300)
    assert (exact.nit, exact.status, exact.success) == (300, "max_iter", False) and exact.x == pytest.approx(
        3
    )
    kink = pt.solve_adaptive(
        pt.Problem(lambda x: abs(x[0] - 0.3) + x[1] ** 2 / 9, lambda x: sum(x) - 2), [3, 1]
    )
    assert kink.status == "stalled" and "kink" in kink.message
    assert pt.solve_adaptive(pt.Problem(lambda x: -x @ x, lambda x: x[0]), [1, 1]).status == "diverged"


def peak_vectors(n, job):
    tracemalloc.start()
    result = job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak / (8 * n)


@pytest.mark.parametrize("solver", [pt.solve, pt.solve_adaptive])
def test_no_jacobian_and_no_vector_per_iteration(solver):
    n = 20_000  # with as many constraints
    d = np.geomspace(1e-3, 1, n)
    problem = pt.Problem(lambda x: x @ (d * x), lambda x: d * (x - 1))
    result, peak = peak_vectors(
        n, lambda: solver(problem, np.zeros(n), tol=0, max_iter=300, keep_iterates=False)
    )
    assert result.nit == 300 and peak < 150
    assert result.history.x is result.history.lam is None and len(result.history.feasibility) == 301


def test_the_history_stops_at_its_limit_and_the_run_goes_on(monkeypatch):
    whole = run(two_circles)
    monkeypatch.setattr(history, "MEMORY_LIMIT", 100 * 8 * 8)
    cut = run(two_circles)
    assert cut.success and cut.history.truncated and not whole.history.truncated
    assert "memory limit" in cut.message and "first 100 iterates" in cut.message
    assert np.array_equal(cut.history.mu, whole.history.mu[:100])
    assert np.array_equal(cut.history.optimality, whole.history.optimality)


@pytest.mark.parametrize("f", [lambda x: -np.exp(x[0]), lambda x: -1e9 * x[0] ** 2])
def test_falling_off_the_constraints_is_not_unboundedness(f):
    result = pt.solve_adaptive(pt.Problem(f, lambda x: x - 1), 1, tol=1e-4)
    assert result.x == pytest.approx(1, abs=1e-4) and "unbounded" not in result.message
