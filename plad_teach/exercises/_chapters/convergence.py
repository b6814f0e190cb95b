"""The keyboard exercises of the chapter on why the repair converges."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..judge import Exercise
from .draws import number


def _end_of_stage(rng: Generator) -> tuple[float, float, float, float, float]:
    c = number(rng, -2, 2)
    previous = abs(c) * float(rng.choice([0.5, 2, 3, 5, 20]))
    return number(rng, -3, 3), number(rng, 1, 5), c, previous, number(rng, 3, 6)


def _next_stage(mu: float, rho: float, c: float, previous: float, limit: float) -> tuple[float, float]:
    return float(np.clip(mu + rho * c, -limit, limit)), rho if abs(c) <= previous / 4 else 10 * rho


def _with_the_new_rho(mu: float, rho: float, c: float, previous: float, limit: float) -> tuple[float, float]:
    rho = _next_stage(mu, rho, c, previous, limit)[1]
    return _next_stage(mu, rho, c, previous, limit)[0], rho


def _hessian_and_jacobian(rng: Generator) -> tuple[Array, Array]:
    """Half of the Hessians are positive definite, and some constraints are stated twice."""
    half, J = rng.integers(-3, 4, (4, 4)).astype(float), rng.integers(-3, 4, (2, 4)).astype(float)
    if rng.random() < 0.4:
        J[1] = 2 * J[0]
    return half @ half.T + (1 if rng.random() < 0.5 else -10.5) * np.eye(4), J


def _curvatures(H: Array, J: Array, rank: int | None = None) -> Array:
    tangents = np.linalg.svd(J)[2][rank or np.linalg.matrix_rank(J) :]
    return np.linalg.eigvalsh(tangents @ H @ tangents.T)


def _least_curvature(H: Array, J: Array) -> float:
    return float(_curvatures(H, J)[0])


def _without_zeros(H: Array, J: Array) -> float:
    return min(curvature for curvature in _curvatures(H, J) if not np.isclose(curvature, 0))


EXERCISES: dict[str, Exercise] = {
    "next_stage": Exercise(
        _next_stage,
        _end_of_stage,
        {
            "μ has left its safeguard.": lambda mu, rho, c, previous, limit: _next_stage(
                mu, rho, c, previous, np.inf
            ),
            "λ was formed with the new ρ, which the stage never used.": _with_the_new_rho,
            "a negative c was taken for a small violation.": lambda mu, rho, c, previous, limit: _next_stage(
                mu, rho, c, np.inf if c < 0 else previous, limit
            ),
            "any fall of the violation was taken for enough.": lambda mu, rho, c, previous, limit: (
                _next_stage(mu, rho, c, 4 * previous, limit)
            ),
            "a fall to exactly a quarter is enough: (13.3) has ≤.": lambda mu, rho, c, previous, limit: (
                _next_stage(mu, rho, c, np.nextafter(previous / 4, -1) * 4, limit)
            ),
        },
        edges=[
            (1.0, 2.0, 0.5, 2.0, 4.0),  # exactly a quarter
            (1.0, 2.0, -0.5, 2.0, 4.0),
            (1.0, 2.0, 0.501, 2.0, 4.0),
            (1.0, 2.0, 0.0, 0.0, 4.0),  # feasible twice running
            (1.0, 2.0, 0.001, 0.0, 4.0),
        ],
    ),
    "least_curvature": Exercise(
        _least_curvature,
        _hessian_and_jacobian,
        {
            "the directions that the projection removes are counted, with curvature 0.": lambda H, J: min(
                _least_curvature(H, J), 0
            ),
            "directions that leave the constraints are counted too.": lambda H, J: np.linalg.eigvalsh(H)[0],
            "a constraint that is stated twice has removed two directions.": lambda H, J: _curvatures(
                H, J, rank=len(J)
            )[0],
            "every eigenvalue of 0 is dropped, but a tangent may have curvature 0 too.": _without_zeros,
            "the most negative curvature is wanted, not the one nearest to 0.": lambda H, J: min(
                _curvatures(H, J), key=abs
            ),
        },
        edges=[
            (np.diag([-3.0, 0, 2]), [[1, 0, 0]]),  # flat along a tangent
            ([[2, 1], [1, 3]], [[0, 0]]),  # every direction is a tangent
            (np.diag([-3.0, 1, 2]), [[1, 0, 0], [2, 0, 0], [0, 0, 0], [0, 1, 0]]),
        ],
    ),
}
