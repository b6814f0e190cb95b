"""Reading Canvas's file names, as lib/content_zipper.rb makes them: NAME_[LATE_]ID_FILENUMBER_FILENAME.

Downloads and students' own files can have names of that shape too, and a NAME may end in digits.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from statistics import median

from .names import named_in
from .paths import Path, Student, folders_of, is_submissions, is_zip

CANVAS = re.compile(
    r"(?P<late>(?i:LATE)_)?(?P<number>anon_[^_]+|\d+)_(?:(?P<page>(?:text|link)\.html)|(?P<attachment>\d+)_(?P<file>.+))"
)
NOT_IN_A_NAME = re.compile(r"_\d+_|(?i:_LATE)(_|$)|(^|_)anon$")
DATE = re.compile(r"20\d\d((0[1-9]|1[0-2])[0-3]\d)?(?!\d)")  # a year, or a whole day
SHORT = 2  # digits. People number their files with no more, and Canvas's numbers are usually longer.


def canvas_files(
    paths: Sequence[Path], assignments: Collection[str], has_id: Callable[[str], bool]
) -> dict[Path, Student]:
    """The sender of each path that has such a name. Of several parts that do, the surest counts."""
    parts = {path[: depth + 1]: _readings(path, depth) for path in paths for depth in range(len(path))}
    folders = defaultdict[Path, list[list[Student]]](list)
    for part, readings in parts.items():
        folders[part[:-1]] += [readings] if readings else []
    crowded = {folder for folder, entries in folders.items() if _is_a_class(entries, folder)}
    downloads = crowded | {folder for folder in folders if folder and is_submissions(folder[-1])}
    in_crowd = {(each.name, each.number) for folder in downloads for each, *_ in folders[folder]}
    parts = {part: readings for part, readings in parts.items() if readings}
    homes = {(each.number, each.attachment, part[:-1]) for part, (each, *_) in parts.items()}
    lone = Counter((number, attachment) for number, attachment, folder in homes if folder not in crowded)

    def sureness(part: Path) -> int:
        readings, above = parts[part], folders_of(part[:-1], assignments)
        first, long = readings[0], any(map(_has_long_numbers, readings))
        is_listed = any(has_id(each.number) for each in readings)
        in_download = above and (part[:-1] in crowded or is_submissions(above[-1]))
        if all(map(_is_dated, readings)) and not (in_download and (is_listed or part[:-1] in crowded)):
            return 0
        if in_download:
            return 4
        if (first.name, first.number) in in_crowd and above:
            return 3
        if is_listed and (long or not above or is_zip(above[-1])):
            return 3
        if above and lone[first.number, first.attachment] > 1:  # Canvas gives no two files the same number
            return 0
        if first.late:
            return 3
        if not above:
            return 2 if long or part[:-1] in crowded else int(part in leaves)
        return int(
            is_zip(above[-1])
            and any(len(each.number) > 1 and not _is_short(each.attachment) for each in readings)
        )

    found, leaves = {}, set(paths)
    for path in paths:
        part = max((path[:n] for n in range(1, len(path) + 1) if path[:n] in parts), key=sureness, default=())
        if part and sureness(part):
            readings = _readings(path, len(part) - 1)
            found[path] = _likeliest(readings, folders[part[:-1]], assignments, has_id)
    return found


def _readings(path: Path, depth: int) -> list[Student]:
    """The ways in which Canvas could have made this part of the path. A name may end in digits."""
    part, found = path[depth], list[Student]()
    for start in [*(bar.end() for bar in re.finditer("_", part)), 0]:
        name = part[: max(start - 1, 0)]
        if (
            (match := CANVAS.fullmatch(part, start))
            and not NOT_IN_A_NAME.search(name)
            and (start or not found)
        ):
            inside = match["page"] or match["file"], *path[depth + 1 :]
            late, attachment = bool(match["late"]), match["attachment"] or ""
            found.append(Student(name, "canvas", match["number"], late, attachment, path[:depth], inside))
    return [each for each in found if not each.attachment] or found


def _is_short(number: str) -> bool:
    return bool(number) and (len(number) <= SHORT or bool(DATE.fullmatch(number)))


def _is_dated(reading: Student) -> bool:
    """As in submissions_2026_10_05.zip, or hw_1_2026_final.ipynb."""
    numbers = reading.number, reading.attachment
    return all(map(_is_short, numbers)) and any(map(DATE.fullmatch, numbers))


def _has_long_numbers(reading: Student) -> bool:
    return not (_is_short(reading.number) or _is_short(reading.attachment))


def _is_a_class(entries: Sequence[Sequence[Student]], folder: Path) -> bool:
    """Whether a folder with these names holds the work of several students.

    Only inside a download is a date taken for Canvas's numbers, and then only if every name has its own.
    """
    named = [each for each, *_ in entries if not _is_dated(each)]
    everyone = {(each.name, each.number) for each, *_ in entries}
    if folder and len(everyone) == len(dict(everyone)) == len({number for _, number in everyone}):
        named = [each for each, *_ in entries if not (_is_dated(each) and is_submissions(each.name))]
    senders = {(each.name, each.number if _has_long_numbers(each) else "") for each in named}
    return len(senders) > 1 and any(re.search(r"(?i)\.(ipynb|zip)", "/".join(each.path)) for each in named)


def _likeliest(
    readings: Sequence[Student],
    neighbours: Sequence[Sequence[Student]],
    assignments: Collection[str],
    has_id: Callable[[str], bool],
) -> Student:
    """In a_1_2_3_x, the ID is 1 if the file was 3_x, and 2 if the name is a_1. The class list knows which."""
    readings = [each for each in readings if has_id(each.number)] or readings
    first, own = readings[0], readings[0].path[0]
    if (
        len(readings) == 1
        or DATE.match(own)
        or named_in(own, assignments) != named_in(readings[1].path[0], assignments)
    ):
        return first
    typical = [int(each.attachment) for each, *other in neighbours if each.attachment and not other]

    def distance(reading: Student) -> float:
        """Canvas counts files, so those of one download have nearby numbers."""
        return abs(math.log1p(int(reading.attachment)) - math.log1p(median(typical or [int(reading.number)])))

    best = min(readings, key=lambda each: (len(each.attachment) <= SHORT, distance(each)))
    return best._replace(
        doubt=f"its ID was read as {best.number}, which Canvas's gradebook export would confirm"
    )
