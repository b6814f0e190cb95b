"""Execute one submission with nbgrader, where it can neither hang the run nor change our Python."""

import os
import site
import time
import venv
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from unittest.mock import patch

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute, LimitOutput

from .limits import MARK, Exceeded, Watcher, end_processes, of_memory, of_time
from .prelude import digest

MOST_OUTPUT = 2_000_000  # characters kept from one cell
MOST_CRASHES = 10  # cells left out before the notebook is given up
PRELUDE = """
import sys as _sys
_sys.modules["_marking"] = type(_sys)("_marking")  # this folder, under a name that no student's file has
_sys.modules["_marking"].__path__ = [{folder!r}]
from _marking.prelude import prepare as _prepare
_prepare(get_ipython(), {tests!r}, {log!r})
"""


class Outcome(NamedTuple):
    """`crashed` numbers the cells that ended the kernel. `missing` has the modules that were used in vain.

    `limits` says which cell met which limit.
    """

    notebook: Any
    crashed: list[int]
    missing: list[str]
    limits: Sequence[str] = ()


class CouldNotRun(Exception):
    """The message says why, and what to do."""


class _Kernel(AsyncKernelManager):
    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        python = str(Path(os.environ["VIRTUAL_ENV"], "bin", "python"))
        return [python, "-m", "ipykernel_launcher", "-f", self.connection_file, *(extra_arguments or [])]

    async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        end_processes(Path(os.environ[MARK]))  # while the kernel still shows which are its children
        await super().shutdown_kernel(now, restart)


class _Execute(Execute):
    """Skips the cells in `left_out`, adds one that ends the kernel, and notes in `met` each cell's limit."""

    left_out: set[int]
    met: dict[int, str]
    watcher: Watcher
    printed = 0

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        if index in self.left_out:
            cell.outputs = [_error("Crash", "This cell ended the kernel.")]
        elif cell.cell_type == "code":
            self._run(cell, resources, index)
        return cell, resources

    def _run(self, cell: Any, resources: Any, index: int) -> None:
        self.printed, of_cell = 0, f"{self._get_timeout(cell)} s for a cell"
        self.met.pop(index, None)
        try:
            with self.watcher.watching():
                super().preprocess_cell(cell, resources, index)
        except (DeadKernelError, CellTimeoutError, Exceeded) as error:
            self.left_out.add(index)
            if not isinstance(error, DeadKernelError):
                self.met[index] = str(error) if isinstance(error, Exceeded) else of_cell
            raise DeadKernelError(str(error)) from None
        limits = {"CellTimeoutError": of_cell, "MemoryError": of_memory()}
        for kind in limits.keys() & {each.ename for each in _errors(cell)}:
            self.met[index] = limits[kind]

    def output(self, outs: Any, msg: Any, *more: Any) -> Any:
        self.printed += 1000 + len(str(msg["content"]))
        if self.printed < MOST_OUTPUT or msg["msg_type"] == "error":
            return super().output(outs, msg, *more)
        return None


def outcome_of(notebook: Any, files: Mapping[str, bytes], config: Any) -> Outcome:
    """Start afresh after each cell that ends the kernel, and leave that cell out."""
    left_out, met, started = set[int](), dict[int, str](), time.monotonic()
    for _ in range(MOST_CRASHES + 1):
        run = _Execute(config=config, kernel_manager_class=_Kernel, shutdown_kernel="immediate")
        run.left_out, run.met, run.record_timing, run.iopub_timeout = left_out, met, False, 10
        try:
            missing = _attempt(run, notebook, files, started)
        except DeadKernelError:
            if 0 in left_out or of_time() in met.values():
                break
        else:
            limits = [_explain(notebook.cells, number, limit) for number, limit in sorted(met.items())]
            notebook = LimitOutput(config=config).preprocess(notebook, {})[0]
            return Outcome(notebook, sorted(left_out - met.keys()), missing, limits)
    raise CouldNotRun(_why_given_up(met))


def _attempt(run: _Execute, notebook: Any, files: Mapping[str, bytes], started: float) -> list[str]:
    """Run the notebook in a new scratch folder. Returns the missing modules."""
    with TemporaryDirectory(prefix="", ignore_cleanup_errors=True) as name:  # a socket's path must be short
        scratch, folder, log = Path(name), Path(name, "work"), Path(name, "missing.txt")
        folder.mkdir()
        for path, data in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(data)
        tests = [digest(cell.source) for cell in notebook.cells if _is_test(cell)]
        prelude = PRELUDE.format(folder=str(Path(__file__).parent), tests=tests, log=str(log))
        notebook.cells.insert(0, nbformat.v4.new_code_cell(prelude))
        run.watcher = Watcher(scratch, started)
        try:
            with patch.dict(os.environ, _overlay(scratch / "python") | {"TMPDIR": name, MARK: name}):
                run.preprocess(notebook, {"metadata": {"path": str(folder)}})
        finally:
            end_processes(scratch)
            first = notebook.cells.pop(0)
        if errors := _errors(first):
            raise RuntimeError(f"the kernel could not be prepared: {errors[0].evalue}")
        return sorted(set(log.read_text("utf-8", "replace").split())) if log.exists() else []


def _why_given_up(met: Mapping[int, str]) -> str:
    if limits := " and of ".join(dict.fromkeys(met.values())):
        return f"it met the limit of {limits}. Ask for a copy without the cells that need so much."
    return "its kernel dies again and again. Run it by hand to see why."


def _explain(cells: Sequence[Any], number: int, limit: str) -> str:
    """Put the limit in this cell's outputs, and in those of its answer's test if that failed."""
    cell, label = cells[number - 1], cells[number - 1].metadata.get("nbgrader", {})
    tests = list(filter(_is_test, cells[number:]))[:1] if label.get("solution") else []
    for each in cell, *filter(_errors, tests):
        each.outputs.append(_error("Limit", f"Your answer met the limit of {limit}."))
    return f"{label.get('grade_id', f'cell {number}')} met the limit of {limit}"


def _is_test(cell: Any) -> bool:
    label = cell.metadata.get("nbgrader", {})
    return bool(label.get("grade") and not label.get("solution"))


def _error(kind: str, why: str) -> Any:
    return nbformat.v4.new_output("error", ename=kind, evalue=why, traceback=[why])


def _errors(cell: Any) -> list[Any]:
    return [each for each in cell.outputs if each.output_type == "error"]


def _overlay(folder: Path) -> dict[str, str]:
    """A Python that sees our packages and installs into a scratch folder, as variables that select it."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/python*/site-packages")
    lines = [f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages()]
    (packages / "teachers.pth").write_text("".join(lines), "utf-8")
    for name in ("pip", "pip3"):
        (folder / "bin" / name).write_text('#!/bin/sh\nexec "$VIRTUAL_ENV/bin/python" -m pip "$@"\n')
        (folder / "bin" / name).chmod(0o755)
    return {
        "VIRTUAL_ENV": str(folder),
        "PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PYTHONUSERBASE": str(folder),
        "IPYTHONDIR": str(folder / "ipython"),
        "NBGRADER_EXECUTION": "autograde",
        "OPENBLAS_NUM_THREADS": "1",
        "PLAD_TEACH_PROGRESS": "0",
    }
