"""When `solve_adaptive` has succeeded. Three tests, from the cheapest to the dearest:

1. Both residuals are under `tol` in the user's units, or at the rounding level of their own terms.
2. They are small on the problem's own scale: the constraints and the minimum are a tiny move away.
3. A second look finds no way down. A feasible point at which the steps fail gets that look too.

Lengths are relative to the size of the variables, as in `Point.length`.
"""

from ...arrays import Array, norm
from ...method.state import State
from ...runs.messages import Facts
from ...runs.stopping import Rule
from ._curvature import Look, second_look
from ._point import Point
from ._rounding import at_rounding_level
from ._scaling import WIDTH
from ._steps import Steps

FEASIBLE = 1e-8  # the scaled ‖c‖, beside ‖x‖, under which rounding may be what holds a run up
SHORTEST = 1e-11  # a step this short changes only the last five digits of x
CONDITION = 100  # a step is taken to magnify the error of the gradient by this factor
CLOSE = 1e-4  # the distance to the constraints that a success may keep at any tol
NEAR_LIMIT = 1e-3  # the most that √tol may count as near
EXTRA_STEPS = 8  # past test 1, to meet test 2 in full. A degenerate solution is too slow to wait for.
LONG_STEP, LONG_WAIT = 0.01, 80  # but a model that promises so long a step is followed for so many
TAIL_STEPS = 20  # Newton steps towards infinity, each from small residuals, that show f to have no minimum
LAMBDA_GROWTH = 2.5  # for each hundredfold fall of ‖c‖. With x² = 0 it is 10, and with a true multiplier 1.


class Goal(Rule):
    """Judges each point, and remembers the verdict for the loop."""

    def __init__(self, tol: float, max_iter: int, derivative_error: float = 0.0) -> None:
        super().__init__(tol, max_iter)
        self.derivative_error = derivative_error
        self.near = max(self.tol, min(self.tol**0.5, NEAR_LIMIT), WIDTH)  # an error in x costs f its square
        self.solved: State | None = None
        self.point: Point | None = None  # the last one judged
        self.look = Look()  # the last one taken
        self.looked_at: Array | None = None  # and where, in the user's units
        self.extra_steps, self.tail_steps = 0, 0
        self.settled: list[tuple[float, float]] = []  # ‖c‖ and ‖λ‖ wherever x had settled

    def is_solved(self, state: State) -> bool:
        return state is self.solved

    @property
    def runs_off(self) -> bool:
        """Whether f keeps falling towards infinity, however small the residuals get."""
        return self.tail_steps >= TAIL_STEPS

    def judge(self, point: Point, steps: Steps, stuck: bool) -> tuple[State, Point | None]:
        """The state to report, and a lower point if this one is no minimum. `stuck` means the step failed."""
        self.point, state = point, point.state()
        if point.optimality <= 0.1 * point.feasibility:  # as at the end of a stage
            self.settled.append((state.feasibility, norm(state.lam)))
        under_tol = super().is_solved(state)
        if not (under_tol or (self.tol > 0 and point.feasibility < FEASIBLE * max(1, norm(point.x)))):
            return state, None
        next_step = 0.0 if stuck else point.length(steps.guess(point) - point.x)
        small = state if under_tol else self._at_rounding_level(point, next_step)
        if small and self._is_small_on_own_scale(point, small, next_step, stuck):
            lower = self._way_down(point, stationary=True)
            self.solved = None if lower else small
            return small, lower
        if stuck and not self._has_looked_at(point):
            return state, self._way_down(point, stationary=small is not None)
        return state, None

    def _at_rounding_level(self, point: Point, next_step: float) -> State | None:
        """Test 1 for residuals over tol. It costs gradients, so it waits until the steps are tiny."""
        if next_step > SHORTEST + CONDITION * self.derivative_error:
            return None
        return at_rounding_level(point, self.tol, self.derivative_error)

    def _is_small_on_own_scale(self, point: Point, state: State, next_step: float, stuck: bool) -> bool:
        """Test 2. It asks for tol in x and f at first, and is then content with what is near."""
        self.extra_steps += 1
        to_constraints = float(point.distances.max(initial=0))
        if self.extra_steps <= EXTRA_STEPS and not stuck:
            error_of_f = abs(float(state.lam @ state.c)) / max(1, abs(state.fun))
            return max(next_step, 10 * to_constraints, 10 * error_of_f) <= max(10 * self.tol, SHORTEST)
        is_moving = next_step > LONG_STEP and self.extra_steps <= LONG_WAIT
        return to_constraints <= max(self.near, CLOSE) and not is_moving

    def _way_down(self, point: Point, stationary: bool) -> Point | None:
        """Test 3: the lower point that a second look finds, if any."""
        self.look = second_look(point, self.near, stationary)
        self.looked_at, self.extra_steps = point.users_x, 0
        if (lower := self.look.lower) and not self.look.saddle:
            self.tail_steps += point.scaled.is_open(point.users_x, (lower.x - point.x) / point.extent)
        return lower

    def _has_looked_at(self, point: Point) -> bool:
        """Whether the last second look was at this point, to within the width of its differences."""
        there = self.looked_at
        return there is not None and point.length(there / point.scaled.size - point.x) < WIDTH

    def facts(self, last: State) -> Facts:
        """What the run has shown by the way."""
        sizes = [norm(last.lam)]  # and when ‖c‖ was 100 and 10,000 times larger
        for factor in (1e2, 1e4):
            sizes += [lam for c, lam in self.settled if c > factor * last.feasibility > 0][-1:]
        growing = [later > LAMBDA_GROWTH * earlier > 0 for later, earlier in zip(sizes, sizes[1:])]
        return Facts(
            lam_grows=growing == [True, True],
            saddle=self.look.saddle and self.solved is not None,
            doubtful=self.look.doubtful and self.solved is not None,
            flat=self.look.flat if self.solved else (),
            ignores_x=self.point is not None and self.point.sample.f_is_constant,
            runs_off=self.runs_off,
        )
