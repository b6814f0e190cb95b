"""The loop around any method: record its states, stop it, and report."""

import math
from collections.abc import Iterator

import numpy as np

from .arrays import Array, norm
from .history import Recorder
from .messages import explain
from .parsing import ProblemError, read_number
from .pitfalls import translated
from .problem import Problem
from .progress import progress
from .result import Result, Status
from .state import Settings, State
from .stopping import has_stalled, reach_of_mu

PUBLISHED = "Algorithm 1"


def is_finite(state: State) -> bool:
    """Whether the state is free of NaN and overflow. L is finite only if f, c, z, λ and μ all are."""
    return math.isfinite(
        state.lagrangian + state.optimality + state.feasibility + state.delta + norm(state.x)
    )


def run(
    method: str,
    problem: Problem,
    x0: Array,
    states: Iterator[State],
    settings: Settings | None,
    tol: float,
    max_iter: int,
    keep_iterates: bool,
    polish: int = 0,
) -> Result:
    """Follow `states` until they converge, stall, diverge or reach `max_iter`.

    A method gives up by ending its iterator, which counts as stalled. It reports a runaway by raising
    OverflowError, which counts as diverged. Up to `polish` converged states are passed over while the
    error of f, which is about |⟨λ, c⟩|, is not yet as small as `tol`.
    """
    tol = read_number("tol", tol, low=0)
    if read_number("max_iter", max_iter, low=0) % 1:
        raise ProblemError(f"max_iter must be a whole number; got {max_iter}.")
    max_iter = int(max_iter)
    r = settings.r if settings and method == PUBLISHED else None  # only then is the reach of μ known

    with np.errstate(all="ignore"), translated(problem):
        last = next(states)
        if not is_finite(last):
            raise ProblemError("L overflows at the start. Scale f and c down, or change x0, lam0 or mu0.")
        recorder = Recorder(last, keep_iterates)
        recorder.add(last)
        status: Status = "max_iter"
        for _ in progress(range(max_iter), method):
            if last.optimality < tol and last.feasibility < tol:
                if not polish or abs(last.lam @ last.c) < tol * max(1, abs(last.fun)):
                    break
                polish -= 1
            elif (
                last.optimality < tol
                and r is not None
                and reach_of_mu(last, r) < tol
                and has_stalled(last, r, recorder)
            ):
                break
            try:
                state = next(states)
            except StopIteration:
                if tol > 0:
                    status = "stalled"
                    break
                state = last  # tol = 0 promises max_iter iterations, even from a method at rest
            except (ArithmeticError, np.linalg.LinAlgError):
                status = "diverged"
                break
            if not is_finite(state):
                status = "diverged"
                break
            last = state
            recorder.add(last)

        if last.optimality < tol and last.feasibility < tol:
            status = "converged"
        elif status == "max_iter" and r is not None and _stalled_above_rounding(last, r, recorder, tol):
            status = "stalled"
        history = recorder.finish()
        message = explain(status, problem, x0, last, history, settings, tol)

    return Result(
        last.x.copy(),
        last.fun,
        last.lam.copy(),
        last.mu.copy(),
        status,
        message,
        len(history) - 1,
        last.optimality,
        last.feasibility,
        history,
        problem,
        method,
        settings,
        tol,
        max_iter,
    )


def _stalled_above_rounding(last: State, r: float, recorder: Recorder, tol: float) -> bool:
    return last.feasibility >= (tol or 1e-12) and has_stalled(last, r, recorder)
