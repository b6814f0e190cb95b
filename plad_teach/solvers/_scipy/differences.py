"""Jacobians from values alone, with as few calls as the accuracy of the moment allows.

A linear function keeps its Jacobian. While x takes long strides, one-sided differences are enough. Once
its moves are short, central differences measure the curvature too, and near that point the curvature
corrects one-sided differences to the accuracy of central ones.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...arrays import Array, norm
from ...method.sets import Box
from .central import Central
from .sizes import DOUBLE, NEARBY, inward, typical_size, uneven
from .sparsity import Batch, Sparsity, find_pattern

# Distances are relative to the size of each variable.
CURVATURE_HOLDS = 0.03  # farther from where it was measured, the curvature may do more harm than good
AS_EXACT = 1e-4  # nearer than this, a corrected difference errs little more than rounding makes it
STALE = 30  # moves as short as the last: so far from the curvature's point, it is measured again
ONE_SIDED = 1e-2  # of the central step. It comes to a few √ε, the best for an uncorrected difference.
VISIBLE = 1e4  # times its rounding, an output must change for a one-sided difference to have four digits
JUMP = 30  # times what its curvature and size explain, a slope changes only across a kink or in noise
MISFIT = 1e-5  # of a predicted change: more than differences err, so the pattern has missed an entry
ROUNDINGS = 30  # times ε of its terms, an output may be off by rounding alone


class Differences:
    """Differences of one function, which returns a vector, with NaN outside its domain.

    Attributes:
        typical: The size of each variable, for when it passes through 0.
        level: The size of each output, likewise.
        precision: ε, the relative rounding error of the outputs.
        least_step: Gives the step at x below which the function is known to be rough.
        thrifty: Whether anything less than central differences may be used.
    """

    def __init__(
        self,
        batch: Batch,
        box: Box,
        x0: Array,
        level: Array,
        precision: float,
        least_step: Callable[[Array], Array],
    ) -> None:
        self.batch, self.box, self.x0, self.level = batch, box, x0, level
        self.typical, self.precision, self.least_step = typical_size(box, x0), precision, least_step
        self.thrifty = self._may_be_linear = precision == DOUBLE and not least_step(x0).any()
        self._central: Central | None = None  # the latest
        self._at_kink = False
        self._last, self._root = x0, precision ** (1 / 3)
        self._unit = self._least_size = np.where(self.typical > 0, self.typical, 1)

    @cached_property
    def sparsity(self) -> Sparsity:
        return Sparsity(self.batch, find_pattern(self.batch, self.box, self.x0, self.size(self.x0)))

    def size(self, x: Array) -> Array:
        """The present size of each variable. It is positive even for one that is fixed at 0."""
        return np.maximum(np.abs(x), self._least_size)

    def spare_nothing(self) -> None:
        """Take central differences from now on."""
        self.thrifty = self._may_be_linear = False

    def jacobian(self, x: Array, centre: Array) -> Array:
        """One row per output, given the outputs at x. The column of a fixed variable is zero."""
        if self._may_be_linear and self._central:
            if self._is_linear(self._central, x, centre, self.size(x)):
                return self._central.slope
            self._may_be_linear = False
        size = np.maximum(np.abs(x), self._unit)
        steps = self._root * size
        jacobian = self._one_sided(x, centre, size, steps) if self.thrifty else None
        if jacobian is None or not np.isfinite(jacobian).all():
            jacobian = self._measure(x, centre, steps)
        while self.sparsity.grouped and not self._predicts(jacobian, x, centre, steps):
            self._widen(x)
            jacobian = self._measure(x, centre, steps)
        self._last = x
        return jacobian

    def _measure(self, x: Array, centre: Array, steps: Array) -> Array:
        """Central differences, which are kept for the points that follow, with the units that they show."""
        self._central = central = self._refined(x, centre, steps)
        if self.thrifty and (changed := (central.steps != steps) & (central.steps > 0)).any():
            self._unit = np.where(changed, central.steps / self._root, self._unit)
            central.delicate |= central.steps < self._root * np.abs(x)  # no unit gives so short a step
        return central.slope

    def _refined(self, x: Array, centre: Array, steps: Array) -> Central:
        least = self.least_step(x)
        steps = np.maximum(steps, least) * (steps > 0) * (self.box.lower < self.box.upper)
        return Central(self.sparsity, self.box, x, centre, steps, self.precision).refine(least, self.level)

    def _one_sided(self, x: Array, centre: Array, size: Array, steps: Array) -> Array | None:
        """One call for each group of variables, or None if that would not be exact enough."""
        if not (central := self._central):
            return None
        drift = (np.abs(x - central.x) / size).max()
        self._at_kink &= bool(drift < CURVATURE_HOLDS)
        if self._at_kink:
            return self._forward(x, centre, ONE_SIDED * steps)[0]
        if drift > AS_EXACT and drift > STALE * (np.abs(x - self._last) / size).max():
            return None
        near, delicate = drift < CURVATURE_HOLDS, central.delicate
        jacobian, step = self._forward(x, centre, (2 if near else ONE_SIDED) * steps * ~delicate)
        if near:
            jacobian -= central.curve * step
        elif (np.abs(jacobian * step).max(axis=1) < VISIBLE * DOUBLE * np.abs(centre))[self._varies].any():
            return None
        if delicate.any():
            jacobian = np.where(delicate, self._refined(x, centre, steps * delicate).slope, jacobian)
        if near and _has_jumped(central, jacobian, size, drift):
            self._at_kink = True
            return self._forward(x, centre, ONE_SIDED * steps)[0]
        return jacobian

    def _forward(self, x: Array, centre: Array, steps: Array) -> tuple[Array, Array]:
        """The slopes of secants towards the inside of the box, and the steps as they were taken."""
        moved = x + inward(self.box, x, steps)
        step = moved - x
        return self.sparsity.rises(x, centre, moved) / np.where(step == 0, 1, step), step

    @property
    def _varies(self) -> Array:
        return np.asarray(self.sparsity.pattern.any(axis=1))

    def _is_linear(self, central: Central, x: Array, centre: Array, size: Array) -> bool:
        """Whether the first Jacobian explains, to its own accuracy, a move of all variables from x."""
        move = inward(self.box, x, np.maximum(NEARBY * size, central.steps))
        miss = self.batch([x + move])[0] - centre - central.slope @ move
        terms = np.maximum(central.terms, np.abs(centre) + np.abs(central.slope) @ np.abs(x + move))
        stretch = norm(move / np.where(central.steps > 0, central.steps, 1))  # of the slopes' own rounding
        return bool((np.abs(miss) <= DOUBLE * terms * (ROUNDINGS + 2 * stretch)).all())

    def _predicts(self, jacobian: Array, x: Array, centre: Array, steps: Array) -> bool:
        """Whether the Jacobian explains a move of all variables at once."""
        other = uneven(x.size, seed=1)  # along the differences' own move, a slope in the wrong column fits
        move, slopes = other * inward(self.box, x, np.maximum(steps, self.least_step(x))), np.abs(jacobian)
        once, twice = self.batch([x + move, self.box(x + 2 * move)]) - centre
        rounding = ROUNDINGS * self.precision * (np.abs(centre) + slopes @ np.abs(x))
        allowed = MISFIT * (slopes @ np.abs(move)) + rounding + CURVATURE_HOLDS * np.abs(twice - 2 * once)
        return bool((np.abs(2 * once - twice / 2 - jacobian @ move) <= allowed).all())

    def _widen(self, x: Array) -> None:
        """Add any dependence that has appeared, as on another branch. If none has, stop grouping."""
        old = self.sparsity.pattern
        new = old | find_pattern(self.batch, self.box, x, self.size(x))
        self.sparsity = Sparsity(self.batch, new, may_group=bool((new != old).any()))


def _has_jumped(central: Central, jacobian: Array, size: Array, drift: float) -> bool:
    """Whether a slope has changed more since the central differences than a smooth function's would."""
    scale = central.terms + (np.abs(central.slope) + np.abs(central.curve) * size) @ size
    change = (np.abs(jacobian - central.slope) * size).max(axis=1)
    return bool((change > JUMP * (drift + DOUBLE**0.5) * scale).any())
