"""One of the steps that a reader clicks through."""

import ast
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from textwrap import dedent
from typing import Any


@dataclass(frozen=True)
class Step:
    """A step of an iteration. The figure's first control counts them from 1.

    Attributes:
        name: Its entry in the `current` data of a scene, which holds the numbers before and after it.
        title: What it does, in a few words.
        formula: Plain text, with Unicode subscripts. A capital after an underscore is a subscript too.
        code: The lines that do it.
        color: That of the thing it moves.
    """

    name: str
    title: str
    formula: str
    code: str
    color: str

    @classmethod
    def of(cls, function: Callable[..., Any], name: str, title: str, color: str) -> "Step":
        """The step whose formula is this function's docstring, and whose code is the rest of its body."""
        source = inspect.getsource(function)
        definition: Any = ast.parse(source).body[0]
        docstring = definition.body[0]
        code = dedent("\n".join(source.splitlines()[docstring.end_lineno :]))
        return cls(name, title, docstring.value.value.replace(", with ", ",\n"), code, color)
