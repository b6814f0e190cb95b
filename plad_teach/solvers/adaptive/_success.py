"""When `solve_adaptive` has succeeded. Three tests, from the cheapest to the dearest:

1. Both residuals are under `tol` in the user's units, or at the rounding level of their own terms.
2. They are small on the problem's own scale: the constraints and the minimum are a tiny move away.
3. A second look finds no way down.
"""

import numpy as np

from ...arrays import norm
from ...method.state import State
from ...runs.messages import Facts
from ...runs.stopping import Rule
from ._curvature import WIDTH, Look, look_around
from ._point import Point
from ._scaling import scatter
from ._steps import Steps, length

TERM_ERROR = 64 * np.finfo(float).eps  # 100 times more when steps keep failing: terms may cancel in f and c
SPARE = 8  # steps past test 1, after which test 2 is content with `near`: a degenerate solution is slow
LOOKS = 20  # the most second looks in a run


class Goal(Rule):
    """Judges each point, and remembers the verdict for the loop."""

    def __init__(self, tol: float, max_iter: int, derivative_error: float = 0.0) -> None:
        super().__init__(tol, max_iter)
        self.derivative_error = derivative_error
        self.near = max(self.tol, min(self.tol**0.5, 1e-3), 1e-5)
        self.solved: State | None = None
        self.point: Point | None = None  # the last one judged
        self.look, self.looks, self.waited, self.rests = Look(), 0, 0, 0
        self.settled: list[tuple[float, float]] = []  # ‖c‖ and ‖λ‖ wherever x had settled

    def is_solved(self, state: State) -> bool:
        return state is self.solved

    def judge(self, point: Point, steps: Steps, at_rest: bool) -> tuple[State, Point | None]:
        """The state to report, and a lower point if this one only looks like a solution."""
        self.point, state, tol = point, point.state(), self.tol
        self.rests += at_rest
        if point.optimality <= 0.1 * point.feasibility:
            self.settled.append((state.feasibility, norm(state.lam)))
        plainly = state.optimality < tol and state.feasibility < tol
        if not (tol > 0 and (plainly or point.feasibility < 1e-8 * max(1, norm(point.x)))):
            return state, None
        ahead = 0.0 if at_rest else length(point, steps.guess(point) - point.x)
        if not plainly:
            if ahead > 1e-11 + 100 * self.derivative_error:
                return state, None
            if not (rounded := self._rounded(point, state, TERM_ERROR * (100 if self.rests > 3 else 1))):
                return state, None
            state = rounded

        self.waited += 1
        patient, aim = self.waited <= SPARE and not at_rest, max(10 * tol, 1e-11)
        error_of_f = abs(state.lam @ state.c) / max(1, abs(state.fun))
        if patient and (ahead > aim or error_of_f > aim / 10):
            return state, None
        if point.distances.max(initial=0) > (aim / 10 if patient else max(self.near, 1e-4)):
            return state, None
        if ahead > 0.01 and self.waited <= 10 * SPARE:
            return state, None

        self.look, self.looks, self.waited = look_around(point, self.near), self.looks + 1, 0
        if self.look.lower is None:
            self.solved = state
        return state, self.look.lower

    def _rounded(self, point: Point, state: State, rounding: float) -> State | None:
        """The state, with the best λ, if rounding explains whatever exceeds tol in its residuals."""
        scaled = point.scaled
        if state.feasibility >= self.tol:
            terms = scaled.slopes(point.sample, np.abs(point.users_x)) + np.abs(state.c - point.sample.c)
            if norm(state.c * (np.abs(state.c) > rounding * terms)) >= self.tol:
                return None
        lam, terms = point.lam, np.abs(point.df) + np.abs(point.gradient - point.df)
        if state.optimality >= self.tol and scaled.has_rows and scaled.is_box:
            # λ = μ + ρc carries ρ times the rounding of c. A least-squares fit does not.
            free, J = (point.x > scaled.low) & (point.x < scaled.high), point.jacobian
            lam = lam - np.linalg.lstsq(J[:, free].T, point.gradient[free], rcond=1e-8)[0]
            terms, state = np.abs(point.df) + np.abs(lam) @ np.abs(J), point.state(lam)
        if state.optimality < self.tol:
            return state

        changes = []  # x itself is rounded, and the gradient moves with it
        for seed in (0, 1):
            other = point.moved_to(point.x + WIDTH * point.extent * scatter(point.x.size, seed))
            there = other.gradient_at(lam) if scaled.has_rows else other.gradient
            changes.append(np.abs(there - point.gradient_at(lam)) / WIDTH)
        level = rounding * (terms + np.nan_to_num(np.fmax(*changes), posinf=0))
        level += self.derivative_error * (terms + abs(point.f) / point.extent)
        level *= scaled.f_unit / scaled.size
        x, gradient = point.users_x, state.gradient.ravel()
        if not scaled.is_box:
            step = min(1, norm(x) / (norm(gradient) or 1))
            return state if norm(x - scaled.nearest(x - step * gradient)) <= step * norm(level) else None
        gradient = np.where(np.abs(gradient) <= level, 0, gradient)
        return state if norm(np.clip(gradient, x - scaled.upper, x - scaled.lower)) < self.tol else None

    def facts(self, last: State) -> Facts:
        """What the run has shown by the way."""
        sizes = [norm(last.lam)]  # and when ‖c‖ was 100 and 10,000 times larger
        for factor in (1e2, 1e4):
            sizes += [lam for c, lam in self.settled if c > factor * last.feasibility > 0][-1:]
        return Facts(
            lam_grows=len(sizes) == 3 and sizes[0] > 2.5 * sizes[1] > 2.5**2 * sizes[2] > 0,
            saddle=self.look.bends_down and self.solved is not None,
            flat=self.look.flat if self.solved else (),
            ignores_x=self.point is not None and self.point.sample.f_is_constant,
            runs_off=self.looks >= LOOKS and not self.solved,
        )
