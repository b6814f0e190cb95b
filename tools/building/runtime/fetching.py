"""Get Pyodide's pinned files from the cache, or from where PYODIDE says, and check each."""

import os
from collections.abc import Iterator
from pathlib import Path

from . import sources
from .cache import cache, contents, write
from .errors import Unavailable
from .pins import Pin, Pins


def _is_remote(source: str) -> bool:
    return source == "pypi" or source.lower().startswith(("http://", "https://"))


def _read(root: Path, source: str, pins: list[Pin]) -> Iterator[bytes]:
    if not _is_remote(source):
        return sources.from_folder(root / os.path.expanduser(source), pins)
    print(f"Fetching {len(pins)} of Pyodide's files from {source}", flush=True)
    return sources.from_pypi(pins) if source == "pypi" else sources.from_address(source, pins)


def _intact(folder: Path, pins: list[Pin]) -> dict[str, bytes]:
    return {pin.file: data for pin in pins if (data := contents(folder / pin.file)) and pin.fits(data)}


def fetch(root: Path, pins: Pins) -> dict[str, bytes]:
    """Every pinned file, by name. A named folder is read even if the cache is full."""
    source = os.environ.get("PYODIDE", "").strip() or sources.OFFICIAL.format(version=pins.version)
    with cache(root, pins.folder) as kept:
        files = _intact(kept, pins.files) if _is_remote(source) else {}
        if wanted := [pin for pin in pins.files if pin.file not in files]:
            for data, pin in zip(_read(root, source, wanted), wanted):
                if not pin.fits(data):
                    fault = f"is not that of Pyodide {pins.version}: its SHA-256 differs"
                    raise Unavailable(f"{pin.file} from {source} {fault}.")
                write(kept / pin.file, data)
                files[pin.file] = data
    return files
