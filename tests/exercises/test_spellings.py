"""Answers as students write them: right ones pass, and those that are wrong only at an edge get a hint."""

import math
import re

import autograd.numpy as anp
import numpy as np
import pytest
from numpy.linalg import eigvalsh, inv, matrix_rank, norm, pinv
from scipy.integrate import trapezoid
from scipy.linalg import null_space

from plad_teach.exercises import EXERCISES, check, grade


def active(G, x, limit=0):
    return np.array([*G, *(row for row, entry in zip(np.eye(len(x)), x) if entry <= limit)])


def normals(J):
    return pinv(J) @ J


def projected(H, J):
    P = np.eye(len(H)) - normals(J)
    return P @ H @ P


def on_basis(H, Z):
    return eigvalsh(Z.T @ H @ Z).min()


def basis_by_eigh(J):
    values, vectors = np.linalg.eigh(J.T @ J)
    return vectors[:, values < 1e-9]


def stage(enough):
    return lambda mu, rho, c, old, top: (
        max(-top, min(top, mu + rho * c)),
        rho * (1 if enough(c, old) else 10),
    )


def threshold_by_duality(H, J, b, rho):
    M = J @ inv(H) @ J.T
    return rho / 2 * b @ (inv(M) - inv(M + np.eye(len(b)) / rho)) @ b


RIGHT = {
    "inequality_charge": [lambda g, mu, rho: sum(np.clip(mu + rho * g, 0, None) ** 2 - mu**2) / 2 / rho],
    "kkt_errors": [lambda d, J, g, nu: (norm(d + nu @ J), norm(g[g > 0]), norm(nu[nu < 0]), norm(g * nu))],
    "project_ball": [
        lambda y, c, r: c + (y - c) * min(1, r / norm(y - c)),
        lambda y, c, r: c + (y - c) * r / max(r, math.dist(y, c)),
        lambda y, c, r: np.where(sum((y - c) ** 2) < r**2, y, c + (y - c) / norm(y - c) * r),
    ],
    "penalty_violation": [lambda w, b, mu, rho: (rho * b - mu) / (w + rho) - b],
    "optimality": [lambda x, g, P: math.dist(P(x - g), x)],
    "lagrangian_value": [
        lambda f, c, z, lam, mu, a, b: (
            f + lam @ c - (lam - mu) @ z + (a * z @ z - b * norm(lam - mu) ** 2) / 2
        )
    ],
    "update_mu": [lambda lam, mu, d, rho: mu + rho * d / (norm(lam - mu) ** 2 + 1) / rho * (lam - mu)],
    "quadratic_gradient": [lambda x, Q, q: 0.5 * (Q @ x + x @ Q) + q],
    "rest_height": [lambda mu, rho: 8 + math.sqrt(2 * (7 - mu @ [4, 1]) / 17 / rho)],
    "licq_holds": [
        lambda G, x: null_space(active(G, x).T).size == 0,
        lambda G, x: matrix_rank(active(G, x, 1e-8)) == len(active(G, x, 1e-8)),
        lambda G, x: eigvalsh(active(G, x) @ active(G, x).T)[0] > 1e-10,
    ],
    "mu_bound": [
        lambda mu, d, r, k: norm(mu) + d / 2 * (k if r == 1 else (1 - r**k) / (1 - r)),
        lambda mu, d, r, k: norm(mu) + d / 2 * (k if np.isclose(r, 1) else (r**k - 1) / (r - 1)),
    ],
    "smallest_r": [lambda distance, d: (2 * distance - d) / 2 / distance],
    "largest_step": [lambda p, c, a, b: (p + 2 * c * c / (1 / a + b)) ** -1],
    "merit": [lambda L, d, r, rho: [v + 2 * d * r**k / rho / (1 - r) for k, v in enumerate(L)]],
    "is_success": [
        lambda o, f, tol: np.max([o, f]) < tol,
        lambda o, f, tol: math.isfinite(o + f) and not (o >= tol or f >= tol),
    ],
    "next_step": [
        lambda s, y, step: 4 * step if np.dot(s, y) <= 0 else np.dot(s, y) / norm(y) ** 2,
        lambda s, y, step: s @ y / (y @ y) if sum(s * y) / (s @ s) > 0 else step * 4,
    ],
    "profile_height": [
        lambda costs, i, tau: np.mean(costs[i] / costs.min(axis=0) <= tau),
        lambda costs, i, tau: sum(np.inf > p[i] <= tau * min(p) for p in costs.T) / costs.shape[1],
    ],
    "unit_spacing": [lambda x: anp.array([x[0]] + [x[i] - x[i - 1] - 1 for i in range(1, len(x))])],
    "pi_update": [
        lambda lam, old, new, d, rho: lam + rho * (new - old + d * old / (1 + norm(rho * old) ** 2))
    ],
    "fastest_settings": [lambda h, s, rho: [2 / (h + rho * s * s), 0.5 + h / (2 * rho * s * s)]],
    "next_stage": [stage(lambda c, old: 4 * abs(c) <= old), stage(lambda c, old: c * c <= old**2 / 16)],
    "least_curvature": [
        lambda H, J: on_basis(H, null_space(J)),
        lambda H, J: on_basis(H, basis_by_eigh(J)),
        lambda H, J: eigvalsh(projected(H, J) + (norm(H) + 1) * normals(J))[0],
    ],
    "gap_gradient": [
        lambda A, s, x: (s / s.sum() - ~s / (~s).sum()) / (2 + 2 * np.cosh(A @ x)) @ A,
    ],
    "rise_in_loss": [lambda gaps, lams: -trapezoid(lams, gaps)],
    "budget_threshold": [threshold_by_duality],
}

