"""Past the paper: how fast A = f + ⟨μ, c⟩ + ρ/2 ‖c‖² can rise, and when that is too slow to reach f*.

The chapter "The budget must pay the duality gap" proves both claims.
"""

import numpy as np

from ..arrays import Array, norm
from ..parsing import read_number
from ..runs.result import Result
from ..runs.stopping import movement_left
from ._noise import noise
from ._paper import _error_of_change, quietly
from .claims import ROUNDING, CannotJudge, Check, Run, compare

MARGIN = 1e-10  # a smaller difference between ceilings, relative to their terms, is put down to rounding
NOISE_FACTOR = 4  # and so is one under this many times the rounding that is measured in A
PROBES, PROBE_LENGTH = 30, 1e-6  # of the power method: how many, and how far from x, relative to 1 + ‖x‖


@quietly
def budget_bound(result: Result) -> Check:
    """From Proposition 15.1: for k ≥ 1, Aₖ₊₁ − Aₖ ≤ δₖ/ρ. Assumes the step rule, and δₖ ≤ 1."""
    run = Run(result)
    rise, allowance = np.diff(_augmented(run)), run.delta[:-1] / run.rho
    tolerance = _error_of_change(run) + ROUNDING * allowance
    return compare("Proposition 15.1: Aₖ₊₁ − Aₖ ≤ δₖ/ρ", rise, allowance, tolerance, first=1)


@quietly
def certain_stall(result: Result, f_low: float) -> int | None:
    """Proposition 15.2: the first k ≥ 1 with δₖ ≤ 1 and Aₖ + δₖ/(ρ(1 − r)) < f_low, or None if there is none.

    Such a k proves that no limit point is feasible, however long the run goes on. None proves nothing, and is
    the answer whenever the budget is infinite. The proof rests on two things that **you** must vouch for:

    - `f_low` is at most f*, the least f of *any* feasible point. A local solution's f will not do.
    - That sum, the ceiling, never rises after k. The step rule η > L_p + 2ρL_c² ensures it. With a longer
      step, a run that was cut short may yet be thrown out of its valley.

    The ceiling must be under `f_low` by more than the rounding in f and c, which is measured at the last x.

    Raises:
        CannotJudge: If the run is not of `solve`, or diverged. Also if there is such a k, but the run has a
            single step, its ceiling rises later, its step is unstable at the last x, or that x is feasible.
    """
    run, f_low = Run(result), read_number("f_low", f_low)
    if result.method != "Algorithm 1":
        raise CannotJudge("The certificate foretells what the published updates will do. Use pt.solve.")
    if result.status == "diverged":
        raise CannotJudge("The certificate is about a limit, and this run diverged. Try a shorter step.")

    left = np.array([movement_left(delta, run.settings.r) for delta in run.delta])
    ceiling = run.L + left / run.rho  # Lₖ = Aₖ from k = 1 on
    margin = MARGIN * (1 + np.abs(run.f) + np.abs(run.L) + abs(f_low)) + NOISE_FACTOR * _noise_of_A(result)
    proves = (ceiling + margin < f_low) & (run.delta <= 1)
    if not proves[1:].any():
        return None
    k = 1 + int(np.argmax(proves[1:]))

    if result.nit < 2:
        raise CannotJudge("The run is too short to show whether its ceiling falls. Raise max_iter.")
    if (rises := np.diff(ceiling[k:]) > margin[k:-1]).any():
        raise CannotJudge(
            f"The ceiling is under f_low at k = {k}, but rises in the step from k = {k + np.argmax(rises)}, "
            "which the step rule forbids. Solve again with a shorter step."
        )
    if (curvature := _curvature(result, run.rho)) > 2 * run.eta:
        raise CannotJudge(
            f"The certificate assumes the step rule, and at the last x, A has curvature {curvature:.3g}, "
            f"so a step over {2 / curvature:.3g} is not even stable. Solve again with a shorter step."
        )
    if result.success or result.feasibility == 0:
        raise CannotJudge(
            f"This run meets the constraints to within tol = {result.tol:g}, and yet falls below "
            f"f_low = {f_low:g}. Give an f_low that is at most f*, or solve again with a smaller tol."
        )
    return k if proves[-1] else None  # the rounding was measured at the last iterate


def _augmented(run: Run) -> Array:
    """Aₖ from x and μ. It equals Lₖ only where λ = μ + ρc, which a modified run need not keep."""
    return np.array([f + mu @ c + run.rho / 2 * (c @ c) for (f, c, _), mu in zip(run.linearized(), run.mu)])


def _noise_of_A(result: Result) -> float:
    """At the last iterate, an error in f enters A as it is, and an error in c enters times λ."""
    problem, lam = result.problem, result.lam

    def objective(x: Array) -> tuple[float, Array]:
        f, _, gradient_at = problem.linearize(x)
        return f, gradient_at(0 * lam)

    def charge(x: Array) -> tuple[float, Array]:
        _, c, gradient_at = problem.linearize(x)
        return float(lam @ c), gradient_at(lam) - gradient_at(0 * lam)

    return sum(noise(part, result.x, problem.project) for part in (objective, charge))


def _curvature(result: Result, rho: float) -> float:
    """The power method on A(·, μ) at the last iterate. It sees directions that no step has taken yet."""

    def gradient(x: Array) -> Array:
        _, c, gradient_at = result.problem.linearize(x)
        return gradient_at(result.mu + rho * c)

    x, length = result.x, PROBE_LENGTH * (1 + norm(result.x))
    here, change = gradient(x), np.random.default_rng(0).normal(size=x.size).reshape(x.shape)
    for _ in range(PROBES):
        change = gradient(result.problem.project(x + length * change / norm(change))) - here
        if not norm(change) > 0:
            return 0.0
    return norm(change) / length
