"""`make course` and `make grades`: nothing that a person made is overwritten."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from nbgrader.api import Gradebook

from .address import IN_NOTEBOOK
from .marking.marking import grade


def nbgrader(course: Path, *words: str) -> bool:
    """Run an nbgrader command in the course folder. Its log is shown only if it fails."""
    path = (
        f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # nbgrader looks there for alembic
    )
    command = [sys.executable, "-m", "nbgrader", *words]
    done = subprocess.run(
        command, cwd=course, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    if done.returncode:
        print("\n".join(done.stderr.splitlines()[-15:]), file=sys.stderr)
    return done.returncode == 0


def fingerprint(folder: Path) -> str:
    """A digest of the folder's files, apart from hidden ones such as Jupyter's checkpoints."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and not any(part.startswith(".") for part in name.parts):
            digest.update(name.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def _questions(source: Path) -> str:
    """A digest of the source's notebooks, whatever address they install the package from."""
    texts = [IN_NOTEBOOK.sub("", path.read_text("utf-8")) for path in sorted(source.glob("*.ipynb"))]
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def marked_counts(course: Path) -> dict[str, int]:
    """The number of marked submissions for each assignment in the gradebook."""
    if not (course / "gradebook.db").exists():
        return {}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "plad_teach") as book:
        return {assignment.name: assignment.num_submissions for assignment in book.assignments}


def release(course: Path) -> bool:
    """Generate each student copy that is missing or out of date. False if any had to be left as it was."""
    # For each assignment, digests of its source, its copy and its questions. The first release kept only two,
    # and a source that differs from its record has then been upgraded.
    record = course / ".released.json"
    released = json.loads(record.read_text()) if record.exists() else {}
    marked, all_done = marked_counts(course), True
    for source in sorted({notebook.parent for notebook in course.glob("source/*/*.ipynb")}):
        name, copy = source.name, course / "release" / source.name
        old_source, old_copy, *questions = released.get(name, (None, None))
        changed = fingerprint(source) != old_source
        if copy.exists() and name in marked and not changed:
            print(f"{name}: up to date in course/release/{name}")
            continue
        if changed and marked.get(name) and questions in ([], [_questions(source)]):
            print(f"{name}: marking has begun, so the class keeps the version that was handed out")
            continue
        if changed and marked.get(name):
            obstacle = "its source changed after marking began. Undo that, or copy it under a new name."
        elif copy.exists() and fingerprint(copy) != old_copy:
            obstacle = f"course/release/{name} has been edited. Move it away and run again."
        elif not _generate(course, name):
            obstacle = "nbgrader could not convert it. Correct the error above."
        else:
            released[name] = fingerprint(source), fingerprint(copy), _questions(source)
            record.write_text(json.dumps(released, indent=1))
            print(f"{name}: hand out course/release/{name}")
            continue
        print(f"{name}: left as it was, because {obstacle}", file=sys.stderr)
        all_done = False
    (course / "submitted").mkdir(exist_ok=True)
    return all_done


def _generate(course: Path, name: str) -> bool:
    """Generate into a scratch folder first, since nbgrader deletes the old copy even when it fails."""
    with TemporaryDirectory(dir=course) as scratch:
        if not nbgrader(
            course, "generate_assignment", name, f"--CourseDirectory.release_directory={Path(scratch).name}"
        ):
            return False
        (course / "release").mkdir(exist_ok=True)
        shutil.rmtree(course / "release" / name, ignore_errors=True)
        shutil.move(Path(scratch, name), course / "release" / name)
    return True


if __name__ == "__main__":
    sys.exit(0 if {"release": release, "grade": grade}[sys.argv[1]](Path("course").resolve()) else 1)
