"""Run a package manager, and try a download again."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from .errors import Unavailable

T = TypeVar("T")
PATIENCE = 1800  # seconds in all; the managers themselves give up far sooner on a silent server
PAUSES = (2, 8)  # seconds before each new try


def persist(download: Callable[..., T], *arguments: object) -> T:
    """Start it afresh after any failure. Libraries retry a request, but not a reply that breaks off."""
    for pause in PAUSES:
        try:
            return download(*arguments)
        except Unavailable as why:
            print(f"{why}\nTrying again in {pause} s.", flush=True)
        time.sleep(pause)
    return download(*arguments)


def run(purpose: str, command: list[str], folder: Path) -> None:
    """Run the command in this folder. A failure says what could not be done, in the command's last words."""
    try:
        done = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Unavailable(f"Could not {purpose}: {error}.") from error
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().splitlines()[-8:]
        raise Unavailable("\n  ".join([f"Could not {purpose}:", *last]))
