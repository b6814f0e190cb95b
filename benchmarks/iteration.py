"""The cost of an iteration of `solve`, with its history, in bare reverse passes of f + λ·c."""

import autograd.numpy as np
from autograd import grad

import plad_teach as pt

from .timing import median_times, report

ITERATIONS = 200


def measure(e: pt.examples.Example) -> bool:
    f, c = e.problem.f, e.problem.c
    assert c is not None
    lam = np.ones(2)
    gradient = grad(lambda x: f(x) + np.dot(lam, c(x)))
    solve, bare = median_times(
        lambda: pt.solve(e.problem, e.x0, **e.options, tol=0, max_iter=ITERATIONS, check_derivatives=False),
        lambda: [gradient(e.x0) for _ in range(ITERATIONS)],
        repeats=40,
    )
    return report(
        f"{e.name}: iteration / reverse pass", f"{solve / bare:.2f}", "at most 1.1", solve <= 1.1 * bare
    )


def main() -> list[bool]:
    return [measure(e) for e in (pt.examples.two_circles, pt.examples.qcqp, pt.examples.mpcc)]
