"""One step of a stage: try the model's guess, and fall back on the projected gradient."""

import math

import numpy as np

from ...arrays import Array, norm
from ._models import Quadratic, Secants
from ._point import Point

THETA = 1e-10  # a step lowers A by θ r², where r is the optimality and θ = THETA / ρ


class Steps:
    """Takes steps, and remembers the curvature, and the length (`radius`), that they have shown."""

    def __init__(self, point: Point) -> None:
        self._forget(point)
        self.radius, self.since_nan = point.scaled.first_radius, math.inf

    def _forget(self, point: Point) -> None:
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
        new = self._search(point, self.guess(point), tries=12)
        if new is None:
            self._forget(point)
            new = self._search(point, point.scaled.project(point.x - point.gradient), tries=40)
        if new is not None:
            self.model.learn(point, new)
        return new

    def _search(self, point: Point, target: Array, tries: int) -> Point | None:
        """Backtrack from the target, or from as near it as `radius` allows."""
        move = target - point.x
        distance, slope = length(point, move), float(point.gradient @ move)
        if not point.scaled.is_small:  # among many variables, a few may well move far
            distance = norm(move[: point.scaled.n]) / norm(point.extent[: point.scaled.n])
        if not 0 < distance < math.inf or slope > point.noise:
            return None
        t, hilly, kept = min(1.0, self.radius / distance), False, self.radius
        for attempt in range(tries):
            aim = target if t == 1 else point.x + t * move
            trial = point.moved_to(aim)
            if trial.f == -math.inf and trial.feasibility < 1e-10:
                raise OverflowError("f falls without bound")
            if t == 1 and _rebounds(point, trial):
                t = 0.99
                continue
            new = trial if is_lower(point, trial, t * slope) else self._bent(point, trial, aim, t * slope)
            if new and hilly:  # it may have landed in another valley by luck: half the step must pass too
                t, hilly, kept = t / 2, False, 0
                continue
            if new:
                self.radius = min(max(3 * t * distance, kept / 4 if attempt else kept, 1e-4), 10)
                return new
            hilly = hilly or (math.isfinite(trial.f) and t * distance > 1e-5 and _crosses_hills(point, trial))
            if not math.isfinite(trial.value) or (trial.value < point.value and not is_usable(trial)):
                self.since_nan = 0
                t *= 0.25 if attempt else 0.99  # a derivative may be infinite only at the target itself
            else:  # to the minimum of a parabola
                excess = trial.value - point.value - t * slope
                t *= min(max(-t * slope / (2 * excess), 0.1), 0.5) if excess > 0 else 0.5
            if t * distance < 1e-16 or (-t * slope < point.noise and attempt > 1):
                break
        return None

    def _bent(self, point: Point, trial: Point, aim: Array, slope: float) -> Point | None:
        """After a failed trial, one correction for the curvature of c."""
        if (second := self.model.corrected(point, trial, aim)) is None:
            return None
        trial = point.moved_to(second)
        return trial if is_lower(point, trial, slope) else None


def length(point: Point, move: Array) -> float:
    """The largest move of a variable, slacks apart, relative to its present size."""
    n = point.scaled.n
    return float((np.abs(move[:n]) / point.extent[:n]).max())


def _rebounds(point: Point, trial: Point) -> bool:
    """Whether a variable has crept onto a bound whose slope throws it straight back, as x log x does at 0."""
    move, (low, high) = trial.x - point.x, (point.scaled.low, point.scaled.high)
    landed = ((trial.x <= low) | (trial.x >= high)) & (move != 0) & (np.abs(move) < 1e-4)
    landed[point.scaled.n :] = False
    return bool(landed.any() and (landed & (trial.gradient * np.sign(move) > 1e-3)).any())


def _crosses_hills(point: Point, trial: Point) -> bool:
    """Whether the slopes of f at the ends of a failed step are far too steep for what it changed."""
    move = trial.x - point.x
    return bool(
        abs((point.df + trial.df) @ move / 2)
        > 5 * max(abs(trial.f - point.f), abs(trial.value - point.value))
    )


def is_usable(point: Point) -> bool:
    return math.isfinite(point.value + point.gradient @ point.gradient)


def is_lower(point: Point, trial: Point, slope: float) -> bool:
    """Whether A fell enough, and within one valley. `slope` is the change that the gradient promised."""
    fall, move = point.value - trial.value, trial.x - point.x
    distance = length(point, move)
    if fall > point.noise and fall >= max(-1e-4 * slope, THETA / point.rho * point.optimality**2):
        # Across a hill, the slopes of f at the two ends do not explain its change.
        change = trial.f - point.f
        unexplained = abs(change - (point.df + trial.df) @ move / 2)
        return is_usable(trial) and (unexplained <= max(fall, abs(change)) or distance < 1e-6)

    # Floating point: a fall this small is lost in the rounding of A, so the gradient must judge.
    blur = 1e-10 * (1 + abs(point.value)) if distance < 1e-6 else 0
    if not (abs(fall) <= 10 * point.noise + blur and is_usable(trial)):
        return False
    before, after = point.downhill @ move, trial.downhill @ move
    levelled = -0.5 * before < after < 0.999 * before and distance > 1e-13
    return bool(levelled or trial.optimality < 0.9 * point.optimality)
