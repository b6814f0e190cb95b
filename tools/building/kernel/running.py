"""Run a cell, after what it needs from above. A statement runs again only if it, or what it needs, is new."""

import ast
import builtins
import io
import json
import os
import sys
import tokenize
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from itertools import count
from types import ModuleType
from typing import Any

from . import faults, showing
from .imports import modules_for
from .needs import Cell, Statement, plan


class Kernel:
    """`send` takes each message to the page, as JSON."""

    def __init__(self, send: Callable[[str], object]) -> None:
        self.main = ModuleType("__main__")
        vars(self.main).update(input=faults.no_input, display=showing.display, exit=sys.exit, quit=sys.exit)
        self.done: dict[tuple, tuple[int, dict[str, Any]]] = {}  # a run's number, and the values that it left
        self.numbers = count()
        showing.screen.send = send

    def modules(self, cells: str) -> str:
        """The top-level modules that the last of these cells will import, so that the page can fetch them."""
        above, own = plan([Cell(**cell) for cell in json.loads(cells)])
        return json.dumps(sorted(modules_for(each.node for each in (*above, *own) if not each.fault)))

    def run(self, cells: str) -> bool:
        """Run the last of these cells. False if it, or what it needs, raised."""
        given = [Cell(**cell) for cell in json.loads(cells)]
        above, own = plan(given)
        runs: dict[Statement, int] = {}
        showing.screen.begin()
        try:
            with redirect_stdout(showing.Stream("stdout")), redirect_stderr(showing.Stream("stderr")):
                if own and own[0].fault:
                    raise own[0].fault
                with showing.screen.hidden():
                    for each in above:
                        self._recall_or_run(each, runs)
                for each in own:
                    self._run(
                        each, runs, shows=each is own[-1] and not _ends_with_semicolon(given[-1].source)
                    )
                showing.show_plots()
        except BaseException as error:
            showing.show_plots_before_fault()
            showing.screen.output(faults.described(error, len(given) - 1), always=True)
            return False
        return True

    def tell_figure(self, message: str) -> None:
        """What a reader's observer prints or raises has no cell to go to."""
        with suppress(Exception), showing.screen.hidden():
            showing.tell_figure(**json.loads(message))

    def _recall_or_run(self, statement: Statement, runs: dict[Statement, int]) -> None:
        if statement.fault:
            raise statement.fault
        if (key := _key(statement, runs)) in self.done:
            runs[statement], values = self.done[key]
            vars(self.main).update(values)
        else:
            self._run(statement, runs)

    def _run(self, statement: Statement, runs: dict[Statement, int], shows: bool = False) -> None:
        node, space = statement.node, vars(self.main)
        if shows and isinstance(node, ast.Expr):
            value = eval(compile(ast.Expression(node.value), statement.file, "eval"), space)
            if value is not None:
                showing.display(value)
        else:
            exec(compile(ast.Module([node], []), statement.file, "exec"), space)
        runs[statement] = next(self.numbers)
        values = {name: space[name] for name in statement.writes if name in space}
        self.done[_key(statement, runs)] = runs[statement], values
        self._drop_older(statement, runs)

    def _drop_older(self, statement: Statement, runs: dict[Statement, int]) -> None:
        """Other versions of this cell hold values that nothing can ask for any more."""
        cell, file, *_ = _key(statement, runs)
        for key in [key for key in self.done if key[0] == cell and key[1] != file]:
            del self.done[key]


def _key(statement: Statement, runs: dict[Statement, int]) -> tuple:
    node = statement.node
    place = getattr(node, "lineno", 0), getattr(node, "col_offset", 0), *sorted(statement.writes)
    return statement.cell, statement.file, place, *(runs[each] for each in statement.needs)


def _ends_with_semicolon(source: str) -> bool:
    """As in Jupyter, that hides the cell's value."""
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    return [each.string for each in tokens if each.string.strip() and each.type != tokenize.COMMENT][-1:] == [
        ";"
    ]


def start(send: Callable[[str], object]) -> Kernel:
    """The page's one kernel. Its cells are the main module, as in Jupyter."""
    os.environ.update(MPLBACKEND=f"module://{__package__}.drawing", PLAD_TEACH_PROGRESS="0")
    kernel = Kernel(send)
    sys.modules["__main__"], builtins.input = kernel.main, faults.no_input
    return kernel
