"""Count the iterations of a SciPy call, print them, and hand them to its callback."""

import inspect
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import Array
from ...method.state import State
from ...parsing import ProblemError
from .functions import Raised
from .options import iterations
from .problem import Translation

ROW = "{nit:5} {nfev:7} {fun:16.8e} {optimality:11.2e} {constr_violation:11.2e}"
STATE_NAMES = ("state", "res", "result", "optimize_result", "intermediate_result")


class Watcher:
    """The solver's callback."""

    def __init__(self, translation: Translation, callback: Any, verbosity: int) -> None:
        self.translation, self.verbosity = translation, verbosity
        self.callback = None if callback is None else _adapt(callback)
        self.steps, self.reported = -1, 0  # the start is no step
        self.stopped, self.began = False, time.perf_counter()

    def __call__(self, state: State) -> None:
        """Count a step, and report if it ends an iteration."""
        self.steps += 1
        if iterations(self.steps + 1) > iterations(self.steps):
            self.report(state.x[: self.translation.x0.size], state.lam)
        if self.stopped:
            raise StopIteration

    def describe(self, x: Array, lam: Array) -> Any:
        """An `OptimizeResult` without a verdict."""
        from scipy.optimize import OptimizeResult

        nit, seconds = iterations(self.steps), time.perf_counter() - self.began
        fields = self.translation.fields(x, lam)
        return OptimizeResult(fields, nit=nit, niter=nit, nsteps=self.steps, execution_time=seconds)

    def report(self, x: Array, lam: Array) -> None:
        """Print the present iteration and call back, unless that has been done."""
        if self.reported == iterations(self.steps) or not (self.callback or self.verbosity > 1):
            return
        now = self.describe(x, lam)
        if self.verbosity > 1:
            if not self.reported:
                print(f"{'nit':>5} {'nfev':>7} {'fun':>16} {'optimality':>11} {'violation':>11}")
            print(ROW.format(**now))
        self.reported = now.nit
        try:
            self.stopped = bool(self.callback and self.callback(now))
        except StopIteration:
            self.stopped = True
        except (Exception, KeyboardInterrupt) as error:
            raise Raised from error


def _adapt(callback: Any) -> Callable[[Any], bool]:
    """Any of SciPy's three kinds of callback, as a function of the result that says whether to stop."""
    if not callable(callback):
        raise ProblemError(
            f"callback must be a function, such as lambda xk: print(xk); got {callback!r:.60}."
        )
    try:
        parameters = list(inspect.signature(callback).parameters.values())
    except (TypeError, ValueError):  # some built-in functions have no signature
        parameters = []
    if [p.name for p in parameters] == ["intermediate_result"]:
        return lambda now: _is_true(callback(intermediate_result=now))
    second = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)][1:2]
    if any(p.default is p.empty or (p.default is None and p.name in STATE_NAMES) for p in second):
        return lambda now: bool(callback(now.x.copy(), now))
    if not second and any(p.kind == p.VAR_POSITIONAL for p in parameters):
        return lambda now: _with_any_arguments(callback, now)

    def with_x(now: Any) -> bool:
        callback(now.x)  # SLSQP ignores what it returns
        return False

    return with_x


def _with_any_arguments(callback: Any, now: Any) -> bool:
    """Call `callback(*args)` as trust-constr does, or as SLSQP does if it turns out to take just x."""
    try:
        return _is_true(callback(now.x.copy(), now))
    except (TypeError, ValueError):  # from a function that it wraps, or from `(x,) = args`
        callback(now.x)
        return False


def _is_true(answer: Any) -> bool:
    """Where the callback may be for either method: trust-constr stops on True, and SLSQP ignores a number."""
    return isinstance(answer, bool | np.bool_) and bool(answer)
