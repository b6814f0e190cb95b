"""Each remedy of `solve_adaptive`, with the kind of problem that it serves."""

import autograd.numpy as np
import pytest

import plad_teach as pt
from plad_teach import Box, Problem

from .test_hard_problems import rosenbrock


def test_a_large_multiplier_does_not_spoil_f():
    """Test 2 asks for ⟨λ, c⟩ too."""
    steep = Problem(lambda x: 1e4 * (x[0] + x[1] + 2), lambda x: x @ x - 2)
    assert abs(pt.solve_adaptive(steep, [1, 0.3], tol=1e-6).fun) < 1e-6


def test_an_f_in_tiny_units_is_minimised_although_its_gradient_is_under_tol():
    """Test 2."""
    result = pt.solve_adaptive(Problem(lambda x: 1e-14 * rosenbrock(x)), np.full(40, -1.2))
    assert result.success and result.x[1:] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("x0", [27, 50])
def test_a_robust_loss_with_a_faint_weight(x0):
    """A raised size is put to the test, since this curvature soon fades."""
    faint = Problem(lambda x: 1e-12 * np.sqrt(1 + (x[0] - 30) ** 2) + (x[1] - 2) ** 2)
    assert pt.solve_adaptive(faint, [x0, 0]).x == pytest.approx([30, 2], abs=0.5)


@pytest.mark.parametrize("seed", [5, 11])
def test_a_fit_whose_terms_cancel_inside_f(seed):
    """Slopes judge the steps where values cannot."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(20, 4))
    y = A @ rng.normal(size=4)
    fit = Problem(lambda x: (1e7 + np.sum((A @ x - y) ** 2 + (A @ x - y) ** 4)) - 1e7, lambda x: x @ x - 4)
    assert pt.solve_adaptive(fit, np.ones(4), tol=1e-10, max_iter=80).success


@pytest.mark.parametrize("seed", [8, 18, 102, 132])
@pytest.mark.parametrize("lower", [0, 1e-30])
def test_a_chemical_equilibrium_with_trace_species(lower, seed):
    """A step stops short of a singular bound, and the units are read again."""
    rng = np.random.default_rng(seed)
    answer = np.append(rng.uniform(0.5, 5, 3), 10 ** rng.uniform(-20, -9, 6))
    A = rng.integers(0, 4, (3, 9)) + 3 * np.eye(3, 9)
    prices = -np.log(answer) - 1 - rng.normal(size=3) @ A
    entropy = Problem(lambda x: x @ (np.log(x) + prices), lambda x: A @ (x - answer), Box(lower))
    result = pt.solve_adaptive(entropy, np.ones(9), max_iter=120)
    assert result.success and result.x == pytest.approx(answer, abs=1e-7)


def test_an_f_that_falls_faster_off_the_constraints_than_the_penalty_rises():
    """A run that strays is called back, with a larger ρ."""
    cubes = Problem(lambda x: -np.sum(x**3), lambda x: x @ x - 1)
    result = pt.solve_adaptive(cubes, np.linspace(0, 1, 600), max_iter=1500)
    assert result.success and result.fun == pytest.approx(-1)


def test_a_curved_constraint():
    """The second-order correction. Along a tangent the penalty spoils all but the shortest steps."""
    parabola = Problem(lambda x: (1 - x[0]) ** 2, lambda x: 10 * (x[1] - x[0] ** 2))
    assert pt.solve_adaptive(parabola, [-1.2, 1], tol=1e-6, max_iter=20).success


def test_a_discretised_differential_equation():
    """ρ starts higher on a long chain of equations. This moves a mass by 1 with the least force."""
    n = 40

    def motion(z):
        place, speed, force = z[: n + 1], z[n + 1 : -n], z[-n:]
        ends = np.array([place[0], speed[0], place[-1] - 1, speed[-1]])
        return np.concatenate([ends, np.diff(place) - speed[1:] / n, np.diff(speed) - force / n])

    result = pt.solve_adaptive(
        Problem(lambda z: np.mean(z[-n:] ** 2), motion), np.zeros(3 * n + 2), max_iter=40
    )
    assert result.success and result.fun == pytest.approx(12 * n**2 / (n**2 - 1))


def test_a_kink_on_a_saddle():
    """A run that is stuck gets the second look too."""
    kinked = Problem(lambda x: np.maximum(x[0] ** 2, 0.5 - x[0]) - x[1] ** 2, X=Box(-1, 1))
    assert pt.solve_adaptive(kinked, [0.9, 0]).x[1] != 0


@pytest.mark.parametrize("beside", [1e-5, 1e-9, 1e-13])
def test_a_start_just_beside_a_maximum(beside):
    """The first sizes are tiny, and are read again when x outgrows them."""
    result = pt.solve_adaptive(Problem(np.cos), beside, max_iter=100)
    assert result.success and result.fun == pytest.approx(-1)


def test_an_eigenvector_in_a_ball():
    """B forgets where the bend of X outweighs negative curvature."""
    root = np.random.default_rng(0).normal(size=(5, 5))
    concave = Problem(lambda x: -np.sum((root @ x) ** 2), X=pt.Ball(0, 1))
    result = pt.solve_adaptive(concave, np.full(5, 0.2), tol=1e-6, max_iter=150)
    assert result.success and result.fun == pytest.approx(-(np.linalg.norm(root, 2) ** 2))
