"""Calls written for SLSQP and trust-constr, with only the method changed."""

import math
import sys
import warnings
from itertools import count

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeResult,
    OptimizeWarning,
    basinhopping,
    dual_annealing,
    minimize,
    rosen,
    rosen_der,
    rosen_hess,
    shgo,
)

import plad_teach as pt
from plad_teach.examples import testset

from ..helpers import shell

pytestmark = pytest.mark.filterwarnings("error")
PLAIN = {"autograd": False}


def ours(*args, **kwargs):
    return minimize(*args, method=pt.scipy_method, **kwargs)


def theirs(method, *args, **kwargs):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return minimize(*args, method=method, **kwargs)


def solves(expected, *args, rtol=1e-5, atol=1e-6, **kwargs):
    result = ours(*args, **kwargs)
    assert isinstance(result, OptimizeResult) and result.success is True and result.status == 0, result
    assert_allclose(result.x, expected, rtol=rtol, atol=atol)
    return result


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] - 2.5) ** 2


HS71 = {
    "fun": lambda x: x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
    "x0": [1, 5, 5, 1],
    "bounds": [(1, 5)] * 4,
    "constraints": (
        {"type": "INEQ", "fun": lambda x, least: math.prod(x) - least, "args": (25,)},
        {"type": "eq", "fun": lambda x: [np.dot(x, x) - 40]},
    ),
}
HS71_X = [1, 4.74299963, 3.82114998, 1.37940829]


@pytest.mark.parametrize("autograd", [True, False])
@pytest.mark.parametrize("options", [{}, {"ftol": 1e-12, "maxiter": 100}, {"gtol": 0}, {"ftol": 1e-30}])
def test_hs71_as_slsqp_reports_it(options, autograd):
    result, peer = solves(HS71_X, **HS71, options={**options, "autograd": autograd}), theirs("SLSQP", **HS71)
    assert result.fun == pytest.approx(17.0140173) and result.constr_violation < 1e-8
    assert set(peer) <= set(result) and result.optimality < 1e-6
    assert_allclose(result.jac, peer.jac, rtol=1e-4)
    assert_allclose(result.multipliers, peer.multipliers, rtol=1e-3)


@pytest.mark.parametrize("matrix", [np.array, sparse.csr_matrix, sparse.coo_array])
def test_the_tutorial_of_trust_constr(matrix):
    call = {
        "jac": rosen_der,
        "hess": rosen_hess,
        "bounds": Bounds([0, -0.5], [1, 2]),
        "constraints": [
            LinearConstraint(matrix([[1, 2], [2, 1]]), [-np.inf, 1], [1, 1]),
            NonlinearConstraint(
                lambda x: [x[0] ** 2 + x[1], x[0] ** 2 - x[1]],
                -np.inf,
                1,
                jac=lambda x: matrix([[2 * x[0], 1], [2 * x[0], -1]]),
            ),
        ],
    }
    result = solves([0.41494432, 0.17011137], rosen, [0.5, 0], **call, options={"initial_tr_radius": 2})
    assert set(result.derivatives.values()) == {"given"}
    for v, expected in zip(result.v, theirs("trust-constr", rosen, [0.5, 0], **call).v, strict=True):
        assert_allclose(v, expected, atol=1e-3)


@pytest.mark.parametrize("entry", testset.ALL, ids=lambda entry: entry["name"])
def test_published_optima_from_values_alone(entry):
    call = {**testset.scipy_arguments(entry), "jac": None}
    call["constraints"] = [{**constraint, "jac": None} for constraint in call["constraints"]]
    result = ours(**call, options={"ftol": 1e-12, "maxiter": 100, **PLAIN})
    assert result.success and result.constr_violation < 1e-8, result
    assert testset.is_solved(entry, result.x) or result.fun < entry["f_star"]  # HS47 has a lower minimum


