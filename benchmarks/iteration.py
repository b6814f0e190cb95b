"""The cost of an iteration of each one-loop solver, with its history, in bare reverse passes of f + λ·c."""

from collections.abc import Callable

import autograd.numpy as np
from autograd import grad

import plad_teach as pt

from .timing import median_times, report

ITERATIONS = 200
TARGETS: dict[Callable[..., pt.Result], float] = {pt.solve: 1.1, pt.solve_single_loop: 1.15}


def measure(solver: Callable[..., pt.Result], e: pt.examples.Example) -> bool:
    f, c = e.problem.f, e.problem.c
    assert c is not None
    lam = np.ones(2)
    gradient = grad(lambda x: f(x) + np.dot(lam, c(x)))
    options = {name: e.options[name] for name in ("step", "delta0")}
    solve, bare = median_times(
        lambda: solver(e.problem, e.x0, **options, tol=0, max_iter=ITERATIONS, check_derivatives=False),
        lambda: [gradient(e.x0) for _ in range(ITERATIONS)],
        repeats=40,
    )
    name, most = f"{solver.__name__}, {e.name}: iteration / pass", TARGETS[solver]
    return report(name, f"{solve / bare:.2f}", f"at most {most}", solve <= most * bare)


def main() -> list[bool]:
    examples = (pt.examples.two_circles, pt.examples.qcqp, pt.examples.mpcc)
    return [measure(solver, e) for solver in TARGETS for e in examples]
