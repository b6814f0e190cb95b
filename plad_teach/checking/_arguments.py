"""Advise on a function that wants more than x: either data to bind, or one argument per variable."""

import inspect
import re

from ..arrays import Array, Function

ONE = "it must take one argument, the vector x."
COORDINATES = ("x y z", "u v w", "a b c d", "x0 x1 x2 x3 x4 x5", "x1 x2 x3 x4 x5 x6")


def advise_on_arguments(name: str, message: str, function: Function | None, x: Array | None) -> str | None:
    """The advice for the TypeError that Python raised when we called the function with x alone."""
    if "takes 0 positional arguments" in message:
        return ONE
    found = re.search(r"(\w+|<lambda>)\(\) missing \d+ required (positional|keyword-only) \w+: (.*)", message)
    if not found:
        return None
    called = found[1] if found[1].isidentifier() else name.split()[0]
    missing, parameters = re.findall(r"'(\w+)'", found[3]), _required(function)
    named = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    if found[2] == "keyword-only":
        missing, named = [], missing
    keywords = [f"{word}={word}" for word in named]
    bind = (
        f"{' and '.join(missing + named)} first: lambda x: {called}({', '.join(['x', *missing, *keywords])})."
    )
    entries = [f"x[{i}]" for i in range(len(missing) + 1)]
    split = f"lambda x: {called}({', '.join(entries + keywords)})."
    if not missing:
        return f"{ONE} Bind {bind}"
    if function is not None and x is not None and len(parameters) > 1:
        if x.size != len(entries) or not (named or _takes_numbers(function, x)):
            return f"{ONE} There is no args=, so bind {bind}"
        if any(f"{names} ".startswith(" ".join(p.name for p in parameters) + " ") for names in COORDINATES):
            return f"{ONE} For one argument per variable, write {split} If the others are data, bind {bind}"
    return f"{ONE} If the others are data, bind {bind} If each is a variable, write {split}"


def _required(function: Function | None) -> list[inspect.Parameter]:
    try:
        parameters = list(inspect.signature(function).parameters.values()) if function else []
    except (TypeError, ValueError):
        return []
    return [p for p in parameters if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def _takes_numbers(function: Function, x: Array) -> bool:
    try:
        function(*x.ravel())
    except Exception:
        return False
    return True
