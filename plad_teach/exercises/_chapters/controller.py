"""The keyboard exercises of the chapter on the multiplier as a controller."""

import numpy as np

from ...arrays import Array, norm
from ..judge import Exercise
from .draws import number, vectors


def _gain(c: Array, delta: float, rho: float) -> float:
    return rho * delta / (1 + (rho * norm(c)) ** 2)


def _pi_update(lam: Array, c_old: Array, c_new: Array, delta: float, rho: float) -> Array:
    return lam + _gain(c_old, delta, rho) * c_old + rho * (c_new - c_old)


def _fastest_settings(h: float, sigma: float, rho: float) -> Array:
    a = h + rho * sigma**2
    return np.array([2 / a, a / (2 * rho * sigma**2)])


EXERCISES: dict[str, Exercise] = {
    "pi_update": Exercise(
        _pi_update,
        lambda rng: (*vectors(rng, 3), number(rng, 0.1, 1), number(rng)),
        {
            "the integral term uses the new violation; it needs the old one.": lambda lam, old, new, d, rho: (
                lam + _gain(new, d, rho) * new + rho * (new - old)
            ),
            "the proportional term uses the new violation; it needs the change in the violation.": (
                lambda lam, old, new, d, rho: lam + _gain(old, d, rho) * old + rho * new
            ),
            "the brake is left out of the integral gain.": lambda lam, old, new, d, rho: (
                lam + rho * d * old + rho * (new - old)
            ),
            "the brake has ‖c‖² where it needs ρ²‖c‖².": lambda lam, old, new, d, rho: (
                lam + rho * _gain(old, d, 1) * old + rho * (new - old)
            ),
            "each entry is braked by itself; the brake uses the norm of the whole vector.": (
                lambda lam, old, new, d, rho: lam + rho * d * old / (1 + (rho * old) ** 2) + rho * (new - old)
            ),
        },
        edges=[([1, -2], [0, 0], [3, 1], 0.5, 2.0), ([1, -2], [3, 1], [3, 1], 0.0, 2.0)],
    ),
    "fastest_settings": Exercise(
        _fastest_settings,
        lambda rng: (number(rng), number(rng), number(rng)),
        {
            "the curvature a is taken as ρσ², without h.": lambda h, sigma, rho: _fastest_settings(
                0, sigma, rho
            ),
            "σ is not squared.": lambda h, sigma, rho: _fastest_settings(h, sigma**0.5, rho),
            "δ comes first; return the step first.": lambda h, sigma, rho: _fastest_settings(h, sigma, rho)[
                ::-1
            ],
            "this is the corner of the stable region, where both roots are −1.": lambda h, sigma, rho: (
                2 * _fastest_settings(h, sigma, rho)
            ),
            "h may be negative, as long as a is positive. Keep its sign.": lambda h, sigma, rho: (
                _fastest_settings(abs(h), sigma, rho)
            ),
        },
        edges=[(-1.0, 1.0, 2.0), (0.0, 0.5, 2.0)],
    ),
}
