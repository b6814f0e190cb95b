"""Fill the site's `python` folder."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any

from .bundling import bundle
from .bytecode import bytecode
from .cache import write
from .fetching import fetch
from .licences import licences
from .packing import LIBRARIES, Package, pack
from .pins import Pins, read_pins

IMPORTED_LATE = ["matplotlib", "widgets", "tqdm"]  # by the package's plots, figures and progress bars


def _manifest(pins: Pins, packages: list[Package], compiled: dict[str, Package]) -> dict[str, Any]:
    """What the page can load. Paths start from the manifest's own folder."""
    wheels = {
        name: {"file": f"{pins.folder}/{p.file}", "size": p.size, "imports": p.imports, "depends": p.depends}
        for name, p in pins.packages.items()
    }
    zips = {
        p.name: {"file": p.file, "size": len(p.data), "imports": p.imports, "depends": p.depends}
        for p in packages
    }
    entries: dict[str, dict[str, Any]] = wheels | zips
    for name in compiled.keys() & entries.keys():
        entries[name]["depends"] = [*entries[name]["depends"], compiled[name].name]
    core = {pin.file: pin.size for pin in pins.core}
    return {"folder": pins.folder, "info": pins.info, "core": core, "packages": entries}


def _lock(manifest: dict[str, Any], files: dict[str, bytes]) -> dict[str, Any]:
    """The same packages in Pyodide's form, for JupyterLite, which fetches what a cell's text imports."""
    packages = {}
    for name, entry in manifest["packages"].items():
        packages[name.replace("_", "-")] = {
            "name": name,
            "version": "0",
            "file_name": f"../{entry['file']}",
            "sha256": hashlib.sha256(files[entry["file"]]).hexdigest(),
            "install_dir": "site",
            "package_type": "package",
            "imports": entry["imports"],
            "depends": entry["depends"] + (IMPORTED_LATE if name == "plad_teach" else []),
        }
    return {"info": manifest["info"], "packages": packages}


def _files(root: Path) -> dict[str, bytes]:
    """The manifest comes last, so that a folder that has one is whole."""
    pins, page = read_pins(), root / "tools" / "building" / "page"
    pyodide, packages = fetch(root, pins), pack(root)
    compiled = bytecode(root, pins, pyodide, [package for package in packages if package.name in LIBRARIES])
    packages += compiled.values()
    files = {f"{pins.folder}/{name}": data for name, data in pyodide.items()}
    files |= {package.file: package.data for package in packages}
    manifest = _manifest(pins, packages, compiled)
    return files | {
        f"{pins.folder}/pyodide-lock.json": json.dumps(_lock(manifest, files)).encode(),
        "cells.js": bundle(root, page / "cells.js"),
        "worker.js": bundle(root, page / "worker.js", "esm"),
        "licenses.txt": licences(root, pins, packages),
        "manifest.json": json.dumps(manifest).encode(),
    }


def _mirror(files: dict[str, bytes], folder: Path) -> None:
    """Make the folder hold these files and no others."""
    wanted = {folder / name for name in files}
    wanted |= {path.parent for path in wanted}
    for stray in sorted(set(folder.rglob("*")) - wanted, reverse=True):
        if stray.is_dir():
            stray.rmdir()
        else:
            stray.unlink()
    for name, data in files.items():
        write(folder / name, data)


def install(root: Path, site: Path) -> None:
    """Write `site/python`. After `Unavailable`, or any other failure, there is no such folder."""
    try:
        _mirror(_files(root), site / "python")
    except BaseException:
        shutil.rmtree(site / "python", ignore_errors=True)
        raise
