"""A course is a folder of the teacher's own. This finds it, fills it with our sources, and checks them."""

import glob
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .address import IN_NOTEBOOK, stamp, stamped
from .marking.places import DEFAULT, command, shown

CLONE = Path(__file__).resolve().parents[1]
OURS = CLONE / DEFAULT
CONFIG = "nbgrader_config.py"
IN_AN_EMPTY_FOLDER = {".git", ".DS_Store"}


def _files(folder: Path) -> list[Path]:
    """Apart from hidden ones, such as Jupyter's checkpoints."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return [path for path in paths if not any(part[0] == "." for part in path.relative_to(folder).parts)]


def fingerprint(folder: Path) -> str:
    """A digest of the folder's files, apart from hidden ones."""
    parts = (path.relative_to(folder).as_posix().encode() + path.read_bytes() for path in _files(folder))
    return hashlib.sha256(b"".join(parts)).hexdigest()


def questions(source: Path) -> str:
    """A digest of the source's notebooks, whatever address they install the package from."""
    texts = [IN_NOTEBOOK.sub("", path.read_text("utf-8")) for path in sorted(source.glob("*.ipynb"))]
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def sources(course: Path) -> list[Path]:
    """The folder of each assignment."""
    return sorted({notebook.parent for notebook in course.glob("source/[!.]*/*.ipynb")})


def is_course(folder: Path) -> bool:
    return (folder / CONFIG).exists() or (folder / "gradebook.db").exists() or bool(sources(folder))


def is_free(folder: Path) -> bool:
    """Whether a course can begin here."""
    return (
        not folder.exists() or folder.is_dir() and {*(p.name for p in folder.iterdir())} <= IN_AN_EMPTY_FOLDER
    )


def no_course(folder: Path) -> str:
    """What to tell the teacher of a folder that is no course."""
    if is_free(folder):
        return f"There is no course in {shown(folder)}. Check the name, or run {command(folder, 'course')}"
    return (
        f"{shown(folder)} is not a course, nor an empty folder, so nothing was written there. "
        f"Give COURSE a new folder, or the one that holds {CONFIG}."
    )


def keep_from_git(course: Path) -> None:
    """The clone is published, and its own .gitignore knows only the default folder."""
    if course != OURS and course.is_relative_to(CLONE) and not (course / ".gitignore").exists():
        (course / ".gitignore").write_text("# Students' work and marks stay out of the repository.\n*\n")


def fill(course: Path) -> None:
    """Copy each of our sources once, and again when it changes, unless the teacher has edited or deleted it.

    `.sources.json` has the digests of each as it was copied, and the address. A course that was begun without
    that record has already chosen its sources.
    """
    path, ours = course / ".sources.json", sources(OURS)
    chosen = {source.name: ["", ""] for source in ours if is_course(course)}
    record = json.loads(path.read_text("utf-8")) if path.exists() else {}
    copied = record.get("copied", chosen)
    course.mkdir(parents=True, exist_ok=True)
    if not (course / CONFIG).exists():
        shutil.copy(OURS / CONFIG, course)
    for source in ours:
        if _follow(source, course, copied.get(source.name)):
            copied[source.name] = [fingerprint(source), questions(source)]
    address = stamped(CLONE / "book" / "00_welcome.ipynb")
    for notebook in course.glob("source/*/*.ipynb"):
        if stamped(notebook) == record.get("address", ""):  # any other is the teacher's choice
            stamp(notebook, address)
    path.write_text(json.dumps({"address": address, "copied": copied}, indent=1), "utf-8")


def _follow(source: Path, course: Path, copied: list[str] | None) -> bool:
    """Bring the course's copy of a source up to date, if it is ours to change. True if the two now agree."""
    theirs, name = course / "source" / source.name, source.name
    files, asked = copied or ("", "")
    if fingerprint(theirs) == fingerprint(source):
        return True
    if fingerprint(theirs) == files or not (copied or theirs.exists()):
        for old in _files(theirs):
            old.unlink()
        shutil.copytree(source, theirs, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
        print(f"{name}: {'renewed' if copied else 'copied'} its source in {shown(theirs)}")
        return True
    if theirs.exists() and questions(source) not in (asked, questions(theirs)):
        print(f"{name}: your version in {shown(theirs)} is kept. To take ours, copy {shown(source)} over it.")
    return False


def is_as_ours(source: Path) -> bool:
    """Whether a source is an unedited copy of the clone's."""
    original = OURS / "source" / source.name
    return source.resolve() != original and fingerprint(source) == fingerprint(original)


def warn_of_brackets(course: Path) -> None:
    """Formgrader looks for the assignments with the course's path as a pattern."""
    if str(course) not in glob.glob(str(course)):
        print(
            f"Formgrader will list no assignment while there are square brackets in {course}. "
            "Rename that folder before you mark the written answers. Nothing is lost by that."
        )


def check(course: Path) -> bool:
    """Run each source against its own tests, with the clone's settings, in a scratch folder."""
    if not sources(course):
        print(f"There is no assignment in {shown(course, 'source')} to check.", file=sys.stderr)
        return False
    print(f"Checking {shown(course, 'source')}", flush=True)
    with TemporaryDirectory() as scratch:
        shutil.copytree(course / "source", Path(scratch, "source"))
        for name in ("pyproject.toml", "conftest.py"):
            shutil.copy(CLONE / name, scratch)
        return subprocess.run([sys.executable, "-m", "pytest", "source"], cwd=scratch).returncode == 0
