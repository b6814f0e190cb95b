"""One step of a stage: try the model's guess, and fall back on the projected gradient (Lemma 13.2).

Lengths are as in `Point.length`.
"""

import math

import numpy as np

from ...arrays import Array, norm
from ..diagnosis._point import MEASURABLE, Point
from ..diagnosis._tangents import Tangents
from ._model import Guess, guess
from ._secants import Secants

THETA = 1e-10  # a step lowers A by θ times optimality squared, with θ = THETA / ρ: this is (13.1)
ARMIJO = 1e-4  # and by this share of what the gradient promises, the customary value
MODEL_TRIALS, GRADIENT_TRIALS = 12, 40  # a poor guess is soon given up, but the gradient is the last hope
SHRINK_MIN, SHRINK_MAX = 0.1, 0.5  # the factors of backtracking that Lemma 13.2 allows
TO_BOUNDARY = 0.99  # the share of a step that stops short of a bound where A is not defined
BEND_MATTERS = 0.1  # a correction is tried if the bend of c accounts for this share of the change of A
CORRECTIONS = 4  # the most for one trial. Each must halve the bend.
FIRST_RADIUS, RADIUS_GROWTH = 1.0, 3  # a first trial may be this many times as long as the last step
RADIUS_MIN, RADIUS_MAX = 1e-4, 10  # the first gives Lemma 13.2 its τ, and the second keeps x from leaping
TINY, CANCELLED = 1e-6, 1e-10  # over a move this short, a relative change of A this small may be rounding
IDLE, MORE_IDLE = 8, 100  # idle steps that end a stage, and up to so many more: one for each variable
GAIN = 0.9  # a step is not idle if it brings the residuals to this share of their record
STEEPENS = 5  # a slope that turns so sharply on the way to a bound is singular there, as that of log is


