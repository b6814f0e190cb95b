"""What the checks in `lemmas` are made of: the series of a run, and a comparison of two sides."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, norm
from ..parsing import ProblemError
from ..runs.result import Result
from ..runs.settings import SingleLoopSettings

ROUNDING = 32 * np.finfo(float).eps  # the error allowed in a number, relative to the terms that made it


class CannotJudge(ProblemError):
    """The result lacks what the check needs. The message says what, and how to get it."""


@dataclass(frozen=True, repr=False, eq=False)
class Check:
    """Both sides of a claim lhs ≤ rhs (or lhs = rhs), with one entry for each iteration in `k`.

    Attributes:
        claim: The claim, in words and symbols.
        k: The iterations. They end early only where a diverging run overflows one of the sides.
        lhs: The left side.
        rhs: The right side.
        tolerance: How much of a difference rounding could explain.
        equality: Whether the claim is an equation.
    """

    claim: str
    k: Array
    lhs: Array
    rhs: Array
    tolerance: Array
    equality: bool = False

    @property
    def slack(self) -> Array:
        """rhs − lhs."""
        return self.rhs - self.lhs

    @property
    def violations(self) -> list[int]:
        """The k at which the claim fails by more than the tolerance."""
        excess = np.abs(self.slack) if self.equality else -self.slack
        return self.k[excess > self.tolerance].tolist()

    @property
    def holds(self) -> bool:
        """Whether there is no violation on this run."""
        return not self.violations

    def __repr__(self) -> str:
        where = f"k = {self.k[0]}" + (f" to {self.k[-1]}" if len(self.k) > 1 else "")
        if not (failed := self.violations):
            return f"{self.claim}\nNo violation for {where}."
        i = failed[0] - self.k[0]
        return (
            f"{self.claim}\nViolations: {len(failed)} of {len(self.k)} tested. "
            f"First at k = {failed[0]}: {self.lhs[i]:.6g} against {self.rhs[i]:.6g}."
        )


def compare(claim: str, lhs: Any, rhs: Any, tolerance: Any, first: int = 0, equality: bool = False) -> Check:
    """A Check from series indexed by k, beginning at k = `first`."""
    lhs, rhs, tolerance = (side[first:] for side in np.broadcast_arrays(lhs, rhs, tolerance))
    count = int(np.cumprod(np.isfinite(rhs - lhs + tolerance)).sum())
    if count == 0:
        raise CannotJudge(
            f"The run is too short, or overflows too soon, to test {claim}. "
            "Solve again with tol=0, a larger max_iter or a shorter step."
        )
    return Check(claim, first + np.arange(count), lhs[:count], rhs[:count], tolerance[:count], equality)


def norms(rows: Array) -> Array:
    """The norm of each row."""
    return np.linalg.norm(rows, axis=1)


def moves(rows: Array) -> Array:
    """Entry k is ‖row k+1 − row k‖."""
    return norms(np.diff(rows, axis=0))


def sums_before(series: Array) -> Array:
    """Entry k is the sum of the entries before k."""
    return np.concatenate([[0], np.cumsum(series)[:-1]])


def error_of_square(length: Array, size: Array) -> Array:
    """The rounding error of length², where the length is a difference of vectors of this size."""
    return ROUNDING * size * (2 * length + ROUNDING * size)


class Run:
    """The series of a run of Algorithm 1, under the names that the claims use."""

    def __init__(self, result: Result) -> None:
        if not isinstance(result, Result):
            raise CannotJudge(f"Expected the result of pt.solve, and got a {type(result).__name__}.")
        if result.settings is None or isinstance(result.settings, SingleLoopSettings):
            raise CannotJudge(
                f"The claims are about Algorithm 1, and this run is of {result.method}. Use pt.solve."
            )
        if result.nu.size:
            raise CannotJudge("A run with g hides its slacks. Use pt.solve(*pt.add_slacks(problem, g, x0)).")
        self.result, self.settings, h = result, result.settings, result.history
        self.rho, self.eta = self.settings.rho, 1 / self.settings.step
        self.delta, self.L, self.f, self.feasibility = h.delta, h.lagrangian, h.fun, h.feasibility

    def _vectors(self, name: str) -> Array:
        history = self.result.history
        if history.truncated:
            raise CannotJudge(
                "The history reached its memory limit, so later iterates are missing. "
                "Lower max_iter, or raise plad_teach.runs.history.MEMORY_LIMIT."
            )
        if (rows := getattr(history, name)) is None:
            raise CannotJudge(f"This check needs every {name}. Solve again with keep_iterates=True.")
        return rows.reshape(len(rows), rows[0].size)

    x = property(lambda self: self._vectors("x"))
    z = property(lambda self: self._vectors("z"))
    lam = property(lambda self: self._vectors("lam"))
    mu = property(lambda self: self._vectors("mu"))

    def linearized(self) -> Any:
        """`problem.linearize` at each iterate in turn."""
        return (self.result.problem.linearize(x.reshape(self.result.x.shape)) for x in self.x)

    @cached_property
    def mu_bound(self) -> Array:
        """‖μ₀‖ + ½ Σ δⱼ over j < k."""
        return norms(self.mu)[0] + sums_before(self.delta) / 2

    @cached_property
    def size_of_multipliers(self) -> Array:
        return norms(self.lam) + norms(self.mu)

    @cached_property
    def size_of_L(self) -> Array:
        """The size of the terms of L, with the largest f and c so far for the terms that cancel in them."""
        f, c = np.maximum.accumulate(np.abs(self.f)), np.maximum.accumulate(self.feasibility)
        return f + np.abs(self.L) + self.size_of_multipliers * c

    @cached_property
    def error_of_L(self) -> Array:
        """The rounding error of L. What cancels inside f and c is also measured, at a few iterates, by second
        differences over distances so short that only rounding is left in them."""
        problem, rng = self.result.problem, np.random.default_rng(0)
        f_noise, c_noise = np.zeros((2, len(self.L)))
        for k in np.unique(np.geomspace(1, len(self.L), 12).astype(int)) - 1:
            x = self.x[k].reshape(self.result.x.shape)
            for nudge in 1e-13 * x * rng.uniform(-1, 1, (8, *x.shape)):
                points = [problem.project(x + sign * nudge) for sign in (-1, 0, 1)]
                for noise, function in ((f_noise, problem.objective), (c_noise, problem.constraints)):
                    noise[k] = max(noise[k], norm(np.diff([function(p) for p in points], 2, axis=0)))
        measured = np.maximum.accumulate(f_noise) + self.size_of_multipliers * np.maximum.accumulate(c_noise)
        return ROUNDING * self.size_of_L + 4 * measured
