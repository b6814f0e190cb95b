"""The keyword `g`: the answer is as without it, and has `nu` and `active` too."""

import autograd.numpy as np
import pytest
from numpy.testing import assert_allclose

import plad_teach as pt

# The point of the plane x₃ = 1 nearest to (2, 2, 3), with x₁ + x₂ ≤ 2 and x₁ ≤ 5. By hand it is (1, 1, 1).
NEAREST = pt.Problem(lambda x: np.sum((x.ravel() - np.array([2, 2, 3])) ** 2) / 2, lambda x: x.ravel()[2] - 1)
SOLVERS = [(pt.solve, {"step": 0.1}), (pt.solve_modified, {"step": 0.1}), (pt.solve_adaptive, {})]


def g(x):
    return [x.ravel()[0] + x.ravel()[1] - 2, x.ravel()[0] - 5]


@pytest.mark.parametrize("shape", [(3,), (3, 1)])
@pytest.mark.parametrize("solver, options", SOLVERS)
def test_no_slack_shows(solver, options, shape):
    seen = []
    result = solver(NEAREST, np.zeros(shape), g=g, callback=seen.append, **options)
    assert result.success and result.problem is NEAREST and list(result.active) == [True, False]
    assert_allclose(result.x, np.ones(shape), atol=1e-6)
    assert_allclose(np.append(result.lam, result.nu), [2, 1, 0], atol=1e-6)
    assert_allclose([state.x for state in seen], result.history.x)
    assert (
        result.history.lam.shape
        == result.history.z.shape
        == (result.nit + 1, 1)
        == (len(seen), seen[0].c.size)
    )
    assert "active: [ True False]" in repr(result) and "active" in result._repr_html_()


def test_first_multipliers_are_those_of_c_alone():
    assert pt.solve(NEAREST, np.zeros(3), g=g, mu0=[2], max_iter=0, keep_iterates=False).mu == [2]
    with pytest.raises(pt.ProblemError, match="mu0"):
        pt.solve(NEAREST, np.zeros(3), g=g, mu0=[2, 1, 0])


def test_without_g_there_are_none():
    result = pt.solve_adaptive(NEAREST, np.zeros(3))
    assert result.nu.size == result.active.size == 0 and "nu" not in repr(result)


@pytest.mark.parametrize("of_x", [1e-3, 1, 1e6])
@pytest.mark.parametrize("of_g", [1e-12, 1e-9, 1, 1e4])
def test_active_does_not_depend_on_units(of_g, of_x):
    problem = pt.Problem(lambda y: np.sum((y / of_x - 2) ** 2))
    result = pt.solve_adaptive(problem, [0, 0], g=lambda y: of_g * (y / of_x - np.array([1, 5])))
    assert (
        result.success and result.x / of_x == pytest.approx([1, 2]) and list(result.active) == [True, False]
    )


@pytest.mark.parametrize("solver, options", SOLVERS)
def test_a_contradiction_is_no_success(solver, options):
    assert not solver(NEAREST, np.zeros(3), g=lambda x: 2 - x[2], max_iter=500, **options).success


def test_bad_input_names_the_fix():
    with pytest.raises(pt.ProblemError, match="one function of all inequalities"):
        pt.solve_adaptive(NEAREST, np.zeros(3), g=[g])
    with pytest.raises(pt.ProblemError, match="pass the difference as g"):
        pt.solve_adaptive(NEAREST, np.zeros(3), g=lambda x: x[0] <= 1)
    with pytest.raises(pt.ProblemError, match="add_slacks"):
        pt.lemmas.audit(pt.solve(NEAREST, np.zeros(3), g=g, max_iter=5))
