"""`solve_adaptive` behind SciPy's interface. SciPy is imported only once it has made a call."""

from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.sets import Box
from ...parsing import ProblemError, read_array
from .functions import Raised
from .inputs import Written, bind, read_box, read_constraints
from .options import Options, read_options
from .problem import Translation
from .running import minimize
from .sizes import inward
from .watching import Watcher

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
    function's derivative is the given one, else differences or autograd's, whichever takes fewer operations.
    Differences are one-sided until the run closes in, and move variables together that share no output.
    Any other derivative is tested against them at the start and at the end, and replaced by them if it is
    plainly wrong; a given one draws an `OptimizeWarning`. A function that raises ValueError or
    ArithmeticError at a trial point is taken to be undefined there.

    A run that stops gaining at a kink, as of `abs` or `max`, ends with status 8. Its message names the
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
            for it, and for 1e-6 at least. One that stalls settles for 1e-8, 1e-6 or the looser one given, and
            says so. `maxiter` (1,000) limits `nit`. The first 50 iterations are one step of the solver each
            and later ones ten, so that a limit chosen for SLSQP is enough. `disp`, `iprint` and `verbose`
            print. `eps` and `finite_diff_rel_step`, if over 1e-6, are the least step of differences, and a
            run then succeeds once no such step gains. A `NonlinearConstraint` may have its own.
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
    settings, box = read_options(options, x.size, bounds is not None), read_box(bounds, x.size)
    written = read_constraints(constraints, x.size)
    try:
        with np.errstate(all="ignore"):
            translation = _translate(bind(fun, args), bind(jac, args), written, box, box(x), settings)
            answer = minimize(translation, Watcher(translation, callback, settings.verbosity), settings)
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
