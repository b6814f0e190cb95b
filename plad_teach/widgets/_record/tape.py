"""Run a function on Symbols, once down each of its branches, and write it as one JavaScript function."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .operations import Unrecordable, literal
from .symbols import RECORDING, Symbol, Symbols, apply

OPERATIONS = 40_000  # the most in one function, over all its branches
DEPTH = 40  # the most decisions in a row


class Tape:
    """The lines of one function. Equal lines are written once."""

    def __init__(self) -> None:
        self.symbols: dict[tuple[str, type], Symbol] = {}  # by their code and kind
        self.steps: dict[str, tuple[str, tuple[Any, ...], Any]] = {}  # code, operands, function, by name
        self.path: dict[str, bool] = {}  # the decisions on the way to the present branch
        self.operations = 0

    def argument(self, name: str, like: Any = 0.0) -> Any:
        """An argument in the shape of `like`. JavaScript holds an array flat."""
        if not isinstance(like, np.ndarray):
            return Symbol(self, name, bool if isinstance(like, bool) else float)
        entries = [Symbol(self, f"{name}[{i}]") for i in range(like.size)]
        return np.array(entries, dtype=object).reshape(like.shape).view(Symbols)

    def write(
        self, template: str, operands: tuple[Any, ...], function: Any = None, kind: type = float
    ) -> Symbol:
        self.operations += 1
        if self.operations > OPERATIONS:
            raise Unrecordable("it is too large")
        code = template.format(*map(self._name, operands))
        if (code, kind) not in self.symbols:
            self.symbols[code, kind] = Symbol(self, f"t{len(self.symbols)}", kind)
            self.steps[self.symbols[code, kind].name] = code, operands, function
        return self.symbols[code, kind]

    def _name(self, operand: Any) -> str:
        if isinstance(operand, Symbol) and operand.tape is not self:
            raise Unrecordable("it remembers earlier calls")
        return operand.name if isinstance(operand, Symbol) else literal(operand)

    def decide(self, condition: Symbol) -> bool:
        if condition.name not in self.path:
            raise _Fork(condition)
        return self.path[condition.name]

    def every_branch(self, function: Callable[[], Any]) -> Any:
        """What the function returns, with each `if` on a Symbol turned into a choice between two values."""
        token = RECORDING.set(True)
        try:
            return self._flattened(function())
        except _Fork as fork:
            condition = fork.args[0]
        finally:
            RECORDING.reset(token)
        if len(self.path) >= DEPTH:
            raise Unrecordable("it has a loop or many branches that depend on x")
        self.operations += 30
        branches = []
        for answer in (True, False):
            self.path[condition.name] = answer
            branches.append(self.every_branch(function))
        del self.path[condition.name]
        return _chosen(condition, *branches)

    def _flattened(self, value: Any) -> Any:
        """Dictionaries and lists of single values."""
        if isinstance(value, str):
            return self._text(value)
        if isinstance(value, Mapping):
            return {key: self._flattened(each) for key, each in value.items()}
        if isinstance(value, np.ndarray):
            value = value.ravel().tolist() if value.ndim else value.item()
        return [self._flattened(each) for each in value] if isinstance(value, list | tuple) else value

    def _text(self, text: str) -> Symbol:
        """A string in which `Symbol.__format__` has left names and formats between zero bytes."""
        pieces = text.split("\0")
        if not all(re.fullmatch(r"(\.(1[0-5]|\d))?[fg]", spec) for spec in pieces[2::3]):
            raise Unrecordable("it writes a number in a format other than .3f or .3g, with up to 15 digits")
        words = [json.dumps(each).replace("{", "{{").replace("}", "}}") for each in pieces[::3]]
        numbers = [f"+format({{}},{json.dumps(spec)})+" for spec in pieces[2::3]]
        template = "".join(word + number for word, number in zip(words, [*numbers, ""]))
        return self.write(template, tuple(Symbol(self, name) for name in pieces[1::3]))

    def javascript(self, arguments: str, returned: Any) -> str:
        """The function, without the lines that its value does not need."""
        needed: set[str] = set()

        def spelled(value: Any) -> str:
            if isinstance(value, dict):
                return (
                    "{" + ",".join(f"{json.dumps(key)}:{spelled(each)}" for key, each in value.items()) + "}"
                )
            if isinstance(value, list):
                return f"[{','.join(map(spelled, value))}]"
            needed.add(name := self._name(value))
            return name

        ending, lines = spelled(returned), []
        for name, (code, operands, _) in reversed(self.steps.items()):
            if name in needed:
                needed.update(map(self._name, operands))
                lines.append(f"{name}={code}")
        return f"({arguments})=>{{{'const ' * bool(lines)}{','.join(reversed(lines))};return {ending}}}"

    def replay(self, known: Mapping[str, float], returned: list[Any]) -> list[float]:
        """The values that JavaScript will find, for a check against the function itself."""
        values = dict(known)

        def value(each: Any) -> Any:
            return np.float64(values[each.name] if isinstance(each, Symbol) else each)

        for name, (_, operands, function) in self.steps.items():
            values[name] = function(*map(value, operands))
        return [value(each) for each in returned]


class _Fork(BaseException):
    """The function has asked whether a Symbol is true."""


def _chosen(condition: Symbol, yes: Any, no: Any) -> Any:
    if isinstance(yes, dict) and isinstance(no, dict) and yes.keys() == no.keys():
        return {key: _chosen(condition, yes[key], no[key]) for key in yes}
    if isinstance(yes, list) and isinstance(no, list) and len(yes) == len(no):
        return [_chosen(condition, *pair) for pair in zip(yes, no)]
    if isinstance(yes, dict | list) or isinstance(no, dict | list):
        raise Unrecordable("its branches return different shapes")
    return apply("where", condition, yes, no)
