"""Which global names a statement reads, binds and changes in place, going by its text."""

import ast
from collections.abc import Iterable
from typing import Any

# Methods that change their object, wherever they are called. So may any call whose value is not used.
CHANGERS = {
    "add", "append", "clear", "extend", "filterwarnings", "insert", "pop", "remove", "seed",
    "set_printoptions", "setdefault", "seterr", "shuffle", "sort", "update", "use",
}  # fmt: skip
OF_MODULES = {"filterwarnings", "seed", "set_printoptions", "seterr", "update", "use"}  # not np.append
USED_UP = {"default_rng", "RandomState", "Random", "iter", "iterate"}  # each use changes what these return


class Names(ast.NodeVisitor):
    """`changes` may only hold for objects, and `configures` also for modules.

    What a function's body does happens when it is called, so that is kept apart, in `later`.
    """

    def __init__(self, nodes: Iterable[ast.AST] = (), local: Iterable[str] = ()) -> None:
        self.binds, self.reads, self.changes, self.configures = set(local), set[str](), set[str](), set[str]()
        self.globals, self.used_up = set[str](), set[str]()
        self.later_reads, self.later_changes = set[str](), set[str]()
        self._each(nodes)

    def _each(self, nodes: Iterable[ast.AST | None]) -> None:
        for node in filter(None, nodes):
            self.visit(node)

    def _read(self, *names: str) -> None:
        self.reads |= set(names) - self.binds

    def visit_Name(self, node: ast.Name) -> None:
        if isinstance(node.ctx, ast.Load | ast.Del):
            self._read(node.id)
        if not isinstance(node.ctx, ast.Load):
            self.binds.add(node.id)

    def visit_alias(self, node: ast.alias) -> None:
        self.binds.add(node.asname or node.name.partition(".")[0])

    def visit_Global(self, node: ast.Global) -> None:
        self.globals |= set(node.names)

    def visit_Assign(self, node: Any) -> None:
        self._each([node.value, *(getattr(node, "targets", None) or [node.target])])
        if node.value and any(_called(each) in USED_UP for each in getattr(node.value, "elts", [node.value])):
            self.used_up |= self.binds

    visit_AnnAssign = visit_NamedExpr = visit_Assign

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        self._read(*_root(node.target))
        self.changes |= _root(node.target)
        self._each([node.value, node.target])

    def visit_For(self, node: ast.For) -> None:
        self._each([node.iter, node.target, *node.body, *node.orelse])

    def visit_If(self, node: ast.AST) -> None:
        """A name that is only bound on some branch may keep its old value."""
        before = set(self.binds)
        self.generic_visit(node)
        self.reads |= self.binds - before

    visit_Try = visit_While = visit_Match = visit_If

    def visit_Subscript(self, node: ast.Subscript | ast.Attribute) -> None:
        if not isinstance(node.ctx, ast.Load):
            self.configures |= _root(node)
        self.generic_visit(node)

    visit_Attribute = visit_Subscript

    def visit_Expr(self, node: ast.Expr) -> None:
        if isinstance(node.value, ast.Call) and isinstance(node.value.func, ast.Attribute):
            self.changes |= _root(node.value.func)
        self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> None:
        if isinstance(node.func, ast.Attribute) and node.func.attr in CHANGERS:
            (self.configures if node.func.attr in OF_MODULES else self.changes).update(_root(node.func))
        self.generic_visit(node)

    def visit_ListComp(self, node: Any) -> None:
        loops = [part for each in node.generators for part in (each.iter, each.target, *each.ifs)]
        self._now(
            Names([*loops, *([node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt])])
        )

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def visit_ClassDef(self, node: ast.ClassDef) -> None:
        self._each([*node.decorator_list, *node.bases, *node.keywords])
        self._now(Names(node.body))
        self.binds.add(node.name)

    def _now(self, inner: "Names") -> None:
        """A scope that runs at once."""
        self._read(*inner.reads)
        self.changes |= inner.changes & inner.reads
        self.later_reads |= inner.later_reads
        self.later_changes |= inner.later_changes

    def visit_FunctionDef(self, node: Any) -> None:
        self._each([*getattr(node, "decorator_list", []), *node.args.defaults, *node.args.kw_defaults])
        arguments = [each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)]
        inner = Names([node.body] if isinstance(node, ast.Lambda) else node.body, arguments)
        local = inner.binds - inner.globals
        self.later_reads |= (inner.reads | inner.later_reads | inner.globals) - local
        self.later_changes |= (inner.changes | inner.configures | inner.later_changes | inner.globals) - local
        if not isinstance(node, ast.Lambda):
            self.binds.add(node.name)

    visit_AsyncFunctionDef = visit_Lambda = visit_FunctionDef


def _root(node: ast.AST) -> set[str]:
    """The a of a.b[c].d, if there is one."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def _called(node: ast.AST) -> str:
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""
