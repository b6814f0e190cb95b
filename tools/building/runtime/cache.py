"""The folder that keeps downloads from one build to the next."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from .errors import Unavailable


@contextmanager
def cache(root: Path, part: str) -> Iterator[Path]:
    """One folder of the cache. Another build that wants it waits."""
    top = (root / os.path.expanduser(os.environ.get("PLAD_TEACH_DOWNLOADS") or ".downloads")).absolute()
    try:
        (top / part).mkdir(parents=True, exist_ok=True)
        with FileLock(top / f"{part}.lock"):
            yield top / part
    except OSError as error:
        raise Unavailable(
            f"The cache in {top} cannot be used: {error}. PLAD_TEACH_DOWNLOADS can name another folder."
        ) from error


def contents(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def write(path: Path, data: bytes) -> None:
    """Make the file hold this, and leave it untouched if it does."""
    if contents(path) != data:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
