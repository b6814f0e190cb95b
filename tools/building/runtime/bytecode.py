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

SCRIPT = Path(__file__).with_name("compile.mjs")
COMPILE = """
import py_compile, sys
import anywidget, autograd.numpy, IPython.display, ipywidgets, markdown_it, pygments.lexers.python, tqdm.auto
import matplotlib.backends.backend_agg, matplotlib.pyplot, numpy.random
import scipy.optimize, sklearn.datasets, sklearn.linear_model, sympy
for file in {str(getattr(module, "__file__", "")) for module in list(sys.modules.values())}:
    if "site-packages" in file and file.endswith(".py"):
        py_compile.compile(file, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
"""


def _compiled(pins: Pins, pyodide: dict[str, bytes], archives: dict[str, bytes]) -> bytes:
    """A zip with a folder for each archive. Only Pyodide's own Python can write its bytecode."""
    with TemporaryDirectory() as scratch:
        folder, site, owners = Path(scratch, "pyodide"), Path(scratch, "site"), dict[str, str]()
        for pin in pins.core:
            write(folder / pin.file, pyodide[pin.file])
        write(folder / "pyodide-lock.json", json.dumps({"info": pins.info, "packages": {}}).encode())
        for name, data in archives.items():
            (archive := ZipFile(io.BytesIO(data))).extractall(site)
            owners |= dict.fromkeys(archive.namelist(), name)
        run("compile the page's packages", [node(), str(SCRIPT), folder.name, COMPILE], Path(scratch))
        files = {}
        for path in (each.relative_to(site) for each in site.rglob("__pycache__/*.pyc")):
            source = path.parent.parent / f"{path.name.partition('.')[0]}.py"
            files[f"{owners[source.as_posix()]}/{path.as_posix()}"] = (site / path).read_bytes()
    return zipped(files)


def bytecode(
    root: Path, pins: Pins, pyodide: dict[str, bytes], libraries: list[Package]
) -> dict[str, Package]:
    """The bytecode of each wheel and library that has some, by the name of that."""
    archives = {name: pyodide[pin.file] for name, pin in pins.packages.items()}
    archives |= {library.name: library.data for library in libraries}
    digest = hashlib.sha256(b"".join([COMPILE.encode(), *pyodide.values(), *archives.values()])).hexdigest()
    with cache(root, "bytecode") as folder:
        kept = contents(folder / "all.zip") or b""
        if contents(folder / "state") != digest.encode() + hashlib.sha256(kept).digest():
            print("Compiling the page's packages", flush=True)
            try:
                write(folder / "all.zip", kept := _compiled(pins, pyodide, archives))
            except Unavailable as why:
                print(f"{why.args[0]}\nThe page works without that, but its imports take twice as long.")
                return {}
            write(folder / "state", digest.encode() + hashlib.sha256(kept).digest())
    files: dict[str, dict[str, bytes]] = {}
    for entry in (whole := ZipFile(io.BytesIO(kept))).namelist():
        name, _, path = entry.partition("/")
        files.setdefault(name, {})[path] = whole.read(entry)
    return {name: Package(f"{name}-bytecode", zipped(own), [], [], {}) for name, own in files.items()}
