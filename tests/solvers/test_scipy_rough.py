"""Kinks, noise and long steps for differences: the run ends soon, at the right point, and names one cause."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from benchmarks.programs_set import PROGRAMS

from .test_scipy import bowl, ours, solves

pytestmark = pytest.mark.filterwarnings("error")


def at_least_zero(function):
    return {"type": "ineq", "fun": function}


@pytest.mark.parametrize(
    ("call", "expected", "name"),
    [
        (PROGRAMS["nearest in a diamond"](), [1, 0], "constraints[0]"),
        (
            {
                "fun": lambda x: -x.sum(),
                "x0": np.zeros(3),
                "constraints": at_least_zero(lambda x: 1 - x.max()),
            },
            [1, 1, 1],
            "constraints[0]",
        ),
        (
            {
                "fun": lambda x: abs(x[0] - 1) + (x[1] - 2) ** 2,
                "x0": [3, 0],
                "constraints": at_least_zero(lambda x: 9 - abs(x[0] - 1)),
            },
            [1, 2],
            "fun",
        ),
    ],
)
def test_a_kink_at_the_solution_is_named(call, expected, name):
    result = ours(**call)
    assert_allclose(result.x, expected, atol=1e-3)
    assert result.nfev < 3000 and result.constr_violation < 1e-6
    if not result.success:  # differences across the kink may happen to balance
        assert result.status == 8 and f"{name} has a kink" in result.message
        assert (
            "t - a >= 0" in result.message and "nois" not in result.message and "Loosen" not in result.message
        )


def test_a_kink_that_no_gradient_can_balance():
    result = ours(lambda x: max(x[0] - 1, 3 * (1 - x[0])), [4.0])
    assert_allclose(result.x, 1, atol=1e-5)
    assert result.status == 8 and "fun has a kink" in result.message


def test_a_contradiction_is_not_blamed_on_its_kink():
    result = ours(bowl, [0, 0], constraints=at_least_zero(lambda x: -1 - abs(x[0]) - abs(x[1])))
    assert result.status == 4 and "has a kink" not in result.message


def test_the_smooth_form_in_the_message_works():
    sides = at_least_zero(lambda z: [*(z[2:] - z[:2]), *(z[2:] + z[:2]), 1 - z[2] - z[3]])
    solves([1, 0, 1, 0], lambda z: (z[0] - 2) ** 2 + (z[1] - 0.5) ** 2, np.zeros(4), constraints=sides)


def test_a_rounded_corner_is_no_kink():
    A = np.random.default_rng(0).normal(size=(30, 5))
    assert ours(lambda x: np.sqrt((A[:, :4] @ x - A[:, 4]) ** 2 + 1e-8).sum(), np.zeros(4)).success


@pytest.mark.parametrize("constraints", [(), at_least_zero(lambda p: 2.2 - p[0] - p[1])])
def test_an_ode_stops_at_the_accuracy_that_eps_allows(constraints):
    call = {**PROGRAMS["oscillator by solve_ivp"](), "constraints": constraints}
    result = ours(**call)
    assert result.success and result.nfev < 600 and result.constr_violation < 1e-6
    assert_allclose(result.x, [1.87, 0.33] if constraints else [2, 0.4], atol=0.1)


def test_an_ode_in_a_constraint():
    def end(p):
        return solve_ivp(lambda t, y: -p[0] * y + p[1], (0, 5), [2.0]).y[0, -1] - 1

    result = ours(bowl, [0.5, 0.1], constraints={"type": "eq", "fun": end}, options={"eps": 0.01})
    assert result.success and abs(end(result.x)) < 1e-6
    assert_allclose(result.x, 1.75, atol=0.02)


def noisy(size):
    return lambda x: bowl(x) + size * np.random.default_rng(np.frombuffer(x.tobytes(), np.uint32)).normal()


def test_slight_noise_is_stepped_over():
    assert "has noise of about" in solves([1, 2.5], noisy(1e-8), [3.0, 0.5], atol=1e-2).message


def test_loud_noise_is_named():
    result = ours(noisy(1e-2), [3.0, 0.5])
    assert result.status == 8 and "fun is noisy" in result.message and "kink" not in result.message