WRONG = [
    ("project_ball", lambda y, c, r: c + (y - c) / norm(y - c) * min(r, norm(y - c)), "at the centre"),
    ("licq_holds", lambda G, x: matrix_rank(active(G, x, 0.01)) == len(active(G, x, 0.01)), "it is small"),
    ("mu_bound", lambda mu, d, r, k: norm(mu) + d / 2 * np.cumsum(r ** np.arange(k or 1))[-1], "k = 0"),
    (
        "merit",
        lambda L, d, r, rho: L + 2 / rho * d * r ** np.arange(len(L)) * sum(r ** np.arange(1000)),
        "cut off",
    ),
    ("is_success", lambda o, f, tol: np.max([o, f]) <= tol, "not under it"),
    ("next_step", lambda s, y, step: s @ y / (y @ y) if s @ y > 1e-15 else 4 * step, "short move"),
    (
        "fastest_settings",
        lambda h, s, rho: (2 / (a := abs(h) + rho * s * s), a / (2 * rho * s * s)),
        "negative",
    ),
    ("next_stage", stage(lambda c, old: abs(c) < 0.25 * old), "exactly a quarter"),
    (
        "least_curvature",
        lambda H, J: min(e for e in eigvalsh(projected(H, J)) if abs(e) > 1e-9),
        "curvature 0 too",
    ),
]


@pytest.mark.parametrize("name, answer", [(name, answer) for name in RIGHT for answer in RIGHT[name]])
def test_a_right_answer_passes_however_it_is_spelt(name, answer, capsys):
    check(name, answer)
    assert f"right on all {len(EXERCISES[name].arguments())} inputs" in capsys.readouterr().out


@pytest.mark.parametrize("name, answer, hint", WRONG)
def test_an_answer_that_is_wrong_at_an_edge_gets_a_hint(name, answer, hint):
    with pytest.raises(AssertionError, match=f"Likely mistake: .*{re.escape(hint)}"):
        check(name, answer)


def test_a_fault_at_an_edge_does_not_hide_the_hint_for_a_plain_one():
    def about_the_origin(y, center, radius):
        return y / norm(y) * min(radius, norm(y))

    with pytest.raises(AssertionError, match="centred at the origin"):
        check("project_ball", about_the_origin)


def test_an_answer_cannot_spoil_an_edge():
    def spoil(x):
        x *= 0
        return x

    edge = np.ones(2)
    with pytest.raises(AssertionError, match="changed its argument x"):
        grade(spoil, lambda x: 0 * x, lambda _: (np.zeros(2),), edges=[(edge,)])
    assert edge.all()
