"""Success means that the tolerances hold at the returned point. What could not be checked is said."""

import autograd.numpy as np
import pytest
from scipy.optimize import Bounds, linprog, minimize

import plad_teach as pt
from plad_teach.solvers.diagnosis import _hessian, _look, _verdict

HILL = pt.Problem(lambda x: -(x[0] ** 2), lambda x: x[1], pt.Box(-1, 1))


@pytest.mark.parametrize("points, degree", [(12, 7), (30, 5), (9, 3)])
def test_a_minimax_fit_in_the_powers_of_u(points, degree):
    u = np.linspace(1, 5, points)
    B, ones = np.vander(u, degree + 1), np.ones((points, 1))
    rows, sides, last = np.block([[B, -ones], [-B, -ones]]), np.append(1 / u, -1 / u), np.eye(degree + 2)[-1]
    result = pt.solve_adaptive(pt.Problem(lambda z: z[-1]), last, g=lambda z: rows @ z - sides)
    assert result.success and result.fun == pytest.approx(
        linprog(last, rows, sides, bounds=(None, None)).fun, 1e-4
    )


@pytest.mark.parametrize("counts", [(3000, 100, 20, 0), (0, 5, 0, 70, 1)])
def test_a_likelihood_with_an_empty_cell(counts):
    n, total = np.array(counts), {"type": "eq", "fun": lambda p: p.sum() - 1}
    call = {"method": pt.scipy_method, "bounds": Bounds(0, 1), "constraints": total}
    result = minimize(lambda p: -np.sum(n * np.log(p)), np.full(n.size, 1 / n.size), **call)
    assert result.success and result.fun == pytest.approx(-n[n > 0] @ np.log(n[n > 0] / n.sum()))


@pytest.mark.parametrize("autograd", [True, False])
@pytest.mark.parametrize("huge", [1e6, 1e8, 1e10, 1e12, 1e14])
def test_a_huge_term_that_is_constant_on_the_constraints(huge, autograd):
    call = {"constraints": {"type": "eq", "fun": lambda x: x @ x - 1}, "options": {"autograd": autograd}}
    result = minimize(lambda x: huge * (x @ x) + x[1], [1, 0], method=pt.scipy_method, **call)
    assert not result.success or result.x == pytest.approx([0, -1], abs=1e-2)


@pytest.mark.parametrize("x0", [(2, 1, 0.5), (3, 1, 1), (1, 2, 0.1)])
def test_a_pole_is_no_excuse_for_a_violation(x0):
    problem = pt.Problem(lambda x: x[2] ** 2, lambda x: (x[0] - x[1]) / x[2] ** 2 - 1)
    result = pt.solve_adaptive(problem, x0, tol=1e-6)
    assert not result.success or abs(problem.c(result.x)) < 1e-6


def test_rounding_that_puts_tol_out_of_reach_is_named_and_is_no_success():
    problem = pt.Problem(lambda x: 1e12 * np.sum(np.exp(x) - np.arange(3, 9) * x))
    result = pt.solve_adaptive(problem, np.full(6, 3))
    assert (
        result.status == "stalled" and "rounding error" in result.message and "Loosen tol" in result.message
    )
    assert result.x == pytest.approx(np.log(np.arange(3, 9)))
    assert pt.solve_adaptive(problem, np.full(6, 3), tol=10 * result.optimality).success


@pytest.mark.parametrize("unit", [1e-3, 1e6, 1e12])
def test_rosenbrock_from_zero_in_any_units(unit):
    valley = pt.Problem(lambda y: 100 * (y[1] / unit - (y[0] / unit) ** 2) ** 2 + (1 - y[0] / unit) ** 2)
    result = pt.solve_adaptive(valley, [0, 0])
    assert result.success and result.x / unit == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize(
    "solver, module, name",
    [(pt.solve, _verdict, "Units"), *((s, _look, "measure_hessian") for s in (pt.solve, pt.solve_adaptive))],
)
def test_a_bug_in_the_second_look_is_reported(solver, module, name, monkeypatch):
    monkeypatch.setattr(module, name, lambda *_: [][0])
    with pytest.warns(UserWarning, match="could not be examined: IndexError"):
        assert "could not be taken in full" in solver(HILL, [0, 0]).message


def test_a_look_that_runs_out_of_directions_says_so(monkeypatch):
    monkeypatch.setattr(_hessian, "DIRECTIONS", 2)
    ramp = pt.Problem(lambda x: np.sum(np.diff(x) ** 2) + x[0] ** 2)
    assert "not every tangent could be measured" in pt.solve_adaptive(ramp, np.zeros(30)).message


def test_a_contradiction_is_not_put_down_to_rounding():
    result = pt.solve_adaptive(pt.Problem(np.sum, lambda x: x[0] - 2, pt.Box(0, 1)), [0.5, 0.5])
    assert "looks infeasible" in result.message and "rounding" not in result.message
