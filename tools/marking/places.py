"""How a message names the course folder, and the commands that act on it."""

import shlex
from pathlib import Path

DEFAULT = "course"


def shown(folder: Path, name: str = "") -> str:
    """The path as the teacher would write it: from the working directory if it lies there, else in full."""
    path, here = folder.resolve() / name, Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def command(folder: Path, target: str) -> str:
    """The make command for this course, ready to paste into a shell."""
    if folder.resolve() == Path(DEFAULT).resolve():
        return f"make {target}"
    return f"make {target} COURSE={shlex.quote(shown(folder))}"
