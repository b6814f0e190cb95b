"""One trace of a function that gives its derivative, and also notes what the other checks ask about."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from autograd.core import VJPNode
from autograd.tracer import notrace_primitives, trace

from ..arrays import Array, Function
from ..parsing import as_vector
from ._broadcasting import accident, is_shaped

PACKERS = ("array_from_args", "concatenate_args")


@dataclass
class Notes:
    """What a whole trace met: the names of its operations, and any broadcasting by accident."""

    operations: set[str] = field(default_factory=set)
    accident: str | None = None


class Step(VJPNode):
    """One operation. `boolean` and `bit` say whether a boolean, or a bare 0 or 1, is packed in with it."""

    __slots__ = ["args", "bit", "boolean", "name", "notes", "shaped"]

    def __init__(self, value: Any, fun: Any, args: Any, kwargs: Any, argnums: Any, parents: Any) -> None:
        VJPNode.__init__(self, value, fun, args, kwargs, argnums, parents)
        self.name, self.args = fun.__name__, args
        self.notes: Notes = parents[0].notes
        self.notes.operations.add(self.name)
        self.boolean = self.bit = self.shaped = False
        for parent in parents:
            self.boolean |= parent.boolean
            self.bit |= parent.bit
        if self.name in PACKERS:
            first = 2 if self.name == PACKERS[0] else 1
            for i in set(range(first, len(args))).difference(argnums):
                packed = np.asarray(args[i])
                self.boolean |= packed.dtype == bool
                self.bit |= packed.size == 1 and packed.item() in (0, 1)
        if isinstance(value, np.ndarray) and value.size > 1:
            self.shaped = is_shaped(value, fun, args, kwargs, any(parent.shaped for parent in parents))
            if value.ndim == 2 and not self.notes.accident:
                shaped = {i: parent.shaped for i, parent in zip(argnums, parents)}
                self.notes.accident = accident(value, fun, args, shaped)

    def initialize_root(self) -> None:
        VJPNode.initialize_root(self)
        self.name, self.args, self.notes = "x", (), Notes()
        self.boolean = self.bit = self.shaped = False


notrace_primitives[Step] = notrace_primitives[VJPNode]


def trace_steps(function: Function, x: Array) -> tuple[Any, Step | None, Notes]:
    """The values as a vector, the last step (None if they do not depend on x), and the notes."""
    root = Step.new_root()
    values, last = trace(root, lambda x: as_vector(function(x)), x.copy())
    return values, last, root.notes
