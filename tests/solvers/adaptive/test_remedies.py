"""For each remedy that no problem in `test_hard_problems` depends on, a problem that does."""

import autograd.numpy as np
import pytest

import plad_teach as pt
from plad_teach import Box, Problem

from .test_hard_problems import rosenbrock


@pytest.mark.parametrize("x0", [1347, 1717, 1754, 2309, 2753])
def test_after_crossing_hills_half_the_step_must_pass_too(x0):
    result = pt.solve_adaptive(Problem(np.sin), x0)
    assert result.success and abs(result.x - x0) < np.pi


def test_a_success_has_f_to_within_tol():
    steep = Problem(lambda x: 1e4 * (x[0] + x[1] + 2), lambda x: x @ x - 2)
    assert abs(pt.solve_adaptive(steep, [1, 0.3], tol=1e-6).fun) < 1e-6


def test_long_steps_are_followed_although_the_residuals_are_small():
    result = pt.solve_adaptive(Problem(lambda x: 1e-14 * rosenbrock(x)), np.full(40, -1.2))
    assert result.success and result.x[1:] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("x0", [27, 50])
def test_a_newton_step_that_overshoots_is_shortened(x0):
    faint = Problem(lambda x: 1e-12 * np.sqrt(1 + (x[0] - 30) ** 2) + (x[1] - 2) ** 2)
    assert pt.solve_adaptive(faint, [x0, 0]).x == pytest.approx([30, 2], abs=1e-2)


def test_gradients_judge_the_steps_where_terms_cancel_inside_f():
    for seed in (5, 11):
        rng = np.random.default_rng(seed)
        A = rng.normal(size=(20, 4))
        y = A @ rng.normal(size=4)

        def f(x, A=A, y=y):
            return (1e7 + np.sum((A @ x - y) ** 2 + (A @ x - y) ** 4)) - 1e7

        assert pt.solve_adaptive(Problem(f, lambda x: x @ x - 4), np.ones(4), tol=1e-10, max_iter=80).success


@pytest.mark.parametrize("lower, limit", [(0, 90), (1e-30, 70)], ids=["stop short", "count as on it"])
def test_a_singular_bound_is_reached_in_few_steps(lower, limit):
    counts = []
    for seed in range(8, 19):
        rng = np.random.default_rng(seed)
        answer = np.append(rng.uniform(0.5, 5, 3), 10 ** rng.uniform(-20, -9, 6))
        A = rng.integers(0, 4, (3, 9)) + 3 * np.eye(3, 9)
        prices, b = -np.log(answer) - 1 - rng.normal(size=3) @ A, A @ answer
        entropy = Problem(lambda x, p=prices: x @ (np.log(x) + p), lambda x, A=A, b=b: A @ x - b, Box(lower))
        counts.append(pt.solve_adaptive(entropy, np.ones(9), max_iter=limit).nit)
    assert np.median(counts) < limit


@pytest.mark.parametrize("seed", [18, 102, 132, 133, 138])
def test_a_model_that_has_failed_is_measured_afresh(seed):
    rng = np.random.default_rng(seed)
    answer = np.append(rng.uniform(0.5, 5, 3), 10 ** rng.uniform(-20, -9, 6))
    A = rng.integers(0, 4, (3, 9)) + 3 * np.eye(3, 9)
    prices = -np.log(answer) - 1 - rng.normal(size=3) @ A
    entropy = Problem(lambda x: x @ (np.log(x) + prices), lambda x: A @ (x - answer), Box(1e-30))
    result = pt.solve_adaptive(entropy, np.ones(9), max_iter=120)
    assert result.success and result.x == pytest.approx(answer, abs=1e-7)


def test_a_run_that_strays_from_the_constraints_is_called_back():
    cubes = Problem(lambda x: -np.sum(x**3), lambda x: x @ x - 1)
    result = pt.solve_adaptive(cubes, np.linspace(0, 1, 600), max_iter=1500)
    assert result.success and result.fun == pytest.approx(-1)


def test_a_step_is_corrected_for_the_bend_of_the_constraints():
    """The Maratos effect: along a tangent the penalty spoils all but the shortest steps."""
    maratos = Problem(lambda x: 100 * (x @ x - 1) - x[0], lambda x: x @ x - 1)
    assert pt.solve_adaptive(maratos, [0.08, 0.06], max_iter=30).success


def test_the_correction_uses_the_slope_of_c_at_the_trial():
    """With the slope from before the step, it takes 22 iterations to get round this parabola."""
    parabola = Problem(lambda x: (1 - x[0]) ** 2, lambda x: 10 * (x[1] - x[0] ** 2))
    assert pt.solve_adaptive(parabola, [-1.2, 1], tol=1e-6, max_iter=17).success


def test_a_run_that_is_stuck_at_a_kink_still_leaves_a_saddle():
    kinked = Problem(lambda x: np.maximum(x[0] ** 2, 0.5 - x[0]) - x[1] ** 2, X=Box(-1, 1))
    assert pt.solve_adaptive(kinked, [0.9, 0]).x[1] != 0


def test_a_first_curvature_that_is_too_large_is_scaled_down():
    bowl = Problem(lambda x: np.arange(1, 51) @ (x - 1) ** 2)
    assert pt.solve_adaptive(bowl, np.full(50, 3.0), max_iter=80).success


def test_a_slope_that_steepens_is_progress_where_values_cannot_tell():
    result = pt.solve_adaptive(Problem(lambda x: 1e18 + np.cos(x)), 0.1, max_iter=200)
    assert result.success and result.x == pytest.approx(np.pi)
