"""Every file in `course/submitted`, those inside zip archives too, within limits on size."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path, PureWindowsPath

MB = 2**20
LARGEST_FILE = 20 * MB
LARGEST_ARCHIVE = 1000 * MB  # unpacked, with the archives inside it
MOST_ENTRIES = 10_000
UTF8_NAMES = 0x800  # the flag of an entry in a zip archive
LITTER = re.compile(
    r"__MACOSX|\.DS_Store|\._.*|\.ipynb_checkpoints|__pycache__|\.git.*|Thumbs\.db|desktop\.ini"
    r"|~\$.*|\.~lock\..*"  # a spreadsheet that is open
)


class Refused(Exception):
    """A file cannot be marked. The message says why, and what to do."""


@dataclass(frozen=True)
class File:
    """A file by its path below `submitted`, where an archive counts as a folder. `read` may raise Refused."""

    parts: tuple[str, ...]
    time: float
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    @property
    def is_litter(self) -> bool:
        """Whether an operating system or Jupyter left it there."""
        return any(LITTER.fullmatch(part) for part in self.parts)


def decode(data: bytes, code_page: str = "Windows-1252") -> tuple[str, list[str]]:
    """The text, and what had to be done to read it. The code page is for what is not Unicode."""
    encoding = json.detect_encoding(data).upper()
    try:
        text, notes = data.decode(encoding), [] if encoding == "UTF-8" else [f"it was read as {encoding}"]
    except UnicodeDecodeError:
        text, notes = (
            data.decode(code_page, "replace"),
            [f"it was read as {code_page}, so accents may be wrong"],
        )
    return text.replace("\0", "").rstrip("\x1a"), notes


def files_in(folder: Path, above: tuple[str, ...] = ()) -> Iterator[File]:
    """An archive that is refused comes out as one file, which cannot be read."""
    for path in sorted(folder.iterdir()):
        parts, stat = (*above, path.name), path.lstat()
        if path.is_symlink() or not (path.is_dir() or path.is_file()):
            yield _refused(parts, "it is a link or a special file. Put a copy in its place.")
        elif path.is_dir():
            yield from files_in(path, parts)
        elif path.suffix.lower() == ".zip":
            yield from _unpacked(parts, path, [LARGEST_ARCHIVE])
        else:
            yield _file(parts, stat.st_mtime, stat.st_size, partial(path.open, "rb"))


def _refused(parts: tuple[str, ...], why: str) -> File:
    def read() -> bytes:
        raise Refused(why)

    return File(parts, 0, read)


def _file(parts: tuple[str, ...], time: float, size: int, opener: Callable) -> File:
    def read() -> bytes:
        if size > LARGEST_FILE:
            raise Refused(
                f"it has {size / MB:.0f} MB, and the limit is {LARGEST_FILE // MB} MB. "
                "Ask for a copy with the outputs cleared."
            )
        try:
            with opener() as stream:
                return stream.read(LARGEST_FILE)
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise Refused(f"it is damaged, locked or has a password ({error!s:.60}). Get it again.") from None

    return File(parts, time, read)


def _unpacked(parts: tuple[str, ...], source: Path | io.BytesIO, room: list[int]) -> list[File]:
    """`room` holds the bytes that this archive, and those around it, may still unpack to."""
    try:
        archive = zipfile.ZipFile(source)
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return [_refused(parts, "it is not a readable zip archive. Download it again.")]
    entries = archive.infolist()
    room[0] -= sum(entry.file_size for entry in entries)
    if room[0] < 0 or len(entries) > MOST_ENTRIES or sum(part.lower().endswith(".zip") for part in parts) > 3:
        limits = f"{LARGEST_ARCHIVE // MB} MB, {MOST_ENTRIES} files or three archives deep"
        room[0] += sum(entry.file_size for entry in entries)
        return [
            _refused(parts, f"it unpacks to more than {limits}. Take out the notebooks, and put them here.")
        ]
    for entry in entries:
        if (path := PureWindowsPath(entry.filename)).anchor or ".." in path.parts:  # it reads both slashes
            return [
                _refused(
                    parts, f"its path {entry.filename!r} leaves its folder. Ask for the notebook itself."
                )
            ]

    found = []
    for entry in entries:
        if not entry.is_dir():
            inside = (*parts, *PureWindowsPath(_path(entry)).parts)
            file = _file(inside, _time(entry), entry.file_size, partial(archive.open, entry))
            try:
                nested = entry.filename.lower().endswith(".zip") and not file.is_litter
                found += _unpacked(inside, io.BytesIO(file.read()), room) if nested else [file]
            except Refused:
                found.append(file)
    return found or [_refused(parts, "the archive is empty. Download it again.")]


def _path(entry: zipfile.ZipInfo) -> str:
    """Some archivers write UTF-8 without saying so."""
    if not entry.flag_bits & UTF8_NAMES:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode("utf-8")
    return entry.filename


def _time(entry: zipfile.ZipInfo) -> float:
    try:
        return datetime(*entry.date_time).timestamp()
    except ValueError:
        return 0
