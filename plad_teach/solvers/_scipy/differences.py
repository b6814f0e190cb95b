"""Derivatives from values alone, taken inside the bounds with steps that suit each variable.

A step starts at ∛ε times the size of its variable. It is shortened for an output that bends too much
over it, and lengthened for one whose change is lost in rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...checking.derivatives import _wrong_row
from ...method.sets import Box

Trial = Callable[[float], tuple[Array, Array, Array]]  # step ↦ slope, first and second difference
MOST_GROUPS = 20  # of variables, in the test of a derivative


@dataclass(frozen=True)
class Differences:
    """Differences of one function, which returns a vector, with NaN outside its domain.

    Attributes:
        typical: The size of each variable, for when it passes through 0.
        level: The size of each output, likewise.
        precision: ε, the relative rounding error of the outputs.
        least_step: Gives the step at x below which the user knows the function to be rough.
    """

    function: Function
    box: Box
    typical: Array
    level: Array
    precision: float
    least_step: Callable[[Array], Array]

    def jacobian(self, x: Array, centre: Array) -> Array:
        """One row per output, given the outputs at x. The column of a fixed variable is zero."""
        least = self.least_step(x)
        steps = np.maximum(np.cbrt(self.precision) * np.maximum(np.abs(x), self.typical), least)
        free = np.flatnonzero(self.box.lower < self.box.upper).tolist()
        trials = {i: self._along(x, centre, i) for i in free}
        first = {i: trials[i](steps[i]) for i in free}
        jacobian = np.zeros((centre.size, x.size))
        for i in free:
            jacobian[:, i] = first[i][0]
        terms = np.abs(centre) + np.abs(np.nan_to_num(jacobian)) @ np.abs(x)  # what rounding acts on
        for i in free:
            slope, change, bend = first[i]
            shortest, longest = max(least[i], 1e4 * np.spacing(abs(x[i]))), 1e-2 * max(abs(x[i]), 1)
            long, short = self._too_long(change, bend, terms), self._too_short(change, bend, terms)
            slope = self._shorten(trials[i], steps[i], shortest, slope, long, terms)
            if short.any() and steps[i] < longest:
                if not change[short].any():  # most often the variable does not appear in these outputs
                    short &= trials[i](longest)[1] != 0
                slope = self._lengthen(trials[i], steps[i], longest, slope, short, terms)
            jacobian[:, i] = slope
        return jacobian

    def _along(self, x: Array, centre: Array, i: int) -> Trial:
        """Differences in x[i]: central, or of the same order on one side of a bound or a domain's edge."""
        below, above = x[i] - self.box.lower[i], self.box.upper[i] - x[i]

        def rise(offset: float) -> tuple[float, Array]:
            y = x.copy()
            y[i] = min(max(x[i] + offset, self.box.lower[i]), self.box.upper[i])
            return y[i] - x[i], self.function(y) - centre

        def trial(h: float) -> tuple[Array, Array, Array]:
            h = min(h, max(below, above) / 2)
            for near, far in ((h, -h), (h, 2 * h), (-h, -2 * h)):
                if -below <= min(near, far) and max(near, far) <= above:
                    (a, rise_a), (b, rise_b) = rise(near), rise(far)
                    curve = (rise_b / b - rise_a / a) / (b - a)  # of the parabola through the three points
                    if np.isfinite(curve).all():
                        change = np.maximum(np.abs(rise_a), np.abs(rise_b))
                        return rise_a / a - curve * a, change, 2 * np.abs(curve) * h * h
            unknown = np.full(centre.size, np.nan if x[i] + h / 2 != x[i] else 0.0)
            return unknown, unknown, unknown

        return trial

    def _too_long(self, change: Array, bend: Array, terms: Array) -> Array:
        root = np.cbrt(self.precision)
        return ~(bend <= np.maximum(1e3 * root**2 * np.maximum(terms, self.level), 100 * root * change))

    def _too_short(self, change: Array, bend: Array, terms: Array) -> Array:
        root = np.cbrt(self.precision)
        return (change <= 1e-2 * root * terms) & (bend <= 1e-2 * root**2 * terms)

    def _shorten(
        self, trial: Trial, h: float, limit: float, slope: Array, rows: Array, terms: Array
    ) -> Array:
        for _ in range(12):
            h /= 10
            if h < limit or not rows.any():
                break
            new, change, bend = trial(h)
            long = self._too_long(change, bend, terms)
            slope, rows = np.where(rows & ~long & (change > 0), new, slope), rows & long
        return slope

    def _lengthen(
        self, trial: Trial, h: float, limit: float, slope: Array, rows: Array, terms: Array
    ) -> Array:
        while h < limit and rows.any():
            h = min(max(10 * h, 1e-20), limit)
            new, change, bend = trial(h)
            rows = rows & ~self._too_long(change, bend, terms)
            slope, rows = np.where(rows, new, slope), rows & self._too_short(change, bend, terms)
        return slope

    def refute(self, jacobian: Callable[[Array], Any], x: Array) -> str:
        """How a derivative is plainly wrong beside x, or "". Beside, because x itself may be on a kink."""
        size = np.maximum(np.abs(x), self.typical)
        sizes = [size]
        if (size < 1e-2).any():  # a tiny entry need not be a tiny unit
            sizes.append(np.maximum(size, 1))
        if not x.any():  # and the origin shows no unit at all
            sizes += [1e-6 * size, 1e3 * size]
        return next((fault for size in sizes if (fault := self._refute_at(jacobian, x, size))), "")

    def _refute_at(self, jacobian: Callable[[Array], Any], x: Array, size: Array) -> str:
        distance = 10 * np.cbrt(self.precision) * size
        offset = inward(self.box, x, np.maximum(distance, 100 * self.least_step(x)))
        y, groups = x + offset, min(x.size, MOST_GROUPS)
        if not np.isfinite(self.function(y)).all():
            return ""
        matrix = jacobian(y)
        for group in range(groups):
            direction = np.where(np.arange(x.size) % groups == group, offset, 0)
            if not direction.any():
                continue
            if found := _wrong_row(self.function, matrix, y, direction, self.precision, self.level):
                row, claimed, measured = found
                length = direction[group] if groups == x.size else np.linalg.norm(direction)
                where = f"x[{group}]" if groups == x.size else "a test direction"
                output = f" of entry {row}" if self.level.size > 1 else ""
                return (
                    f"it gives the slope{output} along {where} as {claimed / length:.6g}, "
                    f"and differences give {measured / length:.6g}"
                )
        return ""


def inward(box: Box, x: Array, distance: Array) -> Array:
    """An uneven offset of about `distance`, towards the farther bound, that fits twice into the box."""
    below, above = x - box.lower, box.upper - x
    length = np.minimum(distance, np.maximum(below, above) / 2) * np.random.default_rng(0).uniform(
        0.5, 1, x.size
    )
    return np.where(above >= below, length, -length)


def typical_size(box: Box, x0: Array) -> Array:
    """The size of each variable as far as its start and bounds show it, and at most 1."""
    return np.minimum(np.where(x0 != 0, np.abs(x0), box.upper - box.lower), 1)


def precision_of(function: Function, box: Box, x: Array) -> float:
    """ε of single precision if an output varies near x and always fits into it, else that of double."""
    offset = inward(box, x, 1e-3 * np.maximum(np.abs(x), typical_size(box, x)))
    values = np.array([function(x + share * offset) for share in (0.37, 0.71, 1)])
    varies = (values[0] != values[1]) & (values[1] != values[2])
    single = varies & (values.astype(np.float32) == values).all(axis=0)
    return float(np.finfo(np.float32).eps if single.any() else np.finfo(float).eps)
