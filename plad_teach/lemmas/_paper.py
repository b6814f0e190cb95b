"""The claims of the paper, in its order, each as two sides to compare along a run."""

import numpy as np

from ..arrays import norm
from ..method.lagrangian import optimality
from ..parsing import read_multiplier, read_number
from ..runs.result import Result
from ..runs.stopping import movement_left
from .claims import ROUNDING, CannotJudge, Check, Run, compare, error_of_square, moves, norms, sums_before

quietly = np.errstate(all="ignore")  # a diverged run overflows at its end


@quietly
def bounded_mu(result: Result) -> Check:
    """Lemma 1: ‖μₖ‖ ≤ ‖μ₀‖ + ½ Σ δⱼ over j < k."""
    run = Run(result)
    size = norms(run.mu)
    return compare("Lemma 1: ‖μₖ‖ ≤ ‖μ₀‖ + ½ Σδ", size, run.mu_bound, ROUNDING * np.cumsum(size))


@quietly
def descent_lemma(result: Result, L_p: float) -> Check:
    """Lemma 2, from xₖ to xₖ₊₁ with z, λ and μ held at iterate k: L rises above its tangent by at most
    L_p/2 ‖xₖ₊₁ − xₖ‖²."""
    run, L_p = Run(result), read_number("L_p", L_p, low=0)
    c, gradient = np.zeros_like(run.lam), np.zeros_like(run.x)
    for k, (_, c_x, gradient_at) in enumerate(run.linearized()):
        c[k], gradient[k] = c_x, gradient_at(run.lam[k]).ravel()
    change = np.diff(run.f) + np.sum(run.lam[:-1] * np.diff(c, axis=0), axis=1)
    tangent = np.sum(gradient[:-1] * np.diff(run.x, axis=0), axis=1)
    claim = "Lemma 2: L(xₖ₊₁) − L(xₖ) − ⟨∇ₓL, Δx⟩ ≤ L_p/2 ‖Δx‖²"
    return compare(claim, change - tangent, L_p / 2 * moves(run.x) ** 2, _error_of_change(run))


@quietly
def mu_step(result: Result) -> Check:
    """Lemma 3, first relation: ‖μₖ₊₁ − μₖ‖² ≤ (γₖ/ρ) ‖λₖ − μₖ‖², itself at most δₖ. Assumes δ₀ ≤ 1."""
    run = Run(result)
    gap, move = norms(run.lam - run.mu)[:-1], moves(run.mu)
    bound = run.delta[:-1] * (gap**2 / (gap**2 + 1))
    tolerance = error_of_square(move, norms(run.mu)[1:]) + ROUNDING * bound
    return compare("Lemma 3.1, for δ ≤ 1: ‖Δμ‖² ≤ (γₖ/ρ) ‖λₖ − μₖ‖²", move**2, bound, tolerance)


@quietly
def lambda_step(result: Result, L_c: float) -> Check:
    """Lemma 3, second relation: ‖λₖ₊₁ − λₖ‖² ≤ 2ρ²L_c² ‖xₖ₊₁ − xₖ‖² + 2δₖ. The zero start breaks it."""
    run, L_c = Run(result), read_number("L_c", L_c, low=0)
    move, bound = moves(run.lam), 2 * (run.rho * L_c * moves(run.x)) ** 2 + 2 * run.delta[:-1]
    size = run.size_of_multipliers + run.rho * (L_c * norms(run.x) + np.maximum.accumulate(run.feasibility))
    tolerance = error_of_square(move, size[1:]) + ROUNDING * bound
    return compare("Lemma 3.2: ‖Δλ‖² ≤ 2ρ²L_c² ‖Δx‖² + 2δₖ", move**2, bound, tolerance)


@quietly
def mu_approaches_lambda(result: Result) -> Check:
    """Lemma 3, third relation: ‖μₖ₊₁ − λₖ‖² = (1 − γₖ/ρ)² ‖λₖ − μₖ‖²."""
    run = Run(result)
    before, after = norms(run.lam - run.mu)[:-1], norms(run.mu[1:] - run.lam[:-1])
    predicted = ((1 - run.delta[:-1] / (before**2 + 1)) * before) ** 2
    tolerance = error_of_square(after, run.size_of_multipliers[:-1] + after)
    claim = "Lemma 3.3: ‖μₖ₊₁ − λₖ‖² = (1 − γₖ/ρ)² ‖λₖ − μₖ‖²"
    return compare(claim, after**2, predicted, tolerance, equality=True)


