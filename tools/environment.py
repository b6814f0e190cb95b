"""Make `.venv`, or say what is needed first: `python tools/environment.py [--chosen]`.

A working `.venv` is kept, unless `--chosen` says that this Python was asked for and its version differs.
This file must run on any Python 3, however old, so it uses no recent syntax.
"""

import os
import subprocess
import sys
import venv
from importlib.util import find_spec
from itertools import count

OLDEST = (3, 11)
VENV = ".venv"


def venv_version() -> "tuple[int, ...]":
    """The Python version of `.venv`. Empty if it is missing, half made, or was moved from elsewhere."""
    try:
        words = subprocess.check_output([VENV + "/bin/pip", "--version"], stderr=subprocess.DEVNULL).split()
        return tuple(int(part) for part in words[-1].rstrip(b")").split(b"."))  # "... (python 3.11)"
    except (OSError, ValueError, subprocess.CalledProcessError):
        return ()


def obstacle() -> str:
    """Why this Python cannot make the environment, or the empty string."""
    version = ".".join(map(str, sys.version_info[:2]))
    if sys.version_info[:2] < OLDEST:
        return (
            "plad_teach needs Python 3.11 or later, and " + sys.executable + " is Python " + version + ".\n"
            "Nothing was installed. Install a newer Python, and name it: make book PYTHON=python3.12"
        )
    if not find_spec("ensurepip"):
        return (
            sys.executable + " cannot make a virtual environment. Nothing was installed.\n"
            "On Debian or Ubuntu, run this and try again: sudo apt install python" + version + "-venv"
        )
    return ""


def main(chosen: bool) -> None:
    found = venv_version()
    if found >= OLDEST and (not chosen or found == sys.version_info[:2]):
        return
    if obstacle():
        sys.exit(obstacle())
    if os.path.lexists(VENV):
        aside = next(
            name for name in (VENV + "-old-" + str(i) for i in count(1)) if not os.path.lexists(name)
        )
        os.rename(VENV, aside)
        print(VENV + " is broken or has another Python. It is now " + aside + ", which you may delete.")
    venv.create(VENV, symlinks=True, with_pip=True)


if __name__ == "__main__":
    main("--chosen" in sys.argv)
