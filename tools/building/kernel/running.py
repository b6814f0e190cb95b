"""Run one cell, as Jupyter does. `page/running.js` decides which cells run, and in which Python."""

import ast
import builtins
import io
import json
import linecache
import os
import re
import sys
import tokenize
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from types import ModuleType
from typing import Any

from plad_teach import exercises

from . import faults, showing

HARMLESS_MAGIC = re.compile(r"(?m)^%(matplotlib|config)\b.*")


def start(send: Callable[[str], object]) -> None:
    """`send` takes each message to the page, as JSON."""
    os.environ.update(MPLBACKEND=f"module://{__package__}.drawing", PLAD_TEACH_PROGRESS="0")
    vars(builtins).update(input=faults.no_input, display=showing.display, exit=sys.exit, quit=sys.exit)
    showing.screen.send = send


def run(cell: int, source: str, first: bool, shown: bool, exercise: str) -> bool:
    """False if the cell raised. The `first` begins with no names. Unless `shown`, only an error is output."""
    if first:
        sys.modules["__main__"] = ModuleType("__main__")
    showing.screen.begin()
    try:
        with (
            redirect_stdout(showing.Stream("stdout")),
            redirect_stderr(showing.Stream("stderr")),
            nullcontext() if shown else showing.screen.hidden(),
            _judging(exercise) if exercise else nullcontext(),
        ):
            _execute(HARMLESS_MAGIC.sub("", source), faults.FILE.format(cell))
            showing.show_plots()
    except BaseException as error:
        showing.show_plots_before_fault()
        showing.screen.output(faults.described(error, bool(exercise)), always=True)
        return False
    return True


def _execute(source: str, file: str) -> None:
    """If the cell ends with a value, that is displayed."""
    linecache.cache[file] = len(source), None, source.splitlines(True), file
    space, tree = vars(sys.modules["__main__"]), ast.parse(source, file)
    last = tree.body[-1] if tree.body and not _ends_with_semicolon(source) else None
    if isinstance(last, ast.Expr):
        exec(compile(ast.Module(tree.body[:-1], []), file, "exec"), space)
        if (value := eval(compile(ast.Expression(last.value), file, "eval"), space)) is not None:
            showing.display(value)
    else:
        exec(compile(tree, file, "exec"), space)


def _ends_with_semicolon(source: str) -> bool:
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    words = [each.string for each in tokens if each.string.strip() and each.type != tokenize.COMMENT]
    return words[-1:] == [";"]


@contextmanager
def _judging(exercise: str) -> Iterator[None]:
    """Tell the page what `check` finds for this exercise. An answer that is not shown is not checked."""
    judge = vars(exercises)["judge"]

    def reporting(name: str, *arguments: Any) -> None:
        if showing.screen.is_hidden:
            return
        report = showing.screen.send if name == exercise else str
        try:
            judge(name, *arguments)
        except Exception:
            report(json.dumps({"solved": False}))
            raise
        report(json.dumps({"solved": True}))

    vars(exercises)["judge"] = reporting
    try:
        yield
    finally:
        vars(exercises)["judge"] = judge


def tell_figure(message: str) -> None:
    """What a reader's observer prints or raises has no cell to go to."""
    with suppress(Exception), showing.screen.hidden():
        showing.tell_figure(**json.loads(message))
