"""Whose file is this? Canvas and Moodle say so in its name. Otherwise its first folder does."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .files import File

# As in Canvas's lib/content_zipper.rb and Moodle's mod/assign/classes/downloader.php.
CANVAS = re.compile(
    r"(?:(?P<name>.+?)_)??(?P<late>(?i:LATE)_)?(?P<number>anon_[^_]+|\d+)_(?:\d+_.+|text\.html|link\.html)"
)
MOODLE = re.compile(r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_.*")


class Student(NamedTuple):
    """A name, and the student's number on the course site, if the file came from one."""

    name: str
    site: str = ""
    number: str = ""
    late: bool = False


def owners(files: Sequence[File], assignments: Collection[str]) -> list[Student | None]:
    """The owner of each file, or None for one that lies loose with no name on it."""
    numbers, inner = defaultdict(set), defaultdict(list)
    for file in files:
        for depth, part in enumerate(file.parts):
            if match := CANVAS.fullmatch(part):
                numbers[file.parts[:depth]].add(match["number"])
        if ".ipynb" in file.parts[-1].lower():
            inner[file.parts[0]].append(_folders(file.parts[1:-1], assignments))

    def owner(file: File) -> Student | None:
        parts = [unicodedata.normalize("NFC", part) for part in file.parts]
        for depth, part in enumerate(parts):
            if match := MOODLE.fullmatch(part):
                return Student(match["name"], "moodle", match["number"])
            # A student's own file may have such a name too, so ask whether the folder looks like a download.
            above = _folders(parts[:depth], assignments)
            download = (
                not above or above[-1].lower().startswith("submissions") or above[-1].lower().endswith(".zip")
            )
            if (match := CANVAS.fullmatch(part)) and (download or len(numbers[file.parts[:depth]]) > 1):
                return Student(match["name"] or "", "canvas", match["number"], bool(match["late"]))
        folders = _folders(parts[:-1], assignments) or [p for p in parts[-1:] if p.lower().endswith(".zip")]
        if folders and folders[0].lower().endswith(".zip"):  # one student's archive, or a folder for each
            fork = _first_fork(inner[file.parts[0]])
            return Student(folders[0][:-4] if fork is None or fork + 1 >= len(folders) else folders[fork + 1])
        return Student(folders[0]) if folders else None

    return [owner(file) for file in files]


def _folders(parts: Sequence[str], assignments: Collection[str]) -> list[str]:
    return [part for part in parts if part.removesuffix(".zip") not in assignments]


def _first_fork(paths: list[list[str]]) -> int | None:
    """The depth at which these paths part, if they do."""
    return next((depth for depth, names in enumerate(zip(*paths)) if len(set(names)) > 1), None)
