"""`make course` and `make grades`: nbgrader's commands, run so that nothing a person made is overwritten."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from nbgrader.api import Gradebook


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


def marked_counts(course: Path) -> dict[str, int]:
    """The number of marked submissions for each assignment in the gradebook."""
    if not (course / "gradebook.db").exists():
        return {}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "plad_teach") as book:
        return {assignment.name: assignment.num_submissions for assignment in book.assignments}


def release(course: Path) -> bool:
    """Generate each student copy that is missing or out of date. False if any had to be left as it was."""
    record = course / ".released.json"  # for each assignment, the fingerprints of its source and its copy
    released = json.loads(record.read_text()) if record.exists() else {}
    marked, all_done = marked_counts(course), True
    for source in sorted({notebook.parent for notebook in course.glob("source/*/*.ipynb")}):
        name, copy = source.name, course / "release" / source.name
        old_source, old_copy = released.get(name, (None, None))
        changed = fingerprint(source) != old_source
        if copy.exists() and name in marked and not changed:
            print(f"{name}: up to date in course/release/{name}")
            continue
        if changed and marked.get(name):
            obstacle = "its source changed after marking began. Undo that, or copy it under a new name."
        elif copy.exists() and fingerprint(copy) != old_copy:
            obstacle = f"course/release/{name} has been edited. Move it away and run again."
        elif not _generate(course, name):
            obstacle = "nbgrader could not convert it. Correct the error above."
        else:
            released[name] = fingerprint(source), fingerprint(copy)
            record.write_text(json.dumps(released, indent=1))
            print(f"{name}: hand out course/release/{name}")
            continue
        print(f"{name}: left as it was, because {obstacle}", file=sys.stderr)
        all_done = False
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


def grade(course: Path) -> bool:
    """Mark the submissions not yet marked, and export all marks. False if any could not be run."""
    submissions = sorted(
        path for path in course.glob("submitted/*/*") if path.is_dir() and path.name[0] != "."
    )
    if not submissions:
        print("Nothing to mark. Put each notebook in course/submitted/STUDENT/ASSIGNMENT/.", file=sys.stderr)
        return False
    failed = []
    for folder in submissions:
        student, name = folder.parent.name, folder.name
        marked = course / "autograded" / student / name
        if marked.exists():
            print(f"{student}, {name}: already marked")
        elif (
            nbgrader(course, "autograde", name, f"--CourseDirectory.student_id={student}") and marked.exists()
        ):
            print(f"{student}, {name}: marked", flush=True)
        else:
            failed.append(f"{student}, {name}")

    with TemporaryDirectory() as scratch:
        fresh = Path(scratch, "grades.csv")
        if not nbgrader(course, "export", f"--to={fresh}"):
            return False
        names = (course / ("grades.csv" if i == 1 else f"grades-{i}.csv") for i in count(1))
        target = next(path for path in names if not path.exists() or path.read_bytes() == fresh.read_bytes())
        shutil.copy(fresh, target)
    print(f"The marks are in course/{target.name}")
    for submission in failed:
        print(
            f"{submission}: could not be run, and has no marks. Check that the folder and the notebook keep "
            "the assignment's name, and that the notebook opens and does not kill its kernel.",
            file=sys.stderr,
        )
    return not failed


if __name__ == "__main__":
    sys.exit(0 if {"release": release, "grade": grade}[sys.argv[1]](Path("course").resolve()) else 1)
