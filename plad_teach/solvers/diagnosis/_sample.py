"""One evaluation of f and c, in the user's units.

The package relies on these internals of autograd, which is why pyproject.toml bounds its version:

- Here: `core.VJPNode` (`new_root`, `parents`, `vjp`), `core.toposort`, `core.add_outgrads` (on pairs of
  a sum and a flag), `trace_stack`, `isbox` and `new_box` of `tracer`, and
  `numpy_boxes.ArrayBox` (its constructor, `types`, `type_mappings`, `_value`, `_trace` and `_node`).
- In `checking`: `core.VJPNode`, `core.backward_pass`, `core.primitive_vjps`; `Node`, `trace`, `isbox`,
  `notrace_primitives` and `trace_primitives_map` of `tracer`; the names of the primitives in `PACKERS`; the
  local variables `node`, `f_raw` and `args` of autograd's frames; and the words of its errors and warnings.
- In `widgets._record`: `ArrayBox`, `core.VSpace`, `numpy_vspaces.ArrayVSpace` and `tracer.isbox`.
- In `solvers._scipy.tracing`: `core.VJPNode`, and `Node`, `trace` and `notrace_primitives` of `tracer`.
- In `method`, `exercises` and `solvers._scipy`: `tracer.isbox` or `tracer.getval`.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from autograd import core, make_vjp
from autograd.numpy import numpy_boxes
from autograd.tracer import isbox, new_box, trace_stack

from ...arrays import Array, norm
from ...method.problem import Problem

TALL = 10  # with this many times as many rows as columns, the Jacobian is cheaper to form by columns
ADJOINT = 1e-9  # ⟨w, Jv⟩ and ⟨Jᵀw, v⟩ agree to this share, if both products are right


class ArrayBox(numpy_boxes.ArrayBox):
    """Autograd's stand-in for x. Each x[i] that f or c asks for is a variable of its own in the trace."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._entries: dict[int, Any] = {}

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not int:
            return super().__getitem__(index)
        if index not in self._entries:
            self._entries[index] = new_box(self._value[index], self._trace, core.VJPNode.new_root())
        return self._entries[index]

    def _gradient(self, sums: dict[Any, Any]) -> Array:
        """Add up the weights that a backward pass has left on x as a whole, and on its entries."""
        gradient = np.zeros(self._value.shape)
        if self._node in sums:
            gradient += np.reshape(sums[self._node][0], gradient.shape)
        for index, entry in self._entries.items():
            if entry._node in sums:
                gradient[index] += sums[entry._node][0]
        return gradient


numpy_boxes.ArrayBox.types.add(ArrayBox)
numpy_boxes.ArrayBox.type_mappings[ArrayBox] = numpy_boxes.ArrayBox  # f or c may itself call grad at x


class Sample:
    """f and c at a flat x. Autograd traces them once, and takes derivatives when first asked."""

    def __init__(self, problem: Problem, x: Array, shape: tuple[int, ...]) -> None:
        self.x, self._problem, self._shape = x, problem, shape
        with trace_stack.new_trace() as level:
            self._traced = traced = ArrayBox(x.reshape(shape), level, core.VJPNode.new_root())
            (f, self._f), (c, self._c) = (
                _unbox(problem.objective(traced)),
                _unbox(problem.constraints(traced)),
            )
        self.f, self.c = float(f), np.array(c, dtype=float)
        self.f_is_constant = self._f is None

    @cached_property
    def df(self) -> Array:
        return self._backwards(_operations(self._f), self._f, np.ones(()))

    def pull(self, lam: Array) -> Array:
        """Jᵀλ, which is ∇c(x) λ, without the Jacobian J."""
        return self._backwards(self._operations_of_c, self._c, lam)

    @cached_property
    def push(self) -> Callable[[Array], Array]:
        """v ↦ Jv. It is the derivative of `pull` in λ, unless c has a primitive that hides that."""
        v, w, shape = scatter(self.x.size), scatter(self.c.size), self._shape
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            pull = make_vjp(self._problem.constraints)(self.x.reshape(self._shape))[0]
            push, pulled = make_vjp(pull)(w)
            if abs(w @ push(v.reshape(self._shape)) - pulled.ravel() @ v) <= ADJOINT * norm(pulled) * norm(v):
                return lambda v: push(v.reshape(shape))
        return self._by_rows().dot

    @cached_property
    def jacobian(self) -> Array:
        if self.c.size > TALL * self.x.size:
            return np.transpose([self.push(unit) for unit in np.eye(self.x.size)])
        return self._by_rows()

    def _by_rows(self) -> Array:
        """A backward pass for each row, which skips the operations that belong to other rows."""
        jacobian, rows = np.zeros((self.c.size, self.x.size)), np.arange(self.c.size)
        for j, row in enumerate(jacobian):
            row[:] = self._backwards(self._operations_of_c, self._c, 1.0 * (rows == j), skip_zeros=True)
        return jacobian

    @cached_property
    def _operations_of_c(self) -> list[Any]:
        return _operations(self._c)

    def _backwards(self, operations: list[Any], end: Any, weight: Array, skip_zeros: bool = False) -> Array:
        """The chain rule: each operation hands its weight on to its arguments, until all has reached x."""
        sums = {end: (weight, False)}
        for node in operations:
            if node in sums:
                weight = sums.pop(node)[0]
                if not (skip_zeros and _is_zero(weight)):
                    for parent, term in zip(node.parents, node.vjp(weight)):
                        sums[parent] = core.add_outgrads(sums.get(parent), term)
        return self._traced._gradient(sums).ravel()


def _operations(end: Any) -> list[Any]:
    """The nodes that led to this one, from last to first, without the variables."""
    return [] if end is None else [node for node in core.toposort(end) if node.parents]


def _unbox(value: Any) -> tuple[Any, Any]:
    """The value, and the last node of its trace. What ignores x has none."""
    return (value._value, value._node) if isbox(value) else (value, None)


def _is_zero(weight: Any) -> bool:
    """Whether a number or an array is all zero. A list of them, or autograd's sparse array, never is."""
    if isinstance(weight, np.ndarray):
        return not np.count_nonzero(weight)
    return isinstance(weight, float) and not weight


def scatter(n: int, seed: int = 0) -> Array:
    """A repeatable direction with no pattern, and with entries from ½ to 1½ in size."""
    noise = np.modf(1e4 * np.sin(np.arange(1, n + 1) * (12.9898 + 7.31 * seed)))[0]
    return noise + np.copysign(0.5, noise)
