"""To and from autograd: the derivative of a user's function, and a function whose derivative is known."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from autograd import make_vjp
from autograd.core import VJPNode
from autograd.extend import defvjp, primitive
from autograd.tracer import Node, notrace_primitives, trace

from ...arrays import Array, Function
from ...parsing import as_vector


class _Counted(Node):
    """An operation that is counted, and not recorded. One too many raises StopIteration."""

    def __init__(self, value: Any, fun: Any, args: Any, kwargs: Any, argnums: Any, parents: Any) -> None:
        self.allowed: Iterator[int] = parents[0].allowed
        next(self.allowed)

    def initialize_root(self, operations: int) -> None:
        self.allowed = iter(range(operations))


notrace_primitives[_Counted] = notrace_primitives[VJPNode]


def is_traceable(function: Function, x: Array, operations: int) -> bool:
    """Whether autograd can follow the function at x, in at most so many operations."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return (
                trace(_Counted.new_root(operations), lambda x: as_vector(function(x)), x.copy())[1]
                is not None
            )
    except Exception:
        return False


def by_autograd(function: Function, x: Array) -> Array | None:
    """The Jacobian, or None on a branch of the function that autograd cannot follow."""
    try:
        with warnings.catch_warnings(action="ignore"):
            pull_back, values = make_vjp(lambda x: as_vector(function(x)))(x.copy())
            rows = np.array([pull_back(unit) for unit in np.eye(values.size)], dtype=float)
            return None if values.dtype == object else rows.reshape(values.size, x.size)
    except Exception:
        return None


@primitive
def with_derivative(x: Array, function: Function, jacobian: Callable[[Array], Any]) -> Any:
    """function(x), as a single operation. Its Jacobian, dense or sparse, is computed only if asked for."""
    return function(x)


@primitive
def _times(v: Array, matrix: Any) -> Array:
    return matrix @ v


defvjp(with_derivative, lambda _, x, function, jacobian: lambda w: _times(w, jacobian(x).T))
defvjp(_times, lambda _, v, matrix: lambda w: _times(w, matrix.T))