def test_multipliers_of_mixed_and_two_sided_constraints():
    call = {
        "fun": lambda x: np.sum((x - np.array([3, -3, 5, 4, 7])) ** 2),
        "x0": np.zeros(5),
        "bounds": [(None, None)] * 4 + [(None, 1)],
        "constraints": [
            NonlinearConstraint(lambda x: x[:3], [-1, -2, 2], [1, 2, 2]),
            {"type": "ineq", "fun": lambda x: 0.5 - x[3], "jac": lambda x: [[0, 0, 0, -1, 0]]},
        ],
    }
    result = solves([1, -2, 2, 0.5, 1], **call)
    assert_allclose(result.multipliers, theirs("SLSQP", **call).multipliers, atol=1e-4)
    assert_allclose(np.concatenate(result.v), [4, -2, 6, -7, 0, 0, 0, 0, 12], atol=1e-5)


@pytest.mark.parametrize(
    ("fun", "jac", "source"),
    [
        (lambda x, a: np.sum((x - a) ** 2), None, "differences"),
        (lambda x, a: [math.fsum((x - a) ** 2)], "2-point", "differences"),
        (lambda x, a: np.sum(np.subtract(x, a, out=x) ** 2, keepdims=True), False, "differences"),
        (lambda x, a: np.sum((x - a) ** 2), lambda x, a: list(2 * (x - a)), "given"),
        (lambda x, a: (np.sum((x - a) ** 2), 2 * (x - a)), True, "given"),
        (
            lambda x, a: (x[0] - a) ** 2 + (x[1] - a) ** 2 if x[0] < 2.9 else math.dist(x, [a, a]) ** 2,
            None,
            None,
        ),
    ],
)
def test_each_source_of_derivatives(fun, jac, source):
    result = solves([3, 3], fun, [0, 1], args=3, jac=jac)
    source = source or "differences"
    assert result.derivatives == {"fun": source} and f"{source} for fun" in result.message


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        (Bounds(0, 2), [1, 2]),
        ([(None, 0), (np.array([3]), np.inf)], [0, 3]),
        ([(2, 2), (None, None)], [2, 2.5]),
        ([(1, 1), (2, 2)], [1, 2]),
        (np.array([[0, 1e-9], [0, 9]]), [1e-9, 2.5]),
    ],
)
def test_bounds_hold_at_every_call(bounds, expected):
    pairs = [(0, 2)] * 2 if isinstance(bounds, Bounds) else bounds

    def guarded(x):
        assert all((lo is None or lo <= t) and (hi is None or t <= hi) for t, (lo, hi) in zip(x, pairs))
        return bowl(x)

    solves(expected, guarded, [7, -7], bounds=bounds, options=PLAIN)


@pytest.mark.parametrize(
    ("unit", "start"), [(1e-9, 1e-9), (1e9, 1e9), (1, 1e-12), (1e-7, 0), (1e6, 0), (1e-3, 1)]
)
def test_differences_suit_the_variable(unit, start):
    def f(x):
        return math.hypot(1, x[0] / unit - 2) + math.cosh(x[1] - 1)

    solves([2 * unit, 1], f, [start, 0], atol=0, options=PLAIN)


def test_domains_and_single_precision():
    solves([0.01], lambda x: 100 * x[0] - math.log(x[0]), [5.0])
    solves([0.25], lambda x: float(x[0]) - float(x[0]) ** 0.5, [9.0])
    total = {"type": "eq", "fun": lambda x: x.sum() - 1}
    solves([1 / 3] * 3, lambda x: x @ np.log(x), [1, 0, 0], bounds=Bounds(0, 1), constraints=total)
    solves([1, 2.5], lambda x: float(np.float32(1 + bowl(x))), [0, 0], atol=2e-3)


@pytest.mark.parametrize(
    "jac",
    [
        lambda x: [0, 0],
        lambda x: [2 * (x[0] - 1), 2 * (x[1] - 2)],
        lambda x: [2 * (1 - x[0]), 2 * (2.5 - x[1])],
        lambda x: [2 * (x[0] - 1), 2 * (x[1] - 2.5)] if x[1] < 0.1 else [0, 0],
    ],
)
def test_a_wrong_gradient_is_replaced(jac):
    with pytest.warns(OptimizeWarning, match="jac of fun is wrong"):
        assert "is wrong" in solves([1, 2.5], bowl, [0, 0], jac=jac).message


