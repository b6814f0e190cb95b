"""Problems of the kinds that people bring: each gets its answer, worked by hand, or its true cause."""

import autograd.numpy as np
import pytest
from autograd.extend import defvjp, primitive

import plad_teach as pt
from plad_teach import Box, Problem
from plad_teach.examples import mpcc, qcqp, shifted, two_circles
from plad_teach.solvers import adaptive, classical
from plad_teach.solvers.adaptive._guards import Guard
from plad_teach.solvers.adaptive._steps import Steps
from plad_teach.solvers.diagnosis._flat import FlatProblem
from plad_teach.solvers.diagnosis._units import Units

from ...helpers import run

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


@primitive
def product(x):
    return x[0] * x[1]


defvjp(product, lambda _, x: lambda g: g * np.array([x[1], x[0]]).astype(float))
WIDTH = (1.2e5 / 9 / 2.5e8) ** (1 / 3)  # of a beam three times as high, at the allowed stress

SOLVED = {
    "a tiny f": (Problem(lambda x: 1e-10 * (x[0] - 3) ** 2, lambda x: x[1] - 2), [0, 0], [3, 2]),
    "a tiny term": (Problem(lambda x: 1e-10 * (x[0] - 3) ** 2 + (x[1] - 2) ** 2), [0, 0], [3, 2]),
    "a huge f": (Problem(lambda x: 1e6 * np.sum(np.cosh(x)), lambda x: x[0] + x[1] - 2), [3, 0.5], [1, 1]),
    "a huge offset": (Problem(lambda x: 1e12 + rosenbrock(x)), [-1.2, 1], [1, 1]),
    "a steep g": (*pt.add_slacks(Problem(lambda x: x[0]), lambda x: 1e5 * (1 - x[0]), 2), [1, 0]),
    "uneven rows": (
        Problem(lambda x: x @ x / 2, lambda x: np.array([1e4, 100]) * (x - 0.5), Box(0, 1)),
        [0, 0], [0.5, 0.5],
    ),
    "SI units": (
        Problem(
            lambda x: 15700 * x[0] * x[1],
            lambda x: [1.2e5 / (x[0] * x[1] ** 2) - 2.5e8, x[1] - 3 * x[0]],
            Box(0.001, 1),
        ),
        [0.1, 0.1], [WIDTH, 3 * WIDTH],
    ),
    "cos": (Problem(np.cos), [0.01], [np.pi]),
    "sin": (Problem(np.sin), [7.86], [3.5 * np.pi]),
    "sin, far out": (Problem(np.sin), [1000.7], [319.5 * np.pi]),
    "sin, far out and near a peak": (Problem(np.sin), [190.0653], [59.5 * np.pi]),
    "a NaN slope at the answer": (Problem(lambda x: np.linalg.norm(x - 1) ** 2), [3, 0], [1, 1]),
    "an infinite slope on a bound": (
        Problem(lambda x: np.sqrt(x[0]) + (x[1] - 1) ** 2, lambda x: x[0] + x[1] - 1, Box(0)),
        [0.5, 0.2], [0, 1],
    ),
    "a steep start": (Problem(lambda x: np.sum(np.cosh(x - 1))), [60, -3], [1, 1]),
    "a steep constraint": (Problem(lambda x: x @ x, lambda x: np.exp(x[0]) - 3), [30, 5], [np.log(3), 0]),
    "a tiny start": (Problem(rosenbrock), [1e-10, 1e-12, 2], [1, 1, 1]),
    "a distant answer": (Problem(lambda x: (x[0] - 1e9) ** 2 + (x[1] - 0.01) ** 2), [1, 1], [1e9, 0.01]),
    "a flat spot of c": (Problem(lambda x: x[0] ** 2, lambda x: x**3 + 1), [0], [-1]),
    "a start on a ledge": (Problem(lambda x: x[0] ** 3, lambda x: x[1], Box(-1, 1)), [0, 0], [-1, 0]),
    "a maximum in a corner": (Problem(lambda x: -x @ x, X=Box(0, 1)), [0, 0], [1, 1]),
}  # fmt: skip


