"""SciPy's ways to write bounds and constraints, read into one form each."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Function
from ...method.sets import Box
from ...parsing import ProblemError, _empty, _limits, _Sides
from .options import warn


class Written(NamedTuple):
    """lower ≤ fun(x) ≤ upper, before the number of its rows is known."""

    name: str
    fun: Function
    jac: Function | None
    lower: Any
    upper: Any
    linear: bool = False
    step: Any = None  # its finite_diff_rel_step


def bind(function: Any, args: Any) -> Any:
    """A function of x alone, or None for what is not a function, such as "2-point"."""
    if not callable(function):
        return None
    return (lambda x: function(x, *args)) if args else function


def read_box(bounds: Any, n: int) -> Box:
    """`Bounds`, (low, high) pairs or None, as a box with one entry per variable."""
    if hasattr(bounds, "lb"):
        lower, upper = bounds.lb, bounds.ub
    else:
        try:
            pairs = [(low, high) for low, high in (() if bounds is None else bounds)] or [(None, None)]
            lower, upper = ([np.asarray(end).item() for end in side] for side in zip(*pairs))
        except (TypeError, ValueError):
            raise ProblemError(
                "bounds must be one (low, high) pair per variable, as in [(0, 1), (2, None)], or "
                f"scipy.optimize.Bounds(lb, ub); got {bounds!r:.80}."
            ) from None
    return Box(read_sides("bounds", lower, upper, n, "variable"))


def read_sides(name: str, lower: Any, upper: Any, size: int, each: str) -> _Sides:
    """Lower and upper limits with `size` entries. None is no limit."""
    sides = []
    for side, missing in ((lower, -np.inf), (upper, np.inf)):
        if len(entries := np.asarray(side).ravel()) not in (1, size):
            raise ProblemError(f"{name} has {len(entries)} limits, and needs {size}: one per {each}.")
        try:
            sides.append(np.broadcast_to(_limits(entries, missing), size).copy())
        except (TypeError, ValueError):
            raise ProblemError(f"The limits of {name} must be numbers or None; got {side!r:.80}.") from None
    low, high = sides
    for i in np.flatnonzero(_empty(low, high)):
        raise ProblemError(
            f"{name}: no number lies between the lower limit {low[i]:g} and the upper limit {high[i]:g} of "
            f"{each} {i}. Swap or correct them; for no limit write -np.inf or np.inf."
        )
    return _Sides(low, high)


def read_constraints(constraints: Any, n: int) -> list[Written]:
    """None, one constraint, or any collection of them."""
    if constraints is None:
        return []
    if isinstance(constraints, dict) or not isinstance(constraints, Iterable):
        constraints = [constraints]
    return [_read_one(f"constraints[{i}]", constraint, n) for i, constraint in enumerate(constraints)]


def _read_one(name: str, constraint: Any, n: int) -> Written:
    from scipy.optimize import LinearConstraint, NonlinearConstraint

    if isinstance(constraint, dict):
        return _read_dictionary(name, constraint)
    if not isinstance(constraint, LinearConstraint | NonlinearConstraint):
        raise ProblemError(
            f"{name} is {constraint!r:.60}. Write {{'type': 'eq' or 'ineq', 'fun': function}}, "
            "a LinearConstraint or a NonlinearConstraint."
        )
    if np.any(constraint.keep_feasible):
        warn(f"keep_feasible is ignored for {name}: iterates may violate it. Only bounds always hold.")
    if isinstance(constraint, NonlinearConstraint):
        if not callable(constraint.fun):
            raise ProblemError(f"The fun of {name} must be a function of x; got {constraint.fun!r:.60}.")
        jac, step = bind(constraint.jac, ()), constraint.finite_diff_rel_step
        return Written(name, constraint.fun, jac, constraint.lb, constraint.ub, step=step)
    A = constraint.A
    if A.shape[1] != n:
        raise ProblemError(f"A of {name} has {A.shape[1]} columns, and needs {n}: one per variable.")
    return Written(name, lambda x: A @ x, lambda x: A, constraint.lb, constraint.ub, linear=True)


def _read_dictionary(name: str, constraint: dict[str, Any]) -> Written:
    kind = str(constraint.get("type")).lower()
    if kind not in ("eq", "ineq"):
        raise ProblemError(
            f"The 'type' of {name} is {constraint.get('type')!r}. "
            "Write 'eq' for fun(x) = 0, or 'ineq' for fun(x) ≥ 0."
        )
    if not callable(constraint.get("fun")):
        raise ProblemError(f"{name} needs a function under 'fun', such as lambda x: x[0] - 1.")
    args = constraint.get("args", ())
    args = tuple(args) if isinstance(args, Iterable) else (args,)
    fun, jac = bind(constraint["fun"], args), bind(constraint.get("jac"), args)
    return Written(name, fun, jac, 0, 0 if kind == "eq" else np.inf)
