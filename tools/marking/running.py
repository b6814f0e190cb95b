"""Execute one submission with nbgrader, where it can neither hang the run nor change our Python."""

import logging
import os
import site
import time
import venv
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute, LimitOutput

DEADLINE = 300  # seconds for a whole notebook. nbgrader_config.py has the limit for one cell.
MOST_OUTPUT = 2_000_000  # characters kept from one cell
PRELUDE = """
import builtins as _b, sys as _s
_b.exit = _b.quit = exit = quit = _s.exit  # IPython's own would end the kernel during some later cell
try:
    import resource as _r
    _r.setrlimit(_r.RLIMIT_DATA, (4 * 2**30, 4 * 2**30))
except (ImportError, ValueError, OSError):
    pass
"""


class CouldNotRun(Exception):
    """The message says why, and what to do."""


class _Kernel(AsyncKernelManager):
    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        python = str(Path(os.environ["VIRTUAL_ENV"], "bin", "python"))
        return [python, "-m", "ipykernel_launcher", "-f", self.connection_file, *(extra_arguments or [])]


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


def silence() -> None:
    """Start a worker. What its kernels print as they die would break up the progress bar."""
    logging.disable(logging.ERROR)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def execute(notebook: Any, files: Mapping[str, bytes], config: Any) -> tuple[Any, list[int]]:
    """The notebook with its outputs, and the numbers of the cells that crashed and were left out."""
    notebook.cells.insert(0, nbformat.v4.new_code_cell(PRELUDE))
    crashed, deadline = set[int](), time.monotonic() + DEADLINE
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "work")
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        folder.mkdir(exist_ok=True)
        while True:
            run = _Execute(config=config, kernel_manager_class=_Kernel, shutdown_kernel="immediate")
            run.crashed, run.deadline, run.record_timing, run.iopub_timeout = crashed, deadline, False, 10
            try:
                with patch.dict(os.environ, _overlay(Path(scratch, f"python{len(crashed)}"))):
                    run.preprocess(notebook, {"metadata": {"path": str(folder)}})
                break
            except (DeadKernelError, CellTimeoutError):
                if run.index == 0 or len(crashed) >= 10:
                    raise CouldNotRun("its kernel dies again and again. Run it by hand to see why.") from None
                crashed.add(run.index)
    del notebook.cells[0]
    return LimitOutput(config=config).preprocess(notebook, {})[0], sorted(crashed)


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
