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
from types import ModuleType

from . import faults, showing
from .imports import modules_for
from .memory import Memory
from .needs import Cell, Statement, plan


class Kernel:
    """`send` takes each message to the page, as JSON."""

    def __init__(self, send: Callable[[str], object]) -> None:
        self.main = ModuleType("__main__")
        vars(self.main).update(input=faults.no_input, display=showing.display, exit=sys.exit, quit=sys.exit)
        self.memory = Memory(vars(self.main))
        showing.screen.send = send

    def modules(self, cells: str) -> str:
        """The top-level modules that the last of these cells will import, so that the page can fetch them."""
        above, own = plan([Cell(**cell) for cell in json.loads(cells)])
        return json.dumps(sorted(modules_for(each.node for each in (*above, *own) if not each.fault)))

    def run(self, cells: str) -> bool:
        """Run the last of these cells. False if it, or what it needs, raised."""
        given = [Cell(**cell) for cell in json.loads(cells)]
        above, own = plan(given)
        showing.screen.begin()
        try:
            with redirect_stdout(showing.Stream("stdout")), redirect_stderr(showing.Stream("stderr")):
                if own and own[0].fault:
                    raise own[0].fault
                self.memory.forget(len(given) - 1)
                due = self.memory.due(above, own)
                with showing.screen.hidden():
                    for each in above:
                        self._recall_or_run(each, each in due)
                for each in own:
                    self._run(each, shows=each is own[-1] and not _ends_with_semicolon(given[-1].source))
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

    def _recall_or_run(self, statement: Statement, is_due: bool) -> None:
        if statement.fault:
            raise statement.fault
        if is_due:
            self._run(statement)
        else:
            self.memory.recall(statement)

    def _run(self, statement: Statement, shows: bool = False) -> None:
        node, space = statement.node, vars(self.main)
        with self.memory.running(statement):
            if shows and isinstance(node, ast.Expr):
                value = eval(compile(ast.Expression(node.value), statement.file, "eval"), space)
                if value is not None:
                    showing.display(value)
            else:
                exec(compile(ast.Module([node], []), statement.file, "exec"), space)


def _ends_with_semicolon(source: str) -> bool:
    """As in Jupyter, that hides the cell's value."""
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    words = [each.string for each in tokens if each.string.strip() and each.type != tokenize.COMMENT]
    return words[-1:] == [";"]


def start(send: Callable[[str], object]) -> Kernel:
    """The page's one kernel. Its cells are the main module, as in Jupyter."""
    os.environ.update(MPLBACKEND=f"module://{__package__}.drawing", PLAD_TEACH_PROGRESS="0")
    kernel = Kernel(send)
    sys.modules["__main__"], builtins.input = kernel.main, faults.no_input
    return kernel
