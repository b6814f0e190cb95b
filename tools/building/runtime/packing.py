"""Pack the pure-Python packages, as zips that unpack into site-packages."""

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .installed import read_installed

# Each zip's distributions, and the zips or wheels that it needs.
LIBRARIES = {
    "autograd": (["autograd"], ["numpy"]),
    "tqdm": (["tqdm"], []),
    "markdown": (["markdown-it-py", "mdurl", "pygments"], []),
    "ipython": (["ipython", "traitlets"], ["markdown"]),
    "comm": (["comm"], []),
    "widgets": (["ipywidgets", "anywidget", "psygnal", "typing-extensions"], ["ipython", "comm"]),
    "jedi": (["jedi", "parso"], []),  # this and the next are for JupyterLite's kernel
    "shell": (
        ["ipython-pygments-lexers", "matplotlib-inline", "stack-data", "executing", "asttokens", "pure-eval"],
        [],
    ),
}


@dataclass(frozen=True)
class Package:
    name: str
    data: bytes
    imports: list[str]
    depends: list[str]
    licences: dict[str, str]

    @property
    def file(self) -> str:
        """Named by its contents, so that no browser keeps an old one."""
        return f"packages/{self.name}-{hashlib.sha256(self.data).hexdigest()[:12]}.zip"


def zipped(files: dict[str, bytes]) -> bytes:
    """The same files give the same bytes, whatever their dates and modes."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for path in sorted(files):
            entry = ZipInfo(path)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, files[path], ZIP_DEFLATED)
    return buffer.getvalue()


def _imports(files: dict[str, bytes]) -> list[str]:
    return sorted({path.split("/")[0].removesuffix(".py") for path in files if path.endswith(".py")})


def _library(name: str, distributions: list[str], depends: list[str]) -> Package:
    files, licences = {}, {}
    for distribution in distributions:
        its_files, licences[distribution] = read_installed(distribution)
        files.update(its_files)
    return Package(name, zipped(files), _imports(files), depends, licences)


def _source(folder: Path, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    paths = {path.relative_to(folder.parent): path for path in folder.rglob("*") if path.suffix in suffixes}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in paths.items()
        if not any(part.startswith(".") for part in name.parts)  # editors' locks and checkpoints
    }


def _ours(root: Path) -> Package:
    files = _source(root / "plad_teach", (".py", ".js", ".css"))
    files |= _source(root / "tools" / "building" / "kernel", (".py",))
    licences = {"plad_teach": (root / "LICENSE").read_text("utf-8")}
    return Package("plad_teach", zipped(files), _imports(files), ["autograd", "numpy"], licences)


def pack(root: Path) -> list[Package]:
    return [*(_library(name, *parts) for name, parts in LIBRARIES.items()), _ours(root)]
