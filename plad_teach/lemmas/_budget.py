"""Past the paper: how fast A = f + ⟨μ, c⟩ + ρ/2 ‖c‖² can rise, and when that is too slow to reach f*.

The chapter "The budget must pay the duality gap" proves both claims.
"""

import numpy as np

from ..arrays import Array, norm
from ..parsing import read_number
from ..runs.result import Result
from ..runs.stopping import movement_left
from ._paper import _error_of_change, quietly
from .claims import ROUNDING, CannotJudge, Check, Run, compare, moves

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
    - The step rule η > L_p + 2ρL_c² holds for ever, and not only on the steps taken so far.

    A run can refute these, and cannot confirm them. If it does refute one, no k is returned.

    Raises:
        CannotJudge: If the run is not of `solve`, diverged, or lacks its iterates. Also if there is such
            a k, but the run has under two steps, shows its step to be too long, or is feasible below `f_low`.
    """
    run, f_low = Run(result), read_number("f_low", f_low)
    if result.method != "Algorithm 1":
        raise CannotJudge("The certificate foretells what the published updates will do. Use pt.solve.")
    if result.status == "diverged":
        raise CannotJudge("The certificate is about a limit, and this run diverged. Try a shorter step.")
    left = np.array([movement_left(delta, run.settings.r) for delta in run.delta])
    ceiling = _augmented(run) + left / run.rho
    rounding = run.error_of_L + ROUNDING * (abs(f_low) + left / run.rho)
    proves = (ceiling + rounding < f_low) & (run.delta <= 1)
    proves[0] = False
    if not proves.any():
        return None
    if broken := _step_rule(run).violations:
        raise CannotJudge(
            f"The certificate assumes the step rule η > L_p + 2ρL_c², and the step from k = {broken[0]} "
            "breaks it. Solve again with a shorter step."
        )
    if (curvature := _curvature(result, run.rho)) > 2 * run.eta:
        raise CannotJudge(
            f"The certificate assumes the step rule, and at the last x, A has curvature {curvature:.3g}, "
            f"so a step over {2 / curvature:.3g} is not even stable. Solve again with a shorter step."
        )
    if result.success or np.any((run.feasibility == 0) & (run.f + rounding < f_low)):
        raise CannotJudge(
            f"This run meets the constraints to within tol = {result.tol:g}, and yet falls below "
            f"f_low = {f_low:g}. Give an f_low that is at most f*, or solve again with a smaller tol."
        )
    return int(np.argmax(proves))


def _augmented(run: Run) -> Array:
    """Aₖ from x and μ. It equals Lₖ only where λ = μ + ρc, which a modified run need not keep."""
    return np.array([f + mu @ c + run.rho / 2 * (c @ c) for (f, c, _), mu in zip(run.linearized(), run.mu)])


def _step_rule(run: Run) -> Check:
    """The step rule times ‖Δx‖²/2, with the least L_p and L_c that each step allows."""
    c, gradient = np.zeros_like(run.lam), np.zeros_like(run.x)
    for k, (_, c[k], gradient_at) in enumerate(run.linearized()):
        gradient[k] = gradient_at(run.lam[k]).ravel()
    change = np.diff(run.f) + np.sum(run.lam[:-1] * np.diff(c, axis=0), axis=1)
    above_tangent = change - np.sum(gradient[:-1] * np.diff(run.x, axis=0), axis=1)
    needed = np.abs(above_tangent) + run.rho * moves(c) ** 2
    return compare("the step rule", needed, run.eta / 2 * moves(run.x) ** 2, _error_of_change(run), first=1)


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
