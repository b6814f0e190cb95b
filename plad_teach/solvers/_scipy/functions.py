"""A function written for SciPy, with its derivative: the given one, autograd's or differences."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.sets import Box
from ...parsing import ProblemError, _real_values, _Refusals
from .differences import Differences
from .options import Options, warn
from .outputs import flatten, read_jacobian
from .refuting import refute
from .tracing import by_autograd, is_traceable

DOMAIN_ERRORS = (ValueError, ArithmeticError)
WIDE = 20  # variables for each output, from which autograd is cheaper on a vectorised function
LONGEST_TRACE = 100_000  # operations, once differences have failed
NOISY, LOUDEST = (
    100,
    1e-6,
)  # noise is so many times rounding. Differences can step over this share of a value.
GROUPS = {"given": 20, "autograd": 2}  # of variables, in which a derivative is tested
REFITS = 3  # times that a stuck run may be put down to differences that were not at their most exact
REMEMBERED = 3  # points
STEPPED = "{} has noise of about {:.1g}, so differences took longer steps."
TOO_NOISY = (
    "{} is noisy or jumps at this point, by about {:.1g}, which hides its slope. Compute it more exactly, as "
    "with a smaller rtol in an ODE solver, or pass a longer step, as in options={{'eps': 1e-2}}."
)
REFUSALS = _Refusals(
    boolean="{name} returns True or False. Return the difference: x[0] - 2 for x[0] >= 2.",
    unreal=" at the start.",
    start="the start",
    bounds="bounds",
)


class Raised(BaseException):
    """Carries the user's own exception, as its cause, past the solver's handlers."""


class Smooth:
    """A function from x to a vector. It is handed copies of x, and only inside the bounds.

    Attributes:
        source: Where the derivative comes from: "given", "autograd" or "differences".
        precision: The error of the outputs beside their size, if it has been found to exceed rounding.
        notes: What the user should know about this function.
    """

    def __init__(
        self, name: str, fun: Function, jac: Function | None, box: Box, x0: Array, options: Options
    ) -> None:
        self.name, self.fun, self.jac, self.box = name, fun, jac, box
        self.nfev = self.njev = self._times_stuck = 0
        self.notes: list[str] = []
        self.last_error = ""
        start = self._first_value(x0)
        self.size, self.precision = start.size, 0.0
        self._values: dict[bytes, Array] = {x0.tobytes(): start}
        self._jacobians: dict[bytes, Any] = {}
        self.differences = Differences(self._batch, box, x0, np.abs(start), options.least_step)
        self.source, self._may_trace = "given" if jac else "differences", options.autograd and not jac
        if x0.size >= WIDE * self.size or self.differences.is_coarse:
            self._try_autograd(x0, max(x0.size, WIDE))

    def value(self, x: Array) -> Array:
        """The outputs at x, which are NaN outside the domain."""
        return _remember(self._values, x, self._evaluate)

    def jacobian(self, x: Array) -> Any:
        """One row per output. It is sparse if it was given so."""
        return _remember(self._jacobians, x, self._differentiate)

    def verify(self, x: Array) -> bool:
        """Whether the derivative holds up near x. One that does not is replaced by differences."""
        if not (fault := refute(self.differences, self.jacobian, x, GROUPS[self.source])):
            return True
        if self.source == "given":
            self.notes.append(
                f"The jac of {self.name} is wrong: {fault}. Differences were used instead. "
                "Correct it, or leave it out."
            )
            warn(self.notes[-1])
        self.source = "differences"
        self._jacobians.clear()
        return False

    def revise(self, x: Array, stuck: bool) -> bool:
        """Before a run ends at x: improve the derivative if there is cause to. False if there is none."""
        if self.source != "differences":
            return not self.verify(x)
        better = stuck and (self._try_autograd(x, LONGEST_TRACE) or self._find_noise(x))
        self._times_stuck += stuck
        stale = not self.differences.is_exact_at(x) and not (stuck and self._times_stuck > REFITS)
        if self.source == "differences" and (better or stale):
            self._jacobians = {x.tobytes(): self.differences.central(x, self.value(x))}
        return better or stale

    @property
    def is_too_noisy(self) -> bool:
        return self.precision > LOUDEST and not self.differences.least_step(self.differences.steps + 1).any()

    def _find_noise(self, x: Array) -> bool:
        """Whether the outputs are far noisier than was thought. Differences then take longer steps."""
        differences, values = self.differences, self.value(x)
        noise = differences.measure_noise(x)
        if not (
            noise > NOISY * np.maximum(differences.rounding(x, values, self.jacobian(x)), differences.noise)
        ).any():
            return False
        differences.noise, differences.is_coarse = np.maximum(noise, differences.noise), True
        self.precision = float(np.max(noise / (np.abs(values) + differences.level + noise + 1e-300)))
        self.notes.append((TOO_NOISY if self.is_too_noisy else STEPPED).format(self.name, noise.max()))
        return True

    def _call(self, x: Any) -> Any:
        self.nfev += 1
        return self.fun(self.box(x) if isinstance(x, np.ndarray) else x)  # the projection is a copy

    def _first_value(self, x: Array) -> Array:
        try:
            raw = self._call(x)
        except (TypeError, IndexError, *DOMAIN_ERRORS) as error:
            raise ProblemError(
                f"{self.name} raised {error!r:.200} at the start. It is called with x, of {x.size} entries "
                "and inside the bounds, and then its args; a constraint gets only its own 'args'. "
                "Correct these, or start where it is defined."
            ) from error
        return _real_values(self.name, flatten(raw), raw, REFUSALS)

    def _evaluate(self, x: Array) -> Array:
        return self._batch([self.box(x)])[0]

    def _batch(self, points: Iterable[Array]) -> Array:
        """One row of outputs for each point. The points are inside the bounds, and `fun` may spoil them."""
        rows: list[Any] = []
        for point in points:
            try:
                raw = self.fun(point)
            except DOMAIN_ERRORS as error:
                self.last_error, raw = f"{error!r:.200}", np.full(self.size, np.nan)
            except (Exception, KeyboardInterrupt) as error:
                raise Raised from error
            rows.append(raw if self.size == 1 and isinstance(raw, float) else self._read(raw))
        self.nfev += len(rows)
        return np.array(rows, dtype=float).reshape(len(rows), self.size)

    def _read(self, raw: Any) -> Any:
        """A copy of the outputs as real numbers: a vector, or a number if there is just one."""
        values = raw if type(raw) is np.ndarray and raw.ndim == 1 and raw.dtype == float else flatten(raw)
        if values.size != self.size or values.dtype.kind not in "fiuc":
            raise ProblemError(
                f"{self.name} returned {self.size} numbers at the start, and {values!r:.60} later. "
                "Return the same number of them at every x, on every branch."
            )
        if values.dtype.kind == "c":  # as (-1.0) ** 0.5 is
            values = np.where(values.imag == 0, values.real, np.nan)
        return values[0] if self.size == 1 else values.astype(float)

    def _try_autograd(self, x: Array, operations: int) -> bool:
        """Turn to autograd if it can follow the function in so many operations, and differences agree."""
        if not (self._may_trace and is_traceable(self._call, x, operations)):
            self._may_trace &= operations < LONGEST_TRACE
            return False
        self.source, self._may_trace, self._jacobians = "autograd", False, {}
        return self.verify(x)

    def _differentiate(self, x: Array) -> Any:
        self.njev += 1
        if not np.isfinite(values := self.value(x)).all():
            return np.full((self.size, x.size), np.nan)
        exact = self._given(x) if self.source == "given" else None
        if self.source == "autograd" and (exact := by_autograd(self._call, x)) is None:
            self.source = "differences"
        if exact is not None and np.isfinite(exact if isinstance(exact, np.ndarray) else exact.data).all():
            return exact
        estimate = self.differences.jacobian(x, values)  # finite even where the slope is not, as of √x at 0
        return np.where(np.isfinite(exact), exact, estimate) if isinstance(exact, np.ndarray) else estimate

    def _given(self, x: Array) -> Any:
        assert self.jac
        try:
            raw = self.jac(self.box(x))
        except DOMAIN_ERRORS as error:
            if not self.notes:
                self.notes.append(f"The jac of {self.name} raised {error!r:.200}; differences stood in.")
            return None
        except (Exception, KeyboardInterrupt) as error:
            raise Raised from error
        return read_jacobian(self.name, raw, (self.size, x.size))


def _remember(memory: dict[bytes, Any], x: Array, compute: Callable[[Array], Any]) -> Any:
    key = x.tobytes()
    if key not in memory:
        memory[key] = compute(x)
        if len(memory) > REMEMBERED:
            del memory[next(iter(memory))]
    return memory[key]
