"""The nearest rising sequence to y = linspace(1, 0, n), from 0. Every entry is ½, and every g is active."""

from functools import partial
from typing import Any

import autograd.numpy as np
from autograd import grad, jacobian
from scipy.optimize import minimize

import plad_teach as pt

from .timing import median_times, report

SMALL, LARGE = 250, 2500
ACCURACY = 1e-5


def misfit(x: Any) -> Any:
    return np.sum((x - np.linspace(1, 0, x.size)) ** 2)


def rises(x: Any) -> Any:
    return x[1:] - x[:-1]


def ours(n: int) -> Any:
    return pt.solve_adaptive(pt.Problem(misfit), np.zeros(n), g=lambda x: -rises(x), tol=1e-6)


def slsqp(n: int) -> Any:
    rising = {"type": "ineq", "fun": rises, "jac": jacobian(rises)}
    return minimize(misfit, np.zeros(n), jac=grad(misfit), constraints=rising, method="SLSQP", tol=1e-6)


def main() -> list[bool]:
    jobs = [partial(slsqp, SMALL), partial(ours, SMALL), partial(ours, LARGE)]
    right = sum(
        result.success and np.abs(result.x - 0.5).max() < ACCURACY for result in (job() for job in jobs)
    )
    peer, small, large = median_times(*jobs, repeats=3)
    return [
        report("monotone fit: right answers", f"{right} of 3", "all", right == 3),
        report(
            "n = 250: ours / SLSQP", f"{small / peer:.1f} ({small:.2f} s)", "at most 10", small <= 10 * peer
        ),
        report(
            "n = 2,500 / n = 250", f"{large / small:.1f} ({large:.1f} s)", "at most 30", large <= 30 * small
        ),
    ]
