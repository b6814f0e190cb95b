"""A function written for SciPy, with its derivative: the given one, or the cheaper of two others."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from autograd import make_vjp

from ...arrays import Array, Function
from ...checking.derivatives import compare_with_differences
from ...checking.inputs import check_function
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import ProblemError, _real_values, _Refusals, as_vector
from .cost import autograd_is_cheaper
from .differences import Differences
from .options import Options, warn
from .outputs import flatten, read_jacobian
from .refuting import refute
from .sizes import precision_of

DOMAIN_ERRORS = (ValueError, ArithmeticError)
LOUDEST = 1e-6  # relative noise that differences can step over. Their step is then 1% of x.
REMEMBERED = 3  # points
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
        notes: What the user should know about this function.
    """

    def __init__(
        self, name: str, fun: Function, jac: Function | None, box: Box, x0: Array, options: Options
    ) -> None:
        self.name, self.fun, self.jac, self.box = name, fun, jac, box
        self.nfev = self.njev = 0
        self.notes: list[str] = []
        self.last_error = ""
        self._has_long_step = bool(options.eps.any() or options.relative_step.any())
        start = self._first_value(x0)
        self.size = start.size
        self._values: dict[bytes, Array] = {x0.tobytes(): start}
        self._jacobians: dict[bytes, Any] = {}
        self.precision = precision_of(self._evaluate, box, x0)
        self.differences = Differences(
            self._batch, box, x0, np.abs(start), self.precision, options.least_step
        )
        self.source, self._may_trace = "given" if jac else "differences", options.autograd and not jac
        inexact = not self.differences.thrifty
        if self._may_trace and autograd_is_cheaper(self._call, x0, self.size, self.differences, inexact):
            self._try_autograd(x0)

    def value(self, x: Array) -> Array:
        """The outputs at x, which are NaN outside the domain."""
        return _remember(self._values, x, self._evaluate)

    def jacobian(self, x: Array) -> Any:
        """One row per output. It is sparse if it was given so."""
        return _remember(self._jacobians, x, self._differentiate)

    def verify(self, x: Array) -> bool:
        """Whether the derivative holds up near x. One that does not is replaced by differences."""
        if self.source == "differences" or not (fault := refute(self.differences, self.jacobian, x)):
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

    def sharpen(self, x: Array) -> bool:
        """From now on take the most exact derivative, whatever it costs. False if that changes nothing."""
        if self.source != "differences":
            return False
        was_thrifty = self.differences.thrifty
        self.differences.spare_nothing()
        self._jacobians.clear()
        if self._may_trace:
            self._try_autograd(x)
        return was_thrifty or self.source == "autograd"

    def trace_if_affordable(self, x: Array) -> None:
        """At a kink, differences mix the slopes of the two sides. Autograd does not."""
        if self._may_trace and autograd_is_cheaper(self._call, x, self.size, self.differences, inexact=True):
            self._try_autograd(x)
        self._may_trace = False

    def step_over(self, noise: float, x: Array) -> bool:
        """Lengthen the steps of differences to suit noise of this size. False if that cannot help."""
        differences = self.differences
        scale = np.max(np.abs(self.value(x)) + differences.level)
        if self.source != "differences" or self.is_coarse or not 0 < noise <= LOUDEST * scale:
            return False
        share = (noise / scale) ** (1 / 3)
        differences.least_step, self._has_long_step = lambda x: share * differences.size(x), True
        self.notes.append(f"{self.name} has noise of about {noise:.1g}, so differences took longer steps.")
        self.sharpen(x)
        return True

    @property
    def is_coarse(self) -> bool:
        """Whether the derivative comes from differences over a long step, set by the user or for noise."""
        return self.source == "differences" and self._has_long_step

    @property
    def derivative_error(self) -> float:
        """The relative accuracy of the derivative."""
        if self.source == "differences":
            return 3 * self.precision ** (2 / 3)
        return self.precision if self.precision > 1e-10 else 0.0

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

    def _try_autograd(self, x: Array) -> None:
        """Turn to autograd if it passes the checks of `solve`. It gets one chance."""
        self._may_trace = False
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                check_function(self.name, self._call, x)
                compare_with_differences(Problem(lambda x: 0 * x[0], self._call, self.box), x)
        except ProblemError:
            return
        self.source = "autograd"

    def _differentiate(self, x: Array) -> Any:
        self.njev += 1
        if not np.isfinite(values := self.value(x)).all():
            return np.full((self.size, x.size), np.nan)
        exact = self._given(x) if self.source == "given" else None
        if self.source == "autograd" and (exact := self._by_autograd(x)) is None:
            self.source = "differences"
        if exact is not None and np.isfinite(exact if isinstance(exact, np.ndarray) else exact.data).all():
            return exact
        estimate = self.differences.jacobian(x, values)  # finite even where the slope is not, as of √x at 0
        return np.where(np.isfinite(exact), exact, estimate) if isinstance(exact, np.ndarray) else estimate

    def _by_autograd(self, x: Array) -> Array | None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                pull_back, values = make_vjp(lambda x: as_vector(self._call(x)))(x.copy())
                if np.asarray(values).dtype == object:
                    return None
                rows = [pull_back(unit) for unit in np.eye(self.size)]
                return np.array(rows, dtype=float).reshape(self.size, x.size)
        except Exception:  # it works on plain arrays here, so this is a branch that autograd cannot follow
            return None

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
