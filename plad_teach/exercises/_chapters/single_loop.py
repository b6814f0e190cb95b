"""The keyboard exercises of the chapter on the single loop."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from ...arrays import Array, norm
from ..judge import Exercise
from .draws import number, vectors


def _onto_ball(mu: Array, radius: float) -> Array:
    return mu * radius / max(norm(mu), radius)


def _next_price(
    mu: Array, c: Array, c_new: Array, rho: float, gain: float, growth: float, radius: float
) -> Array:
    return _onto_ball(mu + gain * c, radius) + (rho + growth * (c @ c) / (1 + c @ c)) * c_new


def _slip(
    slip: str, mu: Array, c: Array, c_new: Array, rho: float, gain: float, growth: float, radius: float
) -> Array:
    """`_next_price`, with one thing wrong."""
    moved = mu + gain * (c_new if slip == "early μ" else c)
    held = {"no ball": moved, "box": np.clip(moved, -radius, radius)}.get(slip, _onto_ball(moved, radius))
    square = c_new @ c_new if slip == "early ρ" else c @ c
    shares: dict[str, Any] = {"old ρ": 0, "no cap": square, "no square": norm(c) / (1 + norm(c))}
    share = shares.get(slip, square / (1 + square))
    return held + (rho + growth * share) * c_new


def _an_iterate(rng: Generator, radius: float) -> tuple[Array, Array, Array, float, float, float, float]:
    mu, c, c_new = vectors(rng, 3)
    return np.round(mu / 4, 2), c, c_new, number(rng, 2, 9), number(rng), number(rng, 0.1, 1), radius


def _least_stiffness(h: float, a: float, gain: float) -> float:
    return gain - h / a**2


EXERCISES: dict[str, Exercise] = {
    "next_price": Exercise(
        _next_price,
        _an_iterate,
        {
            "μ is not projected onto its ball.": partial(_slip, "no ball"),
            "each entry of μ is clipped, which projects onto a box and not a ball.": partial(_slip, "box"),
            "μ moves with the new violation, and should use the old.": partial(_slip, "early μ"),
            "ρ grows with the new violation, and should use the old.": partial(_slip, "early ρ"),
            "λ uses the old ρ, and should use the new.": partial(_slip, "old ρ"),
            "the growth of ρ is not divided by 1 + ‖c‖².": partial(_slip, "no cap"),
            "the growth of ρ uses ‖c‖, and should use its square.": partial(_slip, "no square"),
        },
        kinds=(100.0, 2.0),
        edges=[([0, 0], [0, 0], [1, -2], 2.0, 2.0, 0.1, 5.0)],  # μ stays at the centre of the ball
    ),
    "least_stiffness": Exercise(
        _least_stiffness,
        lambda rng: (-number(rng, 1, 9), number(rng), number(rng)),
        {
            "this only makes A convex. With μ moving, x needs more damping than that.": lambda h, a, gain: (
                -h / a**2
            ),
            "the penalty's curvature is ρa², with a squared.": lambda h, a, gain: gain - h / a,
            "the sign of h is wrong: a concave f needs a stiffer spring.": lambda h, a, gain: gain + h / a**2,
            "μ feels x through a, and x feels μ through a, so the gain is multiplied by a² too.": (
                lambda h, a, gain: (gain - h) / a**2
            ),
        },
        edges=[(-4.0, 1.0, 0.2), (-4.0, -0.5, 0.2), (0.0, 2.0, 1.0)],
    ),
}
