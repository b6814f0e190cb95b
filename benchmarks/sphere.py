"""min Σ dᵢxᵢ² on the unit sphere, with d = (1, linspace(2, 10)). The solution is ±e₁, where f = 1."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import autograd.numpy as np
from autograd import grad
from scipy import sparse
from scipy.optimize import NonlinearConstraint, minimize

import plad_teach as pt

from .timing import median_times, report

ACCURACY = 1e-6  # of both f and c


def sphere(n: int) -> tuple[pt.Problem, Any, Any]:
    d = np.append(1, np.linspace(2, 10, n - 1))
    return pt.Problem(lambda x: np.dot(d, x * x), lambda x: np.dot(x, x) - 1), np.ones(n) / n**0.5, d


def ours(n: int, tol: float = ACCURACY, keep_iterates: bool = True) -> Any:
    return pt.solve_adaptive(*sphere(n)[:2], tol=tol, keep_iterates=keep_iterates).x


def dense(method: str, n: int, tol: float) -> Any:
    problem, x0, _ = sphere(n)
    constraint = {"type": "eq", "fun": problem.c, "jac": grad(problem.c)}
    options = {"maxiter": 2000}
    return minimize(
        problem.f, x0, jac=grad(problem.f), constraints=constraint, method=method, tol=tol, options=options
    ).x


def with_structure(n: int, tol: float) -> Any:
    """trust-constr, given a sparse Jacobian and Hessian products written by hand."""
    problem, x0, d = sphere(n)
    constraint = NonlinearConstraint(
        problem.c, 0, 0, jac=lambda x: sparse.csr_matrix(2 * x), hess=lambda x, v: 2 * v[0] * sparse.eye(n)
    )
    return minimize(
        problem.f,
        x0,
        jac=lambda x: 2 * d * x,
        hessp=lambda x, p: 2 * d * p,
        constraints=constraint,
        method="trust-constr",
        tol=tol,
    ).x


def time_at_equal_accuracy(solver: Callable[[int, float], Any], n: int) -> float:
    """The time with the loosest tolerance that reaches ACCURACY."""
    problem = sphere(n)[0]
    for tol in 10.0 ** np.arange(-3, -13, -1):
        start = time.perf_counter()
        x = solver(n, tol)
        took = time.perf_counter() - start
        if max(abs(problem.f(x) - 1), abs(x @ x - 1)) < ACCURACY:
            return median_times(partial(solver, n, tol), repeats=31 if took < 1 else 3)[0]
    raise RuntimeError(f"{solver} never reached the accuracy, so there is nothing to compare.")


def peak_memory(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> list[bool]:
    solvers: list[Any] = [ours, partial(dense, "SLSQP"), partial(dense, "trust-constr"), with_structure]
    own, slsqp, trust, structured = (time_at_equal_accuracy(solver, 1000) for solver in solvers)
    met = [
        report(f"n = 1,000: {name} / solve_adaptive", f"{took / own:.0f}", "at least 50", took >= 50 * own)
        for name, took in (("SLSQP", slsqp), ("trust-constr", trust))
    ]
    report("n = 1,000: trust-constr with structure / ours", f"{structured / own:.2f}")
    for keep in (False, True):
        jobs = [partial(ours, n, keep_iterates=keep) for n in (10**4, 10**5)]
        for name, (small, large) in (
            ("time", median_times(*jobs, repeats=7)),
            ("memory", map(peak_memory, jobs)),
        ):
            label = f"n = 10⁵ / n = 10⁴: {name}, keep_iterates={keep}"
            met.append(report(label, f"{large / small:.1f}", "at most 12", large <= 12 * small))
    return met
