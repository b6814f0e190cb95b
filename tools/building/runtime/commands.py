"""Run a package manager."""

import subprocess
from pathlib import Path

from .errors import Unavailable

PATIENCE = 1800  # seconds in all; the managers themselves give up far sooner on a silent server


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
