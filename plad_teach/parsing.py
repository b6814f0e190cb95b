"""Turn what people type into arrays of floats, or say why that cannot be done."""

import functools
import numbers
import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec

import autograd.numpy as anp
import numpy as np

from .arrays import Array

PAIRS = (
    "Box takes all lower bounds, then all upper bounds, not SciPy's (low, high) pairs. "
    "For bounds = [(0, 1), (2, None)] write pt.Box(lower=[0, 2], upper=[1, None])."
)
_Arguments = ParamSpec("_Arguments")


class ProblemError(ValueError):
    """A problem or a setting that cannot be used. The message gives the cause and the fix."""


def _warn(message: str) -> None:
    """Warn at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def read_array(name: str, value: Any) -> Array:
    """A new array of finite floats, with at least one dimension."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("complex")
        array = np.array(value, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise ProblemError(
            f"{name} must be a real number or an array of them, such as [3.0, 0.5]; got {value!r:.80}."
        ) from None
    if not np.isfinite(array).all():
        raise ProblemError(f"{name} holds None, NaN or infinity: {value!r:.80}. Give finite numbers.")
    return array


def read_number(name: str, value: Any, *, low: float = -np.inf, strict: bool = False) -> float:
    """One finite float that is at least `low`, or above it if `strict`."""
    number = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    if isinstance(number, bool) or not isinstance(number, numbers.Real) or not np.isfinite(float(number)):
        raise ProblemError(f"{name} must be one finite number; got {value!r:.80}.")
    if float(number) < low or (strict and number == low):
        raise ProblemError(f"{name} must be {'greater than' if strict else 'at least'} {low:g}; got {value}.")
    return float(number)


class _Refusals(NamedTuple):
    """The parts of `_real_values`' messages that depend on the interface."""

    boolean: str
    unreal: str
    start: str
    bounds: str


def _real_values(name: str, values: Array, raw: Any, words: _Refusals) -> Array:
    """The `values` that a function returned at the start as `raw`, if they are real and finite."""
    if values.dtype == bool:
        raise ProblemError(words.boolean.format(name=name))
    if values.dtype.kind not in "fiu":
        raise ProblemError(f"{name} must return real numbers, and returned {raw!r:.60}{words.unreal}")
    if not np.isfinite(values).all():
        raise ProblemError(
            f"{name} is NaN or infinite at {words.start}. Choose an x0 where every log, root and "
            f"division is defined, and keep x there with {words.bounds}."
        )
    return values.astype(float)


class _Sides(NamedTuple):
    """Limits that have been read. `Box(sides)` does not suspect them of being SciPy's pairs."""

    lower: Array
    upper: Array


def _limits(side: Any, missing: float) -> Array:
    """One side as floats, with `missing` for None."""
    entries = np.array(side, dtype=object)
    return np.where(np.equal(entries, np.array(None)), missing, entries).astype(float)


def _empty(low: Array, high: Array) -> Array:
    """Where no number lies between the limits."""
    return ~(low <= high) | (low == np.inf) | (high == -np.inf)


def read_bounds(lower: Any, upper: Any) -> tuple[Array, Array]:
    """The two sides of a box, in one shape, with None read as no bound."""
    if isinstance(lower, _Sides):
        return lower
    low, high = _read_side("lower", lower, -np.inf), _read_side("upper", upper, np.inf)
    try:
        low, high = np.broadcast_arrays(low, high)
    except ValueError:
        raise ProblemError(
            f"Box: lower has shape {low.shape} and upper has shape {high.shape}. "
            "Give each one entry per variable, or a single number."
        ) from None
    if (empty := _empty(low, high)).any():
        at = tuple(int(i) for i in np.argwhere(empty)[0])
        entry = str(list(at)) if at else ""
        raise ProblemError(
            f"Box is empty: no number lies between lower{entry} = {low[at]:g} and upper{entry} = "
            f"{high[at]:g}. Swap or correct them." + (f" {PAIRS}" if low.shape == (2,) else "")
        )
    if low.shape == (2,) and low[0] < high[1] and list(np.ravel(lower)) == list(np.ravel(upper)):
        single_point = np.isfinite([low, high]).all()
        if single_point or isinstance(lower, tuple):
            raise ProblemError(f"Box({lower}, {upper}) looks like one pair per variable. {PAIRS}")
    return low.copy(), high.copy()


def _warns_of_pairs(init: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Make Box warn when a user's sides, given without their names, also read as SciPy's pairs."""

    @functools.wraps(init)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        init(*args, **kwargs)
        ours = sys._getframe(1).f_globals.get("__name__", "").startswith(f"{__package__}.")
        if not (kwargs or ours) and (message := _two_readings(args[1:])):
            _warn(message)

    return checked


def _two_readings(sides: tuple[Any, ...]) -> str | None:
    """Both readings of the arguments of Box, if each makes sense and they differ."""
    if not sides or not all(isinstance(side, tuple | list) and np.shape(side) == (2,) for side in sides):
        return None
    lows, highs = [side[0] for side in sides], [side[1] for side in sides]
    low, high = _read_side("lower", lows, -np.inf), _read_side("upper", highs, np.inf)
    if not (low < high).all() or (len(sides) == 2 and highs[0] == lows[1]):
        return None
    if isinstance(sides[0], list) and (len(sides) == 1 or np.isinf(low).all() or np.isinf(high).all()):
        return None  # the usual ways to give lower bounds only, and to leave one variable free
    lower, upper = list(sides[0]), list(sides[1]) if len(sides) == 2 else None
    meant = f"lower={lows}, upper={highs}" if upper else f"lower={lows[0]}, upper={highs[0]}"

    def spell(low: Array, high: Array) -> str:
        pairs = zip(np.resize(low, 2), np.resize(high, 2))
        return " and ".join(f"{a:g} ≤ x[{i}] ≤ {b:g}" for i, (a, b) in enumerate(pairs))

    return (
        f"Box({', '.join(map(str, sides))}) is read as lower bounds, then upper bounds: "
        f"{spell(*read_bounds(lower, upper))}. As SciPy's (low, high) pairs it would mean "
        f"{spell(low, high)}; for that, write pt.Box({meant}). To keep the first reading and silence "
        f"this warning, write pt.Box(lower={lower}, upper={upper})."
    )


def _read_side(name: str, side: Any, missing: float) -> Array:
    try:
        values = _limits(side, missing)
    except (TypeError, ValueError):
        raise ProblemError(f"Box: {name} must hold numbers or None; got {side!r:.80}. {PAIRS}") from None
    if np.isnan(values).any():
        raise ProblemError(f"Box: {name} holds NaN. For no bound, write None.")
    return values


def as_vector(value: Any) -> Any:
    """Flatten a scalar, a list or a column into a vector, keeping autograd's trace."""
    if getattr(value, "ndim", None) == 1:
        return value
    if isinstance(value, list | tuple):
        return anp.concatenate([as_vector(entry) for entry in value]) if value else np.zeros(0)
    return anp.ravel(value)


def as_scalar(value: Any) -> Any:
    """Unwrap a list or array of one entry, keeping autograd's trace."""
    return value if getattr(value, "ndim", None) == 0 else anp.reshape(as_vector(value), ())


def read_multiplier(name: str, value: Any, c_x: Array) -> Array:
    """A starting multiplier with one entry per constraint. None means zero, as in the paper."""
    if value is None:
        return np.zeros(c_x.size)
    multiplier = read_array(name, value).ravel()
    if np.ndim(value) == 0:
        return np.full(c_x.size, multiplier[0])
    if multiplier.size != c_x.size:
        raise ProblemError(
            f"{name} has {multiplier.size} entries, but c returns {c_x.size}. "
            f"Give one per constraint, or leave {name} out to start from zero."
        )
    return multiplier
