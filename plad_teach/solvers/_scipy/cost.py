"""Which is cheaper for a function, autograd or differences? Work is counted, not timed, so runs repeat.

The unit is one NumPy operation on a short array.
"""

import warnings
from typing import Any

import numpy as np
from autograd.core import VJPNode
from autograd.tracer import Node, notrace_primitives, trace

from ...arrays import Array, Function
from ...parsing import as_vector
from .differences import Differences

CALL = 2  # to make a point and take the outputs in
SCALAR = 0.05  # an operation on two numbers
ENTRY = 1e-3  # each entry of a long array
TRACED = 10  # autograd's own work on any operation: once to record it, and once for each output
CHECKS = 100  # the checks that autograd must pass, spread over the Jacobians of a short run
FEWEST = 10  # calls for a Jacobian, under which autograd has nothing worth a trace to gain
HOPELESS = 2000  # a trace is given up once autograd is so far behind
MOST_PER_VARIABLE = 50  # operations. More come from np.dot and its like, traced entry by entry.


class _Tally:
    """The work of one Jacobian by each route, for the operations seen so far."""

    def __init__(self, calls: int, outputs: int, n: int) -> None:
        self.calls, self.passes, self.left = calls, 1 + outputs, MOST_PER_VARIABLE * n
        self.differences: float = calls * CALL
        self.autograd: float = CHECKS

    def add(self, entries: int) -> None:
        plain = SCALAR if entries == 1 else 1 + ENTRY * entries
        self.differences += self.calls * plain
        self.autograd += self.passes * (TRACED + 2 * plain)
        self.left -= 1
        if self.left < 0 or self.autograd > self.differences + HOPELESS:
            raise OverflowError


class _Counted(Node):
    """An operation that is counted, and not recorded."""

    __slots__ = ["tally"]

    def __init__(self, value: Any, fun: Any, args: Any, kwargs: Any, argnums: Any, parents: Any) -> None:
        self.tally: _Tally = parents[0].tally
        operands = () if fun.__name__ == "__getitem__" else args  # x[i] does not read all of x
        self.tally.add(max(each.size if isinstance(each, np.ndarray) else 1 for each in (value, *operands)))

    def initialize_root(self, tally: _Tally) -> None:
        self.tally = tally


notrace_primitives[_Counted] = notrace_primitives[VJPNode]


def autograd_is_cheaper(
    function: Function, x: Array, outputs: int, differences: Differences, inexact: bool
) -> bool:
    """Whether autograd can follow the function at x, and for less work than differences.

    Where differences are `inexact`, as with a long step or at a kink, a little more work is worth it.
    """
    calls = x.size if outputs == 1 else differences.sparsity.calls
    if calls < FEWEST and not inexact:
        return False
    tally = _Tally(calls, outputs, x.size)
    try:
        with warnings.catch_warnings(action="ignore"):
            trace(_Counted.new_root(tally), lambda x: as_vector(function(x)), x.copy())
    except Exception:  # too much work, or a call that autograd cannot follow
        return False
    return tally.autograd < tally.differences or inexact
