"""One step of a stage: try the model's guess, and fall back on the projected gradient (Lemma 13.2).

Lengths are relative to the size of the variables, as in `Point.length`.
"""

import math

import numpy as np

from ...arrays import Array
from ._models import Quadratic, Secants
from ._point import MEASURABLE, SATISFIED, Point
from ._scaling import WIDTH

THETA = 1e-10  # a step lowers A by θ times optimality squared, with θ = THETA / ρ: this is (13.1)
ARMIJO = 1e-4  # and by this share of what the gradient promises, the customary value
MODEL_TRIALS, GRADIENT_TRIALS = 12, 40  # a poor guess is soon given up, but the gradient is the last hope
SHRINK_MIN, SHRINK_MAX = 0.1, 0.5  # the factors of backtracking that Lemma 13.2 allows
SHRINK_NAN = 0.25  # the factor where A is not finite, so that no parabola can be fitted
TO_BOUNDARY = 0.99  # the share of a step that stops short of a singular bound, as in interior-point methods
CREEP, REPULSION = 1e-4, 1e-3  # a bound is singular if a move this short meets an opposing slope this steep
RADIUS_GROWTH = 3  # the next first trial may be this many times as long as the last step
RADIUS_MIN, RADIUS_MAX = 1e-4, 10  # the first gives Lemma 13.2 its τ, and the second keeps x from leaping
OSCILLATION = 5  # f has hills within a step if its slopes at the ends promise this many times the change
TINY = 1e-6  # over a move this short, differences of f are mostly rounding
CANCELLED = 1e-10  # and a relative change of A this small may be rounding too
LAST_DIGITS = 1e-13  # a move this short changes only the last three digits of x
SLOPE_CHANGE = 1e-3  # Wolfe's test: the slope along a move must change by this share
OVERSHOOT = 0.5  # and may turn uphill by this share
GAIN = 0.9  # or else optimality must fall to this share


class Steps:
    """Takes steps, and remembers the curvature (`model`) and the length (`radius`) that they have shown."""

    def __init__(self, point: Point) -> None:
        self._reset_model(point)
        self.radius, self.since_nan = point.scaled.first_radius, math.inf

    def _reset_model(self, point: Point) -> None:
        self.model = Quadratic(point) if point.scaled.is_small else Secants(point)
        self._guessed: tuple[Point, Array] | None = None

    def guess(self, point: Point) -> Array:
        """Where the model puts the minimum of A."""
        if not (self._guessed and self._guessed[0] is point):
            try:
                self._guessed = point, self.model.guess(point)
            except np.linalg.LinAlgError:
                self._guessed = point, point.x
        return self._guessed[1]

    def take(self, point: Point) -> Point | None:
        """A point where A is lower. None if floating point cannot find one."""
        self.since_nan += 1
        new = self._backtrack(point, self.guess(point), MODEL_TRIALS)
        if new is None:
            self._reset_model(point)
            self.model.measure(point)  # B = I would fail again where curvatures differ by many powers of 10
            new = self._backtrack(point, point.scaled.project(point.x - point.gradient), GRADIENT_TRIALS)
        if new is not None:
            self.model.learn(point, new)
        return new

    def _backtrack(self, point: Point, target: Array, trials: int) -> Point | None:
        """Try ever shorter moves towards the target, from as near it as `radius` allows."""
        move = target - point.x
        distance, slope = point.length(move), float(point.gradient @ move)
        if not 0 < distance < math.inf or slope > point.noise:
            return None
        t, oscillates = min(1.0, self.radius / distance), False
        for failures in range(trials):
            trial = self._evaluate(point, target if t == 1 else point.x + t * move)
            if t == 1 and _is_on_singular_bound(point, trial):
                t = TO_BOUNDARY
                continue
            new = self._accepted(point, trial, t * slope)
            if new and oscillates:  # it may have landed in another valley by luck: half of it must pass too
                t, oscillates, self.radius = SHRINK_MAX * t, False, RADIUS_MIN
                continue
            if new:
                self._set_radius(t * distance, backtracked=failures > 0)
                return new
            oscillates = oscillates or (t * distance > WIDTH and _oscillates(point, trial))
            t *= _shrinking(point, trial, t * slope)
            if t * distance < np.finfo(float).epsneg or (-t * slope < point.noise and failures > 1):
                break  # x cannot change, or A cannot show it
        return None

    def _evaluate(self, point: Point, aim: Array) -> Point:
        """A trial point. Values that are not finite are noted, since they may be why the run ends."""
        trial = point.moved_to(aim)
        if trial.f == -math.inf and trial.feasibility < SATISFIED:
            raise OverflowError("f falls without bound")
        if _is_undefined(point, trial):
            self.since_nan = 0
        return trial

    def _accepted(self, point: Point, trial: Point, slope: float) -> Point | None:
        """The trial if it passes. Or else its second-order correction, which allows for the bend of c."""
        if is_lower(point, trial, slope):
            return trial
        if (second := self.model.corrected(point, trial)) is None:
            return None
        trial = point.moved_to(second)
        return trial if is_lower(point, trial, slope) else None

    def _set_radius(self, step: float, backtracked: bool) -> None:
        """Let the next step outgrow this one. Only backtracking makes the radius shrink."""
        radius = max(RADIUS_GROWTH * step, 0 if backtracked else self.radius)
        self.radius = min(max(radius, RADIUS_MIN), RADIUS_MAX)


