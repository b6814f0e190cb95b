"""The problem in units of its own: u = x / size, with f and each constraint divided by its slope.

Each unit is read off the start, and changes with the user's units, so the scaled problem does not.
"""

import math
from typing import Any

import numpy as np

from ...arrays import Array
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import ProblemError
from ..slacks import SlackProblem
from ._sample import Sample

SMALL = 500  # the most variables and constraints, together, for which the Jacobian is formed
FEW = 8  # the most constraints whose gradients are taken one by one in a large problem


class Scaled:
    """A problem with the units of x (`size`), of f (`f_unit`) and of each constraint (`c_unit`).

    The last `slacks` variables belong to the last `slacks` constraints. They are held at 0 in a `Sample`,
    since their best values have a formula. `least` gives `typical` sizes to keep, where x₀ has not outgrown
    them, and `start` the sample at x₀, if it is at hand.
    """

    def __init__(
        self, problem: Problem, x0: Array, least: Array | None = None, start: Sample | None = None
    ) -> None:
        self.problem, self.shape, x = problem, x0.shape, x0.flatten()
        self.is_box = problem.X is None or isinstance(problem.X, Box)
        box = problem.X if isinstance(problem.X, Box) else Box()
        self.lower, self.upper = (np.broadcast_to(side, x0.shape).ravel() for side in (box.lower, box.upper))
        self.slacks = _plain_slacks(problem, x0, self.lower, self.upper)
        self.n = n = x.size - self.slacks
        self.start = start or Sample(problem, np.append(x[:n], np.zeros(self.slacks)), self.shape)
        m = self.start.c.size
        self.is_small = self.is_box and n + m <= SMALL
        self.has_rows = self.is_small or m <= FEW
        self.typical = self._sizes() if least is None else self._grown(least)
        self.entry = 1.0 if self.is_small else n**-0.5  # of a typical u. Gradient steps want ‖u‖ near 1.
        self.size = np.append(self.typical / self.entry, np.ones(self.slacks))
        self.f_unit, self.c_unit, self.first_radius = self._units()
        self.size[n:] = self.c_unit[m - self.slacks :]
        self.low, self.high = self.lower / self.size, self.upper / self.size

    def sample(self, x: Array) -> Sample:
        """f and c at x. They are NaN where they cannot be computed."""
        x, m = np.concatenate([x[: self.n], np.zeros(self.slacks)]), self.start.c.size
        try:
            sample = Sample(self.problem, x, self.shape)
        except (ArithmeticError, np.linalg.LinAlgError):
            return Sample(Problem(lambda x: np.nan * x.sum(), lambda x: np.full(m, np.nan)), x, self.shape)
        if sample.c.size != m:
            raise ProblemError(
                f"{self.problem.c_name} returns {m} numbers at the start and {sample.c.size} elsewhere. "
                "Return every constraint at every x, whether it is satisfied or not."
            )
        return sample

    def users_multiplier(self, lam: Array | float) -> Array:
        """A multiplier of the scaled problem, in the user's units."""
        return lam * self.f_unit / self.c_unit

    def own_multiplier(self, lam: Array) -> Array:
        """The way back."""
        return lam * self.c_unit / self.f_unit

    def project(self, u: Array) -> Array:
        """P_X in the scaled variables."""
        if self.problem.X is None:
            return u
        if self.is_box:
            return np.minimum(np.maximum(u, self.low), self.high)
        x = u * self.size
        nearest = self.nearest(x)
        return np.where(nearest == x, u, nearest / self.size)

    def nearest(self, x: Array) -> Array:
        return self.problem.project(x.reshape(self.shape)).ravel()

    def x_of(self, u: Array) -> Array:
        """The point of X for u. On a bound it is exactly on the bound."""
        x = u * self.size
        if self.problem.X is not None:
            x = np.where(u <= self.low, self.lower, np.where(u >= self.high, self.upper, x))
        return self.nearest(x)

    def slopes(self, sample: Sample, extent: Array, width: float = 1e-5) -> Array:
        """How much each constraint changes when each variable, slacks apart, moves by its `extent`."""
        n = self.n
        if self.has_rows:
            return np.linalg.norm(sample.jacobian[:, :n] * extent[:n], axis=1)
        changes = []
        for seed in range(4):  # too many rows: the mean square along random directions estimates them all
            move = width * extent * scatter(extent.size, seed)
            x = np.append(self.nearest(sample.x + move)[:n], np.zeros(self.slacks))
            changes.append((self.problem.constraints(x.reshape(self.shape)) - sample.c) / width)
        return np.sqrt(np.mean(np.square(np.nan_to_num(changes, posinf=0, neginf=0)), axis=0))

    def _sizes(self) -> Array:
        """|x₀|. Where that is zero or tiny, the distance over which the variable matters to f or c."""
        n, start = self.n, self.start
        size, width, rows = np.abs(start.x[:n]), (self.upper - self.lower)[:n], self._rows(start)
        shares = np.abs(np.append(start.f, start.c))[: len(rows)] / np.maximum((rows > 0).sum(axis=1), 1)
        levels, largest = np.maximum(shares, (rows * size).max(axis=1))[:, None], size.max() or 1.0
        distance = np.where((rows > 0) & (levels > 0), levels / rows, np.inf).min(axis=0)
        if (blind := (size == 0) & (distance == np.inf)).any():  # no slope at all: ask the curvature
            move = 1e-3 * largest * blind * np.where(self.upper[:n] > 0, 1, -1)
            bends = self._rows(self.sample(self.nearest(start.x + np.append(move, np.zeros(self.slacks)))))
            squares = np.where((bends > 0) & (levels > 0), levels * np.abs(move) / bends, np.inf)
            distance = np.where(blind, np.sqrt(squares.min(axis=0)), distance)
        distance = np.where(width > 0, np.minimum(distance, width), distance)
        guess = np.where((distance > 0) & (distance < 1e6 * max(largest, 1)), distance, largest)
        if not self.is_small:
            guess = np.full(n, np.median(guess))
        size = np.where(size > 0, np.maximum(size, np.minimum(0.01 * guess, 1)), guess)
        return self._evened(size, size)

    def _rows(self, sample: Sample) -> Array:
        return np.abs(np.vstack([sample.df, sample.jacobian] if self.has_rows else [sample.df]))[:, : self.n]

    def _grown(self, least: Array) -> Array:
        return self._evened(np.maximum(least, np.abs(self.start.x[: self.n])), least)

    def _evened(self, size: Array, evidence: Array) -> Array:
        """One size for all, if they look like samples of one quantity. Uneven ones slow gradient steps."""
        alike = not self.is_small and np.median(evidence) > evidence.max() / 20
        if alike or not self.is_box:  # P_X is known for one unit only
            return np.full(self.n, np.sqrt(np.mean(size**2)))
        return size

    def _units(self) -> tuple[float, Array, float]:
        """The slopes of f and c near the start, and a first move over which that of f stays much the same.

        A second point is asked, since a slope may be 0 at x₀.
        """
        n, size, start = self.n, self.size, self.start
        move = 0.01 * self.entry * size * scatter(size.size)
        blocked = (start.x + move < self.lower) | (start.x + move > self.upper)
        near = self.sample(self.nearest(start.x + np.where(blocked, -move, move)))

        def unit(here: Array, there: Array, value: Any) -> Array:
            slope = np.fmax(here, np.where(np.isfinite(there), 10 * there, 0))
            return np.where(slope > 0, slope, np.where(value != 0, np.abs(value), 1))

        def length(rows: Array) -> Array:
            return np.linalg.norm(rows[..., :n] * size[:n], axis=-1)

        slopes = self.slopes(start, size, 1e-5 * self.entry)
        if self.has_rows:
            bend = length(near.jacobian - start.jacobian)
        else:
            bend = self.slopes(start, size, 0.01 * self.entry)
            bend = np.where(bend > 3 * slopes, bend, 0)
        slope, change = length(start.df), length(near.df - start.df)
        radius = np.clip(0.03 * slope / change, 0.01, 0.5) if change > 0 else 0.5
        return float(unit(slope, change, start.f)), unit(slopes, bend, start.c), float(radius)


def _plain_slacks(problem: Problem, x0: Array, lower: Array, upper: Array) -> int:
    """The number of slacks, unless their role has been changed since `add_slacks`."""
    k = x0.size - math.prod(problem.x_shape) if isinstance(problem, SlackProblem) else 0
    if k <= 0 or (isinstance(problem.X, Box) and (lower[-k:].any() or (upper[-k:] < np.inf).any())):
        return 0
    slack = 2 + scatter(k)
    without, with_slack = (np.append(x0[:-k], each) for each in (0 * slack, slack))
    expected = problem.constraints(without)
    if expected.size < k or not np.array_equal(problem.objective(without), problem.objective(with_slack)):
        return 0
    expected = np.append(expected[:-k], expected[-k:] + slack)
    return k if np.array_equal(problem.constraints(with_slack), expected) else 0


def scatter(n: int, seed: int = 0) -> Array:
    """A repeatable direction with no pattern, and with entries from ½ to 1½ in size."""
    noise = np.modf(1e4 * np.sin(np.arange(1, n + 1) * (12.9898 + 7.31 * seed)))[0]
    return noise + np.copysign(0.5, noise)
