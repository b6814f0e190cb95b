"""Numbers with no value. Each operation on one adds a line of JavaScript to a tape."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, reduce
from typing import Any

import numpy as np
from autograd.core import VSpace
from autograd.numpy.numpy_boxes import ArrayBox
from autograd.numpy.numpy_vspaces import ArrayVSpace
from autograd.tracer import isbox

from ...arrays import _NoValue
from .operations import JAVASCRIPT, SAME_FOR_TRUTHS, Unrecordable, literal, result_kind

RECORDING = ContextVar("recording", default=False)  # each thread has its own
_NEUTRAL = {"add": "(-0)", "subtract": "0", "multiply": "1", "divide": "1", "power": "1"}  # −0 + 0 is 0
_COUNTING = {np.sum, np.cumsum, np.prod, np.cumprod, np.mean, np.var, np.std, np.trace, np.linalg.norm}


def _kind(value: Any) -> type:
    if isinstance(value, Symbol):
        return value.kind
    return (
        bool if isinstance(value, bool | np.bool_) else int if isinstance(value, int | np.integer) else float
    )


def apply(name: str, *operands: Any) -> Any:
    """The NumPy function of this name, on single numbers of which any may be a Symbol."""
    operands = tuple(each.item() if isinstance(each, np.ndarray) else each for each in operands)
    tape = next((each.tape for each in operands if isinstance(each, Symbol)), None)
    if tape is None:
        return getattr(np, name)(*operands)[()]
    if name in SAME_FOR_TRUTHS and all(_kind(each) is bool for each in operands):
        name = SAME_FOR_TRUTHS[name]
    kind = result_kind(name, *map(_kind, operands))
    if (same := _unchanged(name, *operands)) is not None and _kind(same) is kind:
        return same
    if (
        name == "power"
        and not isinstance(operands[1], Symbol)
        and operands[1] == 2
        and _kind(operands[0]) is float
    ):
        return apply("square", operands[0])
    code = JAVASCRIPT[name]
    if kind is int:  # integers have no −0, and give 0 when divided by 0
        code = "{1}==0?0:floorDivide({0},{1})||0" if name == "floor_divide" else f"({code})||0"
    return tape.write(code, operands, getattr(np, name), kind)


def _unchanged(name: str, *operands: Any) -> Any:
    """The operand that this operation gives back whatever the Symbols are, if there is one."""
    first, last = (
        None if isinstance(each, Symbol) else literal(each) for each in (operands[0], operands[-1])
    )
    if name == "where" and (first or operands[1] is operands[2]):
        return operands[2] if first in ("0", "(-0)") else operands[1]
    if name in ("add", "multiply") and first == _NEUTRAL[name]:
        return operands[1]
    return operands[0] if last == _NEUTRAL.get(name, "") else None


def _plain(value: Any) -> Any:
    """The same entries in an array that NumPy handles by itself."""
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    return np.asarray(value) if isinstance(value, Symbol | Symbols) else value


def watched(value: Any) -> Any:
    """The reverse of `_plain`."""
    if type(value) in (list, tuple):
        return type(value)(map(watched, value))
    if isinstance(value, np.ndarray) and value.dtype == object:
        if value.ndim and len({_kind(each) is bool for each in value.flat}) > 1:
            value = _counted(value)  # among numbers, a truth is a number
        return value.view(Symbols) if value.ndim else value.item()
    return value


def _each(name: str, *operands: Any) -> Any:
    return watched(np.frompyfunc(partial(apply, name), len(operands), 1)(*_plain(operands)))


def _are_truths(array: Any) -> bool:
    return all(_kind(each) is bool for each in np.asarray(array, dtype=object).flat)


def _counted(array: Any) -> Any:
    """The same entries, with 1 and 0 for truths."""
    return np.frompyfunc(lambda each: each * 1 if _kind(each) is bool else each, 1, 1)(_plain(array))


def _extreme(name: str, array: Any, axis: Any = None, keepdims: bool = False) -> Any:
    pairwise = np.frompyfunc(partial(apply, name), 2, 1, identity=None)
    return watched(pairwise.reduce(_plain(array), axis=axis, keepdims=keepdims))


WITHOUT_BRANCHES: dict[Any, Callable[..., Any]] = {  # NumPy would compare entries one by one
    np.where: partial(_each, "where"),
    np.max: partial(_extreme, "maximum"),
    np.min: partial(_extreme, "minimum"),
    np.nan_to_num: lambda x: np.where(x == x, np.clip(x, np.finfo(float).min, np.finfo(float).max), 0.0),
    np.clip: lambda x, low, high: reduce(
        lambda y, side: y if side[1] is None else _each(side[0], y, side[1]),
        [("maximum", low), ("minimum", high)],
        x,
    ),
}


class _InNumPy:
    """NumPy hands its work to these two methods."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if any(map(isbox, inputs)):
            return NotImplemented  # autograd goes first
        (out,) = options.pop("out", (None,))
        name = ufunc.__name__
        if options.get("where", True) is not True:
            raise Unrecordable(f"it calls np.{name} with a mask")
        if method == "__call__" and ufunc is not np.matmul:
            either = name == "add" and any(map(np.ndim, inputs)) and all(map(_are_truths, inputs))
            result = _each("logical_or" if either else name, *inputs)
        elif method == "reduce" and name in ("minimum", "maximum"):
            result = _extreme(name, inputs[0], options.get("axis", 0), options.get("keepdims", False))
        else:
            if method in ("reduce", "accumulate") and name in ("add", "multiply"):
                inputs = (_counted(inputs[0]),)
            result = watched(getattr(ufunc, method)(*_plain(inputs), **options))
        if isinstance(out, np.ndarray) and out.dtype == object:
            out[...] = result
            return watched(out)
        return result

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function in WITHOUT_BRANCHES:
            return WITHOUT_BRANCHES[function](*arguments, **options)
        if function is np.diff and _are_truths(arguments[0]):
            raise Unrecordable("it calls np.diff on truths")
        if function in _COUNTING:
            arguments = (_counted(arguments[0]), *arguments[1:])
        return watched(function(*_plain(arguments), **{key: _plain(each) for key, each in options.items()}))


