"""Compare names that sites, file systems and teachers spell in their own ways."""

import re
import unicodedata
from collections.abc import Iterable

CODE_PAGES = [
    "Windows-1252", "Windows-1250", "Windows-1251", "Windows-1253", "Windows-1254", "Windows-1255",
    "Windows-1256", "Windows-1257", "Windows-1258", "Mac Roman", "Mac Latin2", "Mac Cyrillic", "ISO-8859-2",
    "CP850", "CP852", "CP866", "CP874", "CP932", "GBK", "CP949", "CP950",
]  # fmt: skip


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
    return squashed(one) == squashed(other) or bool(shared or _saved(one) & _saved(other))


def _saved(name: str) -> set[bytes]:
    """Its bytes in each code page that can hold it. A misread name has lost what looked like outer spaces."""
    saved = (name.encode(page, "replace").strip(b"\xa0\xca\xff") for page in ["UTF-8", *CODE_PAGES])
    return {data for data in saved if b"?" not in data}


def unaccented(name: str) -> str:
    return "".join(sign for sign in unicodedata.normalize("NFKD", name) if not unicodedata.combining(sign))


def named_in(text: str, assignments: Iterable[str]) -> str | None:
    """The assignment that this text names. 1_build_v2 names itself, and not 1_build."""
    spaced = f" {' '.join(words(text))} "
    return max(
        (name for name in assignments if f" {' '.join(words(name))} " in spaced), key=len, default=None
    )
