"""The 25 standard problems at tol = 1e-6: who solves them, and in what total time."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from scipy.optimize import minimize

import plad_teach as pt
from plad_teach.examples import testset

from .timing import median_times, report


def ours(entry: dict[str, Any]) -> Any:
    return pt.solve_adaptive(*testset.build(entry), tol=1e-6)  # with its derivative check and history


def published(entry: dict[str, Any]) -> Any:
    return pt.solve(*testset.build(entry), tol=1e-6, max_iter=10_000)


def single_loop(entry: dict[str, Any]) -> Any:
    return pt.solve_single_loop(*testset.build(entry), tol=1e-6, max_iter=10_000)


def scipys(method: str, entry: dict[str, Any]) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return minimize(**testset.scipy_arguments(entry), method=method, tol=1e-6, options={"maxiter": 1000})


def solve_all(solver: Callable[[dict[str, Any]], Any]) -> list[Any]:
    return [solver(entry) for entry in testset.ALL]


def score(results: list[Any]) -> tuple[int, int]:
    """How many reach the optimum, and how many others claim success."""
    right = [testset.is_solved(entry, result.x) for entry, result in zip(testset.ALL, results)]
    return sum(right), sum(bool(result.success) and not ok for result, ok in zip(results, right))


def main() -> list[bool]:
    solvers: dict[str, Callable[[dict[str, Any]], Any]] = {
        "solve_adaptive": ours,
        "SLSQP": partial(scipys, "SLSQP"),
        "trust-constr": partial(scipys, "trust-constr"),
    }
    met = []
    untimed = {"Algorithm 1, 10,000 iterations": published, "single loop, 10,000 iterations": single_loop}
    for name, solver in {**solvers, **untimed}.items():
        solved, claimed = score(solve_all(solver))
        target = "all, and none" if solver is ours else ""
        figure = f"{solved} of 25 solved; {claimed} other successes claimed"
        met.append(report(name, figure, target, solver is not ours or (solved, claimed) == (25, 0)))
    times = [
        median_times(*(partial(solver, entry) for solver in solvers.values()), repeats=5)
        for entry in testset.ALL
    ]
    own, slsqp, trust = map(sum, zip(*times))
    return [
        *met,
        report("total time: solve_adaptive / SLSQP", f"{own / slsqp:.2f}", "at most 1.6", own <= 1.6 * slsqp),
        report("total time: solve_adaptive / trust-constr", f"{own / trust:.2f}", "under 1", own < trust),
    ]