class Symbols(_InNumPy, np.ndarray):  # type: ignore[misc]
    """An array of Symbols."""

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value if _are_truths(self) else _counted(value))


class Symbol(_InNumPy, np.lib.mixins.NDArrayOperatorsMixin):
    """One number, by its name in JavaScript. Its `kind` is bool, int or float."""

    shape, ndim, size, dtype = (), 0, 1, np.dtype(object)

    def __init__(self, tape: Any, name: str, kind: type = float) -> None:
        self.tape, self.name, self.kind = tape, name, kind

    def __bool__(self) -> bool:
        return self.tape.decide(self)

    def __float__(self) -> float:
        raise _NoValue(self)

    __index__ = __float__

    def __format__(self, spec: str) -> str:
        return f"\0{self.name}\0{spec}\0"

    def __repr__(self) -> str:
        return format(self)

    def __getattr__(self, name: str) -> Any:
        if name in JAVASCRIPT:  # np.sin of an array of objects calls each one's .sin()
            return partial(apply, name, self)
        if name in ("reshape", "ravel", "sum"):
            return lambda *arguments, **options: watched(getattr(_plain(self), name)(*arguments, **options))
        raise AttributeError(name)


def _tell_autograd(table: dict[type, Any], make: Callable[..., Any], *borrowed: type) -> None:
    """Enter Symbols in one of its tables. The `borrowed` types join them in a thread that is recording."""

    def either(usual: Any, value: Any, *rest: Any) -> Any:
        if RECORDING.get():
            return make(value, *rest)
        if usual is None:
            raise KeyError(type(value))  # as if the table had no entry
        return usual(value, *rest)

    table |= {Symbol: make, Symbols: make} | {kind: partial(either, table.get(kind)) for kind in borrowed}


# np.array makes a plain array of Symbols, and the zeros in such an array are ints.
_tell_autograd(ArrayBox.type_mappings, lambda value, *rest: ArrayBox(watched(value), *rest), np.ndarray, int)
_tell_autograd(VSpace.mappings, ArrayVSpace, int)
