"""`solve_adaptive` gives the published optimum in any units, and reports in the user's."""

from dataclasses import replace

import autograd.numpy as np
import pytest
from autograd import grad
from hypothesis import given, settings
from hypothesis import strategies as st

import plad_teach as pt
from plad_teach.examples import testset


def in_other_units(entry, rng):
    """The entry in y = unit · x, with f and each constraint multiplied by a factor."""
    x0 = np.array(entry["x0"])
    unit = 10 ** rng.uniform(-1, 3, x0.size)

    def converted(function, low, high):
        factors = 10 ** rng.uniform(low, high, np.shape(function(x0)))
        return lambda y: factors * function(y / unit)

    other = {**entry, "x0": x0 * unit, "f": converted(entry["f"], -9, 6)}
    other |= {name: converted(entry[name], -4, 4) for name in "cg" if entry.get(name)}
    if entry["lower"] is not None:
        other |= {side: unit * np.array(entry[side]) for side in ("lower", "upper")}
    return other, unit


@pytest.mark.parametrize("entry", testset.ALL, ids=lambda entry: entry["name"])
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6))
def test_units_do_not_matter(entry, seed):
    other, unit = in_other_units(entry, np.random.default_rng([seed, *entry["name"].encode()]))
    result = pt.solve_adaptive(*testset.build(other))
    assert result.success and testset.is_solved(entry, result.x[: unit.size] / unit, tol=1e-5)


@pytest.mark.parametrize("a, w, unit", [(1, 1, 1), (1e-9, 1e4, 1000), (1e6, 1e-4, 0.1)])
def test_results_and_history_are_in_the_users_units(a, w, unit):
    """The lowest point of a disc: x = (−1, −1), with multiplier ½."""
    problem = pt.Problem(lambda y: a * np.sum(y) / unit)
    bigger, y0 = pt.add_slacks(problem, lambda y: [w * (y @ y / unit**2 - 2), y[0] / unit - 5], [unit, 0])
    result = pt.solve_adaptive(bigger, y0)
    answer, h = bigger.read(result), result.history
    assert answer.x / unit == pytest.approx([-1, -1]) and answer.slack == pytest.approx([0, 6])
    assert answer.nu * [w, 1] / a == pytest.approx([0.5, 0], abs=1e-6)
    assert np.array_equal(h.x[0], y0) and np.array_equal(h.x[-1], result.x)
    for k, (y, lam) in enumerate(zip(h.x, h.lam)):
        slope = grad(lambda y, lam=lam: bigger.f(y) + lam @ bigger.c(y))(y)
        assert (h.fun[k], h.feasibility[k]) == pytest.approx((bigger.f(y), np.linalg.norm(bigger.c(y))))
        expected = pt.optimality(y, slope, bigger.X)
        assert h.optimality[k] == pytest.approx(expected, rel=1e-6, abs=1e-9 * a / min(unit, w))


def test_rescaling_after_the_slacks_were_added():
    bigger, y0 = pt.add_slacks(pt.Problem(np.sum), lambda x: [x @ x - 2, x[0] - 5], [1, 0])
    result = pt.solve_adaptive(replace(bigger, c=lambda y: np.array([1e4, 1e-3]) * bigger.c(y)), y0)
    assert result.success and result.x == pytest.approx([-1, -1, 0, 6])


@pytest.mark.parametrize("n", [40, 2000])
def test_the_path_without_a_jacobian_ignores_units_too(n):
    d = np.append(1, np.linspace(2, 10, n - 1))
    X = pt.Ball(0, 500) if n == 40 else None
    problem = pt.Problem(lambda y: 1e-9 * d @ (y / 100) ** 2, lambda y: 1e4 * (y @ y / 100**2 - 1), X)
    result = pt.solve_adaptive(problem, np.full(n, 100 / n**0.5))
    assert result.success and abs(result.x[0]) == pytest.approx(100)
    assert result.lam == pytest.approx(-1e-13, rel=1e-5, abs=0)
