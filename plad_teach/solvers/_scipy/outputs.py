"""What a function or its jac returns, in any of the forms that SciPy takes, read into arrays."""

from typing import Any

import numpy as np
from autograd.tracer import getval

from ...arrays import Array
from ...parsing import ProblemError


def flatten(raw: Any) -> Array:
    """Numbers, arrays and nested lists of them, as one vector."""
    if isinstance(raw, list | tuple) and raw:
        if all(isinstance(entry, float) for entry in raw):
            return np.array(raw)
        return np.concatenate([flatten(entry) for entry in raw])
    values = np.asarray(getval(raw)).ravel()  # a function with a cache may hand back autograd's tracers
    return np.array([getval(entry) for entry in values]).ravel() if values.dtype == object else values


def read_jacobian(name: str, raw: Any, shape: tuple[int, int]) -> Any:
    if hasattr(raw, "matvec"):  # a LinearOperator
        raw = raw @ np.eye(raw.shape[1])
    if hasattr(raw, "tocsr"):
        if raw.shape == shape:
            return raw.tocsr().astype(float)
        raw = raw.toarray()
    entries = flatten(raw)
    if entries.size != shape[0] * shape[1] or entries.dtype.kind not in "fiuc":
        raise ProblemError(
            f"The jac of {name} must return {shape[0]} × {shape[1]} numbers, one row per output and one "
            f"column per variable, and returned {raw!r:.60}. Correct it, or leave it out."
        )
    entries = np.where(entries.imag == 0, entries.real, np.nan).astype(float)
    transposed = shape[0] != shape[1] and getattr(raw, "shape", None) == shape[::-1]
    return entries.reshape(shape[::-1]).T if transposed else entries.reshape(shape)
