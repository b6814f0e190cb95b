"""Execute one submission with nbgrader, where it can neither hang the run nor change our Python."""

import os
import site
import time
import venv
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from unittest.mock import patch

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute, LimitOutput

from .prelude import digest

DEADLINE = 300  # seconds for a whole notebook. nbgrader_config.py has the limit for one cell.
MOST_OUTPUT = 2_000_000  # characters kept from one cell
MOST_CRASHES = 10  # cells left out before the notebook is given up
KERNEL_PID = "kernel.pid"  # in a notebook's scratch folder, for whoever must end its kernel
PRELUDE = """
import sys as _sys
_sys.modules["_marking"] = type(_sys)("_marking")  # this folder, under a name that no student's file has
_sys.modules["_marking"].__path__ = [{folder!r}]
from _marking.prelude import prepare as _prepare
_prepare(get_ipython(), {tests!r}, {log!r})
"""


class Outcome(NamedTuple):
    """`crashed` numbers the cells that were left out. `missing` has the modules that were used in vain."""

    notebook: Any
    crashed: list[int]
    missing: list[str]


class CouldNotRun(Exception):
    """The message says why, and what to do."""


class _Kernel(AsyncKernelManager):
    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        overlay = Path(os.environ["VIRTUAL_ENV"])
        noting_pid = ["/bin/sh", "-c", 'echo $$ > "$0"; exec "$@"', str(overlay.with_name(KERNEL_PID))]
        kernel = [str(overlay / "bin" / "python"), "-m", "ipykernel_launcher", "-f", self.connection_file]
        return [*noting_pid, *kernel, *(extra_arguments or [])]


class _Execute(Execute):
    """Skips the cells that have crashed, and notes the one that is running."""

    crashed: set[int]
    deadline: float
    index, printed = 0, 0

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        if time.monotonic() > self.deadline:
            raise CouldNotRun(f"it ran for more than {DEADLINE} s. Ask for a copy without the endless cells.")
        self.index, self.printed = index, 0
        if index not in self.crashed:
            return super().preprocess_cell(cell, resources, index)
        why = "This cell ended the kernel, or could not be interrupted."
        cell.outputs = [nbformat.v4.new_output("error", ename="Crash", evalue=why, traceback=[why])]
        return cell, resources

    def output(self, outs: Any, msg: Any, *more: Any) -> Any:
        self.printed += 1000 + len(str(msg["content"]))
        if self.printed < MOST_OUTPUT or msg["msg_type"] == "error":
            return super().output(outs, msg, *more)
        return None


def execute(notebook: Any, files: Mapping[str, bytes], config: Any) -> tuple[Any, list[int]]:
    """The notebook with its outputs, and the numbers of the cells that crashed and were left out."""
    outcome = outcome_of(notebook, files, config)
    return outcome.notebook, outcome.crashed


def outcome_of(notebook: Any, files: Mapping[str, bytes], config: Any) -> Outcome:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, log = Path(scratch, "work"), Path(scratch, "missing.txt")
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        folder.mkdir(exist_ok=True)
        tests = [digest(cell.source) for cell in notebook.cells if _is_test(cell)]
        prelude = PRELUDE.format(folder=str(Path(__file__).parent), tests=tests, log=str(log))
        notebook.cells.insert(0, nbformat.v4.new_code_cell(prelude))
        try:
            crashed = _run_without_crashes(notebook, folder, config)
        finally:
            first = notebook.cells.pop(0)
        if errors := [each.evalue for each in first.outputs if each.output_type == "error"]:
            raise RuntimeError(f"the kernel could not be prepared: {errors[0]}")
        missing = set(log.read_text("utf-8", "replace").split()) if log.exists() else set()
    return Outcome(LimitOutput(config=config).preprocess(notebook, {})[0], sorted(crashed), sorted(missing))


def _is_test(cell: Any) -> bool:
    label = cell.metadata.get("nbgrader", {})
    return bool(label.get("grade") and not label.get("solution"))


def _run_without_crashes(notebook: Any, folder: Path, config: Any) -> set[int]:
    """Start again after each cell that ends the kernel. Returns those cells."""
    crashed, deadline = set[int](), time.monotonic() + DEADLINE
    while True:
        run = _Execute(config=config, kernel_manager_class=_Kernel, shutdown_kernel="immediate")
        run.crashed, run.deadline, run.record_timing, run.iopub_timeout = crashed, deadline, False, 10
        try:
            with patch.dict(os.environ, _overlay(folder.with_name(f"python{len(crashed)}"))):
                run.preprocess(notebook, {"metadata": {"path": str(folder)}})
            return crashed
        except (DeadKernelError, CellTimeoutError):
            if run.index == 0 or len(crashed) >= MOST_CRASHES:
                raise CouldNotRun("its kernel dies again and again. Run it by hand to see why.") from None
            crashed.add(run.index)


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
