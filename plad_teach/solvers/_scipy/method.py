"""`solve_adaptive` behind SciPy's interface. SciPy is imported only once it has made a call."""

from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.sets import Box
from ...parsing import ProblemError, read_array
from ...runs.messages import _Terms
from ..adaptive._loop import _solve
from ..adaptive._success import Goal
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
    function's derivative is the given one. Failing that it is autograd's, for a vectorised function with 20
    or more variables for each output, or once differences are stuck. Otherwise it is from differences.
    Any other derivative is tested against them at the start and at the end, and replaced by them if it is
    plainly wrong; a given one draws an `OptimizeWarning`. A function that raises ValueError or
    ArithmeticError at a trial point is taken to be undefined there.

    A run that is stuck at a kink, as of `abs` or `max`, ends with status 8. Its message names the
    function and the smooth way to write it. Slight noise is measured, and stepped over. Ctrl+C raises
    KeyboardInterrupt. `basinhopping` and `dual_annealing` take this method in `minimizer_kwargs`. `shgo`
    does not: it takes only the name of one of SciPy's own, and raises AttributeError. Run it with one of
    those, and pass its `x` to `minimize`.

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
            `callback(xk, state)`. StopIteration ends the run, and so does True from the last two. One that
            takes `*args` gets `xk` and `state`, or only `xk` if it fails on both.
        **options: The tolerance is the first given of `ftol`, `gtol`, `tol` and `xtol`, else 1e-8. A run aims
            for it, and for 1e-6 at least. One that is stuck is content with 1e-6, and says so.
            `maxiter` (1,000) limits `nit`. The first 50 iterations are one step of the solver each
            and later ones ten, so that a limit chosen for SLSQP is enough. `disp`, `iprint` and `verbose`
            print. `eps` and `finite_diff_rel_step`, if over 1e-6, are the least step of differences.
            A `NonlinearConstraint` may have its own.
            `autograd=False` hands the functions plain arrays only, for those that log or cache x. The other
            options of the two methods have no effect, and an unknown one draws an `OptimizeWarning`.

    Returns:
        An `OptimizeResult`. `status` is SLSQP's: 0 solved, 4 infeasible, 8 no progress or unbounded,
        9 iteration limit, 99 stopped. Success is that of `solve_adaptive`, at the tolerance in the message.
        Differences may be too coarse to confirm any tolerance. A point where they are stuck then counts, and
        the message says so, if the constraints hold to 1e-6 and the measured curvature pins a minimum there.
        `x`, `fun`, `jac` (the gradient), `nit`, `nfev`, `njev` and `multipliers` are as in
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
    settings, box = read_options(options, x.size, bounds is not None), read_box(bounds, x.size)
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
    """One call of the solver, and its result with SLSQP's status."""
    terms = _Terms("maxiter", "maxiter", "bounds", "the constraints and bounds", translation.names)
    goal = Goal(options.tol, options.max_steps, enough=LOOSEST)
    result = _solve(*translation.problem(), goal, False, watcher, translation, terms)
    if result.status == "interrupted" and not watcher.stopped:
        raise KeyboardInterrupt
    x, message = result.x[: translation.x0.size], result.message
    watcher.report(x, result.lam)
    answer = watcher.describe(x, result.lam)
    if watcher.stopped:
        status, message = STOPPED, "`callback` raised `StopIteration` or returned True."
    elif result.success:
        settled = f" A tolerance of {options.tol:g} was out of reach." * (result.tol > options.tol)
        status, message = SOLVED, f"Optimization terminated successfully. {message}{settled}"
    elif result.status == "max_iter":
        status, message = LIMIT, f"Iteration limit reached. {message}"
    elif answer.constr_violation <= LOOSEST and any(each.is_too_noisy for each in translation.functions):
        status, message = NO_PROGRESS, "The run has stopped gaining."
    elif answer.constr_violation <= LOOSEST or result.status == "diverged":
        status = NO_PROGRESS
    else:
        status, message = (
            INFEASIBLE,
            f"The constraints are violated by {answer.constr_violation:.3g}. {message}",
        )
    answer.update(
        success=status == SOLVED, status=status, message=f"{message} {_remarks(translation, status)}"
    )
    return answer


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
    raised = [function for function in translation.functions if function.last_error and status != SOLVED]
    notes += [f"At a trial point {function.name} raised {function.last_error}." for function in raised[:1]]
    return " ".join([f"Derivatives: {'; '.join(sources)}.", *notes])
