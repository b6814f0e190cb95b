"""Find a comparison that has been turned into a number, as in np.array([x[0] == 2, x[1]]).

False then reads as a satisfied constraint, with a correct derivative of zero, so no other check can see it.
We follow autograd's trace with nodes of our own.
"""

from typing import Any

import autograd.numpy as anp
from autograd.core import VJPNode
from autograd.tracer import Node, notrace_primitives, trace

from ..arrays import Array, Function
from . import _tracing

EQUALITIES = {anp.equal, anp.not_equal}
PACKERS = _tracing.PACKERS


class _Compared(BaseException):
    """Ends the trace, past any `except Exception` in the user's function."""


class _StopAtEquality(Node):
    def __init__(self, value: Any, fun: Any, *_: Any) -> None:
        if fun in EQUALITIES:
            raise _Compared

    def initialize_root(self) -> None:
        pass


notrace_primitives[_StopAtEquality] = notrace_primitives[VJPNode] - EQUALITIES


def hides_comparison(function: Function, x: Array) -> bool:
    """Whether an output is a boolean, or is a constant in a function that tests x for equality."""
    return _ends_in_comparison(function, x, _tracing.trace_steps(function, x)[1])


def _ends_in_comparison(function: Function, x: Array, last: _tracing.Step | None) -> bool:
    """The same, from the last step of a trace that has been made already."""
    if last is not None and (last.boolean or not last.bit):
        return last.boolean
    try:
        trace(_StopAtEquality.new_root(), function, x.copy())
    except _Compared:
        return True
    return False
