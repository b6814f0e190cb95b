"""Jacobians from values alone. Arrays have a row for each output and a column for each variable.

Central differences fit a parabola along each variable, with a step that rounding and curvature both allow.
Near that point its curvature corrects one-sided differences, which take half the calls. They take far fewer
where variables that share no output can move together, as in the equations of a control problem.
"""

from collections.abc import Callable, Iterable

import numpy as np

from ...arrays import Array
from ...method.sets import Box
from ..diagnosis._sample import scatter

EPSILON = float(np.finfo(float).eps)
FIRST, LONGEST = 6e-6, 1e-2  # steps: ∛ε to begin with, and the limit for a variable that changes nothing
STRIDE, ROUNDS = 10, 14  # a step that does not suit is changed by this factor, at most so many times
SPACINGS = 1e4  # the fewest floating-point numbers in a step
CLEAR_CHANGE, CLEAR_BEND = 1e8, 1e3  # times its rounding, an output must change or bend over a step
TOO_BENT = 1e-3  # of its change, a bend calls for a shorter step, if that will still be clear
SPARSE = 10  # variables and outputs, from which it is worth finding out which depend on which
HOLDS, USEFUL = 20, 1e5  # steps from the parabolas: their curvature is exact, or is good while x strides,
STRIDES = 30  # which is while it is no farther from them than so many of its last move


