"""Inequalities as equalities: g(x) ≤ 0 is g(x) + s = 0 with a slack s ≥ 0."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import autograd.numpy as anp
import numpy as np

from ..arrays import Array, Function
from ..checking.inputs import _check_c, check_function, check_start
from ..method.problem import Problem
from ..method.sets import Box
from ..parsing import ProblemError, as_vector
from ..runs.result import Result


class Reading(NamedTuple):
    """A result of the problem with slacks, in the terms of the original.

    Attributes:
        x: The point, in the shape of x0.
        slack: −g(x) at a solution: the room left in each inequality.
        lam: The multipliers of c.
        nu: The multipliers of g. They are nonnegative at a solution, and zero where there is room.
        active: Which inequalities hold with equality, to the run's tolerance.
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
    c_name: ClassVar[str] = "c or g"
    c_is_checked: ClassVar[bool] = True  # `add_slacks` has warned of c and g, one by one

    def read(self, result: Result) -> Reading:
        """Split a result of this problem into x, the slacks and the two kinds of multiplier."""
        x, slack = np.split(result.x, [np.prod(self.x_shape)])
        lam, nu = np.split(result.lam, [result.lam.size - slack.size])
        return Reading(x.reshape(self.x_shape), slack, lam, nu, slack <= result.tol)


def add_slacks(problem: Problem, g: Function, x0: Any) -> tuple[SlackProblem, Array]:
    """Add the inequalities g(x) ≤ 0 to a problem.

    Returns:
        The problem in y = (x, s), and its start. `bigger.read(result)` gives a result back in terms of x.
    """
    if not callable(g):
        raise ProblemError("g must be one function of all inequalities: lambda x: [g1(x), g2(x)].")
    start = check_start(problem, x0)
    slack = np.maximum(-check_function("g", g, start), 0)
    n, shape = start.size, start.shape

    def x_of(y: Any) -> Any:
        return y[:n] if len(shape) == 1 else anp.reshape(y[:n], shape)

    def c(y: Any) -> Any:
        x = x_of(y)
        return anp.concatenate([problem.constraints(x), as_vector(g(x)) + y[n:]])

    def project(y: Array) -> Array:
        return np.concatenate([problem.project(x_of(y)).ravel(), np.maximum(y[n:], 0)])

    _check_c(problem, start)  # now, before its faults are mixed in with g
    X: Any = project
    if isinstance(box := problem.X or Box(), Box):
        X = Box(
            np.append(np.broadcast_to(box.lower, shape), np.zeros(slack.size)),
            np.append(np.broadcast_to(box.upper, shape), np.full(slack.size, np.inf)),
        )
    return SlackProblem(lambda y: problem.f(x_of(y)), c, X, shape), np.append(start, slack)
