"""One evaluation of f and c, in the user's units.

The package relies on these internals of autograd, which is why pyproject.toml bounds its version:

- Here: `core.VJPNode` (`new_root`, `parents`, `vjp`), `core.backward_pass`, `core.toposort` (x comes last),
  `core.add_outgrads` (on pairs of a sum and a flag), `tracer.trace_stack`, `tracer.isbox`, and
  `numpy_boxes.ArrayBox` (its constructor, `types`, `_value` and `_node`).
- In `checking`: `core.VJPNode`, `core.backward_pass`, `core.primitive_vjps`; `Node`, `trace`, `isbox`,
  `notrace_primitives` and `trace_primitives_map` of `tracer`; the names of the primitives in `PACKERS`; the
  local variables `node`, `f_raw` and `args` of autograd's frames; and the words of its errors and warnings.
- In `widgets._record`: `ArrayBox`, `core.VSpace`, `numpy_vspaces.ArrayVSpace` and `tracer.isbox`.
- In `solvers._scipy.cost`: `core.VJPNode`, and `Node`, `trace` and `notrace_primitives` of `tracer`.
- In `method`, `exercises` and `solvers._scipy`: `tracer.isbox` or `tracer.getval`.
"""

from functools import cached_property
from typing import Any

import numpy as np
from autograd import core
from autograd.numpy import numpy_boxes
from autograd.tracer import isbox, trace_stack

from ...arrays import Array
from ...method.problem import Problem


class ArrayBox(numpy_boxes.ArrayBox):
    """Autograd's stand-in for x, which traces x[i] once, however often f and c ask for it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._entries: dict[int, Any] = {}

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not int:
            return super().__getitem__(index)
        if index not in self._entries:
            self._entries[index] = super().__getitem__(index)
        return self._entries[index]


numpy_boxes.ArrayBox.types.add(ArrayBox)


class Sample:
    """f and c at a flat x. Autograd traces them once, and takes derivatives when first asked."""

    def __init__(self, problem: Problem, x: Array, shape: tuple[int, ...]) -> None:
        self.x, self._root = x, core.VJPNode.new_root()
        with trace_stack.new_trace() as level:
            traced = ArrayBox(x.reshape(shape), level, self._root)
            (f, self._f), (c, self._c) = (
                _unbox(problem.objective(traced)),
                _unbox(problem.constraints(traced)),
            )
        self.f, self.c = float(f), np.array(c, dtype=float)
        self.f_is_constant = self._f is None

    @cached_property
    def df(self) -> Array:
        return self._backwards(self._f, np.ones(()))

    def pull(self, lam: Array) -> Array:
        """∇c(x) λ, without the Jacobian."""
        return self._backwards(self._c, lam)

    def _backwards(self, end: Any, weights: Array) -> Array:
        return np.zeros(self.x.size) if end is None else np.ravel(core.backward_pass(weights, end))

    @cached_property
    def jacobian(self) -> Array:
        """A backward pass for each row, which skips the operations that belong to other rows."""
        jacobian = np.zeros((self.c.size, self.x.size))
        nodes = [] if self._c is None else list(core.toposort(self._c))[:-1]  # all but x itself
        for row, unit in zip(jacobian, np.eye(self.c.size)):
            sums = {self._c: (unit, False)}
            for node in nodes:
                if node in sums and not _is_zero(weights := sums.pop(node)[0]):
                    for parent, term in zip(node.parents, node.vjp(weights)):
                        sums[parent] = core.add_outgrads(sums.get(parent), term)
            if self._root in sums:
                row[:] = np.ravel(sums[self._root][0])
        return jacobian


def _unbox(value: Any) -> tuple[Any, Any]:
    """The value, and the last node of its trace. What ignores x has none."""
    return (value._value, value._node) if isbox(value) else (value, None)


def _is_zero(weights: Any) -> bool:
    return isinstance(weights, np.ndarray | float) and not np.count_nonzero(weights)
