"""Find a comparison that has been turned into a number, as in np.array([x[0] == 2, x[1]]).

False then reads as a satisfied constraint, with a correct derivative of zero, so no other check can see it.
We follow autograd's trace with nodes of our own.
"""

from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd.core import VJPNode
from autograd.tracer import Node, notrace_primitives, trace

from ..arrays import Array, Function
from ..parsing import as_vector

EQUALITIES = {anp.equal, anp.not_equal}
PACKERS = ("array_from_args", "concatenate_args")


class _Packing(Node):
    """Notes whether a boolean, or a bare 0 or 1, has been packed in with traced numbers."""

    __slots__ = ["bit", "boolean"]

    def __init__(self, value: Any, fun: Any, args: Any, kwargs: Any, argnums: Any, parents: Any) -> None:
        untraced = [arg for i, arg in enumerate(args) if i not in argnums and fun.__name__ in PACKERS]
        packed = [np.asarray(arg) for arg in untraced[2 if fun.__name__ == PACKERS[0] else 1 :]]
        self.boolean: bool = any(p.boolean for p in parents) or any(a.dtype == bool for a in packed)
        self.bit: bool = any(p.bit for p in parents) or any(
            a.size == 1 and a.item() in (0, 1) for a in packed
        )

    def initialize_root(self) -> None:
        self.boolean = self.bit = False


class _Compared(BaseException):
    """Ends the trace, past any `except Exception` in the user's function."""


class _StopAtEquality(Node):
    def __init__(self, value: Any, fun: Any, *_: Any) -> None:
        if fun in EQUALITIES:
            raise _Compared

    def initialize_root(self) -> None:
        pass


notrace_primitives[_Packing] = notrace_primitives[VJPNode]
notrace_primitives[_StopAtEquality] = notrace_primitives[VJPNode] - EQUALITIES


def hides_comparison(function: Function, x: Array) -> bool:
    """Whether an output is a boolean, or is a constant in a function that tests x for equality."""
    _, last = trace(_Packing.new_root(), lambda x: as_vector(function(x)), x.copy())
    if last is not None and (last.boolean or not last.bit):
        return last.boolean
    try:
        trace(_StopAtEquality.new_root(), function, x.copy())
    except _Compared:
        return True
    return False
