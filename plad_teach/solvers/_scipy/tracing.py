"""Show autograd a function and its derivative as a single operation, which costs next to nothing to trace."""

from collections.abc import Callable
from typing import Any

from autograd.extend import defvjp_argnums, primitive

from ...arrays import Array, Function


def traced(value: Function, derivative: Callable[[Array], Any], pull: Callable[[Any, Array], Array]) -> Any:
    """The function `value`. `pull` multiplies what `derivative` returns by a weight for each output."""
    return lambda y: _apply(y, value, derivative, pull)


@primitive
def _apply(y: Array, value: Function, derivative: Any, pull: Any) -> Any:
    return value(y)


def _make_pull_back(argnums: Any, answer: Any, args: Any, kwargs: Any) -> Any:
    y, _, derivative, pull = args
    known: list[Any] = []  # the derivative is computed only if it is asked for, and then once

    def pull_back(weights: Array) -> tuple[Array]:
        if not known:
            known.append(derivative(y))
        return (pull(known[0], weights),)

    return pull_back


defvjp_argnums(_apply, _make_pull_back)
