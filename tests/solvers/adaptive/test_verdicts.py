"""A success is a local minimum, a minimum is a success, and a bounded X is never called unbounded."""

from itertools import combinations

import autograd.numpy as np
import pytest
from scipy.linalg import null_space

import plad_teach as pt
from plad_teach import Ball, Box, Problem
from plad_teach.solvers.diagnosis import _look, _verdict

CONE = Problem(lambda x: x[0] ** 2 + x[1] ** 2 + 6 * x[0] * x[1] - x[2] ** 2, lambda x: x[3] - 1, Box(0, 4))
LOWEST = {
    "19 maxima": (Problem(lambda x: -np.arange(1, 20) @ x**2, X=Box(-1, 1)), np.zeros(19), -190),
    "100 maxima": (Problem(lambda x: -np.arange(1, 101) @ x**2, X=Box(0, 1)), np.zeros(100), -5050),
    "a deep corner": (
        Problem(lambda x: -np.exp(x[0]), lambda x: x[0] - x[1], Box(0, 80)), [1, 1], -np.exp(80),
    ),
    "a bound that a constraint passes on": (
        Problem(lambda x: -np.exp(x[0]), lambda x: x[0] - x[1], Box(0, [100, np.inf])), [1, 1], -np.exp(100),
    ),
    "a far corner": (Problem(lambda x: -x[0] - x[1], X=Box(0, 1e13)), [1, 1], -2e13),
    "a huge ball": (Problem(lambda x: -x[0], X=Ball(0, 1e13)), [1, 1], -1e13),
    "a long tail": (Problem(lambda x: -np.log(x), X=Box(1, 1e20)), 1, -np.log(1e20)),
    "an inflection": (Problem(lambda x: x[0] ** 3 + x[1] ** 2, lambda x: x[1] - 1, Box(-4, 4)), [0, 1], -63),
    "the steepest way down is barred": (CONE, [0, 0, 0, 1], -16),
}  # fmt: skip


@pytest.mark.parametrize("case", LOWEST)
def test_the_lowest_point_is_reached(case):
    problem, x0, lowest = LOWEST[case]
    result = pt.solve_adaptive(problem, x0)
    assert result.success and result.fun == pytest.approx(lowest) and "But" not in result.message


@pytest.mark.parametrize("offset", [1e9, 1e12, 1e18])
def test_a_constant_does_not_hide_a_maximum(offset):
    result = pt.solve_adaptive(Problem(lambda x: offset + x[0] + x[1], lambda x: x @ x - 2), [1, 1])
    assert result.success and result.x == pytest.approx([-1, -1])


@pytest.mark.parametrize("seed", range(6))
def test_a_rising_cubic_in_seconds_is_fitted_as_in_hours(seed):
    t = np.linspace(0, 6000, 200)
    y = 100 * (np.tanh((t - 3000) / 800) + 0.05 * np.random.default_rng(seed).normal(size=t.size))

    def fit(t):
        powers = np.vander(t, 4, increasing=True)
        squares = Problem(lambda x: np.sum((powers @ x - y) ** 2))
        slopes = powers[::10, :3] * [1, 2, 3]
        return pt.solve_adaptive(*pt.add_slacks(squares, lambda x: -slopes @ x[1:], np.zeros(4)))

    result = fit(t)
    assert result.fun == pytest.approx(fit(t / 3600).fun)
    assert result.success or "rounding error" in result.message  # a term of the gradient is about 10¹⁷


@pytest.mark.parametrize(
    "f, X, max_iter",
    [
        (lambda x: -x, Box(0, 1e13), 20),
        (lambda x: -np.exp(x), Box(0, 300), 1),
        (lambda x: -np.exp(x), Box(0, 1000), 2000),
        (np.log, Box(0, 1), 2000),
    ],
)
def test_a_run_that_fails_in_a_bounded_X_does_not_ask_for_bounds(f, X, max_iter):
    result = pt.solve_adaptive(Problem(f, X=X), 1, max_iter=max_iter)
    assert not result.success and "unbounded" not in result.message


@pytest.mark.parametrize(
    "problem, corner",
    [
        (Problem(lambda x: -np.exp(x[0]) - x[2], lambda x: x[0] - x[1], Box(0, 120)), [120, 120, 120]),
        (Problem(lambda x: x[0] - 3 * x[1], X=Box(-1e15, 1e12)), [-1e15, 1e12]),
    ],
)
def test_a_huge_term_does_not_hide_the_slope_of_a_small_one(problem, corner):
    result = pt.solve_adaptive(problem, np.ones(len(corner)))
    assert result.success and result.x == pytest.approx(corner)


def test_negative_curvature_that_the_bounds_bar_draws_no_warning():
    result = pt.solve_adaptive(Problem(lambda x: x @ x + 6 * x[0] * x[1], X=Box(0, 4)), [0, 0])
    assert result.success and not result.x.any() and "But" not in result.message


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(_look, "FACES", 1)
    result = pt.solve_adaptive(Problem(lambda x: x @ x + 6 * x[0] * x[1], X=Box(0, 4)), [0, 0])
    assert result.success and "may be a saddle" in result.message


def test_an_inflection_that_the_run_creeps_up_to_is_reported():
    result = pt.solve_adaptive(LOWEST["an inflection"][0], [1, 0])
    assert result.success and abs(result.x[0]) < 1e-3 and "f falls along the constraints" in result.message


@pytest.mark.parametrize("solver, max_iter", [(pt.solve_adaptive, 1), (pt.solve, 1), (pt.solve, 10_000)])
def test_ctrl_c_while_the_end_of_a_run_is_examined_interrupts_it(solver, max_iter, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_verdict, "FlatProblem", interrupt)
    result = solver(Problem(lambda x: x @ x, lambda x: x[0] - 1), [3, 2], max_iter=max_iter)
    assert result.status == "interrupted" and "interrupted" in result.message


def least_allowed_curvature(H, A, inward, free):
    """The least ⟨v, Hv⟩ over unit v with Av = 0 that point into the box, by trying every face."""
    least, on_bounds = np.inf, np.flatnonzero(inward)
    for count in range(len(on_bounds) + 1):
        for moving in combinations(on_bounds, count):
            still = ~free & ~np.isin(np.arange(len(H)), moving)
            basis = null_space(np.vstack([A, np.diag(still)]))
            values, vectors = np.linalg.eigh(basis.T @ H @ basis)
            for value, v in zip(values, (basis @ vectors).T):
                if min(v * inward) > -1e-9 or max(v * inward) < 1e-9:
                    least = min(least, value)
    return least


@pytest.mark.parametrize("seed", range(60))
def test_random_nonconvex_quadratics_end_at_second_order_points(seed):
    """Each starts at a KKT point, the origin, on bounds that do not press."""
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 8)
    H, A = rng.normal(0.5, 1, (n, n)), rng.normal(size=(seed % 2, n))
    H, lower, upper = H + H.T, -1.0 * (rng.random(n) < 0.2), rng.uniform(1, 4, n)
    problem = Problem(lambda x: x @ H @ x / 2, (lambda x: A @ x) if len(A) else None, Box(lower, upper))
    result = pt.solve_adaptive(problem, np.zeros(n))
    x, gradient = result.x, H @ result.x + result.lam @ A
    inward = 1.0 * (x < lower + 1e-6) - (x > upper - 1e-6)
    assert result.success and np.allclose(A @ x, 0, atol=1e-7)
    assert np.allclose(x, np.clip(x - gradient, lower, upper), atol=1e-6)
    assert least_allowed_curvature(H, A, inward * (abs(gradient) < 1e-6), inward == 0) > -1e-6