@pytest.mark.parametrize("case", SOLVED)
def test_solved(case):
    problem, x0, answer = SOLVED[case]
    result = pt.solve_adaptive(problem, x0)
    assert result.success and result.x == pytest.approx(answer, rel=1e-6, abs=1e-7)
    assert "But" not in result.message


@pytest.mark.parametrize("f", [lambda x: x[0] * x[1], product], ids=["autograd", "own primitive"])
def test_it_leaves_a_maximum(f):
    result = pt.solve_adaptive(Problem(f, lambda x: x[0] + x[1] - 8, Box(0, 8)), [1, 1])
    assert result.success and sorted(result.x) == pytest.approx([0, 8], abs=1e-7)


@pytest.mark.parametrize("n", [5, 3000])
@pytest.mark.parametrize("c, X", [(lambda x: x @ x - 1, None), (None, pt.Ball(0, 1))])
def test_it_leaves_a_saddle_at_any_size(n, c, X):
    d = np.append([12, 9], np.linspace(1, 5, n - 2))
    result = pt.solve_adaptive(Problem(lambda x: -d @ x**2, c, X), np.arange(n) == 1.0, tol=1e-6)
    assert result.success and result.fun == pytest.approx(-12)


@pytest.mark.parametrize("lower", [0, 1e-30])
def test_entropies_from_5_down_to_1e_minus_20(lower):
    answer = np.array([5, 2, 1, 0.3, 1e-2, 1e-4, 1e-8, 1e-13, 1e-20])
    A = np.array([[1, 0, 1, 2, 0, 1, 2, 0, 1], [0, 1, 1, 0, 2, 1, 0, 2, 1], [1, 1, 0, 1, 1, 0, 2, 1, 2]])
    prices = -np.log(answer) - 1 - np.array([1, -2, 0.5]) @ A  # so that the answer is stationary
    problem = Problem(lambda x: x @ (np.log(x) + prices), lambda x: A @ (x - answer), Box(lower))
    result = pt.solve_adaptive(problem, np.ones(9))
    assert result.success and result.x == pytest.approx(answer, abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_random_entropies_over_a_tiny_bound(seed):
    rng = np.random.default_rng(seed)
    answer = np.append(rng.uniform(0.5, 5, 3), 10 ** rng.uniform(-20, -9, 6))
    A = rng.integers(0, 4, (3, 9)) + 3 * np.eye(3, 9)
    prices = -np.log(answer) - 1 - rng.normal(size=3) @ A
    problem = Problem(lambda x: x @ (np.log(x) + prices), lambda x: A @ (x - answer), Box(1e-30))
    result = pt.solve_adaptive(problem, np.ones(9), max_iter=2000)
    assert result.success and result.x == pytest.approx(answer, abs=1e-6)


CAUSES = {
    "−log x": (Problem(lambda x: -np.log(x)), 1, False, "unbounded"),
    "log x": (Problem(np.log, X=Box(0)), 1, False, "unbounded"),
    "exp(−x) as f": (Problem(lambda x: np.exp(-x)), 1, False, "no minimum"),
    "separable data": (Problem(lambda x: np.log(1 + np.exp(-x))), 0, False, "no minimum"),
    "along a parabola": (Problem(lambda x: -x[0], lambda x: x[1] - x[0] ** 2), [0, 0], False, "unbounded"),
    "along a hyperbola": (Problem(lambda x: -sum(x), lambda x: x[0] * x[1] - 1), [1, 3], False, "unbounded"),
    "exp(−x) as c": (Problem(lambda x: x**2, lambda x: np.exp(-x)), 1, False, "only tends to zero"),
    "1/x as c": (Problem(lambda x: x[1] ** 2, lambda x: 1 / x[0]), [1, 1], False, "only tends to zero"),
    "no multiplier": (Problem(lambda x: x, lambda x: x**2), 1, True, "λ keeps growing"),
    "clipped": (
        Problem(lambda x: np.sum((np.clip(x, 0, 1) - 0.5) ** 2)),
        [2, 0.2],
        True,
        "flat in x[0] here",
    ),
    "a global": (Problem(lambda x: WIDTH**2), [1, 2], True, "f does not depend on x"),
}


@pytest.mark.parametrize("case", CAUSES)
def test_the_true_cause_is_named_soon(case):
    problem, x0, success, words = CAUSES[case]
    result = pt.solve_adaptive(problem, x0)
    assert result.success == success and words in result.message and result.nit < 1000


@pytest.mark.parametrize(
    "problem, x0, words",
    [
        (Problem(product, lambda x: x[0] + x[1] - 8, Box(0, 8)), [1, 1], "maximum"),
        (SOLVED["a tiny f"][0], [0, 0], "own scale"),
        (CAUSES["−log x"][0], 1e9, "own scale"),
        (Problem(lambda x: 0 * x, lambda x: np.exp(-x)), 25, "only tends to zero"),
        (*CAUSES["clipped"][:2], "flat in x[0] here"),
        (*CAUSES["a global"][:2], "f does not depend on x"),
    ],
)
def test_solve_keeps_the_published_test_and_warns(problem, x0, words):
    result = pt.solve(problem, x0, step=0.1, delta0=0.5)
    assert result.success and words in result.message


@pytest.mark.parametrize("e", [two_circles, qcqp, mpcc, shifted(3)], ids=lambda e: e.name)
def test_a_true_minimum_draws_no_warning(e):
    for result in (run(e), run(e, tol=1e-4), pt.solve_adaptive(e.problem, e.x0)):
        assert result.success and result.message.endswith(f"tol = {result.tol:g}.")


@np.errstate(all="ignore")
def test_the_loop_is_the_method_of_the_theorem():
    """Each step lowers A, a stage ends by the rule and no sooner, and ρ grows just when it must."""
    problem, x0 = CAUSES["no multiplier"][0], np.ones(1)
    flat = FlatProblem(problem, x0)
    start = Guard(Units(flat, flat.start)).first
    taken, stages = Steps(start).take, {}

    def step(point):
        stages.setdefault(id(point.mu), []).append((point, new := taken(point)))
        return new

    next(point for point in adaptive.safeguarded(start, step) if point.feasibility < 1e-9)
    stages, violation, grew = list(stages.values()), np.inf, set()
    for j, (stage, following) in enumerate(zip(stages, stages[1:])):
        assert all(new.value < old.value + 10 * old.noise for old, new in stage)
        ends = [new.optimality <= 0.1 * min(new.feasibility, 2.0**-j) for _, new in stage]
        assert ends == [False] * (len(stage) - 1) + [True]
        end, restart = stage[-1][1], following[0][0]
        assert restart.mu == pytest.approx(end.mu + end.rho * end.c)
        assert (restart.rho > end.rho) == (end.feasibility > violation / 4)
        violation, grew = end.feasibility, grew | {restart.rho > end.rho}
    assert grew == {True, False}


SOLVERS = [pt.solve, pt.solve_modified, pt.solve_adaptive, classical.augmented_lagrangian]


@pytest.mark.parametrize("solver", [*SOLVERS, classical.quadratic_penalty])
@pytest.mark.parametrize("signal", [StopIteration, KeyboardInterrupt])
def test_a_callback_sees_every_state_and_may_stop_the_run(solver, signal):
    seen = []

    def callback(state):
        seen.append(state.x)
        if len(seen) == 4:
            raise signal

    result = solver(mpcc.problem, mpcc.x0, callback=callback)
    assert (result.status, result.success, result.nit) == ("interrupted", False, 3)
    assert np.array_equal(result.history.x, seen) and "interrupted" in result.message


@pytest.mark.parametrize("solver", SOLVERS)
def test_ctrl_c_inside_f_returns_the_run_so_far(solver):
    seen = []

    def f(x):
        if len(seen) == 3:
            raise KeyboardInterrupt
        return mpcc.problem.f(x)

    result = solver(Problem(f, mpcc.problem.c), mpcc.x0, callback=seen.append)
    assert (result.status, result.nit) == ("interrupted", 2) and np.array_equal(result.x, seen[-1].x)


def test_an_error_in_a_callback_stays_the_users():
    with pytest.raises(ZeroDivisionError):
        pt.solve_adaptive(mpcc.problem, mpcc.x0, callback=lambda state: 1 / 0)
