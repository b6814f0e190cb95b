"""The licences of what the site passes on to its readers."""

from pathlib import Path

from .node import node_modules
from .packing import Package
from .pins import Pins

PYODIDE = """\
Pyodide is under the Mozilla Public License 2.0. Its source and that licence are at
https://github.com/pyodide/pyodide/tree/{version}
It contains Python, under the Python Software Foundation License: https://docs.python.org/3/license.html
The wheels beside it are unchanged, and each -bytecode zip holds compiled copies of its or their modules.
Each wheel states its licence in its .dist-info folder."""


def _of_scripts(root: Path) -> dict[str, str]:
    with node_modules(root) as modules:
        paths = [*modules.glob("*/LICEN[CS]E*"), *modules.glob("@*/*/LICEN[CS]E*")]
        return {path.relative_to(modules).as_posix(): path.read_text("utf-8") for path in sorted(paths)}


def script_licence(root: Path, name: str) -> bytes:
    """The licence of one of npm's packages."""
    return f"==== {name} ====\n\n{_of_scripts(root)[f'{name}/LICENSE']}".encode()


def licences(root: Path, pins: Pins, packages: list[Package]) -> bytes:
    texts = {pins.folder: PYODIDE.format(version=pins.version)}
    for package in packages:
        texts |= package.licences
    texts |= _of_scripts(root)
    return "\n\n".join(f"==== {name} ====\n\n{text.strip()}\n" for name, text in texts.items()).encode()
