"""Inequalities as equalities: g(x) ≤ 0 is g(x) + s = 0 with a slack s ≥ 0."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import autograd.numpy as anp
import numpy as np

from ..arrays import Array, Function
from ..checking.inputs import _check_c, check_function, check_start
from ..method.problem import Problem
from ..method.sets import Box
from ..method.state import State
from ..parsing import ProblemError, as_vector, read_multiplier
from ..runs.result import Result
from .diagnosis._flat import FlatProblem
from .diagnosis._units import Units

TOUCHING = 1e-3  # an inequality with more room than this share of its own unit is not active, whatever tol is


class Reading(NamedTuple):
    """A result of the problem with slacks, in the terms of the original.

    Attributes:
        x: The point, in the shape of x0.
        slack: −g(x) at a solution: the room left in each inequality.
        lam: The multipliers of c.
        nu: The multipliers of g. They are nonnegative at a solution, and zero where there is room.
        active: Which inequalities hold with equality, to the run's tolerance and on their own scale.
    """

    x: Array
    slack: Array
    lam: Array
    nu: Array
    active: Array


@dataclass(frozen=True)
class SlackProblem(Problem):
    """A problem in y = (x, s), made by `add_slacks`."""

    x_shape: tuple[int, ...] = ()
    _made: tuple[Any, ...] = field(default=(), repr=False, compare=False)  # f, c, X and what they came from
    c_name: ClassVar[str] = "c or g"
    c_is_checked: ClassVar[bool] = True  # `add_slacks` has warned of c and g, one by one

    @property
    def _without_slacks(self) -> tuple[Problem, tuple[int, ...]] | None:
        """The problem in x, whose constraints are c and then g. None if f, c or X has been replaced since."""
        return (self._made[3], self.x_shape) if self._made[:3] == (self.f, self.c, self.X) else None

    def read(self, result: Result) -> Reading:
        """Split a result of this problem into x, the slacks and the two kinds of multiplier."""
        x, slack = np.split(result.x, [np.prod(self.x_shape)])
        lam, nu = np.split(result.lam, [result.lam.size - slack.size])
        with np.errstate(all="ignore"):
            flat = FlatProblem(self, result.x)
            room = -flat.start.c / Units(flat, flat.start).c_unit
        active = (slack <= result.tol) & (room[lam.size :] <= max(TOUCHING, result.tol))
        return Reading(x.reshape(self.x_shape), slack, lam, nu, active)


def add_slacks(problem: Problem, g: Function, x0: Any) -> tuple[SlackProblem, Array]:
    """Add the inequalities g(x) ≤ 0 to a problem.

    Returns:
        The problem in y = (x, s), and its start. `bigger.read(result)` gives a result back in terms of x.
    """
    if not callable(g):
        raise ProblemError("g must be one function of all inequalities: lambda x: [g1(x), g2(x)].")
    start = check_start(problem, x0)
    slack = np.maximum(-check_function("g", g, start), 0)
    _check_c(problem, start)  # now, before its faults are mixed in with g
    both = Problem(problem.f, lambda x: anp.concatenate([problem.constraints(x), as_vector(g(x))]), problem.X)
    return _with_slacks(both, start, slack)


def _with_slacks(both: Problem, start: Array, slack: Array) -> tuple[SlackProblem, Array]:
    """Add a slack to each of the last constraints of `both`."""
    n, shape = start.size, start.shape

    def x_of(y: Any) -> Any:
        return y[:n] if len(shape) == 1 else anp.reshape(y[:n], shape)

    def c(y: Any) -> Any:
        values = both.constraints(x_of(y))
        return values + anp.concatenate([np.zeros(len(values) - slack.size), y[n:]])

    def project(y: Array) -> Array:
        return np.concatenate([both.project(x_of(y)).ravel(), np.maximum(y[n:], 0)])

    X: Any = project
    if isinstance(box := both.X or Box(), Box):
        X = Box(
            np.append(np.broadcast_to(box.lower, shape), np.zeros(slack.size)),
            np.append(np.broadcast_to(box.upper, shape), np.full(slack.size, np.inf)),
        )
    parts = (lambda y: both.f(x_of(y)), c, X)
    return SlackProblem(*parts, shape, (*parts, both)), np.append(start, slack)


def _solve_with_slacks(
    solver: Callable[..., Result], problem: Problem, g: Function, x0: Any, callback: Any, **options: Any
) -> Result:
    """Run a solver on the problem with slacks, and report as if there were none. This is the keyword `g`."""
    bigger, y0 = add_slacks(problem, g, x0)
    shape, n = bigger.x_shape, int(np.prod(bigger.x_shape))
    c_x = problem.constraints(y0[:n].reshape(shape))
    for name in options.keys() & {"lam0", "mu0"}:
        options[name] = np.append(read_multiplier(name, options[name], c_x), np.zeros(y0.size - n))

    def without(record: Any, of_x: tuple[str, ...], of_c: tuple[str, ...]) -> dict[str, Any]:
        """These vectors of a state, or series of a history, without what belongs to g."""
        cut = {name: getattr(record, name)[..., :n] for name in of_x}
        shaped = {name: x.reshape(*x.shape[:-1], *shape) for name, x in cut.items()}
        return shaped | {name: getattr(record, name)[..., : c_x.size] for name in of_c}

    def watch(state: State) -> object:
        return callback(state._replace(**without(state, ("x", "gradient"), ("lam", "mu", "z", "c"))))

    result = solver(bigger, y0, callback=watch if callable(callback) else callback, **options)
    reading, history = bigger.read(result), result.history
    if history.x is not None:
        history = replace(history, **without(history, ("x",), ("lam", "mu", "z")))
    plain = without(result, ("x",), ("lam", "mu"))
    return replace(result, problem=problem, history=history, nu=reading.nu, active=reading.active, **plain)
