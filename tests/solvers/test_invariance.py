"""The verdict depends on the problem alone: how it is written changes neither the status nor the point."""

import autograd.numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, minimize

import plad_teach as pt

pytestmark = pytest.mark.filterwarnings("error")


def draw(seed):
    """A nonlinear problem with one minimum: f is strictly convex, c is linear and g is convex."""
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 7)
    root, A, target = rng.normal(size=(n, n)), rng.normal(size=(2, n)), 2 * rng.normal(size=n)
    inside, normal = rng.uniform(-0.3, 0.3, n), rng.normal(size=n)
    return {
        "f": lambda x: np.sum((root @ (x - target)) ** 2) / n + np.sum(np.cosh(x - target / 2)),
        "c": lambda x: A @ (x - inside),
        "g": lambda x: np.array([x @ x - 1, normal @ (x - inside) - 0.2, np.exp(x[0]) - 2]),
        "lower": np.where(rng.random(n) < 0.5, -0.5, -np.inf),
        "upper": np.where(rng.random(n) < 0.5, 0.5, np.inf),
        "x0": rng.normal(size=n) * (seed % 3 > 0),
    }


def substituted(p, origin, unit):
    """The problem in y = origin + unit · x, and the way back."""

    def back(y):
        return (y - origin) / unit

    functions = {name: lambda y, h=p[name]: h(back(y)) for name in "fcg"}
    return functions | {name: origin + unit * p[name] for name in ("lower", "upper", "x0")}, back


def moved(p, rng):
    return substituted(p, rng.choice([-1, 1], p["x0"].size) * 10 ** rng.uniform(2, 6, p["x0"].size), 1)


def in_other_units(p, rng):
    of_f, of_c, of_g = (10 ** rng.uniform(-6, 2, size) for size in ((), 2, 3))
    scaled = {
        "f": lambda x: of_f * p["f"](x),
        "c": lambda x: of_c * p["c"](x),
        "g": lambda x: of_g * p["g"](x),
    }
    return substituted(p | scaled, 0, 10 ** rng.uniform(-2, 6, p["x0"].size))


def reordered(p, rng):
    return p | {"c": lambda x: p["c"](x)[::-1], "g": lambda x: p["g"](x)[::-1]}, np.array


def repeated(p, rng):
    of_c, of_g = np.append([0, 1], rng.integers(0, 2, 3)), np.append([0, 1, 2], rng.integers(0, 3, 4))
    return p | {"c": lambda x: p["c"](x)[of_c], "g": lambda x: p["g"](x)[of_g]}, np.array


def with_idle_variables(p, rng):
    n, more = p["x0"].size, rng.choice([1, 20, 600])
    ends = {
        "lower": np.full(more, -np.inf),
        "upper": np.full(more, np.inf),
        "x0": 1e3 * rng.normal(size=more),
    }
    functions = {name: lambda y, h=p[name]: h(y[:n]) for name in "fcg"}
    return functions | {name: np.append(p[name], end) for name, end in ends.items()}, lambda y: y[:n]


def with_a_function_for_X(p, rng):
    return p | {"X": lambda x: np.clip(x, p["lower"], p["upper"])}, np.array


def by_solve_adaptive(p):
    X = p.get("X") or pt.Box(lower=p["lower"], upper=p["upper"])
    result = pt.solve_adaptive(pt.Problem(p["f"], p["c"], X), p["x0"], g=p["g"], tol=1e-7)
    return result.status, result.x


def by_scipy(p, method=pt.scipy_method):
    constraints = [{"type": "eq", "fun": p["c"]}, {"type": "ineq", "fun": lambda x: -p["g"](x)}]
    bounds = Bounds(p["lower"], p["upper"])
    result = minimize(p["f"], p["x0"], method=method, bounds=bounds, constraints=constraints, tol=1e-10)
    return result.status, result.x


CHANGES = [moved, in_other_units, reordered, repeated, with_idle_variables, with_a_function_for_X]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("route, solved", [(by_solve_adaptive, "converged"), (by_scipy, 0)])
@pytest.mark.parametrize("seed", range(6))
def test_a_minimum_stays_where_it_is(seed, route, solved, change):
    other, back = change(draw(seed), np.random.default_rng(seed))
    status, y = route(other)
    assert status == solved
    assert_allclose(back(y), by_scipy(draw(seed), "SLSQP")[1], atol=1e-4)


def infeasible(p):
    return p | {"g": lambda x: p["g"](x) + np.array([3, 0, 0])}


def unbounded(p):
    free = np.full(p["x0"].size, np.inf)
    return p | {"f": lambda x: -x @ x - x[0], "g": lambda x: 0 * x[:3] - 1, "lower": -free, "upper": free}


@pytest.mark.filterwarnings("ignore:.*does not depend on x")
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("spoil, status", [(infeasible, "stalled"), (unbounded, "diverged")])
def test_a_failure_stays_what_it_is(spoil, status, change):
    assert by_solve_adaptive(change(spoil(draw(1)), np.random.default_rng(1))[0])[0] == status


@pytest.mark.parametrize("o", [0, 1e4, 1e5, 1e6, -3e6])
def test_a_circle_round_any_origin(o):
    def f(x):
        return (x[0] - o - 1) ** 2 + (x[1] - o - 2) ** 2

    def c(x):
        return (x[0] - o) ** 2 + (x[1] - o) ** 2 - 1

    for result in (
        pt.solve_adaptive(pt.Problem(f, c), [o + 2, o]),
        minimize(f, [o + 2, o], method=pt.scipy_method, constraints={"type": "eq", "fun": c}),
    ):
        assert result.success and "But" not in result.message and "nois" not in result.message
        assert_allclose(result.x - o, np.array([1, 2]) / 5**0.5, atol=1e-6)
