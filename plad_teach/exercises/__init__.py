"""Exercises that check themselves: `check` for the book's, `expect` and `grade` for assignments.

Read `check` below first, and then `judge`. The exercises themselves are in `_chapters`.
"""

import os
from collections.abc import Callable
from copy import deepcopy
from difflib import get_close_matches
from importlib import import_module
from inspect import Parameter, Signature
from typing import Any

from ._chapters import EXERCISES
from ._feedback import without_our_traceback
from .judge import Answer, Exercise, NotAttempted, judge

__all__ = ["Exercise", "check", "expect", "grade"]

NOT_YET = "{name}: not attempted yet. Replace `raise NotImplementedError` with your answer, and run again."
WAITING = (
    "{name} cannot be checked yet: it calls {called}, which is still blank. "
    "Replace `raise NotImplementedError` there, run that cell, and then run this one again."
)


@without_our_traceback()
def check(name: str, answer: Answer) -> None:
    """Try your function on several inputs, and say whether it is right.

    A stub that raises NotImplementedError gets a note, and any other exception of yours is passed on.
    If either comes from another function that yours calls, that function is named.
    While nbgrader is marking, a stub fails, and so does an answer that calls the package's own function,
    unless the exercise says to use it.

    Raises:
        AssertionError: If the answer is wrong, with the input, both values and, if possible, a hint.
        ValueError: If there is no exercise of that name.
    """
    if not isinstance(name, str) or name not in EXERCISES:
        nearest = ", ".join(get_close_matches(str(name), EXERCISES, n=3, cutoff=0))
        raise ValueError(f"No exercise is called {name!r}. The nearest names are: {nearest}.")
    if os.environ.get("NBGRADER_EXECUTION"):
        return _mark(name, EXERCISES[name], answer, own_work=True)
    try:
        judge(name, EXERCISES[name], answer)
    except NotAttempted as stub:
        print(_not_yet(name, stub))
    else:
        print(f"✓ {name} is right on all {len(EXERCISES[name].arguments())} inputs.")


def grade(
    answer: Answer,
    reference: Answer,
    inputs: Callable[[Any], tuple[Any, ...]],
    *,
    own_work: bool = True,
    **options: Any,
) -> None:
    """The hidden test of an assignment: compare an answer with a reference on seeded inputs.

    A stub fails. With `own_work`, so does an answer that calls the package for anything but a problem, a
    set or a function among its arguments. `options` are further fields of `Exercise`, such as `seed`,
    `tolerance` and `allowed`.
    """
    _mark(getattr(answer, "__name__", "answer"), Exercise(reference, inputs, **options), answer, own_work)


def expect(answer: Answer, arguments: dict[str, Any], value: Any, **options: Any) -> None:
    """The visible test of an assignment: one worked input, by name and in order, and its value.

    `options` are those of `grade`.
    """

    def reference(*_: Any) -> Any:
        return value

    parameters = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in arguments]
    reference.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    grade(answer, reference, lambda _: deepcopy(tuple(arguments.values())), cases=1, **options)


@without_our_traceback()
def _mark(name: str, exercise: Exercise, answer: Answer, own_work: bool) -> None:
    try:
        judge(name, exercise, answer, own_work)
    except NotAttempted as stub:
        raise AssertionError(f"{_not_yet(name, stub)} So far it earns no marks.") from None
    print(f"✓ {name} passes.")


def _not_yet(name: str, stub: NotAttempted) -> str:
    return (WAITING if str(stub) else NOT_YET).format(name=name, called=stub)


__getattr__ = import_module("plad_teach._released").old_modules(__name__)
