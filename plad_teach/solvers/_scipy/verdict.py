"""How a call ended, in SciPy's terms: a status, and a message that names one cause."""

from typing import Any, NamedTuple

from ...arrays import Array
from ...runs.result import Result
from .options import LOOSEST, Options
from .problem import Translation
from .roughness import Roughness
from .watching import Watcher

SOLVED, INFEASIBLE, NO_PROGRESS, LIMIT, STOPPED = 0, 4, 8, 9, 99  # SLSQP's codes
SUCCESS = "Optimization terminated successfully."
RESOLVED = "x is as near a minimum as differences with so long a step can tell."


class Ending(NamedTuple):
    """The last run, and if it stalled, what is known of the cause."""

    result: Result
    is_resolved: bool = False
    roughness: Roughness | None = None


def add_verdict(answer: Any, ending: Ending, watcher: Watcher, options: Options) -> Any:
    """The `OptimizeResult`, with `success`, `status` and `message`."""
    status, message = _verdict(answer.x, ending, watcher, options)
    remarks = _remarks(watcher.translation, status)
    answer.update(success=status == SOLVED, status=status, message=f"{message} {remarks}")
    return answer


def _verdict(x: Array, ending: Ending, watcher: Watcher, options: Options) -> tuple[int, str]:
    translation, (result, resolved, rough) = watcher.translation, ending
    message = result.message
    if watcher.stopped:
        return STOPPED, "`callback` raised `StopIteration` or returned True."
    feasible = translation.is_feasible(x, LOOSEST)
    if result.success and feasible:
        aim = options.tolerances[0]
        settled = f" A tolerance of {aim:g} was out of reach." if result.tol > aim else ""
        return SOLVED, f"{SUCCESS} {message}{settled}"
    if resolved and feasible:
        return SOLVED, f"{SUCCESS} {RESOLVED}"
    if result.status == "max_iter":
        return LIMIT, f"Iteration limit reached. {message}"
    if rough:
        message = f"The run has stopped gaining. {rough.message}"
    elif resolved:
        message = "Differences with so long a step cannot get nearer to them. Shorten eps."
    if feasible or result.status == "diverged":
        return NO_PROGRESS, message
    cause = "Tighten the tolerance, or check them for a contradiction." if result.success else message
    return INFEASIBLE, f"The constraints are violated by {translation.violations(x).max():.3g}. {cause}"


def _remarks(translation: Translation, status: int) -> str:
    """Where the derivatives came from, and what went wrong in the user's functions."""
    names: dict[str, list[str]] = {}
    for function in translation.functions:
        names.setdefault(function.source, []).append(function.name)
    sources = [
        f"{source} for {', '.join(group[:3])}" + (f" and {len(group) - 3} more" if len(group) > 3 else "")
        for source, group in names.items()
    ]
    notes = [note for function in translation.functions for note in dict.fromkeys(function.notes)]
    if status != SOLVED:
        raised = [function for function in translation.functions if function.last_error]
        notes += [
            f"At a trial point {function.name} raised {function.last_error}." for function in raised[:1]
        ]
    return " ".join([f"Derivatives: {'; '.join(sources)}.", *notes])
