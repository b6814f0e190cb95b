"""Judge an answer by its behaviour: call it and a reference on the same seeded inputs."""

import inspect
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stderr, suppress
from copy import deepcopy
from dataclasses import dataclass, field, is_dataclass
from functools import partial, wraps
from pathlib import Path
from types import CodeType
from typing import Any

import numpy as np

from ._blame import calls, is_stub

Answer = Callable[..., Any]
PACKAGE = Path(__file__).parent.parent
FREE_TO_USE = {
    str(PACKAGE / name)
    for name in (
        "arrays.py", "parsing.py", "method/problem.py", "method/sets.py", "examples/_paper.py",
        "exercises/judge.py", "_released.py", "widgets/_record/symbols.py",  # autograd calls the last one
    )
}  # fmt: skip
SETS = str(PACKAGE / "method/sets.py")
SMALLEST_SCALE = 1e-3  # the tolerance is relative to the expected value, or to this if that is smaller
IN_THE_ANSWER = "This error comes from your {name}({names}), called with\n{shown}"
IN_ANOTHER = (
    "Your {name} calls {called}, where this error arose. Look there, and at what it was handed.\n"
    "{name}({names}) was called with\n{shown}"
)


class NotAttempted(Exception):
    """The answer is still a stub, or calls one. The message, if any, says which it calls."""


@dataclass(frozen=True)
class Exercise:
    """What a right answer does.

    Attributes:
        reference: A right answer. Its parameter names are the ones shown to the student.
        inputs: Makes one tuple of arguments from a NumPy random generator.
        mistakes: Hints, each with a wrong answer that it fits. An answer that acts like one gets its hint.
        tolerance: The relative error allowed.
        observe: Given an answer and the arguments, what to compare. By default, what the answer returns.
        cases: The number of random inputs.
        seed: Of the inputs.
        kinds: If given, `inputs` takes each in turn as a second argument, so that no seed misses a rare case.
        sets_allowed: Whether an answer that must be the student's own work may still call `Box` and `Ball`.
        allowed: Functions of the package that such an answer may call, because the question says to.
        edges: Inputs that chance would miss, such as ties and zeros, each a tuple of arguments. They come
            after the random ones. A list among the arguments stands for an array of floats.
    """

    reference: Answer
    inputs: Callable[..., tuple[Any, ...]]
    mistakes: Mapping[str, Answer] = field(default_factory=dict)
    tolerance: float = 1e-9
    observe: Answer = lambda answer, *arguments: answer(*arguments)
    cases: int = 24
    seed: int = 0
    kinds: Sequence[Any] = ()
    sets_allowed: bool = True
    allowed: Sequence[Answer] = ()
    edges: Sequence[tuple[Any, ...]] = ()

    def arguments(self) -> list[tuple[Any, ...]]:
        """The inputs, made afresh, so that an answer cannot spoil them for the next."""
        rng = np.random.default_rng(self.seed)
        if self.kinds:
            drawn = [self.inputs(rng, self.kinds[case % len(self.kinds)]) for case in range(self.cases)]
        else:
            drawn = [self.inputs(rng) for _ in range(self.cases)]
        return drawn + [tuple(map(_fresh, edge)) for edge in self.edges]


def _fresh(value: Any) -> Any:
    return np.array(value, dtype=float) if isinstance(value, list) else deepcopy(value)


