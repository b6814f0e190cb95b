"""What each statement left when it last ran, and whether that still holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from random import Random
from typing import Any

from .needs import Statement


@dataclass
class Run:
    """`after` has the numbers of the runs that it read from. The `spent` values have been changed since."""

    number: int
    after: list[int]
    values: dict[str, Any]
    spent: set[str] = field(default_factory=set)


class Memory:
    """`space` has the reader's global names."""

    def __init__(self, space: dict[str, Any]) -> None:
        self.space, self.numbers = space, count()
        self.runs: dict[tuple, Run] = {}

    def due(self, above: list[Statement], own: list[Statement]) -> set[Statement]:
        """What must run: the cell, what is new, what follows from those, and the makers of spent values."""
        due, size = {*own, *(each for each in above if not self._holds(each))}, -1
        while size < len(due):
            size = len(due)
            due |= {each for each in above if due.intersection(each.needs)}
            read = {(name, source) for each in due for name, source in each.sources.items()}
            due |= {source for name, source in read if source not in due and name in self._last(source).spent}
        return due

    def recall(self, statement: Statement) -> None:
        self.space.update(self._last(statement).values)

    @contextmanager
    def running(self, statement: Statement) -> Iterator[None]:
        """A statement that fails may still have changed what it read."""
        self.runs.pop(_key(statement), None)
        for name in statement.alters:
            if _is_data(self.space.get(name)):
                self._last(statement.sources[name]).spent.add(name)
        yield
        values = {name: self.space[name] for name in statement.writes if name in self.space}
        self.runs = {key: run for key, run in self.runs.items() if not _is_other_version(key, statement)}
        self.runs[_key(statement)] = Run(next(self.numbers), self._after(statement), values)

    def forget(self, cell: int) -> None:
        """The names that only this cell made, so that a definition that was deleted no longer answers."""
        own = [self.runs.pop(key) for key in list(self.runs) if key[0] == cell]
        others = {name for run in self.runs.values() for name in run.values}
        for name in {name for run in own for name in run.values} - others:
            self.space.pop(name, None)

    def _last(self, statement: Statement) -> Run:
        return self.runs[_key(statement)]

    def _after(self, statement: Statement) -> list[int]:
        return [run.number if (run := self.runs.get(_key(each))) else -1 for each in statement.needs]

    def _holds(self, statement: Statement) -> bool:
        run = self.runs.get(_key(statement))
        return run is not None and run.after == self._after(statement)


def _key(statement: Statement) -> tuple:
    node = statement.node
    place = getattr(node, "lineno", 0), getattr(node, "col_offset", 0), statement.part
    return statement.cell, statement.file, place


def _is_other_version(key: tuple, statement: Statement) -> bool:
    return key[0] == statement.cell and key[1] != statement.file


def _is_data(value: Any) -> bool:
    """Other objects are not made anew: a figure on the page must stay the one that its name stands for."""
    from_numpy = type(value).__module__.partition(".")[0] == "numpy"
    return from_numpy or isinstance(value, list | dict | set | Iterator | Random)
