"""Run the chapters for the build, on all cores, and say which cell of which chapter failed."""

import hashlib
import os
import re
import shutil
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

UNSEEN = {"remove-cell", "remove-output", "remove-stderr"}


def fingerprint(root: Path) -> str:
    """A digest of all that a chapter's outputs depend on besides its own code cells."""
    digest = hashlib.sha256((root / "requirements.txt").read_bytes())
    for path in sorted((root / "plad_teach").rglob("*")):
        if path.suffix in (".py", ".js", ".css"):
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def current_cache(root: Path, caches: Path) -> Path:
    """The execution cache for this state of the package. The older ones are dropped."""
    current = caches / fingerprint(root)
    for cache in caches.glob("*"):
        if cache != current:
            shutil.rmtree(cache)
    return current


def name_cell(path: Path, index: int) -> str:
    """Where a cell is, counting from 1, with the heading above it."""
    above = [cell.source for cell in nbformat.read(path, 4).cells[:index] if cell.cell_type == "markdown"]
    headings = re.findall(r"(?m)^#+ (.*)", "\n".join(above))
    under = f', under "{headings[-1]}"' if headings else ""
    return f"{path.parent.name}/{path.name}, cell {index + 1}{under}"


def _fault(cell: Any) -> tuple[str, str] | None:
    """What would spoil this cell on the page, in short and in full. A figure can fail without raising."""
    tags = set(cell.metadata.get("tags", []))
    for output in cell.get("outputs", []):
        if output.output_type == "error" and "raises-exception" not in tags:
            return f"{output.ename}: {output.evalue}".strip(": "), "\n".join(output.traceback)
        if output.get("name") == "stderr" and not tags & UNSEEN:
            return f"it wrote to stderr: {output.text.strip()}", output.text
    return None


def _execute(path: Path, timeout: int) -> tuple[Any, str]:
    """The notebook with its outputs, and where and why it failed, if it did."""
    notebook, started, ending = nbformat.read(path, 4), [], ""
    client = NotebookClient(notebook, timeout=timeout, resources={"metadata": {"path": path.parent}})
    client.record_timing, client.extra_arguments = False, ["--log-level=ERROR"]
    client.store_widget_state = False  # or the pages would load scripts for it from other hosts
    client.on_cell_start = lambda cell, cell_index: started.append(cell_index)
    try:
        client.execute()
    except CellTimeoutError:
        ending = f"it ran for more than {timeout} s."
    except (CellExecutionError, DeadKernelError) as error:
        ending = str(error)
    for index in started:
        if fault := _fault(notebook.cells[index]):
            print(f"\n{path.name}:\n{fault[1]}", flush=True)
            return notebook, f"{name_cell(path, index)}: {' '.join(fault[0].split()):.300}"
    return notebook, ending and f"{name_cell(path, started[-1])}: {ending}"


def execute(paths: list[Path], cache_path: str, timeout: int) -> list[str]:
    """Run and cache the chapters that are not cached. Returns a line for each that fails."""
    cache, failures, waiting = get_cache(cache_path), [], []
    for path in paths:
        try:
            cache.match_cache_notebook(nbformat.read(path, 4))
        except KeyError:
            waiting.append(path)
        except (ValueError, nbformat.ValidationError) as error:
            failures.append(f"{path.parent.name}/{path.name} is not a readable notebook: {error!s:.200}")
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        jobs = {pool.submit(_execute, path, timeout): path for path in reversed(waiting)}  # slowest first
        for done, job in enumerate(as_completed(jobs), 1):
            notebook, failure = job.result()
            print(f"[{done}/{len(jobs)}] {jobs[job].name} {'FAILED' if failure else 'ran'}", flush=True)
            if failure:
                failures.append(failure)
            else:
                bundle = CacheBundleIn(notebook, str(jobs[job]))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    return sorted(failures)
