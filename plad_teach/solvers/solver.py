"""`solve`: check the input, then run Algorithm 1 to its end."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ..arrays import Function
from ..checking.inputs import check_problem
from ..method.algorithm1 import iterate
from ..method.problem import Problem
from ..method.state import Settings, State
from ..parsing import ProblemError
from ..runs.history import Recorder
from ..runs.result import Result
from ..runs.running import follow
from ..runs.stopping import Rule, has_stalled, reach_of_mu
from .diagnosis import conclude
from .slacks import _solve_with_slacks

UPDATES = ("update_x", "update_mu", "update_lambda", "update_z", "update_delta")


def solve(
    problem: Problem,
    x0: Any,
    *,
    g: Function | None = None,
    step: float = 0.002,
    alpha: float = 2000,
    beta: float = 0.5,
    delta0: float = 1,
    r: float = 0.999,
    lam0: Any = None,
    mu0: Any = None,
    tol: float = 1e-8,
    max_iter: int = 50_000,
    keep_iterates: bool = True,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """Run Algorithm 1 exactly as published. The defaults are the paper's for its Example 1.

    Args:
        problem: What to minimise.
        x0: The start: a number, a vector or a matrix. It is projected onto X first.
        g: Inequalities g(x) ≤ 0, as one function. Each gets a slack, as in `add_slacks`, and the result has
            their multipliers `nu`, and which of them are `active`.
        step: The step of the x-update, 1/η.
        alpha: The penalty α on z.
        beta: The proximal weight β. The iterates x, λ and μ feel α and β only through ρ = α/(1 + αβ).
        delta0: δ₀. In all, μ can move at most δ₀ / (2(1 − r)).
        r: The factor by which δ shrinks at each iteration.
        lam0: λ₀, zero by default.
        mu0: μ₀, zero by default.
        tol: Stop when optimality and ‖c(x)‖ are both under it. With 0, run exactly `max_iter`
            iterations unless the run diverges.
        max_iter: The most iterations to take.
        keep_iterates: Whether the history keeps x, λ, μ and z as well as the scalar series.
        check_derivatives: Whether to compare autograd with finite differences.
        callback: Called with each `State`, from iterate 0 on. If it raises StopIteration, or you press
            Ctrl+C, you get the run so far, with the status "interrupted".

    Raises:
        ProblemError: If the problem or a setting cannot be used.
    """
    settings = Settings(step, alpha, beta, delta0, r, lam0, mu0)
    if g is not None:
        return _solve_with_slacks(
            solve, problem, g, x0, callback, **asdict(settings), tol=tol, max_iter=max_iter,
            keep_iterates=keep_iterates, check_derivatives=check_derivatives,
        )  # fmt: skip
    x = check_problem(problem, x0, check_derivatives)
    rule = _UntilSpent(tol, max_iter, settings.r)
    run = follow("Algorithm 1", problem, iterate(problem, x, settings), rule, keep_iterates, callback)
    return conclude(run, settings)


def solve_modified(
    problem: Problem,
    x0: Any,
    *,
    g: Function | None = None,
    tol: float = 1e-8,
    max_iter: int = 2000,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
    **options: Any,
) -> Result:
    """Run Algorithm 1 with some of its five updates replaced by your own.

    `options` are the fields of `Settings` and any of `update_x`, `update_mu`, `update_lambda`, `update_z`
    and `update_delta`. The result works with `lemmas` and `plots`. It is never called stalled, since that
    verdict rests on the published updates. With `g`, your updates get the slacks after x, and ν after λ.
    """
    if g is not None:
        options |= {"tol": tol, "max_iter": max_iter, "check_derivatives": check_derivatives}
        return _solve_with_slacks(solve_modified, problem, g, x0, callback, **options)
    own = {name: options.pop(name) for name in UPDATES if name in options}
    if unknown := sorted(options.keys() - Settings.__dataclass_fields__.keys()):
        raise ProblemError(f"{unknown[0]} is neither a setting nor an update ({', '.join(UPDATES)}).")
    settings = Settings(**options)
    x = check_problem(problem, x0, check_derivatives)
    states = iterate(problem, x, settings, **own)
    run = follow("Algorithm 1, modified", problem, states, Rule(tol, max_iter), callback=callback)
    return conclude(run, settings)


class _UntilSpent(Rule):
    """The published test, and a stop at the limit of a run whose μ can no longer move."""

    def __init__(self, tol: float, max_iter: int, r: float) -> None:
        super().__init__(tol, max_iter)
        self.r = r

    def is_stalled(self, state: State, recorder: Recorder) -> bool:
        return state.feasibility >= (self.tol or 1e-12) and has_stalled(state, self.r, recorder)

    def stops(self, state: State, recorder: Recorder) -> bool:
        return state.optimality < self.tol and (
            self.is_solved(state)
            or (reach_of_mu(state, self.r) < self.tol and self.is_stalled(state, recorder))
        )
