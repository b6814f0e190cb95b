"""Translate autograd's failures into the cause and the line to write instead."""

import contextlib
import dis
import linecache
import re
import traceback
from collections.abc import Iterator
from types import FrameType
from typing import Any

import numpy as np
from autograd.core import primitive_vjps
from autograd.tracer import isbox, trace_primitives_map

from ..arrays import Array, Function
from ..method.problem import Problem
from ..parsing import ProblemError
from ._arguments import advise_on_arguments
from ._calls import expression, is_ours, is_users
from ._tracing import Step

REWRITES = (
    "Write A @ x, not A.dot(x). Write `import autograd.numpy as np`, not `import numpy as np`. "
    "Inside np.concatenate, np.hstack or np.dot write np.array([x[0] - 1]), not the list [x[0] - 1]."
)
BUILD = "Build a new array, as in np.array([x[0], x[1]**2]) or np.concatenate([u, v])."
PLAIN = "Write np.sqrt(x[0]), not math.sqrt(x[0]) or float(x[0]), after `import autograd.numpy as np`."

_DOMAIN = f"x is outside its domain. Start elsewhere. {PLAIN}"
_NUMBER = f"this needs a plain number, which has no derivative. {PLAIN}"
_IN_AUTOGRAD_SCIPY = ("logsumexp", "expit", "logit", "erf", "erfc", "gamma", "gammaln", "digamma")

# A phrase of the original error that has only one cause, then the cause and the fix. The first match wins.
HINTS = (
    (
        "'ArrayBox' object has no attribute 'dot'",
        "autograd's arrays have no .dot. Write x @ y or np.dot(x, y).",
    ),
    ("'ArrayBox' object has no attribute 'copy'", "autograd's arrays have no .copy. Write np.array(x)."),
    ("'ArrayBox' object has no attribute 'tolist'", "autograd's arrays have no .tolist. Write list(x)."),
    ("'ArrayBox' object has no attribute 'item'", "autograd's arrays have no .item. Index, as in x[0]."),
    ("'ArrayBox' object has no attribute", "autograd's arrays lack this attribute."),
    ("'ArrayBox' object does not support item", f"autograd cannot assign into an array. {BUILD}"),
    ("destination is read-only", f"this array must not be changed in place. {BUILD}"),
    ("real number, not ArrayBox", _NUMBER),
    ("real number, not 'ArrayBox'", _NUMBER),
    ("arrays can be converted", f"this needs one number. Index x, as in x[0]. {PLAIN}"),
    ("bitwise_xor", "^ is not a power in Python. Write x[0]**2."),
    (
        "Gradient of matrix norm not implemented for ord=2",
        "autograd lacks this norm. Write np.linalg.svd(M, compute_uv=False)[0].",
    ),
    ("Gradient of norm not implemented for ord=1", "autograd lacks this norm. Write np.sum(np.abs(x))."),
    (
        "pad_vjp() missing 1 required positional argument: 'mode'",
        'autograd needs the mode of np.pad spelled out. Write np.pad(x, 1, mode="constant").',
    ),
    ("VJP of asarray ", "autograd cannot differentiate np.asarray. Leave it out: x is already an array."),
    ("VJP of copy ", "autograd cannot differentiate np.copy. Write np.array(x)."),
    ("math domain error", _DOMAIN),
    ("expected a positive input", _DOMAIN),  # these five are the same error from Python 3.14 on
    ("expected a nonnegative input", _DOMAIN),
    ("expected a finite input", _DOMAIN),
    ("expected a number in range", _DOMAIN),
    ("expected a number between", _DOMAIN),
)


def translate(
    name: str,
    error: Exception,
    traced: bool = False,
    *,
    function: Function | None = None,
    x: Array | None = None,
) -> ProblemError:
    """A ProblemError for an exception raised in the function called `name`, if known with its argument x.

    `traced` says that the function works on plain arrays, so that autograd must be the cause.
    """
    original = f"{type(error).__name__}: {error}"
    frames, users, step = [], [], error.__traceback__
    while step:
        frames.append(step.tb_frame)
        users += [step] if is_users(step.tb_frame) else []
        step = step.tb_next
    hint = next((hint for phrase, hint in HINTS if phrase in original), None)
    where = source = ""
    if users:
        frame, instruction = users[-1].tb_frame, users[-1].tb_lasti
        frames = frames[frames.index(frame) + 1 :]
        source = expression(frame, instruction)
        if line := linecache.getline(frame.f_code.co_filename, users[-1].tb_lineno).strip():
            where = f"\n  At: {line}"
        stores = not frames and dis.opname[frame.f_code.co_code[instruction]].startswith("STORE_S")
        under_trace = traced or any(map(isbox, frame.f_locals.values()))
        if stores and under_trace and "setting an array element" in original:
            hint = f"autograd cannot assign into an array. {BUILD}"
        if isinstance(error, IndexError):
            hint = _advise_on_index(original, frame, source, x)
    elif isinstance(error, TypeError) and frames and is_ours(frames[-1]):
        hint = advise_on_arguments(name, str(error), function, x)

    if traced or re.search("ArrayBox|VJP of|Gradient of", original):
        called, args = _failed_call(original, frames)
        call = f"`{source:.100}`" if source else called or "one of its calls"
        advice = _advise_on_call(original, called, args, frames)
        hint = f"in {call}, {hint}" if hint else f"autograd cannot follow {call}. {advice or ''}".strip()
    hint = hint or "it raised an error. Call it on np.array(x0, dtype=float) yourself, and correct it."
    return ProblemError(f"{name} cannot be used: {hint}{where}\n  The error was {original:.200}")


