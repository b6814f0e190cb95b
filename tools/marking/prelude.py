"""What a student's kernel runs before their first cell.

An import that fails binds nothing, and its error is kept until the name is used. No module is faked, so
libraries and `find_spec` see the truth, and no test can take a placeholder for an answer.
"""

import ast
import builtins
import linecache
import os
import re
import sys
import traceback
from collections.abc import Collection, Sequence
from contextlib import suppress
from hashlib import sha256
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

from .imports import has_fallback, rewrite_cell, rewrite_file


def digest(source: str) -> str:
    """Lets the kernel recognise a test without holding its text."""
    return sha256(source.strip().encode("utf-8", "replace")).hexdigest()


def prepare(shell: Any, tests: Collection[str], log: str) -> None:
    """`tests` has the digests of the test cells. Each missing module that is used gets a line in `log`."""
    marker = Marker(shell, tests, Path(log))
    exits = {"exit": sys.exit, "quit": sys.exit}  # IPython's own would end the kernel during some later cell
    vars(builtins).update(exits, __marker__=marker)
    shell.user_ns.update(exits)
    shell.ast_transformers.append(marker)
    _rewrite_own_files(marker)


class Marker:
    """What the rewritten code calls as it handles an error. `lost` has why each name was left unbound."""

    shown: Any = None

    def __init__(self, shell: Any, tests: Collection[str], log: Path) -> None:
        self.shell, self.tests, self.log, self.folder = shell, tests, log, Path.cwd().resolve()
        self.lost: dict[str, BaseException] = {}

    def visit(self, tree: ast.Module) -> ast.Module:
        """IPython calls this on each cell."""
        source = self.shell.get_parent()["content"].get("code", "")
        return rewrite_cell(tree, digest(source) in self.tests)

    def forgive(self, name: str) -> bool:
        """Whether to go on after the import of this name has failed."""
        error, frame = self._cause(), sys._getframe(1)
        forgiven = not self._has_fallback(frame)
        if forgiven or name != "*":
            self.lost[name] = error
        if forgiven and name in frame.f_locals:
            self._note(error)  # as in `import cupy as np`: the old value stays, and its uses raise nothing
        return forgiven

    def skip(self, names: Sequence[str], magic: bool) -> bool:
        """Whether to go on after a top-level statement, which would have bound these names, has failed."""
        error = self._cause()
        if not (magic or isinstance(error, ImportError | OSError)):
            return False
        if self._has_fallback(sys._getframe(1)):
            self._raise_instead(error)
            return False
        self._note(error)
        self.lost |= dict.fromkeys(names, error)
        print(f"Line {sys._getframe(1).f_lineno} was skipped. {type(error).__name__}: {error}")
        return True

    def explain(self) -> None:
        """If a name is unbound because of an earlier error, raise that error."""
        __tracebackhide__ = True
        error = self._cause()
        self._note(error)
        self._raise_instead(error)

    def lacks(self, names: Sequence[str]) -> bool:
        frame = sys._getframe(1)
        unbound = set(names).difference(frame.f_locals, frame.f_globals, frame.f_builtins)
        return any(name in self.lost or "*" in self.lost for name in unbound)

    def owns(self, path: str) -> bool:
        return path.endswith(".py") and Path(os.path.realpath(path)).is_relative_to(self.folder)

    def _cause(self) -> BaseException:
        error = sys.exception()
        assert error
        quoted = re.findall(r"'(\w+)'", str(error)) or [""]
        if isinstance(error, NameError):
            from_star = self.lost.get("*") if type(error) is NameError and error.name else None
            return self.lost.get(quoted[0]) or from_star or error
        if type(error) is ImportError:
            return self.lost.get(quoted[0], error)
        if isinstance(error, AttributeError) and isinstance(error.obj, ModuleType):
            is_own = self.owns(vars(error.obj).get("__file__") or "")
            return self.lost.get(quoted[-1], error) if is_own else error
        return error

    def _raise_instead(self, cause: BaseException) -> None:
        __tracebackhide__ = True
        if (error := sys.exception()) and error is not cause:
            raise cause.with_traceback(error.__traceback__) from None

    def _has_fallback(self, frame: FrameType) -> bool:
        """Whether the student catches an ImportError, here or in a caller."""
        for each, line in traceback.walk_stack(frame):
            path = each.f_code.co_filename
            if each.f_globals is self.shell.user_global_ns or self.owns(path):
                source = "".join(linecache.getlines(path))
                if digest(source) not in self.tests and has_fallback(source, line):
                    return True
        return False

    def _note(self, error: BaseException) -> None:
        name = (error.name or "").partition(".")[0] if isinstance(error, ModuleNotFoundError) else ""
        if name.isidentifier() and not _is_installed(name):
            with self.log.open("a", encoding="utf-8") as file:
                print(name, file=file)


def _is_installed(name: str) -> bool:
    """A bare namespace does not count: `google` may be there without Colab."""
    with suppress(ValueError):
        return bool((spec := find_spec(name)) and spec.origin)
    return True


def _rewrite_own_files(marker: Marker) -> None:
    """The modules beside the notebook are treated like its cells."""
    usual = SourceFileLoader.get_code

    def get_code(self: Any, fullname: str) -> CodeType | None:
        if not marker.owns(self.path):
            return usual(self, fullname)
        tree = rewrite_file(ast.parse(self.get_data(self.path), self.path))
        return compile(tree, self.path, "exec", dont_inherit=True)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign]
