"""The JavaScript for each NumPy function that can be recorded, and the type of its result."""

import numbers
from functools import cache
from typing import Any

import numpy as np

_ANGLES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_IN_MATH = (*_ANGLES, "exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "floor", "ceil")
_OPERATORS = {
    "add": "+", "subtract": "-", "multiply": "*", "divide": "/",
    "less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "==", "not_equal": "!=",
}  # fmt: skip
JAVASCRIPT = {  # power, floorDivide and remainder are in drive.js
    **{name: f"{{}}{sign}{{}}" for name, sign in _OPERATORS.items()},
    **{name: f"Math.{name}({{}})" for name in _IN_MATH},
    **{f"arc{name}": f"Math.a{name}({{}})" for name in _ANGLES},
    "negative": "-{}", "positive": "{}", "conjugate": "{}", "square": "{0}*{0}", "reciprocal": "1/{}",
    "absolute": "Math.abs({})", "fabs": "Math.abs({})", "sign": "Math.sign({})+0",
    "minimum": "Math.min({},{})", "maximum": "Math.max({},{})",
    "hypot": "Math.hypot({},{})", "arctan2": "Math.atan2({},{})",
    "power": "power({},{})", "floor_divide": "floorDivide({},{})", "remainder": "remainder({},{})",
    "logaddexp": "Math.max({0},{1})+({0}=={1}?Math.LN2:Math.log1p(Math.exp(-Math.abs({0}-{1}))))",
    "logical_and": "{}!=0&&{}!=0", "logical_or": "{}!=0||{}!=0", "logical_not": "{}==0",
    "isfinite": "Number.isFinite(+{})", "where": "{}!=0?{}:{}",
}  # fmt: skip
SAME_FOR_TRUTHS = {"bitwise_and": "logical_and", "bitwise_or": "logical_or", "invert": "logical_not"}


class Unrecordable(BaseException):
    """The code needs what JavaScript was not given. It passes any `except Exception` in that code."""


@cache
def result_kind(name: str, *kinds: type) -> type:
    """Whether NumPy gives a bool, an int or a float for operands of these kinds."""
    if name not in JAVASCRIPT:
        raise Unrecordable(f"it calls np.{name}")
    if set(kinds) == {bool} and name == "add":
        raise Unrecordable("it adds two truths, which NumPy and Python do differently")
    if set(kinds) == {bool} and name in ("subtract", "negative"):
        return int  # NumPy would raise, so these are Python's
    dtype = getattr(np, name)(*(np.ones((), kind) for kind in kinds)).dtype
    if dtype == np.float16 or (dtype.kind == "i" and name == "reciprocal"):
        raise Unrecordable(f"it calls np.{name} on truths or integers")
    return {"b": bool, "i": int, "f": float}[dtype.kind]


def literal(value: Any) -> str:
    """A number in JavaScript."""
    if not isinstance(value, numbers.Real | np.bool_):
        raise Unrecordable(f"it computes with a {type(value).__name__}")
    text = repr(float(value)).replace("inf", "Infinity").replace("nan", "NaN").removesuffix(".0")
    return f"({text})" if text[0] == "-" else text
