"""The keyboard exercises of the chapters on constraints, the derivation and the algorithm."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ...arrays import Array, Function, norm
from ...method import updates
from ...method.lagrangian import lagrangian_from_values, optimality
from ...method.problem import Problem
from ...method.sets import Ball, Box
from ...solvers.solver import solve
from ..judge import Exercise
from .draws import array, number, vectors


def _point_gradient_set(rng: Generator) -> tuple[Array, Array, Any]:
    x, gradient = vectors(rng, 2)
    X = Box(-number(rng), number(rng)) if rng.random() < 0.6 else Ball(0, number(rng))
    return X(x), gradient, X


def _x_inputs(rng: Generator) -> tuple[Any, ...]:
    x, gradient, X = _point_gradient_set(rng)
    return x, gradient, number(rng, 0.05, 1.5), X


def _mu_inputs(rng: Generator) -> tuple[Any, ...]:
    lam, mu = vectors(rng, 2)
    return mu.copy() if rng.random() < 0.15 else lam, mu, number(rng, 0.1, 1), number(rng)


def _penalty_violation(w: float, b: float, mu: float, rho: float) -> float:
    """With δ₀ = 0, Algorithm 1 is gradient descent on the augmented Lagrangian."""
    problem = Problem(lambda x: w / 2 * x[0] ** 2, lambda x: x - b)
    run = solve(problem, 0, step=1 / (w + rho), alpha=rho, beta=0, delta0=0, mu0=mu, tol=0, max_iter=3)
    return run.x[0] - b


def _constraint(x: Array) -> Array:
    """lambda x: x**2 - 1"""
    return x**2 - 1


def _multiplier_step(x_new: Array, lam: Array, mu: Array, delta: float, rho: float, c: Function) -> Any:
    mu = updates.update_mu(lam, mu, delta, rho)
    return updates.update_lambda(mu, c(x_new), rho), mu


def _lambda_first(x_new: Array, lam: Array, mu: Array, delta: float, rho: float, c: Function) -> Any:
    lam = updates.update_lambda(mu, c(x_new), rho)
    return lam, updates.update_mu(lam, mu, delta, rho)


def _both_at_once(x_new: Array, lam: Array, mu: Array, delta: float, rho: float, c: Function) -> Any:
    return updates.update_lambda(mu, c(x_new), rho), updates.update_mu(lam, mu, delta, rho)


def _mu_from_violation(mu: Array, c_x: Array, delta: float, rho: float) -> Array:
    return updates.update_mu(updates.update_lambda(mu, c_x, rho), mu, delta, rho)


EXERCISES: dict[str, Exercise] = {
    "project_ball": Exercise(
        lambda y, center, radius: Ball(center, radius)(y),
        lambda rng: (*vectors(rng, 2), number(rng, 0.5, 5)),
        {
            "it moves a point that is already inside.": lambda y, c, r: c + r * (y - c) / norm(y - c),
            "it takes the ball to be centred at the origin.": lambda y, c, r: Ball(0, r)(y),
            "clipping each entry projects onto a box.": lambda y, c, r: np.clip(y, c - r, c + r),
            "at the centre it divides by a distance of 0. A point inside should stay as it is.": (
                lambda y, c, r: c + min(norm(y - c), r) * (y - c) / norm(y - c)
            ),
            "a point exactly on the sphere falls between the two cases.": lambda y, c, r: (
                None if norm(y - c) == r else Ball(c, r)(y)
            ),
        },
        edges=[
            ([1, -2], [1, -2], 2.0),  # the centre
            ([4, 2], [1, -2], 5.0),  # on the sphere
            ([0, 0], [3, 4], 2.0),
            ([0.5, 0], [0, 0], 0.25),
        ],
    ),
    "penalty_violation": Exercise(
        _penalty_violation,
        lambda rng: (number(rng), number(rng), number(rng, -4, 4), number(rng)),
        {
            "this is x. Subtract b to get c(x).": lambda w, b, mu, rho: (rho * b - mu) / (w + rho),
            "μ is left out.": lambda w, b, mu, rho: -w * b / (w + rho),
            "the sign is reversed: c = x − b.": lambda w, b, mu, rho: (w * b + mu) / (w + rho),
            "b may be negative.": lambda w, b, mu, rho: -(w * abs(b) + mu) / (w + rho),
        },
        edges=[(2.0, -1.5, 1.0, 2.0), (2.0, 0.0, 1.0, 2.0), (2.0, 1.5, -3.0, 2.0)],
    ),
    "optimality": Exercise(
        optimality,
        _point_gradient_set,
        {
            "it projects the gradient, and X is a set of points.": lambda x, g, project: norm(project(g)),
            "the projection is forgotten.": lambda x, g, project: norm(g),
            "the step goes uphill.": lambda x, g, project: norm(x - project(x + g)),
        },
        edges=[([1, 0], [0, 0], Box(0)), ([0, 1], [2, 0], Box(0)), ([1, 2], [30, -40], Box())],
    ),
    "lagrangian_value": Exercise(
        lagrangian_from_values,
        lambda rng: (number(rng), *vectors(rng, 4), number(rng), number(rng)),
        {
            "the proximal term is added, and should be subtracted.": lambda f, c, z, lam, mu, a, b: (
                lagrangian_from_values(f, c, z, lam, mu, a, -b)
            ),
            "the halves are missing.": lambda f, c, z, lam, mu, a, b: lagrangian_from_values(
                f, c, z, lam, mu, 2 * a, 2 * b
            ),
            "the norms are not squared.": lambda f, c, z, lam, mu, a, b: (
                f + lam @ (c - z) + mu @ z + (a * norm(z) - b * norm(lam - mu)) / 2
            ),
        },
        edges=[(-1.5, [1, -2], [0, 0], [3, 1], [3, 1], 2.0, 0.5)],
    ),
    "matching_beta": Exercise(
        lambda rho, alpha: 1 / rho - 1 / alpha,
        lambda rng: (number(rng), number(rng, 3, 20)),
        {
            "this is the limit of a very large α.": lambda rho, alpha: 1 / rho,
            "a sign is wrong in solving for β.": lambda rho, alpha: 1 / rho + 1 / alpha,
        },
    ),
    "update_x": Exercise(
        updates.update_x,
        _x_inputs,
        {
            "the projection is forgotten.": lambda x, g, step, project: x - step * g,
            "the step goes uphill: check the sign.": lambda x, g, step, project: project(x + step * g),
            "it divides by `step`, which is already 1/η.": lambda x, g, step, project: project(x - g / step),
            "it projects before the step, and should project after.": lambda x, g, step, project: (
                project(x) - project(step * g)
            ),
        },
        edges=[([1, 0], [0, 0], 0.5, Box(0)), ([1, 2], [30, -40], 2.0, Box())],
    ),
    "update_mu": Exercise(
        updates.update_mu,
        _mu_inputs,
        {
            "the norm in γ is not squared.": lambda lam, mu, d, rho: (
                mu + d * (lam - mu) / (norm(lam - mu) + 1)
            ),
            "γ squares each entry, and needs the norm of the whole vector.": lambda lam, mu, d, rho: (
                mu + d * (lam - mu) / ((lam - mu) ** 2 + 1)
            ),
            "γ is not divided by ρ.": lambda lam, mu, d, rho: updates.update_mu(lam, mu, d * rho, rho),
            "γ lacks its factor ρ.": lambda lam, mu, d, rho: updates.update_mu(lam, mu, d / rho, rho),
            "μ moves away from λ: check the sign.": lambda lam, mu, d, rho: updates.update_mu(
                lam, mu, -d, rho
            ),
            "δ is left out; it is 1 only at the start.": lambda lam, mu, d, rho: updates.update_mu(
                lam, mu, 1, rho
            ),
        },
        edges=[([1, 2], [3, -1], 0.0, 2.0), ([1, 2], [1, -1], 1.0, 2.0)],
    ),
    "update_lambda": Exercise(
        updates.update_lambda,
        lambda rng: (*vectors(rng, 2), number(rng)),
        {
            "the sign of the correction is reversed.": lambda mu, c, rho: mu - rho * c,
            "ρ is left out.": lambda mu, c, rho: mu + c,
            "it uses 2 for ρ, which only fits the paper's settings.": lambda mu, c, rho: mu + 2 * c,
            "μ is left out.": lambda mu, c, rho: rho * c,
        },
        edges=[([1, -2], [0, 0], 2.0), ([0, 0], [1, -2], 2.0)],
    ),
    "update_z": Exercise(
        updates.update_z,
        lambda rng: (*vectors(rng, 2), number(rng, 0.5, 50)),
        {
            "λ and μ are swapped.": lambda lam, mu, alpha: (mu - lam) / alpha,
            "it uses 2000 for α, which only fits the paper's settings.": lambda lam, mu, alpha: (
                (lam - mu) / 2000
            ),
            "a pair of brackets is missing.": lambda lam, mu, alpha: lam - mu / alpha,
        },
        edges=[([1, -2], [1, -2], 2.0)],
    ),
    "update_delta": Exercise(
        updates.update_delta,
        lambda rng: (number(rng, 0.1, 1), number(rng, 0.3, 0.99)),
        {
            "it uses 0.999 for r, which only fits the paper's settings.": lambda delta, r: 0.999 * delta,
            "it takes r for the share that is lost; r is the share that is kept.": lambda delta, r: (
                (1 - r) * delta
            ),
            "δ grows, and it should shrink.": lambda delta, r: delta / r,
        },
    ),
    "multiplier_step": Exercise(
        _multiplier_step,
        lambda rng: (*array(rng, 3, 2), number(rng, 0.1, 1), number(rng), _constraint),
        {
            "λ moves first, so μ does not see the old λ.": _lambda_first,
            "λ is built from the old μ, and should use the new one.": _both_at_once,
            "μ is returned first, and λ should be.": lambda *arguments: _multiplier_step(*arguments)[::-1],
        },
        allowed=(updates.update_mu, updates.update_lambda),
        edges=[([-1, 2], [3, 1], [3, 1], 0.5, 2.0, np.negative)],
    ),
    "mu_from_violation": Exercise(
        _mu_from_violation,
        lambda rng: (*vectors(rng, 2), number(rng, 0.1, 1), number(rng)),
        {
            "ρ is left out: λ − μ is ρc.": lambda mu, c, d, rho: _mu_from_violation(mu, c, d, 1),
            "the brake needs ρ², since it squares ρc.": lambda mu, c, d, rho: (
                mu + d * rho * c / (rho * (c @ c) + 1)
            ),
            "the brake sees ρc, and not c.": lambda mu, c, d, rho: mu + d * rho * c / (c @ c + 1),
            "the brake is left out.": lambda mu, c, d, rho: mu + d * rho * c,
            "the brake squares each entry, and needs the norm of the whole vector.": lambda mu, c, d, rho: (
                mu + d * rho * c / ((rho * c) ** 2 + 1)
            ),
        },
        allowed=(updates.update_mu, updates.update_lambda),
        edges=[([1, -2], [0, 0], 0.5, 2.0), ([1, -2], [3, 1], 0.0, 2.0)],
    ),
}