def judge(name: str, exercise: Exercise, answer: Answer, own_work: bool = False) -> None:
    """Raise AssertionError unless the answer is right. What the answer raises is passed on.

    With `own_work`, an answer that calls the package's solvers, updates or checks is wrong, unless
    the exercise allows them or hands them to it as arguments.
    """
    __tracebackhide__ = True  # IPython and pytest leave this frame out
    if not callable(answer):
        raise AssertionError(f"{name}: pass the function itself, without calling it. Got {answer!r:.80}.")
    names = list(inspect.signature(exercise.reference).parameters)
    for tried, (original, given) in enumerate(zip(exercise.arguments(), exercise.arguments()), 1):
        shown = "\n".join(f"    {key} = {_show(value)}" for key, value in zip(names, original))
        expected = _quietly(exercise, exercise.reference, deepcopy(original))
        borrowed: list[str] = []
        watched = _watched(answer, exercise, given, borrowed) if own_work else answer
        try:
            actual = _quietly(exercise, watched, given)
        except Exception as error:
            called = calls(error, name, set(_code_in([answer, inspect.unwrap(answer)])))
            if is_stub(error):
                raise NotAttempted(called) from None
            note = IN_ANOTHER if called else IN_THE_ANSWER
            error.add_note(note.format(name=name, names=", ".join(names), called=called, shown=shown))
            raise
        if borrowed:
            raise AssertionError(
                f"{name} calls plad_teach's own {borrowed[0]}. Here you must write it yourself."
            )
        changed = [key for key, old, new in zip(names, original, given) if _changed(old, new)]
        fault = _fault(actual, expected, exercise.tolerance)
        if fault and actual is None:
            fault = "it returned None. Is a `return` missing?"
        if changed:
            fault = f"it changed its argument {changed[0]}. Work on a copy, or write a = a + b, not a += b."
        if fault:
            hint = "" if changed else _recognise(exercise, answer, max(tried, exercise.cases))
            raise AssertionError(
                f"{name} is not right yet: {fault}\n  input:\n{shown}\n"
                f"  expected: {_show(expected)}\n  actual:   {_show(actual)}{hint}"
            )


def _quietly(exercise: Exercise, function: Answer, arguments: tuple[Any, ...]) -> Any:
    """nbgrader gives no marks to a cell that writes to stderr, so a harmless warning must not get there."""
    __tracebackhide__ = True
    with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()):
        return exercise.observe(function, *arguments)


def _watched(answer: Answer, exercise: Exercise, given: tuple[Any, ...], borrowed: list[str]) -> Answer:
    """The answer, made to note in `borrowed` the functions of ours that it calls, under whatever alias.

    What runs outside the answer, inside a function that it was lent, or during an import is not its doing.
    """
    lent, excused = set(_code_in([given, exercise.allowed])), None

    def watch(frame: Any, event: str, _: Any) -> None:
        nonlocal excused
        if event == "return" and frame is excused:
            excused = None
        elif event == "call" and excused is None:
            code = frame.f_code
            if code in lent or (_is_ours(code) and code.co_name == "<module>"):
                excused = frame
            elif name := _forbidden_name(code, exercise):
                borrowed.append(name)

    @wraps(answer)
    def watched(*arguments: Any, **options: Any) -> Any:
        __tracebackhide__ = True
        previous = sys.getprofile()
        sys.setprofile(watch)
        try:
            value = answer(*arguments, **options)
        finally:
            sys.setprofile(previous)
        return _watched(value, exercise, given, borrowed) if inspect.isroutine(value) else value

    return watched


def _code_in(value: Any) -> Iterator[CodeType]:
    """The code of the functions that a value is or holds, such as a problem's f and c."""
    if hasattr(value, "__code__"):
        yield value.__code__
    elif isinstance(value, partial):
        yield from _code_in([value.func, value.args, value.keywords])
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _code_in(item)
    elif callable(value) and inspect.ismethod(value.__call__):
        yield from _code_in(value.__call__)
    elif is_dataclass(value):
        yield from _code_in(getattr(value, "__dict__", None))


def _is_ours(code: CodeType) -> bool:
    return code.co_filename.startswith(f"{PACKAGE}{os.sep}")


def _forbidden_name(code: CodeType, exercise: Exercise) -> str:
    """The name of a function that the student must do without, or the empty string."""
    if code.co_filename == SETS and not exercise.sets_allowed:
        return code.co_qualname.partition(".")[0]
    is_reference = code is getattr(exercise.reference, "__code__", None)
    return code.co_name if is_reference or (_is_ours(code) and code.co_filename not in FREE_TO_USE) else ""


