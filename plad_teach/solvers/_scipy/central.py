"""Central differences, taken inside the bounds with steps that suit each variable.

A step starts at ∛ε times the size of its variable. It is shortened for an output that bends too much
over it, and lengthened for one whose change is lost in rounding. Every array has a row for each output
and a column for each variable.
"""

from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...method.sets import Box
from .sparsity import LONGEST, Sparsity

FACTOR = 10  # by which a step is shortened or lengthened at a time
MOST_CUTS = 12  # a unit may be 10⁻¹² of what the start suggests
FEWEST_SPACINGS = 1e4  # of floating-point numbers in a step, so that x + h keeps four digits of h
TINY = 1e-20  # a shorter step is lengthened to this at once
# At the ideal step, an output changes by ∛ε of its terms, and bends by ∛ε of that change.
TOO_BENT = 100  # times the ideal bend, beside the change. Beside the terms it is ten times more.
TOO_FAINT = 1e-2  # of the ideal change and bend: rounding then takes two more digits


class Parabolas(NamedTuple):
    """The parabolas through x and two points beside it.

    Attributes:
        slope: The first derivative at x.
        curve: Half the second derivative.
        change: The larger change of the output.
        bend: The size of the second difference.
    """

    slope: Array
    curve: Array
    change: Array
    bend: Array


class Central:
    """The derivative at one point.

    Attributes:
        slope: The Jacobian.
        curve: Half the second derivative of each output along each variable.
        steps: The step of each variable, after any change that suited all outputs.
        delicate: The variables for which no one step suited all outputs.
        terms: What rounding acts on in each output.
    """

    def __init__(
        self, sparsity: Sparsity, box: Box, x: Array, centre: Array, steps: Array, precision: float
    ) -> None:
        self.sparsity, self.box, self.x, self.centre = sparsity, box, x, centre
        self.steps, self._root = steps, precision ** (1 / 3)
        self._first = self._fit(steps)
        self.slope, self.curve = self._first.slope, self._first.curve
        self.terms = np.abs(centre) + np.fmax(np.abs(self.slope), 0) @ np.abs(x)
        self.delicate = np.zeros(x.size, bool)

    def refine(self, least: Array, level: Array) -> "Central":
        """Mend the entries that the first steps did not suit. `level` is the outputs' size at the start."""
        self._flat = 10 * TOO_BENT * self._root**2 * np.maximum(self.terms, level)[:, None]
        symmetric = (self._flat == 0) & (self._first.slope == 0)  # as x² is at 0: every step looks alike
        if (long := self._too_long(self._first) & ~symmetric).any():
            self._shorten(long, np.maximum(least, FEWEST_SPACINGS * np.spacing(np.abs(self.x))))
        if (short := self._too_short(self._first) & self.sparsity.pattern & (self.steps > 0)).any():
            self._lengthen(short, LONGEST * np.maximum(np.abs(self.x), 1))
        return self

    def _fit(self, steps: Array) -> Parabolas:
        """Central where there is room, else of the same order on one side of a bound or a domain's edge."""
        below, above = self.x - self.box.lower, self.box.upper - self.x
        h = np.minimum(steps, np.maximum(below, above) / 2)
        near = np.where(above >= below, h, -h)
        fit = self._through(near, np.where(h <= np.minimum(below, above), -near, 2 * near))
        for side, room in ((h, above), (-h, below)):
            if np.isfinite(fit.curve).all():
                break
            again = ~np.isfinite(fit.curve).all(axis=0) & (2 * h <= room)
            other = self._through(side * again, 2 * side * again)
            fit = Parabolas(*(np.where(again, new, old) for new, old in zip(other, fit)))
        return fit

    def _through(self, near: Array, far: Array) -> Parabolas:
        x, one, two = self.x, self.box(self.x + near), self.box(self.x + far)
        a, b = one - x, two - x
        if (still := a * b * (b - a) == 0).any():  # these variables get zeros
            one, two = np.where(still, x, one), np.where(still, x, two)
            a, b = np.where(still, np.inf, a), np.where(still, -np.inf, b)
        rise_a, rise_b = (self.sparsity.rises(x, self.centre, moved) for moved in (one, two))
        secant = rise_a / a
        curve, step = (rise_b / b - secant) / (b - a), one - x
        change = np.maximum(np.abs(rise_a), np.abs(rise_b))
        return Parabolas(secant - curve * step, curve, change, np.abs(curve) * (2 * step * step))

    def _too_long(self, fit: Parabolas) -> Array:
        return ~(fit.bend <= np.maximum(self._flat, TOO_BENT * self._root * fit.change))

    def _too_short(self, fit: Parabolas) -> Array:
        faint = TOO_FAINT * self._root * self.terms[:, None]
        return (fit.change <= faint) & (fit.bend <= self._root * faint)

    def _shorten(self, entries: Array, shortest: Array) -> None:
        h = self.steps
        self.delicate |= entries.any(axis=0)
        for _ in range(MOST_CUTS):
            h = h / FACTOR
            if not (entries := entries & (h >= shortest)).any():
                break
            fit = self._fit(h * (columns := entries.any(axis=0)))
            long = self._too_long(fit)
            self.slope = np.where(entries & ~long & (fit.change > 0), fit.slope, self.slope)
            unsuited = long | (self._too_short(fit) & (self._first.change > 0))
            self._adopt(fit, h, columns & ~unsuited.any(axis=0))
            entries = entries & long

    def _adopt(self, fit: Parabolas, h: Array, columns: Any) -> None:
        """Keep the steps that suit all outputs, with what they measured."""
        self.curve, self.steps = np.where(columns, fit.curve, self.curve), np.where(columns, h, self.steps)
        self.delicate &= ~columns

    def _lengthen(self, entries: Array, longest: Array) -> None:
        h = self.steps
        if (unmoved := entries & (self._first.change == 0)).any():  # most often the output is flat here
            entries = entries & ~(unmoved & (self._fit(longest * unmoved.any(axis=0)).change == 0))
        while (entries := entries & (h < longest)).any():
            h, columns = np.minimum(np.maximum(FACTOR * h, TINY), longest), entries.any(axis=0)
            fit = self._fit(h * columns)
            long = self._too_long(fit)
            entries, suits_all = entries & ~long, columns & ~long.any(axis=0) & ~self.delicate
            self.delicate |= entries.any(axis=0) & ~suits_all
            self.slope = np.where(entries, fit.slope, self.slope)
            self._adopt(fit, h, suits_all)
            entries = entries & self._too_short(fit)
