"""Numbers with no value. Each operation on one adds a line of JavaScript to a tape."""

import numbers
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from autograd.tracer import isbox

IN_MATH = [
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "expm1",
    "log",
    "log1p",
    "log2",
    "log10",
    "sqrt",
    "floor",
    "ceil",
    "sign",
]
OPERATORS = {
    "add": "+", "subtract": "-", "multiply": "*", "divide": "/",
    "less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "==", "not_equal": "!=",
}  # fmt: skip
JAVASCRIPT = {  # for each NumPy function that can be recorded
    **{name: f"{{}}{sign}{{}}" for name, sign in OPERATORS.items()},
    **{name: f"Math.{name}({{}})" for name in IN_MATH},
    **{f"arc{name}": f"Math.a{name}({{}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "negative": "-{}", "positive": "{}", "conjugate": "{}", "square": "{0}*{0}", "reciprocal": "1/{}",
    "absolute": "Math.abs({})", "fabs": "Math.abs({})", "power": "Math.pow({},{})",
    "minimum": "Math.min({},{})", "maximum": "Math.max({},{})",
    "hypot": "Math.hypot({},{})", "arctan2": "Math.atan2({},{})", "floor_divide": "Math.floor({}/{})",
    "logaddexp": "Math.max({0},{1})+Math.log1p(Math.exp(-Math.abs({0}-{1})))",
    "logical_and": "{}!=0&&{}!=0", "logical_or": "{}!=0||{}!=0", "logical_not": "{}==0",
    "isfinite": "Number.isFinite(+{})", "where": "{}!=0?{}:{}",
}  # fmt: skip
SAME_FOR_TRUTHS = {"bitwise_and": "logical_and", "bitwise_or": "logical_or", "invert": "logical_not"}


class Unrecordable(BaseException):
    """The code needs what JavaScript was not given. It passes any `except Exception` in that code."""


def apply(name: str, *operands: Any) -> Any:
    """The NumPy function of this name, on single numbers of which any may be a Symbol."""
    operands = tuple(each.item() if isinstance(each, np.ndarray) else each for each in operands)
    tape = next((each.tape for each in operands if isinstance(each, Symbol)), None)
    if tape is None:
        return getattr(np, name)(*operands)[()]
    first, last = (None if isinstance(each, Symbol) else each for each in (operands[0], operands[-1]))
    if name == "where" and (first is not None or operands[1] is operands[2]):
        return operands[2] if first == 0 else operands[1]
    if (name, last) in (("add", 0), ("subtract", 0), ("multiply", 1), ("divide", 1), ("power", 1)):
        return operands[0]
    if (name, first) in (("add", 0), ("multiply", 1)):
        return operands[1]
    if (name, last) == ("power", 2):
        return apply("square", operands[0])
    if name not in JAVASCRIPT:
        raise Unrecordable(f"it calls np.{name}")
    return tape.write(JAVASCRIPT[name], operands, getattr(np, name))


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
        return value.view(Symbols) if value.ndim else value.item()
    return value


def _each(name: str, *operands: Any) -> Any:
    return watched(np.frompyfunc(partial(apply, name), len(operands), 1)(*_plain(operands)))


def _extreme(name: str, array: Any, axis: Any = None, keepdims: bool = False) -> Any:
    pairwise = np.frompyfunc(partial(apply, name), 2, 1, identity=None)
    return watched(pairwise.reduce(_plain(array), axis=axis, keepdims=keepdims))


WITHOUT_BRANCHES: dict[Any, Callable[..., Any]] = {  # NumPy would compare entries one by one
    np.where: partial(_each, "where"),
    np.max: partial(_extreme, "maximum"),
    np.min: partial(_extreme, "minimum"),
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
        if method == "__call__" and ufunc is not np.matmul:
            result = _each(SAME_FOR_TRUTHS.get(ufunc.__name__, ufunc.__name__), *inputs)
        else:
            result = watched(getattr(ufunc, method)(*_plain(inputs), **options))
        if isinstance(out, np.ndarray) and out.dtype == object:
            out[...] = result
            return watched(out)
        return result

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function in WITHOUT_BRANCHES:
            return WITHOUT_BRANCHES[function](*arguments, **options)
        return watched(function(*_plain(arguments), **{key: _plain(each) for key, each in options.items()}))


class Symbols(_InNumPy, np.ndarray):  # type: ignore[misc]
    """An array of Symbols."""


class Symbol(_InNumPy, np.lib.mixins.NDArrayOperatorsMixin):
    """One number, by its name in JavaScript."""

    shape, ndim, size, dtype = (), 0, 1, np.dtype(object)

    def __init__(self, tape: Any, name: str) -> None:
        self.tape, self.name = tape, name

    def __bool__(self) -> bool:
        return self.tape.decide(self)

    def __float__(self) -> float:
        raise Unrecordable("it needs x as plain numbers")

    __index__ = __float__

    def __format__(self, spec: str) -> str:
        return f"\0{self.name}\0{spec}\0"

    def __getattr__(self, name: str) -> Any:
        if name in JAVASCRIPT:  # np.sin of an array of objects calls each one's .sin()
            return partial(apply, name, self)
        if name in ("reshape", "ravel", "sum"):
            return lambda *arguments, **options: watched(getattr(_plain(self), name)(*arguments, **options))
        raise AttributeError(name)


def literal(value: Any) -> str:
    """A number in JavaScript."""
    if not isinstance(value, numbers.Real | np.bool_):
        raise Unrecordable(f"it computes with a {type(value).__name__}")
    text = repr(float(value)).replace("inf", "Infinity").replace("nan", "NaN").removesuffix(".0")
    return f"({text})" if text[0] == "-" else text