@quietly
def approximate_descent(result: Result, L_p: float, L_c: float) -> Check:
    """Lemma 4: Lₖ₊₁ ≤ Lₖ − C ‖xₖ₊₁ − xₖ‖² + 2δₖ/ρ, with C = ½ (η − L_p − 2ρL_c²) of either sign.

    The paper's start breaks it at k = 0. Starting with λ₀ = μ₀ + ρ c(x₀) mends that.
    """
    run = Run(result)
    bound = run.L[:-1] - _margin(run, L_p, L_c) * moves(run.x) ** 2 + 2 * run.delta[:-1] / run.rho
    tolerance = _error_of_change(run) + ROUNDING * np.abs(bound)
    return compare("Lemma 4: Lₖ₊₁ ≤ Lₖ − C ‖Δx‖² + 2δₖ/ρ", run.L[1:], bound, tolerance)


@quietly
def augmented_identity(result: Result) -> Check:
    """From the proof of Theorem 1: for k ≥ 1, Lₖ = f + ⟨μ, c⟩ + ρ/2 ‖c‖²."""
    run = Run(result)
    classical = [f + mu @ c + run.rho / 2 * (c @ c) for (f, c, _), mu in zip(run.linearized(), run.mu)]
    claim = "The identity Lₖ = f + ⟨μ, c⟩ + ρ/2 ‖c‖²"
    return compare(claim, run.L, np.array(classical), ROUNDING * run.size_of_L, first=1, equality=True)


@quietly
def merit_decreases(result: Result) -> Check:
    """Theorem 1, first half: for k ≥ 1, Vₖ₊₁ ≤ Vₖ, where Vₖ = Lₖ + Σ 2δⱼ/ρ over j ≥ k. Assumes the step rule.

    For r ≥ 1 the sum ends with the run, which shifts every Vₖ by the same amount.
    """
    run = Run(result)
    r = run.settings.r
    after_the_run = movement_left(run.delta[-1] * r, r) if r < 1 else 0
    merit = run.L + 2 / run.rho * (np.cumsum(run.delta[::-1])[::-1] + after_the_run)
    tolerance = _error_of_change(run) + ROUNDING * np.abs(merit[:-1])
    return compare("Theorem 1: Vₖ₊₁ ≤ Vₖ", merit[1:], merit[:-1], tolerance, first=1)


@quietly
def bounded_lambda(result: Result, f_low: float) -> Check:
    """Theorem 1, second half: for k ≥ 1, ‖λₖ‖² ≤ M² + 2ρ (L₁ + 2Σδ/ρ − f_low). Assumes the step rule.

    M is Lemma 1's bound. Both M and Σδ are summed over j < k.
    """
    run, f_low = Run(result), read_number("f_low", f_low)
    first_L = run.L[min(1, len(run.L) - 1)]
    bound = run.mu_bound**2 + 2 * run.rho * (first_L - f_low) + 4 * sums_before(run.delta)
    tolerance = ROUNDING * (np.abs(bound) + 2 * run.rho * (run.size_of_L + abs(f_low)))
    claim = "Theorem 1: ‖λₖ‖² ≤ M² + 2ρ (L₁ + 2Σδ/ρ − f_low)"
    return compare(claim, norms(run.lam) ** 2, bound, tolerance, first=1)


@quietly
def summable_steps(result: Result, L_p: float, L_c: float) -> Check:
    """Lemma 5: C Σ ‖xⱼ₊₁ − xⱼ‖² ≤ L₁ − Lₖ₊₁ + Σ 2δⱼ/ρ, summed over j = 1, …, k. It needs C > 0."""
    run = Run(result)
    if (margin := _margin(run, L_p, L_c)) <= 0:
        raise CannotJudge(
            f"Lemma 5 assumes η > L_p + 2ρL_c² = {run.eta - 2 * margin:.6g}, and this run has "
            f"η = {run.eta:.6g}. Solve again with step < {1 / (run.eta - 2 * margin):.3g}."
        )
    terms = np.array([margin * moves(run.x) ** 2, 2 * run.delta[:-1] / run.rho - np.diff(run.L)])
    terms[:, :1] = 0  # the sums begin at j = 1
    spent, available = np.cumsum(terms, axis=1)
    claim = "Lemma 5: C Σ ‖Δx‖² ≤ L₁ − Lₖ₊₁ + Σ 2δⱼ/ρ"
    return compare(claim, spent, available, np.cumsum(_error_of_change(run)), first=1)


