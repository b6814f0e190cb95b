"""Execute many notebooks on all cores, in processes that can be ended at any moment.

Each worker has a session of its own, so Ctrl-C reaches only the main process, which kills them all.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple

from tqdm import tqdm

from .limits import MARK, end_processes
from .running import CouldNotRun, Outcome, outcome_of

__all__ = ["Job", "Outcome", "execute_all", "uninterrupted"]

MOST_WORKERS = 8
MOST_TRIES = 2  # for a job whose worker dies
CALL = "import sys; sys.path[:] = {path!r}; import {module}; {module}.{function}(*{arguments!r})"


class Job(NamedTuple):
    """`files` lie beside the notebook as it runs. Their names may have subfolders."""

    notebook: Any
    files: Mapping[str, bytes]


def execute_all(jobs: Sequence[Job], config: Any) -> Generator[tuple[int, Outcome | Exception], None, None]:
    """Each job's index and outcome, as it finishes. An exception other than CouldNotRun may be our fault.

    Use it with `contextlib.closing`, so that the workers also end if the caller's own loop is interrupted.
    """
    if not jobs:
        return
    pool = _Pool(jobs, config)
    try:
        with tqdm(desc="Marking", total=len(jobs), leave=False) as bar:
            while pool.waiting or pool.workers:
                if finished := pool.step():
                    bar.update()
                    yield finished
    finally:
        with uninterrupted():
            for worker in pool.workers.values():
                worker.end()


class _Worker:
    """A process, the index of its job, and the folder that holds all its temporary files."""

    def __init__(self, index: int) -> None:
        self.index, self.scratch = index, mkdtemp(prefix="mark-")
        self.connection, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                _command("serve", theirs.fileno(), self.scratch),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | {"TMPDIR": self.scratch, MARK: self.scratch},
                start_new_session=True,
            )

    def end(self) -> None:
        self.process.kill()
        self.process.communicate()
        self.connection.close()
        _clear(self.scratch)


class _Pool:
    def __init__(self, jobs: Sequence[Job], config: Any) -> None:
        self.jobs, self.config = jobs, config
        self.waiting, self.deaths = deque(range(len(jobs))), Counter[int]()
        self.workers: dict[Any, _Worker] = {}

    def step(self) -> tuple[int, Outcome | Exception] | None:
        """Wait for a worker to be ready, finish or die. Returns the job that this settles, if any."""
        while self.waiting and len(self.workers) < min(_cores(), MOST_WORKERS):
            with uninterrupted():
                worker = _Worker(self.waiting.popleft())
                self.workers[worker.connection] = worker
        worker = self.workers[wait(list(self.workers))[0]]
        index = worker.index
        try:
            result = worker.connection.recv()
        except (EOFError, OSError):
            self._dismiss(worker)
            return self._after_death(index, worker.process.returncode)
        if result is None:
            self._give(worker, index)
            return None
        if self.waiting:
            self._give(worker, self.waiting.popleft())
        else:
            self._dismiss(worker)
        return index, result

    def _give(self, worker: _Worker, index: int) -> None:
        worker.index, (notebook, files) = index, self.jobs[index]
        with suppress(OSError):  # it has died, as the next step will find
            worker.connection.send((notebook, dict(files), self.config))

    def _dismiss(self, worker: _Worker) -> None:
        with uninterrupted():
            self.workers.pop(worker.connection).end()

    def _after_death(self, index: int, status: int) -> tuple[int, Exception] | None:
        self.deaths[index] += 1
        if self.deaths[index] >= MOST_TRIES:
            return index, RuntimeError(f"the process that ran it died, with status {status}")
        self.waiting.append(index)
        return None


def serve(handle: int, scratch: str) -> None:
    """A worker's life. It sends None when it is ready, and then a result for each job that it receives."""
    os.set_inheritable(handle, False)
    watch = threading.Thread(target=_end_with_parent, args=[scratch], daemon=True)
    watch.start()
    connection = Connection(handle)
    with suppress(EOFError, OSError):
        connection.send(None)
        while True:
            connection.send(_result(*connection.recv()))
    watch.join()


def _result(notebook: Any, files: Mapping[str, bytes], config: Any) -> Outcome | Exception:
    try:
        return outcome_of(notebook, files, config)
    except CouldNotRun as why:
        return why
    except Exception as error:
        return RuntimeError(f"{type(error).__name__}: {error}")  # not every exception survives a pickle


def _end_with_parent(scratch: str) -> None:
    """Our input closes if the main process is killed, or its terminal is closed.

    The worker is replaced by a process that only clears up, since it would start its kernel again.
    """
    os.read(0, 1)
    os.execv(sys.executable, _command("_clear", scratch))


def _clear(scratch: str) -> None:
    end_processes(Path(scratch))
    shutil.rmtree(scratch, ignore_errors=True)


def _command(function: str, *arguments: int | str) -> list[str]:
    code = CALL.format(path=sys.path, module=__name__, function=function, arguments=arguments)
    return [sys.executable, "-c", code]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the end of the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held = []
    usual = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if held:
            signal.raise_signal(signal.SIGINT)