class Steps:
    """Takes steps, and remembers the curvature (`B`) and the length (`radius`) that they have shown."""

    def __init__(self, point: Point) -> None:
        self.B, self.radius, self.lam = Secants(point.units.is_linear), FIRST_RADIUS, point.mu
        self.since_nan, self.met_singular_bound = math.inf, False
        self.idle, self.record, self._mu = 0, math.inf, point.mu
        self._guessed: tuple[Point, Guess] | None = None

    def guess(self, point: Point) -> Guess:
        """Where the model puts the minimum of A."""
        if not (self._guessed and self._guessed[0] is point):
            try:
                self._guessed = point, guess(point, self.B, self.lam)
            except np.linalg.LinAlgError:
                self._guessed = point, Guess(np.nan * point.x, point.lam)
        return self._guessed[1]

    def take(self, point: Point) -> Point | None:
        """A point where A is lower. None if floating point cannot find one."""
        self.since_nan += 1
        move, lam = self.guess(point)
        self.lam = lam if np.isfinite(lam).all() else point.lam
        new = self._backtrack(point, move, MODEL_TRIALS)
        if new is None:
            self.B, self.lam, self._guessed = Secants(point.units.is_linear), point.lam, None
            new = self._backtrack(point, point.allowed(-point.gradient), GRADIENT_TRIALS)
        if new is None or self._is_idle(point, new):
            return None
        s, y = point.towards(new), new.gradient_at(self.lam) - point.gradient_at(self.lam)
        if point.flat.is_box or s @ y > 0:
            self.B.learn(s, y)
        else:  # the bend of X may outweigh negative curvature for good, and damping would ruin B
            self.B = Secants(point.units.is_linear, self.B.gamma / 2)
        return new

    def _is_idle(self, point: Point, new: Point) -> bool:
        """Whether too many steps in a row were tiny or of no measurable gain, and kept the residuals up."""
        if point.mu is not self._mu:  # a new stage
            self.idle, self.record, self._mu = 0, math.inf, point.mu
        self.idle += 1
        if point.value - new.value > MEASURABLE * point.noise and point.length(point.towards(new)) > TINY:
            self.idle, self.record = 0, math.inf
        elif (residual := self._residual(new)) < GAIN * self.record:
            self.idle, self.record = 0, residual
        elif residual < point.slope_resolution or self.idle > IDLE + min(point.x.size, MORE_IDLE):
            self.idle, self.record = 0, math.inf
            return True
        return False

    def _backtrack(self, point: Point, move: Array, trials: int) -> Point | None:
        """Try ever shorter shares of the move, from as much of it as `radius` allows."""
        distance, slope = point.length(move), float(point.gradient @ move)
        if not 0 < distance < math.inf or slope > point.noise:
            return None
        t = min(1.0, self.radius / distance)
        for failures in range(trials):
            trial = point.moved(t * move)
            if trial.f == -math.inf and trial.feasibility <= point.feasibility:
                raise OverflowError("f falls without bound")
            if self._is_singular(point, trial):
                self.met_singular_bound, self.since_nan = True, self.since_nan if trial.is_finite else 0
                t *= TO_BOUNDARY
                continue
            if new := self._accepted(point, trial, t * slope):
                radius = max(RADIUS_GROWTH * t * distance, 0 if failures else self.radius)
                self.radius = min(max(radius, RADIUS_MIN), RADIUS_MAX)
                return new
            t *= self._shrinking(point, trial, t * slope)
            if np.array_equal(trial.x, point.x) or (-t * slope < point.noise and failures > 1):
                break  # x cannot change, or A cannot show it
        return None

    def _is_singular(self, point: Point, trial: Point) -> bool:
        """Whether the trial has met a bound that throws it back, or where A is undefined, as log is at 0."""
        if not (landed := point.inside & ~trial.inside).any():
            return False
        move, there = point.towards(trial), trial.gradient_at(self.lam)
        sharp = np.abs(there - point.gradient_at(self.lam)) > STEEPENS * np.abs(move)
        return not trial.is_finite or bool((landed & sharp & (there * move > 0)).any())

    def _accepted(self, point: Point, trial: Point, slope: float) -> Point | None:
        """The trial if it passes. Or else its second-order correction, which allows for the bend of c."""
        if self._is_lower(point, trial, slope):
            return trial
        rows = ~point.flat.is_inequality | (self.lam > 0)
        bend = (trial.raw - point.raw - point.push(point.towards(trial))) * rows
        back, before = None, math.inf
        for _ in range(CORRECTIONS):
            matters = point.rho * (bend @ bend) > BEND_MATTERS * abs(trial.value - point.value)
            if not (matters and norm(bend) < before / 2):
                break
            if not (back or np.isfinite(trial.pull(self.lam)).all()):
                break
            back, before, aim = back or Tangents(trial, trial.inside, rows), norm(bend), trial.raw - bend
            trial = trial.moved(back.shortest(-bend))
            if self._is_lower(point, trial, slope):
                return trial
            bend = (trial.raw - aim) * rows
        return None

    def _is_lower(self, point: Point, trial: Point, slope: float) -> bool:
        """Whether to accept a trial. `slope` is the change of A that the gradient promised."""
        fall, move = point.value - trial.value, point.towards(trial)
        if fall > point.noise and fall >= max(-ARMIJO * slope, THETA / point.rho * point.optimality**2):
            return trial.is_finite
        cancellation = CANCELLED * (1 + abs(point.value)) if point.length(move) < TINY else 0
        if not (abs(fall) <= MEASURABLE * point.noise + cancellation and trial.is_finite):
            return False
        # Rounding hides the change of A, so slopes judge: the move must not end steeper uphill than it began.
        before, after = (-end.gradient_at(self.lam) @ move for end in (point, trial))
        is_move = point.length(move) > MEASURABLE * point.grain
        return bool(is_move and after > -abs(before)) or self._residual(trial) < self._residual(point)

    def _residual(self, point: Point) -> float:
        """How far A is from stationary, judged with the model's λ. μ + ρc has ρ times the rounding of c."""
        return point.slope(self.lam) + norm(self.lam - point.lam) / point.rho

    def _shrinking(self, point: Point, trial: Point, slope: float) -> float:
        """The factor that takes a failed move to the minimum of a parabola, within Lemma 13.2's limits."""
        if math.isfinite(trial.value) and (trial.value >= point.value or trial.is_finite):
            excess = trial.value - point.value - slope
            return min(max(-slope / (2 * excess), SHRINK_MIN), SHRINK_MAX) if excess > 0 else SHRINK_MAX
        self.since_nan = 0
        return SHRINK_MAX**2
