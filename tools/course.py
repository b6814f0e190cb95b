"""`make course`, `grades`, `regrade` and `forget`: nothing that a person made is overwritten."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbgrader.api import Gradebook

from .address import IN_NOTEBOOK
from .intake.notebooks import STAMP
from .marking import earlier, regrading
from .marking.gradebook import VERSION, Course
from .marking.marking import grade
from .marking.trial import end_trial, trials_in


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


def _released(course: Path) -> dict[str, list]:
    """For each assignment: digests of its source, its copy and its questions, and the folder's version.

    Versions 1 and 2 kept only the first two and three. A source that differs from such a record may have been
    upgraded, and not edited.
    """
    record = course / ".released.json"
    return json.loads(record.read_text()) if record.exists() else {}


def _trials(course: Path) -> set[str]:
    if not (course / "gradebook.db").exists():
        return set()
    with (opened := Course(course)).book:
        return {template.assignment for template in trials_in(opened)}


def release(course: Path) -> bool:
    """Generate each student copy that is missing or out of date. False if any had to be left as it was."""
    released, marked, trials, all_done = _released(course), marked_counts(course), _trials(course), True
    for source in sorted({notebook.parent for notebook in course.glob("source/*/*.ipynb")}):
        name, copy = source.name, course / "release" / source.name
        old_source, old_copy, *more = released.get(name, (None, None))
        changed, begun = fingerprint(source) != old_source, marked.get(name, 0) > (name in trials)
        regrade = f"To mark the class again with the source as it is now, run make regrade ASSIGNMENT={name}"
        if copy.exists() and name in marked and not changed:
            print(f"{name}: up to date in course/release/{name}")
            continue
        if changed and begun and (len(more) < 2 or more[0] == _questions(source)):
            print(f"{name}: marking has begun, so the class keeps the version that was handed out. {regrade}")
            continue
        if changed and begun:
            obstacle = (
                f"its source changed after marking began. Undo that, or copy it under a new name. {regrade}"
            )
        elif copy.exists() and fingerprint(copy) != old_copy:
            obstacle = f"course/release/{name} has been edited. Move it away and run again."
        else:
            if changed and name in _trials(course):
                with (opened := Course(course)).book:
                    end_trial(opened)
            if _generate(course, name):
                print(f"{name}: hand out course/release/{name}")
                continue
            obstacle = "nbgrader could not convert it. Correct the error above."
        print(f"{name}: left as it was, because {obstacle}", file=sys.stderr)
        all_done = False
    (course / "submitted").mkdir(exist_ok=True)
    return all_done


def _generate(course: Path, name: str) -> bool:
    """Generate into a scratch folder first, since nbgrader deletes the old copy even when it fails."""
    source, copy = course / "source" / name, course / "release" / name
    with TemporaryDirectory(dir=course) as scratch:
        places = {
            "root": course,
            "db_url": f"sqlite:///{course / 'gradebook.db'}",
            "release_directory": Path(scratch).name,
        }
        if not nbgrader(
            course, "generate_assignment", name, *(f"--CourseDirectory.{k}={v}" for k, v in places.items())
        ):
            return False
        for path in Path(scratch, name).glob("*.ipynb"):
            notebook = nbformat.read(path, nbformat.NO_CONVERT)
            for cell in notebook.cells:
                cell.metadata[STAMP] = name
            nbformat.write(notebook, path)
        copy.parent.mkdir(exist_ok=True)
        shutil.rmtree(copy, ignore_errors=True)
        shutil.move(Path(scratch, name), copy)
    released = _released(course) | {
        name: [fingerprint(source), fingerprint(copy), _questions(source), VERSION]
    }
    (course / ".released.json").write_text(json.dumps(released, indent=1))
    return True


def regrade(course: Path, name: str = "") -> bool:
    """Mark an assignment again, with its source as it is now."""
    names = sorted(each for each in marked_counts(course) if (course / "source" / each).is_dir())
    if name not in names:
        print(
            f"Usage: make regrade ASSIGNMENT=NAME. Released: {', '.join(names) or 'none'}.", file=sys.stderr
        )
        return False
    return regrading.regrade(course, name, _generate)


def forget(course: Path, student: str = "") -> bool:
    """Take a student out of the tables. Their marks go to `earlier`."""
    if (course / "gradebook.db").exists():
        with (opened := Course(course)).book:
            if student in opened.people:
                earlier.forget(opened, student)
                opened.save_record()
                print(
                    f"{student} is out. They return if course/submitted has their work, or a list with them."
                )
                return True
    print("Usage: make forget STUDENT=ID, with a student_id from course/grades.csv.", file=sys.stderr)
    return False


if __name__ == "__main__":
    commands: dict[str, Callable[..., bool]] = {
        "release": release,
        "grade": grade,
        "regrade": regrade,
        "forget": forget,
    }
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    sys.exit(0 if commands[sys.argv[1]](Path("course").resolve(), *sys.argv[2:]) else 1)
