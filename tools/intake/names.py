"""Compare names that sites, file systems and teachers spell in their own ways."""

import re
import unicodedata
from collections.abc import Iterable


def words(text: str) -> list[str]:
    """The runs of letters and of digits, in lower case."""
    return re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", text).casefold())


def squashed(name: str) -> str:
    """The name without its case, spaces and punctuation."""
    return "".join(words(name))


def alike(one: str, other: str) -> bool:
    """Whether two names could be the same person's, given that their numbers agree."""
    if "?" in one + other:  # a spreadsheet's stand-in for letters that it could not save
        return True
    shared = set(words(unaccented(one))) & set(words(unaccented(other)))
    return squashed(one) == squashed(other) or bool(shared)


def unaccented(name: str) -> str:
    return "".join(sign for sign in unicodedata.normalize("NFKD", name) if not unicodedata.combining(sign))


def named_in(text: str, assignments: Iterable[str]) -> str | None:
    """The assignment that this text names. 1_build_v2 names itself, and not 1_build."""
    spaced = f" {' '.join(words(text))} "
    return max(
        (name for name in assignments if f" {' '.join(words(name))} " in spaced), key=len, default=None
    )
