"""The keyboard exercises of the chapters on the lemmas and the counterexample."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array, norm
from ...method.lagrangian import rho
from ..judge import Exercise
from .draws import array, number


def _mu_bound(mu0: Array, delta0: float, r: float, k: int) -> float:
    return norm(mu0) + sum(delta0 * r**j for j in range(k)) / 2


def _merit(L: Array, delta0: float, r: float, rho: float) -> Array:
    return L + 2 / rho * delta0 * r ** np.arange(len(L)) / (1 - r)


def _residuals(rng: Generator) -> tuple[float, ...]:
    tol = 10.0 ** -int(rng.integers(4, 11))
    return (
        *(float(value) for value in rng.choice([0, 0.9 * tol, 0.9 * tol, tol, 1.1 * tol, np.nan], 2)),
        tol,
    )


EXERCISES: dict[str, Exercise] = {
    "mu_bound": Exercise(
        _mu_bound,
        lambda rng: (
            array(rng, 3),
            number(rng, 0.1, 1),
            float(rng.choice([0.5, 0.9, 1])),
            int(rng.integers(9)),
        ),
        {
            "the sum has one term too many: it should end at k − 1.": lambda mu0, d, r, k: _mu_bound(
                mu0, d, r, k + 1
            ),
            "the half is missing.": lambda mu0, d, r, k: _mu_bound(mu0, 2 * d, r, k),
            "‖μ₀‖ is left out.": lambda mu0, d, r, k: _mu_bound(0 * mu0, d, r, k),
            "for k = 0 the sum has no terms.": lambda mu0, d, r, k: _mu_bound(mu0, d, r, max(k, 1)),
            "for r = 1 the formula of the geometric sum is 0/0.": lambda mu0, d, r, k: (
                norm(mu0) + np.divide(d * (1 - r**k), 2 * (1 - r))
            ),
        },
        edges=[([3, -4], 0.5, 1.0, 0), ([3, -4], 0.5, 0.5, 0), ([0], 0.5, 0.999, 2000)],
    ),
    "smallest_r": Exercise(
        lambda distance, delta0: 1 - delta0 / (2 * distance),
        lambda rng: (number(rng, 1, 20), number(rng, 0.1, 1)),
        {
            "it lets μ move the whole sum of the δ, and not half.": lambda distance, delta0: (
                1 - delta0 / distance
            ),
            "this is 1 − r.": lambda distance, delta0: delta0 / (2 * distance),
        },
        edges=[(0.375, 0.5), (1000.0, 1.0)],
    ),
    "largest_step": Exercise(
        lambda L_p, L_c, alpha, beta: 1 / (L_p + 2 * rho(alpha, beta) * L_c**2),
        lambda rng: (number(rng), number(rng), number(rng, 1, 20), number(rng, 0.1, 1)),
        {
            "this is η; the step is one over it.": lambda p, c, a, b: p + 2 * rho(a, b) * c**2,
            "L_c is not squared.": lambda p, c, a, b: 1 / (p + 2 * rho(a, b) * c),
            "α stands where the rule has ρ.": lambda p, c, a, b: 1 / (p + 2 * a * c**2),
        },
        edges=[(0.0, 0.25, 2.0, 0.5), (0.25, 0.0, 2.0, 0.5)],
    ),
    "merit": Exercise(
        _merit,
        lambda rng: (array(rng, 4), number(rng, 0.1, 1), number(rng, 0.3, 0.9), number(rng)),
        {
            "it adds the allowance already used, not the allowance to come.": lambda L, d, r, rho: (
                L + 2 / rho * np.cumsum(d * r ** np.arange(len(L)))
            ),
            "the sum stops at the end of the run, and should go on for ever.": lambda L, d, r, rho: (
                _merit(L, d, r, rho) - 2 / rho * d * r ** len(L) / (1 - r)
            ),
            "the sum begins at j = k + 1, one term late.": lambda L, d, r, rho: _merit(L, d * r, r, rho),
            "the sum is cut off, and for r near 1 the rest matters. Use the geometric series.": (
                lambda L, d, r, rho: _merit(L, d * (1 - r**1000), r, rho)
            ),
        },
        edges=[([2], 1.0, 0.5, 2.0), ([3, 1], 1.0, 0.999, 2.0)],
    ),
    "scaled_border": Exercise(
        lambda w, S, rho: np.sqrt(2 * S * (w + rho) / rho) / w,
        lambda rng: (number(rng, 0.2, 20), number(rng, 100, 1000), number(rng)),
        {
            "this is the size of the multiplier, wb.": lambda w, S, rho: np.sqrt(2 * S * (w + rho) / rho),
            "κ is taken for w = 1, but it changes with w too.": lambda w, S, rho: (
                np.sqrt(2 * S * (1 + rho) / rho) / w
            ),
        },
        edges=[(0.25, 0.5, 2.0)],
    ),
    "is_success": Exercise(
        lambda optimality, feasibility, tol: optimality < tol and feasibility < tol,
        _residuals,
        {
            "every comparison with NaN is false, so NaN slips through.": lambda o, f, tol: (
                not (o >= tol or f >= tol)
            ),
            "Python's max can drop a NaN.": lambda o, f, tol: max(o, f) < tol,
            "feasibility is ignored.": lambda o, f, tol: o < tol,
            "one small residual is enough here, and both should be needed.": lambda o, f, tol: (
                o < tol or f < tol
            ),
            "a residual equal to `tol` is not under it.": lambda o, f, tol: o <= tol and f <= tol,
        },
        cases=60,
        edges=[(0.5, 0.0, 0.5), (0.0, 0.5, 0.5), (np.inf, 0.0, 0.5), (0.0, np.inf, 0.5), (0.0, 0.0, 0.5)],
    ),
}