@pytest.mark.parametrize(("unit", "start"), [(1, 1e-14), (1e-9, 0), (1e9, 0)])
def test_a_wrong_gradient_is_found_in_any_units(unit, start):
    with pytest.warns(OptimizeWarning, match="is wrong"):
        solves([2 * unit], lambda x: math.hypot(1, x[0] / unit - 2), [start], jac=lambda x: 0, atol=0)


def test_a_wrong_jacobian_is_replaced():
    line = {"type": "eq", "fun": lambda x: x[0] + x[1] - 1.5, "jac": lambda x: [1, 2]}
    with pytest.warns(OptimizeWarning, match=r"jac of constraints\[0\] is wrong"):
        solves([0, 1.5], bowl, [3, 3], constraints=line)


@pytest.mark.parametrize("tol", [None, 0.5])
def test_no_success_at_an_infeasible_point(tol):
    apart = [LinearConstraint([1, 0], lb=1.01), LinearConstraint([1, 0], ub=1)]
    result = ours(bowl, [0, 0], constraints=apart, tol=tol)
    assert (result.success, result.status) == (False, 4) and result.constr_violation > 0.004


def test_messages_use_scipys_names():
    limited = ours(rosen, [-1.2, 1], options={"maxiter": 3}).message
    assert "Stopped at maxiter with" in limited and "raise maxiter" in limited
    impossible = {"type": "eq", "fun": lambda x: x @ x + 1}
    assert "Check the constraints and bounds for" in ours(rosen, [1, 2], constraints=impossible).message


def test_two_fixed_variables_are_not_taken_for_pairs():
    assert list(ours(rosen, [0, 0], bounds=[(1, 1), (2, 2)]).x) == [1, 2]


def test_limits():
    result = ours(rosen, [-1.2, 1], options={"maxiter": 3})
    assert (result.success, result.status, result.nit) == (False, 9, 3)
    assert not ours(lambda x: x[0], [0.0]).success
    seen = []
    result = ours(rosen, np.full(20, -1.2), jac=rosen_der, options={"maxiter": 100}, callback=seen.append)
    assert result.success and len(seen) == result.nit <= 100
    assert_allclose(seen[-1], result.x)


def test_callbacks():
    seen = []
    result = ours(**HS71, callback=lambda xk: seen.append(xk) or True)
    assert result.success and len(seen) == result.nit and seen[0].shape == (4,)

    def stop(intermediate_result):
        if intermediate_result.nit == 2:
            raise StopIteration

    for callback in (stop, lambda xk, state: state.nit == 2):
        result = ours(**HS71, callback=callback)
        assert (result.success, result.status, result.nit) == (False, 99, 2)


@pytest.mark.parametrize("where", ["fun", "callback", "the solver"])
def test_ctrl_c_stops_the_program(where, monkeypatch):
    calls = count()

    def interrupt(*_):
        raise KeyboardInterrupt

    def fun(x):
        return interrupt() if where == "fun" and next(calls) == 30 else rosen(x)

    if where == "the solver":
        monkeypatch.setattr("plad_teach.solvers._scipy.watching.Watcher.report", interrupt)
    local = {"method": pt.scipy_method, "callback": interrupt if where == "callback" else None}
    with pytest.raises(KeyboardInterrupt):
        basinhopping(fun, [-1.2, 1], niter=2, minimizer_kwargs=local, rng=0)


def test_what_a_callback_returns_and_takes():
    assert ours(**HS71, callback=lambda intermediate_result: intermediate_result.fun).success
    assert ours(**HS71, callback=lambda intermediate_result: intermediate_result.nit == 2).nit == 2
    seen = []
    result = ours(**HS71, callback=lambda *args: seen.append(args[1].nit))
    assert result.success and seen == list(range(1, result.nit + 1))
    assert ours(**HS71, callback=lambda xk, *rest: rest[0].nit == 2).nit == 2
    points = []
    assert ours(**HS71, callback=lambda *args: points.append(*args)).nit == len(points)


