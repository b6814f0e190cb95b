"""When a run stops, and when one of Algorithm 1 has stalled as opposed to being slow."""

import math

from ..method.state import State
from ..parsing import ProblemError, read_number
from .history import Recorder

NEGLIGIBLE = 1e-2


class Rule:
    """Stop when both residuals are under `tol`, or after `max_iter` iterations. A solver may refine it."""

    def __init__(self, tol: float, max_iter: int) -> None:
        self.tol = read_number("tol", tol, low=0)
        if read_number("max_iter", max_iter, low=0) % 1:
            raise ProblemError(f"max_iter must be a whole number; got {max_iter}.")
        self.max_iter = int(max_iter)

    def is_solved(self, state: State) -> bool:
        """Whether a run that ends here is a success."""
        return state.optimality < self.tol and state.feasibility < self.tol

    def is_stalled(self, state: State, recorder: Recorder) -> bool:
        """Whether a run that ends here unsolved would gain nothing from more iterations."""
        return False

    def stops(self, state: State, recorder: Recorder) -> bool:
        """Whether to end the run here."""
        return self.is_solved(state)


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