@quietly
def small_z(result: Result) -> Check:
    """Remark 1: ‖zₖ₊₁‖ ≤ α ‖zₖ₊₁ − zₖ‖. It is false: it fails whenever z settles away from zero."""
    run = Run(result)
    alpha = run.settings.alpha
    tolerance = ROUNDING * (1 + 1 / alpha) * run.size_of_multipliers[1:]
    return compare("Remark 1: ‖zₖ₊₁‖ ≤ α ‖zₖ₊₁ − zₖ‖", norms(run.z)[1:], alpha * moves(run.z), tolerance)


@quietly
def reach_of_mu(result: Result, lam_star: object) -> Check:
    """Remark 2, in numbers: ‖μ₀ − λ*‖ − ½ Σδ ≤ ‖μₖ − λ*‖, so a distant multiplier is never reached."""
    run = Run(result)
    target = read_multiplier("lam_star", lam_star, result.lam)
    distance = norms(run.mu - target)
    tolerance = ROUNDING * (np.cumsum(norms(run.mu)) + norm(target))
    floor = distance[0] - sums_before(run.delta) / 2
    return compare("Remark 2: ‖μ₀ − λ*‖ − ½ Σδ ≤ ‖μₖ − λ*‖", floor, distance, tolerance)


@quietly
def stationary_limit(result: Result) -> Check:
    """The true half of Theorem 2: for k ≥ 1, the optimality of xₖ for f + ⟨μₖ, c⟩ + ρ/2 ‖c‖² is at most
    max(1, η) ‖xₖ₊₁ − xₖ‖. Any projected step obeys this. It gives stationarity only if Δx → 0."""
    run = Run(result)
    residuals, sizes = [], []
    for (_, c, gradient_at), x, mu in zip(run.linearized(), run.x, run.mu):
        gradient = gradient_at(mu + run.rho * c)
        residuals.append(optimality(x.reshape(gradient.shape), gradient, result.problem.project))
        sizes.append(norm(x) * (1 + run.eta) + norm(gradient))
    claim = "Theorem 2, stationarity: optimality ≤ max(1, η) ‖Δx‖"
    bound = max(1, run.eta) * moves(run.x)
    return compare(claim, np.array(residuals[:-1]), bound, ROUNDING * np.array(sizes[:-1]), first=1)


def feasible_limit(result: Result) -> Check:
    """The false half of Theorem 2: c = 0 at the limit, read as ‖c‖ ≤ tol where the run has settled.

    With tol = 0, rounding level takes the place of tol.
    """
    run = Run(result)
    rounding = max(1e-12, ROUNDING * norm(result.lam) / run.rho)
    at_rest = max(result.optimality, result.feasibility) <= rounding
    if result.status == "diverged" or not (result.status in ("converged", "stalled") or at_rest):
        raise CannotJudge(
            f'Theorem 2 is about a limit, and this run ended as "{result.status}" without reaching one. '
            "Solve again with a larger max_iter, or with a shorter step if it swings."
        )
    return compare("Theorem 2, feasibility: ‖c‖ ≤ tol", run.feasibility, result.tol, rounding, result.nit)


def _margin(run: Run, L_p: float, L_c: float) -> float:
    """C = ½ (η − L_p − 2ρL_c²)"""
    L_p, L_c = read_number("L_p", L_p, low=0), read_number("L_c", L_c, low=0)
    return (run.eta - L_p - 2 * run.rho * L_c**2) / 2


def _error_of_change(run: Run) -> np.ndarray:
    """The rounding error of Lₖ₊₁ − Lₖ."""
    return run.error_of_L[:-1] + run.error_of_L[1:]
