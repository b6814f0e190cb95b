"""No claim rests on rounding: the chapters and assignments run with the last bit of each gradient moved.

Each runs under one seed. `PLAD_TEACH_ROUNDING_SEEDS=20 pytest tests/book/test_rounding.py` tries twenty.
"""

import os

import autograd.numpy as np
import mpmath
import nbformat
import pytest
from autograd import grad, value_and_grad

import plad_teach as pt
from plad_teach.exercises import EXERCISES, check

from ..exercises.test_exercises import pen_code, solution
from ..helpers import CHAPTERS, ROOT
from ..rounding import nudge, perturbed

SEEDS = range(int(os.environ.get("PLAD_TEACH_ROUNDING_SEEDS", "1")))
ASSIGNMENTS = sorted((ROOT / "course" / "source").glob("*/*.ipynb"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("path", CHAPTERS + ASSIGNMENTS, ids=lambda path: path.stem)
def test_a_notebook_and_its_pen_solutions_hold(path, seed):
    """Without a kernel, no figure or explorer is rendered."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    space = {"__name__": "__main__"}
    with perturbed(seed), mpmath.workprec(mpmath.mp.prec):  # a chapter may set mpmath's precision
        for number, code in enumerate(cells + pen_code(path), 1):
            try:
                exec(compile(code, f"<{path.name}, code cell {number}>", "exec"), space)
            except Exception as error:
                error.add_note(f"With seed {seed}, in code cell {number} of {path.name}:\n{code}")
                raise


@pytest.mark.parametrize("seed", SEEDS)
def test_the_keyboard_solutions_pass(seed):
    with perturbed(seed):
        for name in EXERCISES:
            check(name, solution(name))


def test_the_perturbation_reaches_the_solvers_and_is_one_repeatable_bit():
    slope = np.random.default_rng(0).normal(size=300)
    problem = pt.Problem(lambda x: slope @ x)

    def gradient(seed):
        with perturbed(seed):
            return -pt.solve(problem, 0 * slope, step=1, max_iter=1).x

    moved = gradient(0)
    for neighbour in (slope, np.nextafter(slope, np.inf), np.nextafter(slope, -np.inf)):
        assert np.sum(moved == neighbour) > 50
    assert np.all(abs(moved - slope) <= abs(np.spacing(slope)))
    assert np.array_equal(moved, gradient(0)) and not np.array_equal(moved, gradient(1))


def test_special_values_stay_and_second_derivatives_work():
    special = np.array([0.0, -0.0, 5e-324, np.finfo(float).max, np.inf, -np.inf, np.nan])
    assert all(nudge(special, 3**power).tobytes() == special.tobytes() for power in range(20, 40))
    with perturbed(0):
        assert grad(grad(lambda x: x**3))(2.0) == pytest.approx(12)


def valley_is_solved_within(limit):
    """The augmented Lagrangian method with Barzilai–Borwein steps, on Hock and Schittkowski's problem 49."""

    def c(x):
        return np.array([[1, 1, 1, 4, 0], [0, 0, 1, 0, 5]]) @ x - np.array([7, 6])

    @value_and_grad
    def A(x):
        f = (x[0] - x[1]) ** 2 + (x[2] - 1) ** 2 + (x[3] - 1) ** 4 + (x[4] - 1) ** 6
        violation = c(x)
        return f + mu @ violation + rho / 2 * (violation @ violation)

    x, mu, rho, step, previous = np.array([10, 7, 2, -3, 0.8]), np.zeros(2), 2.0, 0.1, np.inf
    value, gradient = A(x)
    recent = [value]
    for _ in range(limit):
        optimality, feasibility = np.linalg.norm(gradient), np.linalg.norm(c(x))
        if max(optimality, feasibility) < 1e-6:
            return True
        if optimality <= 0.1 * feasibility:
            mu, rho = mu + rho * c(x), rho * (4 if feasibility > previous / 4 else 1)
            value, gradient = A(x)
            previous, recent = feasibility, [value]
        while (new := A(x - step * gradient))[0] > max(recent[-10:]) - 1e-4 * step * (gradient @ gradient):
            step /= 4
        s, y = -step * gradient, new[1] - gradient
        x, gradient, recent = x + s, new[1], [*recent[-9:], new[0]]
        step = (s @ y) / (y @ y) if s @ y > 0 else 4 * step
    return False


def test_a_claim_that_rests_on_rounding_is_caught():
    """The claim that this run needs over 1000 iterations is true under some seeds and false under others."""
    outcomes = set()
    for seed in range(100):
        with perturbed(seed):
            outcomes.add(valley_is_solved_within(1000))
        if len(outcomes) == 2:
            break
    assert outcomes == {True, False}