class Differences:
    """Differences of one function. `batch` gives its outputs at points in the box, or NaN off its domain.

    Attributes:
        level: The size of each output at the start.
        least_step: Gives the step at x below which the user has said that the function is rough.
        noise: The error of each output, where it has been found to exceed rounding.
    """

    def __init__(
        self,
        batch: Callable[[Iterable[Array]], Array],
        box: Box,
        x0: Array,
        level: Array,
        least_step: Callable[[Array], Array],
    ) -> None:
        self.batch, self.box, self.level, self.least_step = batch, box, level, least_step
        self.steps, self.noise = FIRST * np.where(x0 != 0, np.minimum(np.abs(x0), 1), 1), 0 * level
        self.is_coarse = bool(least_step(np.abs(x0) + 1).any())
        self._fitted_at, self._last, self._curve = np.full(x0.size, np.inf), x0, np.zeros(0)
        self._pattern, self._was_grouped = np.ones((1, 1), bool), False
        self._groups: Array | None = None
        if (
            min(level.size, x0.size) >= SPARSE
        ):  # at x₀ itself, which is often 0, a product would hide its factors
            y = x0 + inward(box, x0, LONGEST * np.abs(scatter(x0.size)))
            self._pattern = self._secants(y, batch([y.copy()])[0], inward(box, y, LONGEST + 0 * y))[0] != 0

    def drift(self, x: Array) -> float:
        """How many steps x is from the last parabolas."""
        return float((np.abs(x - self._fitted_at) / self.steps).max())

    def jacobian(self, x: Array, values: Array) -> Array:
        """The slopes at x, where the outputs are `values`. The column of a fixed variable is zero."""
        move, self._last = (np.abs(x - self._last) / self.steps).max(), x
        if not self.is_coarse and self.drift(x) < min(max(STRIDES * move, HOLDS), USEFUL):
            secants, h = self._secants(x, values, inward(self.box, x, self.steps), self._groups)
            if np.isfinite(secants).all():
                return secants - self._curve * h
        return self.central(x, values, self._groups)

    def is_exact_at(self, x: Array) -> bool:
        """Whether the last parabolas are near, and rest on no assumed pattern."""
        return self.drift(x) <= HOLDS and not self._was_grouped

    def central(self, x: Array, values: Array, groups: Array | None = None) -> Array:
        """Fit the parabolas. Fit them again for any variable whose step was too long or too short."""
        shortest = np.maximum(self.least_step(x), SPACINGS * np.spacing(np.abs(x)))
        h, todo = np.maximum(self.steps, shortest), self.box.lower < self.box.upper
        slope, curve = np.zeros((2, values.size, x.size))
        for _ in range(ROUNDS):
            slope, curve = np.where(todo, self._parabolas(x, values, h * todo, groups), (slope, curve))
            change, bend = np.abs(slope) * h, np.abs(curve) * h**2
            rounding = np.maximum(self.rounding(x, values, slope), self.noise)[:, None]
            spare = np.maximum(
                STRIDE**2 * CLEAR_BEND * rounding, CLEAR_CHANGE * EPSILON * self.level[:, None]
            )
            long = ~((bend <= np.maximum(TOO_BENT * change, spare)) | (spare == 0)).all(axis=0)
            short = ((change <= CLEAR_CHANGE * rounding) & (bend <= CLEAR_BEND * rounding)).all(axis=0)
            better = np.where(long, h / STRIDE, h * STRIDE)
            todo &= (long & (better >= shortest)) | (short & (better <= LONGEST * np.maximum(np.abs(x), 1)))
            if not todo.any():
                break
            h = np.where(todo, better, h)
        self.steps, self._fitted_at, self._curve, self._was_grouped = h, x, curve, groups is not None
        if self._pattern.size > 1 and (self._groups is None or (slope != 0)[~self._pattern].any()):
            self._pattern |= slope != 0
            self._groups = _colour(self._pattern)
        return slope

    @staticmethod
    def rounding(x: Array, values: Array, slope: Array) -> Array:
        """The error of each output if it is computed well."""
        return EPSILON * (np.abs(values) + np.fmax(np.abs(slope), 0) @ np.abs(x))

    def measure_noise(self, x: Array) -> Array:
        """Fourth differences, in which a smooth function has no part. They keep clear of a kink at x."""
        move = inward(self.box, x, 10 * self.steps) * np.abs(scatter(x.size)) / 15
        fourth = np.diff(self.batch(x + k * move for k in range(2, 11)), 4, axis=0)
        return np.fmax(np.median(np.abs(fourth), axis=0), 0) / 4  # that of unit noise is about 6

    def _parabolas(self, x: Array, values: Array, steps: Array, groups: Array | None) -> tuple[Array, Array]:
        """The slopes, and half the second derivatives. Near a bound, both points lie on the other side."""
        near = inward(self.box, x, steps)
        has_room = 2 * steps < np.minimum(x - self.box.lower, self.box.upper - x)
        first, a = self._secants(x, values, near, groups)
        second, b = self._secants(x, values, np.where(has_room, -near, 2 * near), groups)
        curve = (second - first) / np.where(a != b, b - a, 1)
        return first - curve * a, curve

    def _secants(
        self, x: Array, values: Array, steps: Array, groups: Array | None = None
    ) -> tuple[Array, Array]:
        """The slopes of secants, and the steps as floating point took them. Each group moves in one call."""
        moved = x + steps
        which, slopes = np.flatnonzero(moved != x), np.zeros((values.size, x.size))

        def beside(variables: int | Array) -> Array:
            y = x.copy()
            y[variables] = moved[variables]
            return y

        if groups is None:
            rises = (self.batch(map(beside, which.tolist())) - values).T
        else:
            rises = (self.batch(beside(groups == g) for g in range(groups.max() + 1)) - values).T
            rises = np.where(self._pattern, rises[:, groups], 0)[:, which]
        slopes[:, which] = rises / (moved - x)[which]
        return slopes, moved - x


def _colour(pattern: Array) -> Array:
    """Put each column into the first group with which it shares no row."""
    groups, taken = np.zeros(pattern.shape[1], int), np.zeros((pattern.shape[1], len(pattern)), bool)
    for i, rows in enumerate(pattern.T):
        groups[i] = taken[: groups.max() + 2, rows].any(axis=1).argmin()
        taken[groups[i]] |= rows
    return groups


def inward(box: Box, x: Array, distance: Array) -> Array:
    """An offset of up to `distance` towards the farther bound, which fits three times into the box."""
    below, above = x - box.lower, box.upper - x
    return np.where(above >= below, 1, -1) * np.minimum(distance, np.maximum(below, above) / 3)