def is_lower(point: Point, trial: Point, slope: float) -> bool:
    """Whether to accept a trial. `slope` is the change of A that the gradient promised."""
    fall = point.value - trial.value
    is_enough = fall > point.noise and fall >= max(-ARMIJO * slope, THETA / point.rho * point.optimality**2)
    if is_enough and trial.is_finite and _is_in_same_valley(point, trial):
        return True
    return _is_within_rounding(point, trial) and trial.is_finite and _gradient_shows_progress(point, trial)


def _is_in_same_valley(point: Point, trial: Point) -> bool:
    """The valley test. Across a hill, the slopes of f at the two ends do not explain its change."""
    move, change = trial.x - point.x, trial.f - point.f
    unexplained = abs(change - (point.df + trial.df) @ move / 2)
    return bool(unexplained <= max(point.value - trial.value, abs(change)))


def _is_within_rounding(point: Point, trial: Point) -> bool:
    """Whether the change of A is too small to trust. Terms that cancel inside f add to `noise`."""
    cancellation = CANCELLED * (1 + abs(point.value)) if point.length(trial.x - point.x) < TINY else 0
    return abs(point.value - trial.value) <= MEASURABLE * point.noise + cancellation


def _gradient_shows_progress(point: Point, trial: Point) -> bool:
    """Where values cannot judge a move, slopes do: the approximate Wolfe test, or a gain in optimality."""
    move = trial.x - point.x
    before, after = point.downhill @ move, trial.downhill @ move
    wolfe = after > -OVERSHOOT * before and abs(after - before) > SLOPE_CHANGE * before > 0
    return bool((wolfe and point.length(move) > LAST_DIGITS) or trial.optimality < GAIN * point.optimality)


def _shrinking(point: Point, trial: Point, slope: float) -> float:
    """The factor that takes a failed move to the minimum of a parabola, within the limits of Lemma 13.2."""
    if _is_undefined(point, trial):
        return SHRINK_NAN
    excess = trial.value - point.value - slope
    return min(max(-slope / (2 * excess), SHRINK_MIN), SHRINK_MAX) if excess > 0 else SHRINK_MAX


def _is_undefined(point: Point, trial: Point) -> bool:
    """Whether A is not finite, or its gradient. That is computed only at a trial that is lower."""
    return not math.isfinite(trial.value) or (trial.value < point.value and not trial.is_finite)


def _is_on_singular_bound(point: Point, trial: Point) -> bool:
    """Whether a variable has landed on a bound where A is undefined or throws it back, as x log x at 0."""
    n, move = point.scaled.n, trial.x - point.x
    landed = (~point.scaled.is_inside(trial.x) & (move != 0))[:n]
    if not landed.any():
        return False
    crept = landed & (np.abs(move[:n]) < CREEP)
    repelled = crept.any() and ((trial.gradient * np.sign(move))[:n][crept] > REPULSION).any()
    return bool(repelled or _is_undefined(point, trial))


def _oscillates(point: Point, trial: Point) -> bool:
    """Whether the slopes of f at the ends of a failed step are far too steep for what it changed."""
    change = max(abs(trial.f - point.f), abs(trial.value - point.value))
    if not math.isfinite(change):
        return False
    return bool(abs((point.df + trial.df) @ (trial.x - point.x) / 2) > OSCILLATION * change)
