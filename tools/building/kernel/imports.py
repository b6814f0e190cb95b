"""Packages are fetched when a cell imports them: ahead of the run if its text says so, or on the spot."""

import ast
import importlib
import sys
from collections.abc import Callable, Iterable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from . import showing

BRINGS = {  # what these modules import in turn
    "plad_teach.plots": ["matplotlib"],
    "plad_teach.plots.display": ["IPython"],
    "plad_teach.widgets": ["matplotlib", "IPython", "anywidget"],
}
DISPLAY = "IPython.core.display_functions"


class NotFetched(BaseException):
    """A download failed. It passes any `except ImportError` that would take the package for missing."""


def modules_for(source: str) -> list[str]:
    """The top-level modules that a cell's text imports, so that the page can fetch them together."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):  # the run will report it
        return []
    paths = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            paths += [f"{prefix}{each.name}." for each in node.names]
    brought = {
        name
        for ours, names in BRINGS.items()
        for name in names
        if any(p.startswith(f"{ours}.") for p in paths)
    }
    return sorted({path.partition(".")[0] for path in paths} | brought)


class Finder:
    """`fetch` unpacks a module's package, if that is still to come. It returns False if that fails."""

    def __init__(self, fetch: Callable[[str], bool], modules: Iterable[str]) -> None:
        self.fetch, self.modules = fetch, set(modules)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in self.modules:
            if not self.fetch(name):
                raise NotFetched(name)
            importlib.invalidate_caches()
        return _with_our_display(PathFinder.find_spec(name, path)) if name == DISPLAY else None


def _with_our_display(spec: Any) -> ModuleSpec:
    """IPython's own would only print, since no IPython shell runs here."""
    load = spec.loader.exec_module

    def exec_module(module: ModuleType) -> None:
        load(module)
        vars(module).update(display=showing.display, clear_output=showing.clear_output)

    spec.loader.exec_module = exec_module
    return spec


def install(fetch: Callable[[str], bool], modules: Iterable[str]) -> None:
    sys.meta_path.insert(0, Finder(fetch, modules))
