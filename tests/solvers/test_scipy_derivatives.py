"""What derivatives cost `scipy_method`, counted in calls, and that the savings leave them right."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import rosen, rosen_der

from benchmarks.programs_set import PROGRAMS
from plad_teach.method.sets import Box
from plad_teach.solvers._scipy.functions import Smooth
from plad_teach.solvers._scipy.options import read_options

from .test_scipy import PLAIN, ours, solves, theirs

pytestmark = pytest.mark.filterwarnings("error")


def by_differences(function, x0):
    n = len(x0)
    box = Box(lower=np.full(n, -np.inf), upper=np.full(n, np.inf))
    return Smooth("fun", function, None, box, np.array(x0, float), read_options(PLAIN, n, False))


def calls_for_jacobian(smooth, x):
    smooth.value(x)
    before = smooth.nfev
    return smooth.jacobian(x), smooth.nfev - before


@pytest.mark.parametrize(
    ("fun", "n", "source"),
    [
        (lambda x: np.sum(np.cosh(x - 1)), 100, "autograd"),
        (lambda x: np.sum(np.cosh(x - 1)), 3, "differences"),
        (lambda x: sum((x[i % 20] - 1) ** 2 for i in range(300)), 20, "differences"),
        (lambda x: np.dot(x - 1, np.dot(np.eye(40), x - 1)), 40, "differences"),
    ],
)
def test_the_cheaper_derivative_is_chosen(fun, n, source):
    assert solves(np.ones(n), fun, np.zeros(n)).derivatives == {"fun": source}


def test_autograd_gives_way_on_a_branch_that_it_cannot_follow():
    def fun(x):
        return np.sum(np.cosh(x - 1)) if x[0] < 0.9 else float(np.sum(np.cosh(x - 1)))

    assert solves(np.ones(100), fun, np.zeros(100)).derivatives == {"fun": "differences"}


@pytest.mark.parametrize(
    "name", ["fit in a loop", "two exponentials", "GARCH likelihood", "control by shooting", "transport"]
)
def test_programs_end_where_slsqp_does_in_a_few_times_its_calls(name):
    result, peer = ours(**PROGRAMS[name]()), theirs("SLSQP", **PROGRAMS[name]())
    assert result.success and result.fun == pytest.approx(peer.fun, rel=1e-5)
    assert result.nfev < 8 * peer.nfev


def test_collocation_costs_a_few_calls_for_each_jacobian():
    result = ours(**PROGRAMS["pendulum, 20 steps"]())
    assert result.success and result.fun == pytest.approx(3.084726)
    assert result.constr_nfev[0] < 31 * result.constr_njev[0]  # of 62 variables


def test_bounds_stay_exact_for_variables_that_start_at_zero():
    result = ours(lambda x: np.sum((x - [1, -1]) ** 2), [0, 0], bounds=[(-1, 0.1), (-0.3, 1)])
    assert list(result.x) == [0.1, -0.3]


def test_differences_are_one_sided_and_still_exact_near_a_solution():
    x = np.linspace(0.5, 1.5, 8)
    smooth = by_differences(rosen, x)
    smooth.jacobian(x)
    for move, error in ((1e-5, 1e-9), (0.1, 1e-5)):
        jacobian, calls = calls_for_jacobian(smooth, x + move)
        assert calls <= x.size + 1
        assert_allclose(jacobian[0], rosen_der(x + move), atol=error * np.abs(rosen_der(x + move)).max())


def test_a_large_constant_does_not_make_a_function_look_linear():
    solves([1, 2], lambda x: 1e9 + (x[0] - 1) ** 2 + (x[1] - 2) ** 2, [1.3, 1.8], atol=1e-2, options=PLAIN)


def test_dependence_that_appears_later_is_found():
    def chain(x):
        return x[1:] * x[:-1] + max(x[0] - 2, 0)

    smooth, x = by_differences(chain, np.zeros(20)), np.linspace(3, 4, 20)
    smooth.jacobian(np.zeros(20))
    assert calls_for_jacobian(smooth, np.full(20, 1e-3))[1] < 10
    expected = np.eye(19, 20) * x[1:, None] + np.eye(19, 20, 1) * x[:-1, None] + np.eye(1, 20)
    assert smooth.revise(x, stuck=False) and not smooth.revise(x, stuck=False)
    assert_allclose(smooth.jacobian(x), expected, atol=1e-6)
    jacobian, calls = calls_for_jacobian(smooth, x + 1e-7)
    assert calls < 10
    assert_allclose(jacobian, expected, atol=1e-6)


def test_a_function_may_reuse_its_output_array():
    out = np.zeros(2)

    def both(x):
        out[:] = x[0] ** 2, x[0] * x[1]
        return out

    assert_allclose(by_differences(both, [1, 2]).jacobian(np.array([1.0, 2])), [[2, 0], [2, 1]], atol=1e-9)
