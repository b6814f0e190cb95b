"""The P-Lagrangian, its reduced form, and the measure of optimality."""

from typing import Any

import autograd.numpy as anp
import numpy as np

from ..arrays import Array, Projection, norm
from .problem import Problem


def rho(alpha: float, beta: float) -> float:
    """ρ = α / (1 + αβ), which is the same as 1/ρ = 1/α + β."""
    return alpha / (1 + alpha * beta)


def p_lagrangian(problem: Problem, x: Any, z: Any, lam: Any, mu: Any, alpha: float, beta: float) -> Any:
    """L = f(x) + ⟨λ, c(x) − z⟩ + ⟨μ, z⟩ + α/2 ‖z‖² − β/2 ‖λ − μ‖².

    Autograd can differentiate it in x, z, λ and μ.
    """
    x, z, lam, mu = (anp.array(v, ndmin=1) * 1.0 for v in (x, z, lam, mu))
    return lagrangian_from_values(problem.objective(x), problem.constraints(x), z, lam, mu, alpha, beta)


def lagrangian_from_values(f_x: Any, c_x: Any, z: Any, lam: Any, mu: Any, alpha: float, beta: float) -> Any:
    """The P-Lagrangian, where f(x) and c(x) are already known."""
    gap = lam - mu
    return f_x + lam @ (c_x - z) + mu @ z + alpha / 2 * (z @ z) - beta / 2 * (gap @ gap)


def reduced_lagrangian(problem: Problem, x: Any, lam: Any, mu: Any, rho: float) -> Any:
    """The minimum of L over z: f(x) + ⟨λ, c(x)⟩ − ‖λ − μ‖² / (2ρ)."""
    x, lam, mu = (anp.array(v, ndmin=1) * 1.0 for v in (x, lam, mu))
    gap = lam - mu
    return problem.objective(x) + lam @ problem.constraints(x) - (gap @ gap) / (2 * rho)


def optimality(x: Array, gradient: Array, project: Projection) -> float:
    """‖x − P_X[x − ∇ₓL]‖, which is zero exactly where x is stationary over X."""
    trial = x - gradient
    projected = project(trial)
    # Where P_X changes nothing the entry is the gradient itself. Computing x − (x − gradient)
    # instead would round to 0 at a huge x, and an unbounded run would look converged.
    return norm(np.where(projected == trial, gradient, x - projected))