def _fault(actual: Any, expected: Any, tolerance: float, what: str = "the value") -> str:
    """What is wrong with a returned value, or with the part of it called `what`, or the empty string."""
    if isinstance(expected, tuple):
        if not (isinstance(actual, tuple | list) or np.ndim(actual)) or len(actual) != len(expected):
            return f"{what} should be a tuple of {len(expected)} things."
        parts = enumerate(zip(actual, expected))
        return next(filter(None, (_fault(a, e, tolerance, f"item {i} of {what}") for i, (a, e) in parts)), "")
    if expected is None or isinstance(expected, str):
        is_same = isinstance(actual, str | None) and actual == expected
        return "" if is_same else f"{what} should be {expected!r}."
    wanted = np.asarray(expected)
    try:
        found: Any = np.asarray(actual)
        found = found.astype(float) if found.dtype == object else found + 0.0  # objects: SymPy's numbers, say
    except (TypeError, ValueError):
        found = None
    if wanted.dtype == bool and (found is None or not np.array_equal(found, wanted)):
        return f"{what} should be {_show(expected)}, and is {_show(actual)}."
    if found is None or actual is None or (isinstance(actual, bool | np.bool_) and np.any(found != wanted)):
        return f"{what} should be {'numbers' if wanted.ndim else 'a number'}, and is {_show(actual)}."
    if found.shape != wanted.shape:
        should = f"have the shape {wanted.shape}" if wanted.ndim else "be one number"
        return f"{what} has the shape {found.shape}, and should {should}."
    return _numerical_fault(np.asarray(found), wanted.astype(float), tolerance, what)


def _numerical_fault(found: Any, wanted: Any, tolerance: float, what: str) -> str:
    finite = np.isfinite(wanted)
    if not np.array_equal(found[~finite], wanted[~finite], equal_nan=True):
        return f"{what} should be {_show(wanted)}."
    if not np.isfinite(found[finite]).all():
        return f"{what} has NaN or infinity where a number should be."
    allowed = tolerance * np.abs(wanted[finite]).max(initial=SMALLEST_SCALE)
    error = np.abs(found[finite] - wanted[finite]).max(initial=0)
    return "" if error <= allowed else f"{what} is wrong, by up to {error:.2g}."


def _changed(old: Any, new: Any) -> bool:
    if isinstance(old, dict):
        return old.keys() != new.keys() or any(_changed(old[key], new[key]) for key in old)
    return isinstance(old, np.ndarray | int | float) and not np.array_equal(old, new, equal_nan=True)


def _recognise(exercise: Exercise, answer: Answer, count: int) -> str:
    """The hint of the first known mistake that acts like the answer on the first `count` inputs."""
    if not exercise.mistakes:
        return ""
    cases = exercise.arguments()[:count]
    try:
        actual = [_quietly(exercise, answer, deepcopy(arguments)) for arguments in cases]
    except Exception:  # on a later input; the first failure is the one to report
        return ""
    for hint, mistake in exercise.mistakes.items():
        wrong = (_quietly(exercise, mistake, deepcopy(arguments)) for arguments in cases)
        with suppress(Exception):  # a mistake that raises is unlike this answer, which did not
            if not any(_fault(a, w, exercise.tolerance) for a, w in zip(actual, wrong)):
                return f"\n  Likely mistake: {hint}"
    return ""


def _show(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_show, value))})"
    if isinstance(value, np.ndarray):
        return " ".join(np.array2string(value, precision=8, separator=", ", threshold=40).split())
    if inspect.isfunction(value) and value.__doc__:
        return value.__doc__
    return f"{value:.10g}" if isinstance(value, float) else f"{value!s:.200}"
