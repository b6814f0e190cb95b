"""The loop around any method: record its states until its rule stops it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, norm
from ..checking.pitfalls import translated
from ..method.problem import Problem
from ..method.state import Settings, State
from ..parsing import ProblemError
from .history import History, Recorder
from .progress import progress
from .result import Result, Status
from .stopping import Rule


@dataclass(frozen=True)
class Run:
    """A run that has ended, and has not been put into words yet."""

    method: str
    problem: Problem
    x0: Array
    rule: Rule
    status: Status
    last: State
    history: History

    def result(self, message: str, settings: Settings | None = None) -> Result:
        """What the solver returns."""
        last = self.last
        return Result(
            x=last.x.copy(),
            fun=last.fun,
            lam=last.lam.copy(),
            mu=last.mu.copy(),
            status=self.status,
            message=message,
            nit=len(self.history) - 1,
            optimality=last.optimality,
            feasibility=last.feasibility,
            history=self.history,
            problem=self.problem,
            method=self.method,
            settings=settings,
            tol=self.rule.tol,
            max_iter=self.rule.max_iter,
        )


def is_finite(state: State) -> bool:
    """Whether the state is free of NaN and overflow. L is finite only if f, c, z, λ and μ all are."""
    return math.isfinite(
        state.lagrangian + state.optimality + state.feasibility + state.delta + norm(state.x)
    )


def follow(
    method: str, problem: Problem, states: Iterator[State], rule: Rule, keep_iterates: bool = True
) -> Run:
    """Record `states` until `rule` stops them, or they end, overflow or reach its `max_iter`.

    A method gives up by ending its iterator, which counts as stalled. It reports a runaway by raising
    OverflowError, which counts as diverged.
    """
    with np.errstate(all="ignore"), translated(problem):
        first = last = next(states)
        if not is_finite(last):
            raise ProblemError("L overflows at the start. Scale f and c down, or change x0, lam0 or mu0.")
        recorder = Recorder(last, keep_iterates)
        recorder.add(last)
        status: Status = "max_iter"
        for _ in progress(range(rule.max_iter), method):
            if rule.stops(last, recorder):
                break
            try:
                state = next(states)
            except StopIteration:
                if rule.tol > 0:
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

        if rule.is_solved(last):
            status = "converged"
        elif status == "max_iter" and rule.is_stalled(last, recorder):
            status = "stalled"
    return Run(method, problem, first.x, rule, status=status, last=last, history=recorder.finish())
