"""`make course`, `grades`, `regrade` and `forget`: nothing that a person made is overwritten."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbgrader.api import Gradebook

from . import course_folder
from .course_folder import fingerprint, questions
from .intake.files import Refused
from .intake.notebooks import STAMP
from .intake.schemes import check_schemes
from .marking import earlier, regrading
from .marking.gradebook import Course, url_of
from .marking.marking import grade
from .marking.places import DEFAULT, command, shown
from .marking.trial import end_trial, trials_in

EDITION = 4  # of our sources. Raise it when a release changes them, so that a pull is not taken for an edit.


def nbgrader(course: Path, *words: str) -> bool:
    """Run an nbgrader command in the course folder. Its log is shown only if it fails."""
    path = (
        f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # nbgrader looks there for alembic
    )
    call = [sys.executable, "-m", "nbgrader", *words]
    done = subprocess.run(call, cwd=course, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    if done.returncode:
        print("\n".join(done.stderr.splitlines()[-15:]), file=sys.stderr)
    return done.returncode == 0


def marked_counts(course: Path) -> dict[str, int]:
    """The number of marked submissions for each assignment in the gradebook."""
    if not (course / "gradebook.db").exists():
        return {}
    with Gradebook(url_of(course), "plad_teach") as book:
        return {assignment.name: assignment.num_submissions for assignment in book.assignments}


def _released(course: Path) -> dict[str, list]:
    """For each assignment: digests of its source, its copy and its questions, and the edition.

    Editions 1 and 2 kept only the first two and three.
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
    if not (course_folder.is_course(course) or course_folder.is_free(course)):
        print(course_folder.no_course(course), file=sys.stderr)
        return False
    try:
        if course.resolve() != course_folder.OURS:
            course_folder.fill(course)
    except OSError as error:
        print(f"{error}. COURSE must be a folder that you can write to.", file=sys.stderr)
        return False
    released, marked, trials, all_done = _released(course), marked_counts(course), _trials(course), True
    for source in course_folder.sources(course):
        name, copy = source.name, course / "release" / source.name
        old_source, old_copy, *more = released.get(name, (None, None))
        changed, begun = fingerprint(source) != old_source, marked.get(name, 0) > (name in trials)
        again = command(course, f"regrade ASSIGNMENT={shlex.quote(name)}")
        regrade = f"To mark the class again with the source as it is now, run {again}"
        if copy.exists() and name in marked and not changed:
            print(f"{name}: up to date in {shown(copy)}")
            continue
        if changed and begun and not _is_edited(source, *more):
            print(f"{name}: marking has begun, so the class keeps the version that was handed out. {regrade}")
            continue
        if changed and begun:
            obstacle = (
                f"its source changed after marking began. Undo that, or copy it under a new name. {regrade}"
            )
        elif copy.exists() and fingerprint(copy) != old_copy:
            obstacle = f"{shown(copy)} has been edited. Move it away and run again."
        else:
            if changed and name in _trials(course):
                with (opened := Course(course)).book:
                    end_trial(opened)
            if _generate(course, name):
                print(f"{name}: hand out {shown(copy)}")
                continue
            obstacle = "it could not be converted. Correct the error above."
        print(f"{name}: left as it was, because {obstacle}", file=sys.stderr)
        all_done = False
    (course / "submitted").mkdir(exist_ok=True)
    return all_done


def _is_edited(source: Path, asked: str = "", edition: int = 0) -> bool:
    """Whether it was surely the teacher, and not a pull or `make address`, who changed a released source."""
    return edition == EDITION and asked != questions(source) and not course_folder.is_as_ours(source)


def _generate(course: Path, name: str) -> bool:
    """Generate into a scratch folder first, since nbgrader deletes the old copy even when it fails."""
    source, copy = course / "source" / name, course / "release" / name
    try:
        markers_only = {path.name: check_schemes(path) for path in source.glob("*.ipynb")}
    except Refused as error:
        print(f"{name}: {error}", file=sys.stderr)
        return False
    with TemporaryDirectory(dir=course) as scratch, TemporaryDirectory() as plain:
        (root := Path(plain, "course")).symlink_to(course.resolve())  # nbgrader reads its root as a pattern
        places = {"root": root, "db_url": url_of(root), "release_directory": Path(scratch).name}
        options = [f"--CourseDirectory.{key}={value}" for key, value in places.items()]
        if not nbgrader(
            course, "generate_assignment", name, *options, "--ClearMarkScheme.enforce_metadata=False"
        ):
            return False
        for path in Path(scratch, name).glob("*.ipynb"):
            notebook = nbformat.read(path, nbformat.NO_CONVERT)
            notebook.cells = [
                cell
                for cell in notebook.cells
                if cell.metadata.get("nbgrader", {}).get("grade_id") not in markers_only[path.name]
            ]
            for cell in notebook.cells:
                cell.metadata[STAMP] = name
            nbformat.write(notebook, path)
        copy.parent.mkdir(exist_ok=True)
        shutil.rmtree(copy, ignore_errors=True)
        shutil.move(Path(scratch, name), copy)
    released = _released(course) | {
        name: [fingerprint(source), fingerprint(copy), questions(source), EDITION]
    }
    (course / ".released.json").write_text(json.dumps(released, indent=1))
    return True


def regrade(course: Path, name: str = "") -> bool:
    """Mark an assignment again, with its source as it is now."""
    names = sorted(each for each in marked_counts(course) if (course / "source" / each).is_dir())
    if name not in names:
        usage = command(course, "regrade ASSIGNMENT=NAME")
        print(f"Usage: {usage}\nReleased: {', '.join(names) or 'none'}.", file=sys.stderr)
        return False
    return regrading.regrade(course, name, _generate)


def forget(course: Path, student: str = "") -> bool:
    """Take a student out of the tables. Their marks go to `earlier`."""
    if (course / "gradebook.db").exists():
        with (opened := Course(course)).book:
            if student in opened.people:
                earlier.forget(opened, student)
                opened.save_record()
                submitted = shown(course, "submitted")
                print(f"{student} is out. They return if {submitted} has their work, or a list with them.")
                return True
    usage = command(course, "forget STUDENT=ID")
    print(f"Usage: {usage}\nID is a student_id from {shown(course, 'grades.csv')}.", file=sys.stderr)
    return False


def main(action: str, *words: str) -> bool:
    """Act on the folder that the variable COURSE names."""
    actions: dict[str, Callable[..., bool]] = {
        "release": release,
        "check": course_folder.check,
        "grade": grade,
        "regrade": regrade,
        "forget": forget,
    }
    if not (given := os.environ.get("COURSE", DEFAULT)):
        sys.exit(f"COURSE is empty. Name a folder, or leave it out to use {DEFAULT}.")
    course = Path(os.path.expanduser(given)).resolve()
    if action != "release" and not course_folder.is_course(course):
        sys.exit(course_folder.no_course(course))
    try:
        return actions[action](course, *words)
    finally:
        if course_folder.is_course(course):
            course_folder.keep_from_git(course)
            course_folder.warn_of_brackets(course)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    sys.exit(0 if main(*sys.argv[1:]) else 1)