def _advise_on_index(original: str, frame: FrameType, source: str, x: Array | None) -> str | None:
    """Advice, if the index that was out of bounds was one into x."""
    if x is None or "out of bounds" not in original:
        return None
    if source:
        indexed = frame.f_locals.get(source.partition("[")[0])
        if not isinstance(indexed, np.ndarray) or not np.array_equal(indexed.ravel(), x.flat[: indexed.size]):
            return None
        x = indexed  # without any slacks, and in the shape of x0
    elif not original.endswith(f"axis 0 with size {len(x)}"):
        return None
    if x.ndim > 1 and len(x) == 1:
        return f"x has the shape {x.shape}, so x[0] is a whole row. For a vector, pass np.ravel(x0)."
    if x.ndim > 1:
        return f"x has the shape {x.shape}, and this index lies outside it."
    return "x has too few entries. Give x0 one entry per variable; the first is x[0]."


def _failed_call(original: str, frames: list[FrameType]) -> tuple[str, Any]:
    """The name of the library function that failed in these frames, and its arguments if they are known."""
    for frame in frames:
        module, variables = frame.f_globals.get("__name__", ""), frame.f_locals
        if isinstance(node := variables.get("node"), Step):  # on the way back, after the function returned
            return node.name, node.args
        if module == "autograd.tracer" and "f_raw" in variables:
            return variables["f_raw"].__name__, variables["args"]
        if not module.startswith("autograd") and not is_ours(frame) and frame.f_code.co_name.isidentifier():
            return frame.f_code.co_name, ()
    ufunc = re.search(r"ufunc '(\w+)'", original)
    return ufunc[1] if ufunc else "", ()


def _advise_on_call(original: str, called: str, args: Any, frames: list[FrameType]) -> str | None:
    """Advice on a call that autograd could not follow, if the call itself shows the cause."""
    module = frames[0].f_globals.get("__name__", "") if frames else ""
    if any(frame.f_globals.get("__name__", "").startswith("scipy.sparse") for frame in frames):
        return "Convert the sparse matrix first: A = A.toarray()."
    if any(isinstance(arg, list | tuple) and any(map(isbox, arg)) for arg in args):
        return "Write np.array([x[0], x[1]]) there, not the list [x[0], x[1]]."
    if "__array_ufunc__" in original and "'__call__'" in original and " out=" in original:
        return "It cannot write into an array. Write y = y + x, not y += x, and leave out any out=."
    if called in _IN_AUTOGRAD_SCIPY and (module.startswith("scipy.special") or not frames):
        return f"Write `from autograd.scipy.special import {called}`."
    if module.startswith("numpy") and any(
        getattr(raw, "__name__", "") == called and wrapped in primitive_vjps
        for raw, wrapped in trace_primitives_map.items()
    ):
        return "Write `import autograd.numpy as np`, not `import numpy as np`."
    return None


@contextlib.contextmanager
def translated(problem: Problem) -> Iterator[None]:
    """Translate what f or c raises in the middle of a run, on a branch that the start did not take."""
    try:
        yield
    except ProblemError:
        raise
    except Exception as error:
        callers = {frame.f_code.co_qualname for frame, _ in traceback.walk_tb(error.__traceback__)}
        names = {"objective": "f", "constraints": problem.c_name, "linearize": f"f or {problem.c_name}"}
        for method, name in names.items():
            if any(caller.startswith(f"Problem.{method}") for caller in callers):
                raise translate(name, error) from None
        if isinstance(error, ValueError) and any(word in str(error) for word in ("broadcast", "matmul")):
            raise ProblemError(
                f"{problem.c_name} and the multipliers no longer have one length. Return every constraint at "
                "every x, whether it is satisfied or not; an update of your own must keep the shape too."
            ) from error
        raise
