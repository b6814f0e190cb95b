"""The runs of one call: the first, and any that a better derivative or a looser tolerance can help."""

import math
from dataclasses import replace
from typing import Any

from ...arrays import Array
from ...runs.messages import _Terms
from ...runs.result import Result
from ..adaptive._loop import _solve
from .idling import is_gain, is_resolved
from .options import Options
from .problem import Translation
from .restoring import restore
from .roughness import Roughness, find_roughness
from .verdict import Ending, add_verdict
from .watching import Watcher

TERMS = _Terms(limit="maxiter", limit_at="maxiter", box="bounds", constraints="the constraints and bounds")
NEARLY_FEASIBLE = 100  # times the loosest tolerance. A run that stalls farther off has another trouble.


def minimize(translation: Translation, watcher: Watcher, options: Options) -> Any:
    """Run, and run on from the end for as long as something can be changed that may help."""
    x, remedies = translation.x0, _Remedies(translation, options)
    translation.verify(x)
    while True:
        error = translation.derivative_error
        result = _run(translation, watcher, x, remedies.tol, options.max_steps - watcher.steps)
        x, ending = translation.x_of(result.x), Ending(result)
        if watcher.stopped:
            break
        if not translation.verify(x) or (translation.derivative_error > error and not result.success):
            continue
        nearly = NEARLY_FEASIBLE * options.tolerances[-1]
        if result.status != "stalled" or not (watcher.idling.is_idle or translation.is_feasible(x, nearly)):
            break
        ending = _explain(translation, watcher, result)
        if ending.is_resolved or not remedies.apply(result, ending.roughness):
            break
    if ending.is_resolved or ending.roughness:
        x = restore(translation, x, result.lam)
    watcher.report(x, result.lam)
    return add_verdict(watcher.describe(x, result.lam), ending, watcher, options)


def _run(translation: Translation, watcher: Watcher, x: Array, tol: float, steps: int) -> Result:
    """One run of the solver. One that was ended for idling has stalled, and Ctrl+C is passed on."""
    watcher.begin()
    result = _solve(
        *translation.problem(x),
        tol=tol,
        max_iter=steps,
        keep_iterates=False,
        callback=watcher,
        derivative_error=translation.derivative_error,
        terms=TERMS,
    )
    if result.status != "interrupted" or watcher.stopped:
        return result
    if watcher.idling.is_idle:
        return replace(result, status="stalled")
    raise KeyboardInterrupt


def _explain(translation: Translation, watcher: Watcher, result: Result) -> Ending:
    """Why a run has stalled near the constraints."""
    x, idling = translation.x_of(result.x), watcher.idling
    if idling.is_resolved or is_resolved(translation, x, result.lam):
        return Ending(result, is_resolved=True)
    return Ending(result, roughness=idling.roughness or find_roughness(translation, x, result.lam))


class _Remedies:
    """What can still be changed after a stall. Each remedy is used up in the end."""

    def __init__(self, translation: Translation, options: Options) -> None:
        self.translation, (self.tol, *self._looser) = translation, options.tolerances
        self._at_last_kink = math.inf

    def apply(self, result: Result, rough: Roughness | None) -> bool:
        """Change something for the next run. False if nothing is left that could help."""
        x = self.translation.x_of(result.x)
        if rough and rough.is_kink:
            # A fresh start often finds the crease. With multipliers it would have to find those again too.
            before, self._at_last_kink = self._at_last_kink, result.fun
            if result.lam.any() or not is_gain(self.translation, before, result.fun):
                return False
            rough.function.trace_if_affordable(x)
            return True
        sharpened = self.translation.sharpen(x)
        if (rough and rough.function.step_over(rough.size, x)) or sharpened:
            return True
        if not self._looser:
            return False
        self.tol = self._looser.pop(0)
        return True
