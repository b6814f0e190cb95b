"""A problem in one form, however it was written: x is a vector, g has no slacks, and a box is a box."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...arrays import Array, Projection
from ...method.problem import Problem
from ...method.sets import Ball, Box
from ...parsing import ProblemError
from ._sample import Sample, scatter

DENSE = 250_000  # the most entries of a matrix that is formed. A larger one is known by its products.
FAR = 1e12  # this many times its size, x has left behind all that the problem's numbers describe
ENDLESS = 1e100  # a point this far out projects onto a corner of any box
BOX_TRIALS = [10.0**power for power in range(-9, 15)] + [
    ENDLESS
] * 8  # how far from x₀ X is compared with one


class Derivatives:
    """How exact f, c and their derivatives are. These are autograd's, and `scipy_method` has its own kind."""

    precision = 1e-14  # the relative error of a value that took some dozens of operations
    noise = 0.0  # the error of f, where it has been found to exceed that

    @property
    def error(self) -> float:
        """The relative error of a derivative, if it is from differences."""
        return 0.0

    @property
    def may_settle(self) -> bool:
        """Whether they are, and so may locate a minimum at which they cannot confirm the tolerance."""
        return False

    def revise(self, x: Array, stuck: bool) -> bool:
        """Asked before a run ends: whether a derivative has just been replaced by a better one."""
        return False


class FlatProblem:
    """Minimise f(x) over X, with c(x) ≤ 0 in the rows where `is_inequality`, and c(x) = 0 in the rest."""

    def __init__(self, problem: Problem, y0: Array, derivatives: Derivatives | None = None) -> None:
        self.given, self.given_shape, self.derivatives = problem, y0.shape, derivatives or Derivatives()
        plain = getattr(problem, "_without_slacks", None)
        self.problem: Problem = plain[0] if plain else problem
        self.shape: tuple[int, ...] = plain[1] if plain else y0.shape
        self.x0 = y0.flatten()[: np.prod(self.shape)]
        self.start = Sample(self.problem, self.x0, self.shape)
        self.n, self.m, self.slacks = self.x0.size, self.start.c.size, y0.size - self.x0.size
        self.is_inequality = np.arange(self.m) >= self.m - self.slacks
        self.has_jacobian = self.m * self.n <= DENSE or self.m == 1
        box = self._as_box(self.problem.X)
        self.is_box = box is not None
        self.lower, self.upper = (
            np.broadcast_to(side, self.shape).ravel() for side in ((box or Box()).lower, (box or Box()).upper)
        )

    def _as_box(self, X: Projection | None) -> Any:
        """The box that X is, or None. A function is one if it clips wherever it is tried."""
        if X is None or isinstance(X, Box | Ball):
            return None if isinstance(X, Ball) else X or Box()
        with suppress(Exception):  # a projection need not cope with numbers so large
            low, high = (self.nearest(np.full(self.n, way * ENDLESS)) for way in (-1, 1))
            low[low == -ENDLESS], high[high == ENDLESS] = -np.inf, np.inf
            trials = (self.x0 + far * scatter(self.n, seed) for seed, far in enumerate(BOX_TRIALS))
            if all(np.array_equal(self.nearest(x), np.clip(x, low, high)) for x in trials):
                return Box(lower=low.reshape(self.shape), upper=high.reshape(self.shape))
        return None

    def nearest(self, x: Array) -> Array:
        return self.problem.project(x.reshape(self.shape)).ravel()

    def sample(self, x: Array) -> Sample:
        """f and c at the point of X nearest to x. They are NaN where they cannot be computed."""
        x = self.nearest(x)
        try:
            sample = Sample(self.problem, x, self.shape)
        except (ArithmeticError, np.linalg.LinAlgError):
            return Sample(Problem(lambda x: np.nan * x[0], lambda x: np.full(self.m, np.nan)), x, x.shape)
        if sample.c.size != self.m:
            raise ProblemError(
                f"{self.given.c_name} returns {self.m} numbers at the start and {sample.c.size} elsewhere. "
                "Return every constraint at every x, whether it is satisfied or not."
            )
        return sample

    @property
    def is_bounded(self) -> bool:
        """Whether X is. Of a set that is no box, only two opposite directions are tried."""
        if self.is_box:
            return bool(np.isfinite(self.upper - self.lower).all())
        return not any(self.is_open(self.x0, way * np.ones(self.n)) for way in (1, -1))

    def is_open(self, x: Array, move: Array) -> bool:
        """Whether X lets x go on for ever, in every variable that takes a main part in this move."""
        main = np.abs(move) > np.abs(move).max() / 2
        if self.is_box:
            return bool(main.any() and np.isinf(np.where(move > 0, self.upper, self.lower)[main]).all())
        ray = FAR * (1 + np.abs(x).max()) * np.sign(move) * main
        far, twice_as_far = (np.abs(self.nearest(x + t * ray) - x).max() for t in (1, 2))
        return bool(twice_as_far > 1.5 * far)
