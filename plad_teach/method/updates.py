"""The five lines of Algorithm 1, in the order in which they run."""

import numpy as np

from ..arrays import Array, Projection


def update_x(x: Array, gradient: Array, step: float, project: Projection) -> Array:
    """xₖ₊₁ = P_X[xₖ − step · ∇ₓL(xₖ, zₖ, λₖ, μₖ)]"""
    return project(x - step * gradient)


def update_mu(lam: Array, mu: Array, delta: float, rho: float) -> Array:
    """μₖ₊₁ = μₖ + (γₖ/ρ)(λₖ − μₖ), with γₖ = ρδₖ / (‖λₖ − μₖ‖² + 1)"""
    gap = lam - mu
    gamma = rho * delta / (np.dot(gap, gap) + 1)
    return mu + (gamma / rho) * gap


def update_lambda(mu: Array, c_x: Array, rho: float) -> Array:
    """λₖ₊₁ = μₖ₊₁ + ρ c(xₖ₊₁)"""
    return mu + rho * c_x


def update_z(lam: Array, mu: Array, alpha: float) -> Array:
    """zₖ₊₁ = (λₖ₊₁ − μₖ₊₁) / α"""
    return (lam - mu) / alpha


def update_delta(delta: float, r: float) -> float:
    """δₖ₊₁ = r δₖ"""
    return r * delta
