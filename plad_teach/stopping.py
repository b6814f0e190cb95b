"""When a run of Algorithm 1 has stalled, as opposed to being slow."""

import math

from .history import Recorder
from .state import State

NEGLIGIBLE = 1e-2


def movement_left(delta: float, r: float) -> float:
    """Σ δⱼ from this iteration on. By Lemma 1, μ can move at most half of it."""
    if delta == 0:
        return 0.0
    return delta / (1 - r) if r < 1 else math.inf


def reach_of_mu(state: State, r: float) -> float:
    """How far μ can still move while ‖λ − μ‖ = d does not grow: each step is δ d/(d² + 1) ≤ δ min(d, ½)."""
    return movement_left(state.delta, r) * min(state.rho * state.feasibility, 0.5)


def is_spent(state: State, r: float) -> bool:
    """Whether what is left of μ's movement is negligible beside ‖λ − μ‖ = ρ ‖c(x)‖."""
    return reach_of_mu(state, r) < NEGLIGIBLE * state.rho * state.feasibility


def has_stalled(state: State, r: float, recorder: Recorder) -> bool:
    """Whether c(x) ≠ 0 can no longer be cured: μ is spent, x has settled, and ‖c‖ has stopped falling."""
    if recorder.rows < 3:
        return False
    violation, earlier = state.feasibility, max(1, recorder.rows * 9 // 10 - 2)
    fall = abs(recorder.scalar("feasibility", earlier) - violation)
    decay = recorder.scalar("optimality", earlier) - state.optimality
    # If ‖c‖ goes on changing in step with optimality, fall × optimality / decay of it is still to come.
    flat = fall <= 1e-12 * violation or fall * state.optimality < NEGLIGIBLE * violation * decay
    return is_spent(state, r) and state.optimality < NEGLIGIBLE * violation and flat
