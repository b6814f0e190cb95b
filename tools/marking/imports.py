"""Rewrite a student's syntax tree, so that what only their machine has does not stop the lines below it.

The new code calls `__marker__`, a `prelude.Marker`. Inside a function it does so only after an error, so
the function is as fast as before, and still runs in another process.
"""

import ast
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

CATCH_IMPORTS = {"ImportError", "ModuleNotFoundError", "Exception", "BaseException"}
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
SCOPES = (*DEFINITIONS, ast.Lambda, ast.comprehension)
FORGIVE = "try: ...\nexcept ImportError:\n if not __marker__.forgive({name!r}): raise"
SKIP = "try: ...\nexcept Exception:\n if not __marker__.skip({names!r}, {magic!r}): raise"
EXPLAIN = "try: ...\nexcept {kind}:\n __marker__.explain()\n raise"


def rewrite_file(tree: ast.Module) -> ast.Module:
    tree.body = _skippable(_Forgiving().visit(tree).body)
    return tree


def rewrite_cell(tree: ast.Module, is_test: bool) -> ast.Module:
    """A test fails wherever it would have failed. Only the error is clearer."""
    before, after = [], []
    if tree.body and isinstance(last := tree.body[-1], ast.Expr):  # a cell shows its last expression
        before, after = [_parsed("__marker__.shown = None", last)], [_parsed("__marker__.shown", last)]
        tree.body[-1] = keep = _parsed("__marker__.shown = None", last)
        keep.value = last.value
    if is_test:
        explain = EXPLAIN.format(kind="Exception")
        tree.body = [each if _must_lead(each) else _within(explain, [each]) for each in tree.body]
    else:
        rewrite_file(tree)
    tree.body = [*tree.body[:-1], *before, *tree.body[-1:], *after]
    return tree


def has_fallback(source: str, line: int) -> bool:
    """Whether the code itself would catch an ImportError at this line."""
    try:
        nodes: list[Any] = [ast.parse(source)]
    except SyntaxError:
        return False
    caught = False
    while nodes:
        node = nodes.pop()
        nodes += ast.iter_child_nodes(node)
        if isinstance(node, (ast.Try, ast.With, *DEFINITIONS)) and _covers(node.body, line):
            caught = not isinstance(node, DEFINITIONS) and (caught or bool(_caught(node) & CATCH_IMPORTS))
    return caught


class _Forgiving(ast.NodeTransformer):
    """Lets each imported name fail alone, at any depth."""

    in_function = False

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> Any:
        if _must_lead(node):
            return node
        singles = []
        for alias in node.names:
            single = copy(node)
            single.names = [alias]
            singles.append(_within(FORGIVE.format(name=_alias(alias)), [single]))
        return singles

    visit_ImportFrom = visit_Import

    def visit_Try(self, node: ast.Try) -> ast.Try:
        """A handler must not hide the use of a missing module."""
        self.generic_visit(node)
        if "NameError" not in _caught(node):
            node.body = [_within(EXPLAIN.format(kind="NameError"), node.body)]
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> Any:
        nested, self.in_function = self.in_function, True
        self.generic_visit(node)
        self.in_function = nested
        if not nested:
            node.returns = _hint(node.returns)
            for argument in ast.walk(node.args):
                if isinstance(argument, ast.arg):
                    argument.annotation = _hint(argument.annotation)
        return node

    visit_AsyncFunctionDef = visit_FunctionDef


def _hint(hint: ast.expr | None) -> ast.expr | None:
    """To name a module in a type hint is not to use it."""
    if hint is None or isinstance(hint, ast.Starred) or not (names := sorted(_names(hint))):
        return hint
    choice = _parsed(f"None if __marker__.lacks({names!r}) else ...", hint).value
    choice.orelse = hint
    return choice


def _skippable(statements: Sequence[ast.stmt]) -> list[ast.stmt]:
    guarded = []
    for each in statements:
        if isinstance(each, ast.If):
            each.body, each.orelse = _skippable(each.body), _skippable(each.orelse)
        guard = SKIP.format(names=sorted(set(_bound(each))), magic=_is_line_magic(each))
        guarded.append(each if _must_lead(each) else _within(guard, [each]))
    return guarded


def _bound(node: ast.AST) -> Iterator[str]:
    if isinstance(node, DEFINITIONS):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    if not isinstance(node, SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _bound(child)


def _caught(node: ast.Try | ast.With) -> set[str]:
    if isinstance(node, ast.With):
        return {name for item in node.items if "suppress" in _names(item) for name in _names(item)}
    return {name for each in node.handlers for name in (_names(each.type) if each.type else CATCH_IMPORTS)}


def _names(node: ast.AST) -> set[str]:
    return {getattr(each, "id", "") or getattr(each, "attr", "") for each in ast.walk(node)} - {""}


def _alias(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def _covers(body: Sequence[ast.stmt], line: int) -> bool:
    return body[0].lineno <= line <= (body[-1].end_lineno or 0)


def _is_line_magic(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr | ast.Assign) and "run_line_magic" in _names(node)


def _must_lead(node: ast.stmt) -> bool:
    """A docstring, or an import from the future."""
    if isinstance(node, ast.ImportFrom):
        return node.module == "__future__"
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _within(template: str, body: list[ast.stmt]) -> ast.stmt:
    guard = _parsed(template, body[0])
    guard.body = body
    return guard


def _parsed(statement: str, place: ast.AST) -> Any:
    (node,) = ast.parse(statement).body
    for each in ast.walk(node):
        ast.copy_location(each, place)
    return node
