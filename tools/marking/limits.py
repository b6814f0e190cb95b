"""Find a notebook's processes, measure what they use, and end them."""

import os
import signal
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from glob import glob
from pathlib import Path

import psutil

MB = 2**20
MOST_TIME = 300  # seconds for a whole notebook. nbgrader_config.py has the limit for one cell.
MOST_MEMORY = 2000 * MB  # for all its processes together
MOST_DISK = 1000 * MB  # in its folder and its TMPDIR
SMALLEST_FILE = 4096  # bytes that even an empty file counts for
PAUSE = 0.1  # seconds between two measurements
GRACE = 0.02  # seconds between two signals
SIGNALS = [signal.SIGTERM] * 25 + [signal.SIGKILL] * 100  # the first lets shared memory be freed
MARK = "PLAD_TEACH_SCRATCH"  # a variable that names the scratch folder, and that every process inherits


def of_time() -> str:
    return f"{MOST_TIME} s for a notebook"


def of_memory() -> str:
    return f"{MOST_MEMORY // MB} MB of memory"


class Exceeded(Exception):
    """The message names the limit."""


class Watcher:
    """Holds what runs in a scratch folder to the limits. Make it before anything does."""

    def __init__(self, folder: Path, started: float) -> None:
        self.folder, self.started, self.older, self.met = folder, started, set(psutil.pids()), ""

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Raises Exceeded if a limit is met during the block or at its end. The processes are then gone."""
        done = threading.Event()
        thread = threading.Thread(target=self._watch, args=[done], daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            if met := self.met or self._limit_met():
                raise Exceeded(met)

    def _watch(self, done: threading.Event) -> None:
        while not self.met and not done.wait(PAUSE):
            self.met = self._limit_met()
        if self.met:
            end_processes(self.folder)

    def _limit_met(self) -> str:
        processes = _processes(self.folder, self.older)
        if time.monotonic() > self.started + MOST_TIME:
            return of_time()
        if sum(map(_resident, processes)) > MOST_MEMORY and sum(map(_share, processes)) > MOST_MEMORY:
            return of_memory()
        return f"{MOST_DISK // MB} MB of disk" if _disk(self.folder, processes) > MOST_DISK else ""


def end_processes(folder: Path) -> None:
    """Again and again, since one may start another as it ends."""
    doomed = set[psutil.Process]()
    for number in SIGNALS:
        doomed = set(filter(_is_alive, doomed | _processes(folder)))
        if not doomed:
            return
        for process in doomed:
            with suppress(psutil.Error):
                process.send_signal(number)
        time.sleep(GRACE)


def _processes(folder: Path, older: Collection[int] = ()) -> set[psutil.Process]:
    """Those whose MARK is in this folder, and those whose parent or session leader is among them."""
    ties, found = {}, set()
    for pid in set(psutil.pids()).difference(older, [os.getpid()]):
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            ties[process] = {process.ppid(), os.getsid(pid)}
            if Path(process.environ().get(MARK, "")).is_relative_to(folder):
                found.add(process)
    more = found
    while pids := {process.pid for process in more}:
        more = {process for process in ties.keys() - found if ties[process] & pids}
        found |= more
    return found


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def _share(process: psutil.Process) -> int:
    """Slower to measure, but a page that forked processes share counts once. Only Linux tells."""
    with suppress(psutil.Error, AttributeError):
        return process.memory_full_info().pss
    return _resident(process)


def _disk(folder: Path, processes: Collection[psutil.Process]) -> int:
    """With the open files that have no name, as TemporaryFile makes them. Only Linux lists those."""
    named = (os.path.join(top, name) for top, folders, files in os.walk(folder) for name in folders + files)
    held = (path for process in processes for path in glob(f"/proc/{process.pid}/fd/*"))
    sizes = {}
    for paths, is_open in (named, False), (held, True):
        for path in paths:
            with suppress(OSError):
                stat = os.stat(path, follow_symlinks=is_open)
                if not (is_open and stat.st_nlink):
                    sizes[stat.st_dev, stat.st_ino] = max(512 * stat.st_blocks, SMALLEST_FILE)
    return sum(sizes.values())
