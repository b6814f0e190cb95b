"""Write pins.json from npm's unpacked `pyodide`: `python -m tools.building.runtime.renew FOLDER`.

That package has the official interpreter and lock file. The lock file gives no sizes, so the wheels are
fetched as in a build, and measured.
"""

import hashlib
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .errors import Unavailable
from .fetching import fetch
from .pins import FILE, Pin, Pins

CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
WANTED = ["numpy", "scipy", "matplotlib", "sympy", "scikit-learn", "micropip"]
LARGEST = 100_000_000  # bytes; stands for a wheel's size until it is known


def _with_needs(names: list[str], lock: dict[str, Any]) -> set[str]:
    return set(names).union(*(_with_needs(lock[name]["depends"], lock) for name in names))


def _core_pin(path: Path) -> Pin:
    return Pin(path.name, path.stat().st_size, hashlib.sha256(path.read_bytes()).hexdigest())


def _wheel_pin(entry: dict[str, Any]) -> Pin:
    return Pin(entry["file_name"], LARGEST, entry["sha256"], entry["imports"], entry["depends"])


def official_pins(root: Path, package: Path) -> Pins:
    version = json.loads((package / "package.json").read_text("utf-8"))["version"]
    lock = json.loads((package / "pyodide-lock.json").read_text("utf-8"))
    names = sorted(_with_needs(WANTED, lock["packages"]))
    wheels = {name: _wheel_pin(lock["packages"][name]) for name in names}
    pins = Pins(version, lock["info"], [_core_pin(package / name) for name in CORE], wheels)
    files = fetch(root, pins)
    return replace(pins, packages={name: replace(p, size=len(files[p.file])) for name, p in wheels.items()})


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        FILE.write_text(json.dumps(asdict(official_pins(Path.cwd(), Path(sys.argv[1]))), indent=1) + "\n")
    except (Unavailable, OSError) as error:
        sys.exit(str(error))
