"""What a cell needs from the cells above it, statement by statement.

An exercise then needs NumPy and `check`, and not the plots and packages that happen to stand above it.
"""

import ast
import builtins
import linecache
import re
import zlib
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from .names import Names

FILE = re.compile(r"<cell (\d+), version \w+>")
HARMLESS_MAGIC = re.compile(r"(?m)^%(matplotlib|config)\b.*")


class Cell(NamedTuple):
    """`original` is the book's source, and `source` the reader's."""

    source: str
    original: str


@dataclass(eq=False)
class Statement:
    """`needs` has the statements that last wrote what it reads. A cell that does not parse has a `fault`."""

    cell: int
    file: str
    node: ast.stmt
    fault: SyntaxError | None = None
    part: int = 0  # which of the names of an import
    needs: list["Statement"] = field(default_factory=list)
    writes: set[str] = field(default_factory=set)
    later_reads: set[str] = field(default_factory=set)  # of the functions that its values may hold
    later_changes: set[str] = field(default_factory=set)
    used_up: set[str] = field(default_factory=set)
    sources: dict[str, "Statement"] = field(default_factory=dict)  # `needs`, by the name that is read
    alters: set[str] = field(default_factory=set)  # the names whose values its own text may change in place

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)


def plan(cells: Sequence[Cell]) -> tuple[list[Statement], list[Statement]]:
    """The statements that the last cell needs from above, in their order, and then its own."""
    statements = [each for number, cell in enumerate(cells) for each in _statements(number, cell)]
    writers: dict[str, Statement] = {}
    for each in statements:
        _link(each, writers)
    own = [each for each in statements if each.cell == len(cells) - 1]
    needed, waiting = set[Statement](), list(own)
    while waiting:
        new = set(waiting.pop().needs) - needed
        needed |= new
        waiting += new
    return [each for each in statements if each in needed and each not in own], own


def _statements(number: int, cell: Cell) -> Iterator[Statement]:
    """A cell that does not parse is taken to define what the book's does, so it stops only what needs it."""
    file = f"<cell {number}, version {zlib.crc32(cell.source.encode('utf-8', 'replace')):x}>"
    linecache.cache[file] = len(cell.source), None, cell.source.splitlines(True), file
    try:
        body, fault = ast.parse(HARMLESS_MAGIC.sub("", cell.source), file).body, None
    except SyntaxError as error:
        body, fault = ast.parse(cell.original).body or [ast.Pass()], error
    for node in body:
        for part, single in enumerate(_one_import_each(node)):
            yield Statement(number, file, single, fault, part)


def _one_import_each(node: ast.stmt) -> Iterator[ast.stmt]:
    if not isinstance(node, ast.Import | ast.ImportFrom):
        yield node
        return
    for name in node.names:
        single = copy(node)
        single.names = [name]
        yield single


def _link(statement: Statement, writers: dict[str, Statement]) -> None:
    """Find what it needs, and enter what it writes. The name * stands for the last star import."""
    names = Names([statement.node])
    only_defines = isinstance(statement.node, ast.FunctionDef | ast.AsyncFunctionDef)
    reads = _with_later_reads(names.reads | (set() if only_defines else names.later_reads), writers)
    if "*" in names.binds or any(name not in writers and not hasattr(builtins, name) for name in reads):
        reads.add("*")
    if isinstance(statement.node, ast.Import):
        reads |= {name for name in names.binds if name in writers and writers[name].is_import}  # import a.b
    needs = {name: writers[name] for name in sorted(reads) if name in writers}

    statement.sources, statement.needs = needs, list(dict.fromkeys(needs.values()))
    statement.later_reads = names.later_reads.union(*(each.later_reads for each in statement.needs))
    statement.later_changes = names.later_changes.union(*(each.later_changes for each in statement.needs))
    changes = names.changes | (set() if only_defines else statement.later_changes)
    used_up = {name for name, writer in needs.items() if name in writer.used_up}
    statement.used_up = names.used_up | (used_up - names.binds)
    modules = {name for name, writer in needs.items() if _is_module(name, writer)}
    statement.writes = names.binds | used_up | ((changes - modules) | names.configures) & reads
    statement.alters = (names.changes | names.configures | used_up) & names.reads & needs.keys()
    writers |= dict.fromkeys(statement.writes, statement)


def _is_module(name: str, writer: Statement) -> bool:
    """Whether the name comes from an import, even if a statement has configured it since."""
    if writer.is_import or name in Names([writer.node]).binds:
        return writer.is_import
    return any(name in each.writes and _is_module(name, each) for each in writer.needs)


def _with_later_reads(reads: set[str], writers: dict[str, Statement]) -> set[str]:
    """A function reads its globals when it is called, so whoever may call it needs them as they are then."""
    waiting, found = list(reads), set(reads)
    while waiting:
        writer = writers.get(waiting.pop())
        new = writer.later_reads - found if writer else set()
        found |= new
        waiting += new
    return found
