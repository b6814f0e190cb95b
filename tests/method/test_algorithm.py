"""Algorithm 1 against reference values, and against a second implementation with hand derivatives."""

import sys
from itertools import islice

import numpy as np
import pytest
from autograd import grad
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import plad_teach as pt
from plad_teach.examples import mpcc, qcqp, two_circles

from ..helpers import run, shell

REFERENCE = [
    (two_circles, (3, 2.988), (33.822466, 17.838450), (1.672316, 1.285894), (0.669913, 0.203416),
     (5, 370.836051), (400, 512), (8.633002, 8.633002)),
    (qcqp, (3.86, 3.73, 3.8), (71.475225, 46.406094), (0, 2.024593, 9.187109), (0.072716, 0.397649),
     (320, 2111.348085), (246, 308), (3.792253, 6.247670)),
    (mpcc, (5.04, 5.04), (-7.992008, 50.752448), (2.738431, 1.912861), (-0.004426, 0.247855),
     (-50, 609.777502), (356, 462), (-1, 7.575351)),
]  # fmt: skip


@pytest.mark.parametrize("e, x1, lam1, x10, mu10, first_two_L, counts, limit", REFERENCE)
def test_reference_values(e, x1, lam1, x10, mu10, first_two_L, counts, limit):
    result = run(e)
    h = result.history
    found = [
        h.x[1],
        h.lam[1],
        h.x[10],
        h.mu[10],
        h.lagrangian[:2],
        result.lam,
        result.mu,
        result.x,
        result.fun,
    ]
    for actual, expected in zip(found, [x1, lam1, x10, mu10, first_two_L, limit, limit, e.x_star, e.f_star]):
        assert_allclose(actual, expected, rtol=0, atol=1e-6)
    assert (run(e, tol=1e-6).nit, result.nit) == counts
    assert result.success and result.status == "converged"


def circles_by_hand(u, v):
    f, df = -((u - 1) ** 2) + v**2, [2 - 2 * u, 2 * v]
    return f, df, [u * u + v * v - 1, (u - 2) ** 2 + v * v - 1], [[2 * u, 2 * v], [2 * u - 4, 2 * v]]


def qcqp_by_hand(u, v, w):
    f = -u * u + 2 * v * v - 3.5 * w * w + 10 * u * v + 2 * u * w + v * w - 12 * u - 6 * v + 56 * w
    df = [-2 * u + 10 * v + 2 * w - 12, 10 * u + 4 * v + w - 6, 2 * u + v - 7 * w + 56]
    c = [(u * u - v * v) / 2 + 2 * (w - 8) ** 2, (u * u + v * v + (w - 8) ** 2) / 2]
    return f, df, c, [[u, -v, 4 * w - 32], [u, v, w - 8]]


def mpcc_by_hand(u, v):
    f, df = u * u + v * v - 4 * u * v, [2 * u - 4 * v, 2 * v - 4 * u]
    return f, df, [u * u - v * v - 4, u * v], [[2 * u, -2 * v], [v, u]]


@pytest.mark.parametrize(
    "e, by_hand, box",
    [
        (two_circles, circles_by_hand, (-3, 3)),
        (qcqp, qcqp_by_hand, (0, None)),
        (mpcc, mpcc_by_hand, (0, None)),
    ],
)
@pytest.mark.parametrize("changes", [{}, {"alpha": 7, "beta": 2, "r": 1, "lam0": [1, -2], "mu0": [0.5, 3]}])
def test_whole_runs_match_hand_derivatives(e, by_hand, box, changes):
    o = {"lam0": [0, 0], "mu0": [0, 0], **e.options, **changes}
    h = run(e, **changes, tol=0, max_iter=600).history
    x, lam, mu, delta = e.x0, np.array(o["lam0"], float), np.array(o["mu0"], float), o["delta0"]
    rho = 1 / (1 / o["alpha"] + o["beta"])
    for k in range(601):
        f, df, c, jacobian = map(np.array, by_hand(*x))
        g, d = df + lam @ jacobian, lam - mu
        expected = {
            "x": x, "lam": lam, "mu": mu, "z": d / o["alpha"], "delta": delta,
            "lagrangian": f + lam @ c - d @ d / (2 * rho),
            "optimality": np.linalg.norm(x - np.clip(x - g, *box)), "feasibility": np.linalg.norm(c),
        }  # fmt: skip
        for name, value in expected.items():
            assert np.abs(getattr(h, name)[k] - value).max() < 1e-9, (name, k)
        x = np.clip(x - o["step"] * g, *box)
        mu = mu + delta * d / (d @ d + 1)
        lam = mu + rho * np.array(by_hand(*x)[2])
        delta *= o["r"]


def test_step_is_pure_and_states_are_immutable():
    settings = pt.Settings(**two_circles.options)
    first, second = islice(pt.iterate(two_circles.problem, two_circles.x0, settings), 2)
    for _ in range(2):
        assert_array_equal(pt.step(two_circles.problem, first, settings).lam, second.lam)
    with pytest.raises(ValueError, match="read-only"):
        first.x[0] = 0
    with pytest.raises(AttributeError):
        first.delta = 0


def test_the_callers_arrays_stay_writable_and_unchanged():
    x0, mu0 = np.array([1.0]), np.array([2.0])
    run(pt.examples.shifted(1), x0=x0, mu0=mu0, max_iter=3)
    assert x0.flags.writeable and mu0.flags.writeable and (x0[0], mu0[0]) == (1, 2)


def test_p_lagrangian_by_hand_and_its_gradients():
    problem = pt.examples.shifted(1).problem
    assert pt.p_lagrangian(problem, [3], [0.5], [2], [-1], 4, 0.5) == 4.5 + 3 - 0.5 + 0.5 - 2.25
    point = [np.array([v]) for v in (3.0, 0.5, 2.0, -1.0)]
    slopes = [grad(pt.p_lagrangian, i)(problem, *point, 4, 0.5)[0] for i in (1, 2, 3, 4)]
    assert slopes == pytest.approx([3 + 2, -2 - 1 + 2, 1.5 - 1.5, 0.5 + 1.5])
    assert pt.reduced_lagrangian(problem, [3], [2], [-1], rho=1.5) == 4.5 + 4 - 3


vectors = st.lists(st.floats(-100, 100), min_size=3, max_size=3).map(np.array)


@pytest.mark.parametrize("X", [pt.Box([-1, None, 0], [1, 2, np.inf]), pt.Ball([1, 2, 3], 2), pt.Ball(0, 0)])
@given(y=vectors, other=vectors)
def test_projection_leaves_an_obtuse_angle(X, y, other):
    assert (y - X(y)) @ (X(other) - X(y)) <= 1e-9
    assert_allclose(X(X(y)), X(y), atol=1e-12)


def test_projections_by_hand():
    assert_allclose(pt.Ball([1, 1], 5)(np.array([7.0, 9.0])), [4, 5])
    assert_allclose(pt.Box([0, None], 1)(np.array([-2.0, -9.0])), [0, -9])


def test_importing_the_package_loads_no_display_library():
    heavy = "{'matplotlib', 'ipywidgets', 'scipy', 'sympy'}"
    code = f"import sys, plad_teach; print({heavy} & set(sys.modules))"
    assert shell(sys.executable, "-c", code).strip() == "set()"