@pytest.mark.parametrize("bounds", [None, Bounds(-np.inf, np.inf), [(None, None)] * 2])
def test_v_has_an_entry_for_any_bounds(bounds):
    call = {"fun": bowl, "x0": [0, 0], "bounds": bounds, "constraints": LinearConstraint([1, 1], 1, 1)}
    result, peer = ours(**call), theirs("trust-constr", **call)
    assert [v.shape for v in result.v] == [v.shape for v in peer.v] == [c.shape for c in result.constr]


def test_a_constraint_has_its_own_step():
    def stairs(x):
        return round(float(x[0] + x[1]), 4)

    limit = NonlinearConstraint(stairs, -np.inf, 2.5, finite_diff_rel_step=0.05)
    solves([0.5, 2], bowl, [3, 3], constraints=limit, atol=1e-2)


def test_global_methods():
    local = {"method": pt.scipy_method}
    assert dual_annealing(bowl, [(0, 3)] * 2, maxiter=3, minimizer_kwargs=local, rng=0).fun < 1e-12
    with pytest.raises(AttributeError):  # as the docstring warns
        shgo(bowl, [(0, 3)] * 2, minimizer_kwargs=local)


def test_the_users_own_exception_arrives():
    def impatient(x):
        if x[0] > 0.5:
            raise TimeoutError
        return bowl(x)

    with pytest.raises(TimeoutError):
        ours(impatient, [0, 0])
    with pytest.raises(ZeroDivisionError):
        ours(bowl, [0, 0], callback=lambda xk: 1 / 0)


def test_warnings_and_printing(capsys):
    with pytest.warns(OptimizeWarning, match="Unknown solver options: maxitre"):
        ours(bowl, [0, 0], options={"maxitre": 3})
    with pytest.warns(OptimizeWarning, match="keep_feasible"):
        ours(bowl, [0, 0], constraints=LinearConstraint([1, 1], ub=1, keep_feasible=True))
    ours(bowl, [0, 0], bounds=Bounds(0, 1, keep_feasible=True), options={"iprint": 2, "eps": 1e-3})
    assert not capsys.readouterr().out
    ours(bowl, [0, 0], options={"disp": True, "iprint": 2})
    assert "optimality" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fun": lambda x: x}, "must return one"),
        ({"fun": lambda x: None}, "real numbers"),
        ({"fun": lambda x, a: a}, "args"),
        ({"fun": lambda x: np.log(x[0])}, "NaN or infinite at the start"),
        ({"jac": lambda x: [1, 2, 3]}, "1 × 2 numbers"),
        ({"bounds": (0, 1)}, "pair per variable"),
        ({"bounds": [(0, 1)] * 3}, "needs 2"),
        ({"bounds": [(1, 0)] * 2}, "Swap"),
        ({"constraints": bowl}, "LinearConstraint"),
        ({"constraints": {"type": "le", "fun": bowl}}, "'ineq'"),
        ({"constraints": {"type": "eq"}}, "'fun'"),
        ({"constraints": {"type": "ineq", "fun": lambda x: x[0] >= 1}}, "True or False"),
        ({"constraints": LinearConstraint([1, 2, 3], 0, 1)}, "3 columns"),
        ({"constraints": NonlinearConstraint(lambda x: x, [0, 0, 0], 1)}, "one per output"),
        ({"tol": -1}, "at least 0"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(pt.ProblemError, match=words):
        ours(**{"fun": bowl, "x0": [0, 0], **change})


def test_scipy_is_not_loaded_by_the_import():
    code = "import sys, plad_teach as pt; pt.scipy_method; print('scipy' in sys.modules)"
    assert shell(sys.executable, "-c", code) == "False\n"
