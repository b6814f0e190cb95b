"""A path below `submitted`, and what it can say of the file's sender."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

Path = tuple[str, ...]


class Student(NamedTuple):
    """A name, and for a file from a course site, its numbers there.

    `download` is the folder or archive that holds the class's files, and `path` the file's own path in it,
    without the site's prefix.
    """

    name: str
    site: str = ""
    number: str = ""
    late: bool = False
    attachment: str = ""
    download: Path = ()
    path: Path = ()
    doubt: str = ""

    @property
    def sender(self) -> tuple[str, str, Path]:
        """The same for all that one student handed in at once."""
        return self.site, self.number or self.name, self.download

    @property
    def is_anonymous(self) -> bool:
        return self.number.startswith("anon_")


def folders_of(parts: Sequence[str], assignments: Collection[str]) -> list[str]:
    return [part for part in parts if part.removesuffix(".zip") not in assignments]


def is_zip(part: str) -> bool:
    return part.lower().endswith(".zip")


def is_submissions(part: str) -> bool:
    return part.lower().startswith("submissions")
