"""Compile ahead what the chapters import. Most of a reader's wait for an import would go on compiling it."""

import hashlib
import io
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from .cache import cache, contents, write
from .commands import run
from .errors import Unavailable
from .node import node
from .packing import Package, zipped
from .pins import Pins

SCRIPT, CODE = (Path(__file__).with_name(name) for name in ("compile.mjs", "compiling.py"))


def _compile(pins: Pins, pyodide: dict[str, bytes], archives: dict[str, bytes]) -> dict[str, bytes]:
    """Only Pyodide's own Python can write its bytecode."""
    with TemporaryDirectory() as scratch:
        folder, site = Path(scratch), Path(scratch, "site")
        for pin in pins.core:
            write(folder / pin.file, pyodide[pin.file])
        write(folder / "pyodide-lock.json", json.dumps({"info": pins.info, "packages": {}}).encode())
        owners: dict[Path, str] = {}
        for name, data in archives.items():
            (archive := ZipFile(io.BytesIO(data))).extractall(site)
            owners |= {site / path.removesuffix(".py"): name for path in archive.namelist()}
        run("compile the page's packages", [node(), str(SCRIPT), CODE.read_text("utf-8")], folder)
        standard = [path for path in site.glob(".stdlib/**/*") if path.is_file()]
        files = {
            "stdlib": {path.relative_to(site / ".stdlib").as_posix(): path.read_bytes() for path in standard}
        }
        for path in site.rglob("__pycache__/*.pyc"):
            owner = owners[path.parent.parent / path.name.partition(".")[0]]
            files.setdefault(owner, {})[path.relative_to(site).as_posix()] = path.read_bytes()
    return {name: zipped(own) for name, own in files.items()}


def bytecode(
    root: Path, pins: Pins, pyodide: dict[str, bytes], libraries: list[Package]
) -> dict[str, Package]:
    """By name: the bytecode of each wheel and library that has some, and the whole `stdlib` with its own."""
    archives = {name: pyodide[pin.file] for name, pin in pins.packages.items()}
    archives |= {library.name: library.data for library in libraries}
    inputs = hashlib.sha256(b"".join([CODE.read_bytes(), *pyodide.values(), *archives.values()])).digest()
    with cache(root, "bytecode") as folder:
        kept = contents(folder / "all.zip") or b""
        if contents(folder / "state") != inputs + hashlib.sha256(kept).digest():
            print("Compiling the page's packages", flush=True)
            try:
                write(folder / "all.zip", kept := zipped(_compile(pins, pyodide, archives)))
            except Unavailable as why:
                print(f"{why}\nThe page works without that, but its imports take twice as long.")
                return {}
            write(folder / "state", inputs + hashlib.sha256(kept).digest())
    whole = ZipFile(io.BytesIO(kept))
    return {name: Package(f"{name}-bytecode", whole.read(name), [], [], {}) for name in whole.namelist()}
