"""Translate autograd's failures into the cause and the line to write instead."""

import contextlib
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from ..method.problem import Problem
from ..parsing import ProblemError

REWRITES = (
    "Write A @ x, not A.dot(x). Write `import autograd.numpy as np`, not `import numpy as np`. "
    "Inside np.concatenate, np.hstack or np.dot write np.array([x[0] - 1]), not the list [x[0] - 1]."
)
BUILD = "Build a new array, as in np.array([x[0], x[1]**2]) or np.concatenate([u, v])."
PLAIN = "Write np.sqrt(x[0]), not math.sqrt(x[0]) or float(x[0]), after `import autograd.numpy as np`."

# A phrase of the original error, then the cause and the fix. The first match wins.
HINTS = (
    ("attribute 'dot'", "autograd's arrays have no .dot. Write x @ y or np.dot(x, y)."),
    (
        "'ArrayBox' object has no attribute",
        "autograd's arrays lack this method. Use the function: "
        "np.array(x) for x.copy(), np.sum(x) for x.sum(), list(x) for x.tolist().",
    ),
    ("item assignment", f"autograd cannot assign into an array. {BUILD}"),
    ("read-only", f"x must not be changed in place. {BUILD}"),
    ("setting an array element", f"autograd cannot assign into an array or convert it to floats. {BUILD}"),
    ("real number, not", f"this needs a plain number, which has no derivative. {PLAIN}"),
    ("arrays can be converted", f"this needs one number. Index x, as in x[0]. {PLAIN}"),
    ("bitwise_xor", "^ is not a power in Python. Write x[0]**2."),
    ("Gradient of norm", "autograd may lack this norm. Write np.sum(np.abs(x)) or np.max(np.abs(x))."),
    ("VJP of asarray", "autograd cannot differentiate np.asarray. Leave it out: x is already an array."),
    ("VJP of", "autograd has no derivative for this function. Write it with simpler np functions."),
    (
        "__array_ufunc__",
        "autograd cannot follow this call. Write y = y + x, not y += x, and take every "
        "function from autograd.numpy or autograd.scipy.",
    ),
    ("ArrayBox", f"autograd cannot follow this call. {REWRITES}"),
    ("dtype('O')", f"autograd cannot follow this call. {REWRITES}"),
    ("out of bounds", "x has too few entries. Give x0 one entry per variable; the first is x[0]."),
    ("positional argument", "it must take one argument, the vector x. Write lambda x: g(x[0], x[1])."),
    ("math domain", f"x is outside its domain. Start elsewhere. {PLAIN}"),
)


def translate(name: str, error: Exception, traced: bool = False) -> ProblemError:
    """A ProblemError for an exception raised in the function called `name`.

    `traced` says that the function works on plain arrays, so that autograd must be the cause.
    """
    original = f"{type(error).__name__}: {error}"
    fallback = (
        f"autograd cannot follow this call. {REWRITES}"
        if traced
        else ("it raised an error. Call it on np.array(x0, dtype=float) yourself, and correct it.")
    )
    hint = next((hint for phrase, hint in HINTS if phrase in original), fallback)
    frames = traceback.extract_tb(error.__traceback__)
    if traced and any("sparse" in Path(frame.filename).parts for frame in frames):
        hint = "autograd cannot follow a sparse matrix. Convert it first: A = A.toarray()."
    lines = [frame.line for frame in frames if _is_users(frame.filename)]
    where = f"\n  At: {lines[-1]}" if lines and lines[-1] else ""
    return ProblemError(f"{name} cannot be used: {hint}{where}\n  The error was {original:.200}")


def _is_users(filename: str) -> bool:
    """Whether a file lies outside this package and the libraries that it calls."""
    names = (__name__.partition(".")[0], "autograd", "numpy", "scipy")
    folders = {Path(sys.modules[name].__path__[0]) for name in names if name in sys.modules}
    return filename != contextlib.__file__ and folders.isdisjoint(Path(filename).parents)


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
