"""Where Algorithm 1 comes to rest on min x²/2 subject to x = b, predicted without running it.

The chapter "Where the guarantee ends" derives these formulas. They assume b > 0, μ₀ = 0 and r < 1.
"""

import math
from typing import Any

import numpy as np

from ..method.state import Settings


def predicted_violation(b: float, settings: Settings) -> float:
    """‖c(x̄)‖ = d/ρ, where d²/2 + ln d has fallen from its first value by κ Σδ, and κ = ρ/(1 + ρ).

    It takes x to settle at once for each μ, and the steps of μ to be small.
    """
    return float(_violation_at_rest(b, settings.rho, settings.delta0 / (1 - settings.r)))


def _violation_at_rest(b: Any, rho: float, total_delta: Any) -> Any:
    kappa = rho / (1 + rho)
    log_d = np.log(kappa * b)
    level = (kappa * b) ** 2 / 2 + log_d - kappa * total_delta
    for _ in range(60):  # Newton's method; the function is convex and rising, so it cannot overshoot
        square = np.exp(2 * log_d)
        log_d = log_d - (square / 2 + log_d - level) / (square + 1)
    return np.exp(log_d) / rho


def largest_reachable_b(settings: Settings) -> float:
    """The border √(2 Σδ / κ). Well below it the violation is exponentially small, and above it large."""
    return math.sqrt(2 * settings.delta0 / (1 - settings.r) * (1 + settings.rho) / settings.rho)
