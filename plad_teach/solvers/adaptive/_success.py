"""When `solve_adaptive` has succeeded. Three tests, from the cheapest to the dearest:

1. Both residuals are under `tol`, in the user's units.
2. They are small on the problem's own scale: the constraints and the minimum are a tiny move away.
3. A second look finds no way down. A point at which the steps fail gets that look too.

Lengths are as in `Point.length`.
"""

import numpy as np

from ...arrays import Array, norm
from ...method.state import State
from ...runs.messages import Facts
from ...runs.stopping import Rule
from ..diagnosis._kinks import kinked_row
from ..diagnosis._look import SLIGHT, Look, second_look
from ..diagnosis._point import Point
from ._steps import Steps

NEAR = (1e-5, 1e-3)  # √tol counts as near, since an error in x costs f its square, within these limits
PATIENCE = 4  # steps for which test 2 asks for tol itself. A degenerate solution is too slow to wait for.
CREEPING = 15  # the fewest steps in which a run creeps up to an inflection
KINKS = 2  # times that a run may be stuck at a kink before it ends. A fresh start often finds the crease.
TAIL_STEPS = 20  # after so many steps under tol, f is asked whether it falls for ever
LOCATED = 1e-2  # where differences are stuck, a minimum counts as here if Newton's step is this short
LAMBDA_GROWTH = 2.5  # for each hundredfold fall of ‖c‖. With x² = 0 it is 10, and with a true multiplier 1.


class Goal(Rule):
    """Judges each point, and remembers the verdict for the loop. A stuck run is content with `enough`."""

    def __init__(self, tol: float, max_iter: int, enough: float = 0) -> None:
        super().__init__(tol, max_iter)
        self.enough = max(self.tol, enough)
        self.near = max(self.tol, float(np.clip(self.tol**0.5, *NEAR)))
        self.solved: State | None = None
        self.runs_off = False  # whether f keeps falling towards infinity, however small the residuals get
        self.look, self.looked_at = Look(), np.full(1, np.nan)  # the last one taken, and where
        self.under_tol: list[Array] = []  # the latest points that passed test 1
        self.near_steps = 0  # how many since the last look were near
        self.settled: list[tuple[float, float]] = []  # ‖c‖ and ‖λ‖ wherever x had settled
        self.kinks: list[int] = []  # the function to blame, each time that the run was stuck at one
        self.judged = 0

    def is_solved(self, state: State) -> bool:
        return state is self.solved

    def judge(self, point: Point, steps: Steps, stuck: bool) -> tuple[State, Point | None]:
        """The state to report, and a better start if there is cause for one. `stuck`: the step failed."""
        state, lam, passes = point.state(), point.lam, False
        if point.optimality <= 0.1 * point.feasibility:  # as at the end of a stage
            self.settled.append((state.feasibility, norm(state.lam)))
        is_last = state.feasibility < self.tol or point.is_last_stage
        tol = self.enough if stuck and is_last else self.tol
        if state.feasibility < tol or stuck:
            move, lam = steps.guess(point)
            fitted = point.state(lam)  # μ + ρc carries ρ times the rounding of c, and the model's λ does not
            passes = max(fitted.optimality, fitted.feasibility) < tol
            passes = passes and self._is_near(point, 0 if stuck else point.length(move), stuck)
            state = fitted if passes or (stuck and fitted.optimality < state.optimality) else state
        self.point, self.lam, self.judged = point, lam, self.judged + 1
        stage_is_solved = stuck and not is_last and max(point.slope(lam), point.distance) < NEAR[0]
        if not passes and (stage_is_solved or not stuck):
            return state, None
        if point.flat.derivatives.revise(point.x, stuck=not passes):
            self.looked_at = np.nan * point.x
            return state, point.moved(0 * point.x) if passes else point.in_new_units(point.mu, point.rho)
        if passes or not point.length((self.looked_at - point.x) / point.units.size) < NEAR[0]:
            self.look = second_look(point, lam, self.near, crept=self.judged > CREEPING)
            self.looked_at, self.near_steps = point.x, 0
            if self.look.lower:
                return state, self.look.lower
        if not passes and state.feasibility < tol and (row := kinked_row(point, lam)) is not None:
            self.kinks.append(row)
        elif passes or (state.feasibility < tol and self._is_located(point, lam)):
            self.solved = state
            self.tol = self.tol if max(state.optimality, state.feasibility) < self.tol else self.enough
        return state, None

    @property
    def is_over(self) -> bool:
        return bool(self.solved) or self.runs_off or len(self.kinks) == KINKS

    def _is_near(self, point: Point, next_step: float, stuck: bool) -> bool:
        """Test 2. It asks for tol at first, and is then content with what is near."""
        distance = max(next_step, point.distance)
        self.near_steps += distance <= self.near
        self.under_tol.append(point.x)
        if len(self.under_tol) > TAIL_STEPS:
            journey, self.under_tol = (point.x - self.under_tol[0]) / point.units.size, []
            self.runs_off = point.falls_for_ever(journey, lambda there: there.value)
        if stuck or self.near_steps > PATIENCE:
            return distance <= self.near
        error_of_f = abs(point.lam @ point.c) * point.units.f_unit  # a large multiplier magnifies that of c
        return distance <= 10 * self.tol and error_of_f <= self.tol * max(1, abs(point.sample.f))

    def _is_located(self, point: Point, lam: Array) -> bool:
        """Whether differences, which can get no further, show a minimum within the reach of their error."""
        least = self.look.least
        pinned = least > SLIGHT and point.slope(lam) < LOCATED * min(least, 1) and point.distance < self.near
        return point.flat.derivatives.may_settle and pinned

    def facts(self, last: State) -> Facts:
        """What the run has shown by the way."""
        sizes = [norm(last.lam)]  # and when ‖c‖ was 100 and 10,000 times larger
        for factor in (1e2, 1e4):
            sizes += [lam for c, lam in self.settled if c > factor * last.feasibility > 0][-1:]
        growing = [later > LAMBDA_GROWTH * earlier > 0 for later, earlier in zip(sizes, sizes[1:])]
        look = self.look if self.solved else Look()
        point = self.point
        is_rounding = max(point.feasibility, point.distance) <= point.resolution
        return Facts(
            rounding=not self.solved and is_rounding and point.slope(self.lam) <= point.slope_resolution,
            kinked=self.kinks[-1] if len(self.kinks) == KINKS else None,
            lam_grows=growing == [True, True],
            saddle=look.saddle,
            doubtful=look.doubtful,
            unchecked=look.unchecked,
            flat=look.flat,
            ignores_x=point.sample.f_is_constant,
            runs_off=self.runs_off,
        )
