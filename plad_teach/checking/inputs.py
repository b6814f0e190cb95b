"""Try a problem at its start, and refuse it with a reason if a run could not be trusted."""

import warnings
from typing import Any

import numpy as np
from autograd.core import backward_pass

from ..arrays import Array, Function, norm
from ..method.problem import Problem
from ..method.sets import Ball, Box
from ..parsing import PAIRS, ProblemError, _real_values, _Refusals, _warn, read_array
from ._tracing import trace_steps
from .comparisons import _ends_in_comparison
from .derivatives import compare_with_differences
from .pitfalls import REWRITES, translate

COMPARISON = (
    "{name} returns True or False, which has no derivative. Write the difference: x[0] + x[1] - 2 for "
    "x[0] + x[1] == 2. For an inequality, pass the difference as g."
)
_REFUSALS = _Refusals(
    boolean=COMPARISON,
    unreal=". End it with a line such as `return x[0] + x[1] - 2`.",
    start="the start, after projecting onto X",
    bounds="a bound such as pt.Box(1e-9)",
)

# Operations whose derivative can be NaN where their value is finite, and what to do about each.
_NAN_HINTS = (
    ({"prod"}, "For np.prod(x) at a zero write x[0] * x[1]."),
    (
        {"where"},
        "np.where differentiates both branches, so guard the argument too: "
        "np.where(x > 0, np.sqrt(np.where(x > 0, x, 1)), 0).",
    ),
    ({"sqrt", "power", "norm", "hypot", "std"}, "For a root or norm at 0, start elsewhere."),
    ({"norm"}, "For a squared norm write np.sum(r**2), and for the largest entry np.max(np.abs(r))."),
)


def check_problem(problem: Problem, x0: Any, check_derivatives: bool) -> Array:
    """The start as floats inside X, once X, f and c have all been found usable there."""
    x = check_start(problem, x0)
    values = check_function("f", problem.f, x)
    if values.size != 1:
        raise ProblemError(
            f"f returns {values.size} numbers, and must return one. "
            "Add them up, as in np.sum(x**2), or move the others to c."
        )
    _check_c(problem, x)
    if check_derivatives:
        compare_with_differences(problem, x)
    return x


def check_start(problem: Problem, x0: Any) -> Array:
    """x0 as floats, projected onto X."""
    if not isinstance(problem, Problem):
        raise ProblemError("The first argument must be a problem. Write pt.Problem(f, c, X).")
    x, X = read_array("x0", x0), problem.X
    if x.size == 0:
        raise ProblemError("x0 is empty. Give it one entry per variable.")
    if isinstance(X, Box | Ball):
        shape = X.lower.shape if isinstance(X, Box) else X.center.shape
        pairs = isinstance(X, Box) and len(shape) == 2 and shape[1] == 2
        if shape not in ((), (1,), x.shape, x.shape[-1:]):
            raise ProblemError(
                f"X is a {type(X).__name__} of shape {shape}, but x0 has shape {x.shape}. "
                + (PAIRS if pairs else "Give both one entry per variable.")
            )
        return X(x)
    try:
        projected = problem.project(x)
        again = problem.project(projected)
    except Exception as error:
        raise translate("X", error) from None
    if projected.shape != x.shape or not norm(again - projected) <= 1e-6 * (1 + norm(projected)):
        raise ProblemError(
            "X is not a projection. It must return the nearest point of the set, finite and in the shape "
            "of x, and so leave a point of the set where it is: lambda x: np.maximum(x, 0), for example."
        )
    offset = (1 + np.abs(projected)) * np.random.default_rng(0).standard_normal(x.shape)
    middle = (problem.project(projected + offset) + problem.project(projected - offset)) / 2
    if norm(problem.project(middle) - middle) > 1e-6 * (1 + norm(middle)):
        raise ProblemError(
            "X is not convex: the midpoint of two of its points lies outside it. "
            "State it as a constraint instead; for a sphere, c = x @ x - 1."
        )
    return projected


def _check_c(problem: Problem, x: Array) -> None:
    if problem.c is not None:
        check_function(problem.c_name, problem.c, x, warn=not getattr(problem, "c_is_checked", False))


def check_function(name: str, function: Function, x: Array, *, warn: bool = True) -> Array:
    """The values of f, c or g at x, if they are real and finite and autograd can differentiate them."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Output seems independent")
        try:
            raw = function(x.copy())
        except Exception as error:
            raise translate(name, error, function=function, x=x) from None
        values = _read_values(name, raw)
        try:
            traced, last, notes = trace_steps(function, x)
            lost = np.asarray(traced).dtype == object  # autograd's tracers, stored as if they were data
            gradient = 0.0 if lost or last is None else backward_pass(np.ones(values.size), last)
            compares = _ends_in_comparison(function, x, last)
        except Exception as error:
            raise translate(name, error, traced=True) from None
    if lost:
        raise ProblemError(
            f"{name} hides x from autograd, so its derivative would be wrong. "
            f"Look for the usual causes. {REWRITES}"
        )
    if compares:
        raise ProblemError(COMPARISON.format(name=name))
    if not np.isfinite(gradient).all():
        hints = [hint for operations, hint in _NAN_HINTS if operations & notes.operations]
        raise ProblemError(" ".join([f"The derivative of {name} is NaN or infinite at the start.", *hints]))
    if notes.accident and warn:
        _warn(f"{name} {notes.accident}")
    return values


def _read_values(name: str, raw: Any) -> Array:
    if isinstance(raw, list | tuple):
        return np.concatenate([np.zeros(0), *(_read_values(name, entry) for entry in raw)])
    if isinstance(raw, np.matrix):
        raise ProblemError(f"{name} returns an np.matrix. Convert your data first: A = np.asarray(A).")
    return _real_values(name, np.ravel(raw), raw, _REFUSALS)
