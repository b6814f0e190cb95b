"""Find a column that meets a flat array or a row by accident, as in x - d with shapes (3, 1) and (3,).

NumPy then pairs every entry with every other, and the run solves another problem. The same thing is meant
in x[:, None] - x, so we keep quiet when the function has itself turned one side into a column or a row.
"""

import inspect
import re
from typing import Any

import numpy as np

from ._calls import caller_of_autograd, expression, is_ours

SHAPERS = {"reshape", "ravel", "squeeze", "expand_dims", "atleast_2d", "transpose", "swapaxes"}
NEW_AXIS = r"\[None\b|,\s*None\s*\]|newaxis|reshape|expand_dims|atleast_2d|keepdims"


def is_entrywise(fun: Any) -> bool:
    """Whether one of autograd's primitives works entry by entry, and so broadcasts."""
    return fun.__name__ == "where" or (isinstance(fun.fun, np.ufunc) and fun.fun.signature is None)


def is_shaped(value: Any, fun: Any, args: Any, kwargs: Any, inherited: bool) -> bool:
    """Whether the user's function chose the axes of this array, as opposed to x0 or the data."""
    if fun.__name__ in SHAPERS or kwargs.get("keepdims"):
        return not is_ours(caller_of_autograd())  # add_slacks reshapes too, to the shape of x0
    if fun.__name__ == "__getitem__":
        return inherited or value.ndim != np.ndim(args[0]) or (value.ndim == 2 and min(args[0].shape) > 1)
    return inherited and is_entrywise(fun)


def accident(value: Any, fun: Any, args: Any, shaped: dict[int, bool]) -> str | None:
    """A description, if this operation made a square by accident. `shaped` covers the traced arguments."""
    n = len(value)
    if n == 1 or value.shape != (n, n) or not is_entrywise(fun):
        return None
    sides = {i: np.asarray(arg) for i, arg in enumerate(args) if np.size(arg) > 1}
    if any(side.size != n for side in sides.values()):
        return None
    if any(shaped.get(i) and (side.ndim == 2 or len(shaped) > 1) for i, side in sides.items()):
        return None
    frame = caller_of_autograd()
    source = expression(frame, frame.f_lasti)
    for data in (side for i, side in sides.items() if i not in shaped and side.ndim == 2):
        if not source:
            if 0 in data.strides:  # the mark that indexing with None leaves
                return None
        elif re.search(NEW_AXIS, _body(frame.f_code) or source) or (
            data.base is not None and re.search(r"\.T\b(?!\s*@)", source)
        ):
            return None
    shapes = " and ".join(str(side.shape) for side in sides.values())
    return (
        f"combines shapes {shapes}{f' in `{source:.100}`' if source else ''}, which NumPy broadcasts to "
        f"{n} × {n}: every entry meets every other. If they should meet one to one, flatten the column or "
        "row, in x0 or in your data, with np.ravel. If you mean every pair, make the column inside the "
        "function, as in u[:, None] - v, which silences this warning."
    )


def _body(code: Any) -> str:
    """The source of a function made by def."""
    try:
        return "" if code.co_name.startswith("<") else inspect.getsource(code)
    except OSError:
        return ""
