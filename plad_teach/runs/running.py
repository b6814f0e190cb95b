"""The loop around any method: keep its states until its rule stops it."""

import math
from collections.abc import Callable, Iterator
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

_Callback = Callable[[State], object]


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
    error: Exception | None = None  # what the method raised, if that is how it diverged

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
    method: str,
    problem: Problem,
    states: Iterator[State],
    rule: Rule,
    keep_iterates: bool = True,
    callback: _Callback | None = None,
) -> Run:
    """Keep `states` until `rule` stops them, or they end, overflow or reach its `max_iter`.

    A method gives up by ending its iterator, which counts as stalled. It reports a runaway by raising
    OverflowError, and NaN by FloatingPointError. Both count as diverged.
    Ctrl+C, or StopIteration from `callback`, interrupts the run.
    """
    if not (callback is None or callable(callback)):
        raise ProblemError("callback must be a function of one State, such as lambda state: print(state.x).")
    errors: list[Exception] = []
    finite = _while_finite(problem, states, errors)
    with np.errstate(all="ignore"):
        if (first := next(finite)) is None:
            raise ProblemError("L overflows at the start. Scale f and c down, or change x0, lam0 or mu0.")
        recorder = Recorder(first, keep_iterates)
        recorder.add(first)
        try:
            status = _advance(method, finite, rule, recorder, callback or (lambda state: None))
        except (KeyboardInterrupt, StopIteration):
            status = "interrupted"
        last = recorder.last
        if status != "interrupted" and rule.is_solved(last):
            status = "converged"
        elif status == "max_iter" and rule.is_stalled(last, recorder):
            status = "stalled"
    history, error = recorder.finish(), errors[0] if errors else None
    return Run(method, problem, first.x, rule, status=status, last=last, history=history, error=error)


def _advance(
    method: str, states: Iterator[State | None], rule: Rule, recorder: Recorder, callback: _Callback
) -> Status:
    callback(recorder.last)
    for _ in progress(range(rule.max_iter), method):
        if rule.stops(recorder.last, recorder):
            break
        state = next(states, recorder.last)  # tol = 0 promises max_iter iterations, even of a method at rest
        if state is None:
            return "diverged"
        if state is recorder.last and rule.tol > 0:
            return "stalled"
        recorder.add(state)
        callback(state)
    return "max_iter"


def _while_finite(
    problem: Problem, states: Iterator[State], errors: list[Exception]
) -> Iterator[State | None]:
    """The states, with None for one that overflows. What a method raised to that end goes into `errors`."""
    with translated(problem):
        try:
            for state in states:
                yield state if is_finite(state) else None
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            errors.append(error)
            yield None
