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
WIDTH = 1e-5  # of a difference, relative to the size of x: near the cube root of the rounding error
PROBE = 0.01  # a relative move that shows curvature, while slopes and the edge of X stay much the same
FAR = 1e12  # this many times its size, x has left behind all that the problem's numbers describe
SAMPLES = 4  # the random directions that estimate the slopes of more than FEW constraints
NEARLY_ZERO = 1e-3  # of the largest variable: the move that shows the curvature of one without a slope
PLAUSIBLE = 1e6  # a size over this many times the largest variable, or 1, comes from a slope that is noise
SIZE_FLOOR = 0.01  # a start under this share of the distance over which it matters says nothing of its size
ALIKE = 20  # sizes look like samples of one quantity if the largest is under this many times the median
BEND_WEIGHT = 10  # a unit is at least the change of slope over this many probes, as the slope may be 0 at x₀
CURVED = 3  # a secant this many times as steep as the tangent shows that the tangent misleads
FIRST_RADIUS = (0.01, 0.5)  # the limits on the first move, relative to x
SLOPE_CHANGES = 3  # within them, it may change the slope of f by this many times that slope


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

    def is_inside(self, u: Array) -> Array:
        """Which variables are strictly between their bounds."""
        return (u > self.low) & (u < self.high)

    @property
    def is_bounded(self) -> bool:
        """Whether X is, slacks apart. Of a set that is no box, only two opposite directions are tried."""
        if self.is_box:
            return bool(np.isfinite(self.upper - self.lower)[: self.n].all())
        return not any(self.is_open(self.start.x, way * np.ones(self.n)) for way in (1, -1))

    def is_open(self, x: Array, move: Array) -> bool:
        """Whether X lets x go on for ever, in every variable that takes a main part in this relative move."""
        move = np.append(move[: self.n], np.zeros(self.slacks))
        main = np.abs(move) > np.abs(move).max() / 2
        if self.is_box:
            return bool(main.any() and np.isinf(np.where(move > 0, self.upper, self.lower)[main]).all())
        ray = FAR * (1 + np.abs(x).max()) * np.sign(move) * main
        far, twice_as_far = (np.abs(self.nearest(x + t * ray) - x).max() for t in (1, 2))
        return bool(twice_as_far > 1.5 * far)

    def x_of(self, u: Array) -> Array:
        """The point of X for u. On a bound it is exactly on the bound."""
        x = u * self.size
        if self.problem.X is not None:
            x = np.where(u <= self.low, self.lower, np.where(u >= self.high, self.upper, x))
        return self.nearest(x)

    def slopes(self, sample: Sample, extent: Array, width: float = WIDTH) -> Array:
        """How much each constraint changes when each variable, slacks apart, moves by its `extent`."""
        n = self.n
        if self.has_rows:
            return np.linalg.norm(sample.jacobian[:, :n] * extent[:n], axis=1)
        changes = []
        for seed in range(
            SAMPLES
        ):  # too many rows: the mean square along random directions estimates them all
            move = width * extent * scatter(extent.size, seed)
            x = np.append(self.nearest(sample.x + move)[:n], np.zeros(self.slacks))
            changes.append((self.problem.constraints(x.reshape(self.shape)) - sample.c) / width)
        return np.sqrt(np.mean(np.square(np.nan_to_num(changes, posinf=0, neginf=0)), axis=0))

    def _sizes(self) -> Array:
        """|x₀|. Where that is zero or tiny, the distance over which the variable matters to f or c."""
        size, width = np.abs(self.start.x[: self.n]), (self.upper - self.lower)[: self.n]
        largest = size.max() or 1.0
        reach = self._reach(size, largest)
        reach = np.where(width > 0, np.minimum(reach, width), reach)
        reach = np.where((reach > 0) & (reach < PLAUSIBLE * max(largest, 1)), reach, largest)
        if not self.is_small:
            reach = np.full(self.n, np.median(reach))
        size = np.where(size > 0, np.maximum(size, np.minimum(SIZE_FLOOR * reach, 1)), reach)
        return self._evened(size, size)

    def _reach(self, size: Array, largest: float) -> Array:
        """How far each variable must move to change f or a constraint by the size of one of its terms."""
        start, rows = self.start, self._rows(self.start)
        shares = np.abs(np.append(start.f, start.c))[: len(rows)] / np.maximum((rows > 0).sum(axis=1), 1)
        terms = np.maximum(shares, (rows * size).max(axis=1))[:, None]

        def along(slopes: Array) -> Array:
            return np.where((slopes > 0) & (terms > 0), terms / slopes, np.inf).min(axis=0)

        reach = along(rows)
        if (no_slope := (size == 0) & (reach == np.inf)).any():  # ask the curvature
            move = NEARLY_ZERO * largest * no_slope * np.where(self.upper[: self.n] > 0, 1, -1)
            moved = self.sample(self.nearest(start.x + np.append(move, np.zeros(self.slacks))))
            reach = np.where(no_slope, np.sqrt(along(self._rows(moved)) * np.abs(move)), reach)
        return reach

    def _rows(self, sample: Sample) -> Array:
        """The sizes of the derivatives: a row for f, and one for each constraint if they are at hand."""
        return np.abs(np.vstack([sample.df, sample.jacobian] if self.has_rows else [sample.df]))[:, : self.n]

    def _grown(self, least: Array) -> Array:
        return self._evened(np.maximum(least, np.abs(self.start.x[: self.n])), least)

    def _evened(self, size: Array, evidence: Array) -> Array:
        """One size for all, if they look like samples of one quantity. Uneven ones slow gradient steps."""
        alike = not self.is_small and np.median(evidence) > evidence.max() / ALIKE
        if alike or not self.is_box:  # P_X is known for one unit only
            return np.full(self.n, np.sqrt(np.mean(size**2)))
        return size

    def _units(self) -> tuple[float, Array, float]:
        """The slopes of f and c near the start, and a first move over which that of f stays much the same.

        A second point is asked, since a slope may be 0 at x₀.
        """
        n, size, start = self.n, self.size, self.start
        move = PROBE * self.entry * size * scatter(size.size)
        blocked = (start.x + move < self.lower) | (start.x + move > self.upper)
        near = self.sample(self.nearest(start.x + np.where(blocked, -move, move)))

        def unit(here: Array, there: Array, value: Any) -> Array:
            slope = np.fmax(here, np.where(np.isfinite(there), BEND_WEIGHT * there, 0))
            return np.where(slope > 0, slope, np.where(value != 0, np.abs(value), 1))

        def length(rows: Array) -> Array:
            return np.linalg.norm(rows[..., :n] * size[:n], axis=-1)

        slopes = self.slopes(start, size, WIDTH * self.entry)
        if self.has_rows:
            bend = length(near.jacobian - start.jacobian)
        else:
            bend = self.slopes(start, size, PROBE * self.entry)
            bend = np.where(bend > CURVED * slopes, bend, 0)
        slope, change = length(start.df), length(near.df - start.df)
        radius = np.clip(SLOPE_CHANGES * PROBE * slope / change if change > 0 else np.inf, *FIRST_RADIUS)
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
