"""What a file's path says of its sender. Canvas and Moodle put that in its name. Otherwise a folder does."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence

from .canvas import canvas_files
from .files import File
from .paths import Path, Student, folders_of, is_submissions, is_zip

# As in Moodle's mod/assign/classes/downloader.php.
MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_[a-z]*_?(?P<file>.*)")
VERSION = re.compile(r"(?i)(old|new|draft|final|backup|copy|attempt|version|v|hw|part)?[\W_]*\d?")


def owners(
    files: Sequence[File],
    assignments: Collection[str],
    has_id: Callable[[str], bool] = lambda _: False,
    is_called: Callable[[str], bool] = lambda _: False,
) -> list[Student | None]:
    """The sender of each file, or None for one that lies loose with no name on it.

    The last two say whether someone in the class has a Canvas ID, or a name.
    """
    paths = [tuple(unicodedata.normalize("NFC", part) for part in file.parts) for file in files]
    canvas, inner = canvas_files(paths, assignments, has_id), defaultdict(list)
    for path in paths:
        if ".ipynb" in path[-1].lower():
            top, *below = folders_of(path[:-1], assignments) or [""]
            inner[top].append(below)
    return [
        _from_moodle(path) or canvas.get(path) or _from_folder(path, assignments, inner, is_called)
        for path in paths
    ]


def _from_moodle(path: Path) -> Student | None:
    for depth, part in enumerate(path):
        if match := MOODLE.fullmatch(part):
            inside = tuple(filter(None, (match["file"], *path[depth + 1 :])))
            return Student(match["name"], "moodle", match["number"] or "", download=path[:depth], path=inside)
    return None


def _from_folder(
    path: Path,
    assignments: Collection[str],
    inner: dict[str, list[list[str]]],
    is_called: Callable[[str], bool],
) -> Student | None:
    """The first folder, unless it holds a folder for each student. `inner` has the folders below each."""
    folders = folders_of(path[:-1], assignments) or [part for part in path[-1:] if is_zip(part)]
    names = [part[:-4] if is_zip(part) else part for part in folders]
    name = next(filter(is_called, [*names, path[-1].rpartition(".")[0]]), None)
    if not name and folders:
        forks = (i for i, found in enumerate(zip(*inner[folders[0]]), 1) if _are_people(set(found)))
        depth = next(forks, 0) if is_zip(folders[0]) or is_submissions(folders[0]) else 0
        name = names[depth if depth < len(names) else 0]
        name = None if is_submissions(name) else name  # a download, whose names we cannot read
    return Student(name, path=path) if name else None


def _are_people(folders: Collection[str]) -> bool:
    """Whether folders with these names could be several students', and not one student's versions."""
    return len(folders) > 1 and not all(name[:1].isalpha() and VERSION.fullmatch(name) for name in folders)
