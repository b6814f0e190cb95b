"""`solve_adaptive` behind SciPy's interface. SciPy is imported only once it has made a call."""

from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.sets import Box
from ...parsing import ProblemError, read_array
from ...runs.messages import _Terms
from ...runs.result import Result
from ..adaptive._loop import _solve
from .differences import inward
from .functions import Raised
from .inputs import Written, bind, read_box, read_constraints
from .options import LOOSEST, Options, read_options
from .problem import Translation
from .watching import Watcher

SOLVED, INFEASIBLE, NO_PROGRESS, LIMIT, STOPPED = 0, 4, 8, 9, 99  # SLSQP's codes
SUMMARY = """{message}    (Exit mode {status})
            Current function value: {fun}
            Iterations: {nit}
            Function evaluations: {nfev}
            Gradient evaluations: {njev}"""
TERMS = _Terms(limit="maxiter", limit_at="maxiter", box="bounds", constraints="the constraints and bounds")


def scipy_method(
    fun: Any,
    x0: Any,
    args: Any = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Any = None,
    **options: Any,
) -> Any:
    """`solve_adaptive` for SciPy: `scipy.optimize.minimize(fun, x0, method=pt.scipy_method, ...)`.

    A call written for SLSQP or trust-constr needs no other change, and plain NumPy functions work. Each
    function's derivative is the given one, else autograd's if it passes the checks of `solve`, else central
    differences. A derivative is tested against differences at the start and at the end, and replaced by
    them if it is plainly wrong; a given one draws an `OptimizeWarning`. A function that raises ValueError or
    ArithmeticError at a trial point is taken to be undefined there.

    Args:
        fun: The objective, called as `fun(x, *args)`.
        x0: The start. It is moved inside the bounds.
        args: Further arguments of `fun` and `jac`. A constraint has its own "args".
        jac: The gradient, or None. `minimize` turns True into the first, and "2-point" into the second.
        hess: Not used.
        hessp: Not used.
        bounds: (low, high) pairs or `Bounds`. No function is called outside them.
        constraints: Dictionaries, `LinearConstraint` and `NonlinearConstraint`, alone or mixed. Their
            `keep_feasible` is ignored, with a warning.
        callback: Called after each iteration as `callback(xk)`, `callback(intermediate_result)` or
            `callback(xk, state)`. StopIteration ends the run, and so does True from the last two.
        **options: The tolerance is the first given of `ftol`, `gtol`, `tol` and `xtol`, else 1e-8. A run aims
            for it, and for 1e-6 at least. One that stalls settles for 1e-8, 1e-6 or the looser one given, and
            says so. `maxiter` (1,000) limits `nit`. The first 50 iterations are one step of the solver each
            and later ones ten, so that a limit chosen for SLSQP is enough. `disp`, `iprint` and `verbose`
            print. `eps` and `finite_diff_rel_step`, if over 1e-6, are the least step of differences.
            `autograd=False` hands the functions plain arrays only, for those that log or cache x. The other
            options of the two methods have no effect, and an unknown one draws an `OptimizeWarning`.

    Returns:
        An `OptimizeResult`. `status` is SLSQP's: 0 solved, 4 infeasible, 8 no progress or unbounded,
        9 iteration limit, 99 stopped. Success needs every constraint to hold to 1e-6 or to rounding, whatever
        the tolerance. `x`, `fun`, `jac` (the gradient), `nit`, `nfev`, `njev` and `multipliers` are as in
        SLSQP; `v`, `grad`, `constr`, `constr_violation`, `lagrangian_grad` and `optimality` as in
        trust-constr. `derivatives` has "given", "autograd" or "differences" for each function, and `nsteps`
        counts the solver's steps. `nfev` includes the calls for differences and checks.

    Raises:
        ProblemError: A ValueError that names what cannot be used, and the fix.
    """
    if not callable(fun):
        raise ProblemError("fun must be a function of x, such as lambda x: np.sum(x**2).")
    x = read_array("x0", x0)
    if x.ndim != 1 or x.size == 0:
        raise ProblemError(f"x0 must be a vector with one entry per variable, and has shape {x.shape}.")
    args = args if isinstance(args, tuple) else (args,)
    settings, box = read_options(options, x.size), read_box(bounds, x.size)
    written = read_constraints(constraints, x.size)
    try:
        with np.errstate(all="ignore"):
            translation = _translate(bind(fun, args), bind(jac, args), written, box, box(x), settings)
            answer = _minimize(translation, Watcher(translation, callback, settings.verbosity), settings)
    except Raised as carrier:
        error = carrier.__cause__
    else:
        if settings.verbosity > 0:
            print(SUMMARY.format(**answer))
        return answer
    assert error
    raise error


def _translate(
    fun: Function, jac: Function | None, written: list[Written], box: Box, x: Array, options: Options
) -> Translation:
    """Start at x, or just inside if x is on a bound where a function is not defined, as log is at 0."""
    try:
        return Translation(fun, jac, written, box, x, options)
    except ProblemError:
        on_bound = (x == box.lower) | (x == box.upper)
        if not on_bound.any():
            raise
    distance = 1e-2 * np.minimum(np.maximum(np.abs(x), 1), box.upper - box.lower)
    return Translation(fun, jac, written, box, x + on_bound * inward(box, x, distance), options)


def _minimize(translation: Translation, watcher: Watcher, options: Options) -> Any:
    """Run, and run on from the end if a derivative has had to be replaced or the tolerance loosened."""
    x, (tol, *looser) = translation.x0, options.tolerances
    translation.verify(x)
    while True:
        error = max(function.derivative_error for function in translation.functions)
        watcher.at_start = True
        result = _solve(
            *translation.problem(x),
            tol=tol,
            max_iter=options.max_steps - watcher.steps,
            keep_iterates=False,
            callback=watcher,
            derivative_error=error,
            terms=TERMS,
        )
        x = result.x[: x.size]
        if result.status == "interrupted" or watcher.stopped:
            break
        held = translation.verify(x)
        less_exact = any(function.derivative_error > error for function in translation.functions)
        if not held or (less_exact and not result.success):
            continue
        if result.status != "stalled" or not looser or not translation.is_feasible(x, 100 * looser[-1]):
            break
        tol = looser.pop(0)
    if result.status != "interrupted":
        watcher.report(result.x, result.lam)
    answer = watcher.describe(result.x, result.lam)
    status, message = _verdict(result, translation, watcher, options)
    answer.update(
        success=status == SOLVED, status=status, message=f"{message} {_remarks(translation, status)}"
    )
    return answer


def _verdict(result: Result, translation: Translation, watcher: Watcher, options: Options) -> tuple[int, str]:
    x, message = result.x[: translation.x0.size], result.message
    if watcher.stopped:
        return STOPPED, "`callback` raised `StopIteration` or returned True."
    if result.status == "interrupted":
        return STOPPED, "The run was interrupted. This is its last iterate, and not a solution."
    feasible, violation = translation.is_feasible(x, LOOSEST), translation.violations(x).max(initial=0)
    if result.success and feasible:
        aim = options.tolerances[0]
        settled = f" A tolerance of {aim:g} was out of reach." if result.tol > aim else ""
        return SOLVED, f"Optimization terminated successfully. {message}{settled}"
    if result.status == "max_iter":
        return LIMIT, f"Iteration limit reached. {message}"
    if feasible or result.status == "diverged":
        return NO_PROGRESS, message
    cause = "Tighten the tolerance, or check them for a contradiction." if result.success else message
    return INFEASIBLE, f"The constraints are violated by {violation:.3g}. {cause}"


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
