"""Marks belong to a notebook's version. They wait in `earlier` while another counts, and return with it."""

import json
import re
import shutil
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..intake.files import Refused
from ..intake.notebooks import read_cells
from ..intake.submission import Submission
from .gradebook import Course, free_name, work
from .sheets import sender_of
from .tables import replace


def keep(course: Course, key: str) -> Path:
    """Copy a marked notebook, with its marks and comments, to `earlier`. Returns where."""
    aside, marks = free_name(course.folder / "earlier" / key), course.marks(key)
    shutil.copytree(course.marked_path(key).parent, aside)
    if marks:
        kept = {"score": marks.score, "digest": course.record.get(key, {}).get("digest")}
        kept |= {kind: [each.to_dict() for each in getattr(marks, kind)] for kind in ("grades", "comments")}
        (aside / "marks.json").write_text(json.dumps(kept, indent=1), "utf-8")
    return aside


def set_aside(course: Course, key: str) -> Path | None:
    """Move the marked version to `earlier`, if there is one, and clear its marks."""
    if not (path := course.marked_path(key)).exists():
        return None
    aside, mates = keep(course, key), _teammates(course, key)
    if not any(_is_entered(course.marks(mate)) for mate in mates):
        for mate in mates:
            restore(course, mate, aside)
    if marks := course.marks(key):
        for grade in marks.grades:
            grade.auto_score, grade.manual_score, grade.extra_credit = 0, None, None
            grade.needs_manual_grade = False
        for comment in marks.comments:
            comment.auto_comment = comment.manual_comment = None
        course.book.db.commit()
    for name in (path.name, *course.record.get(key, {}).get("files", ())):
        (path.parent / name).unlink(missing_ok=True)
    return aside


def kept_for(course: Course, submission: Submission) -> Path | None:
    """Where this very version was last set aside."""
    stem = course.folder / "earlier" / submission.key
    numbered = (re.fullmatch(rf"{re.escape(stem.name)}-(\d+)", path.name) for path in stem.parent.glob("*"))
    for match in sorted(filter(None, numbered), key=lambda match: -int(match[1])):
        with suppress(OSError, Refused):
            aside = stem.with_name(match[0])
            cells = read_cells((aside / f"{stem.name}.ipynb").read_bytes())[0]
            if _marks_in(aside).get("digest") == submission.digest or work(cells) == work(submission.cells):
                return aside
    return None


def restore(course: Course, key: str, aside: Path) -> list[str]:
    """Enter again what the teacher had entered. Returns the cells that this was for."""
    kept, marks, restored = _marks_in(aside), course.marks(key), []
    for kind, fields in (("grades", ("manual_score", "extra_credit")), ("comments", ("manual_comment",))):
        entries = {each.name: each for each in getattr(marks, kind)}
        for old in kept[kind]:
            if old["name"] in entries and any(old[field] not in (None, "") for field in fields):
                restored.append(old["name"])
                for field in fields:
                    setattr(entries[old["name"]], field, old[field])
    for grade in marks.grades:
        grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
    course.book.db.commit()
    return restored


def entered(aside: Path) -> list[str]:
    """The cells for which the teacher had entered something."""
    kept, fields = _marks_in(aside), ("manual_score", "extra_credit", "manual_comment")
    entries = (*kept["grades"], *kept["comments"])
    return [each["name"] for each in entries if any(each.get(field) not in (None, "") for field in fields)]


def _marks_in(aside: Path) -> dict[str, Any]:
    return json.loads((aside / "marks.json").read_text("utf-8"))


def rebook(course: Course, submissions: Sequence[Submission]) -> None:
    """A class list can show that a file was booked to the wrong student. Its marks then go with it."""
    by_digest, moves = defaultdict(list), []
    for each in submissions:
        by_digest[each.template.key(""), each.digest].append(each)
    for key, entry in course.record.items():
        same = by_digest[key[key.index("/") :], entry["digest"]]
        source = [each for each in same if _came_from(entry, each)]
        heirs = [each for each in source if not _stays(course, each)]
        if (source if entry["site"] else heirs) and all(each.key != key for each in source):
            course.reasons[key] = (
                f"{source[0].file.name} is the work of {' and '.join(sorted({e.id for e in source}))}"
            )
            moves.append((key, heirs))
    for key, heirs, aside in [(key, heirs, withdraw(course, key)) for key, heirs in moves]:
        student = key.split("/")[0]
        for each in heirs:
            each.repairs += [] if each.is_rebooked else [f"it had been booked to {student}"]
            each.is_rebooked = True
            if aside:
                shutil.copytree(aside, free_name(course.folder / "earlier" / each.key))
        has_work = any(
            course.marks(t.key(student)) or t.key(student) in course.record for t in course.templates
        )
        expected = any(each.id == student for each in submissions)
        if student in course.people and not (has_work or expected or course.people[student].aliases):
            forget(course, student)


def _stays(course: Course, submission: Submission) -> bool:
    entry = course.record.get(submission.key)
    return entry is not None and entry["digest"] == submission.digest and _came_from(entry, submission)


def _came_from(entry: dict[str, Any], submission: Submission) -> bool:
    """Whether this entry could be a reading of the file's path."""
    student = submission.student
    if not entry["site"]:  # a file keeps its time when its folder is renamed
        renamed = entry.get("time") == submission.file.time and ".zip/" not in submission.file.name.lower()
        return not student.site and (
            renamed or entry["name"] in (p.removesuffix(".zip") for p in student.path)
        )
    if entry["number"].startswith("anon_") and entry.get("attachment") == student.attachment:
        return True
    prefix = re.compile(rf"({re.escape(entry['name'])}_)?((?i:LATE)_)?{re.escape(entry['number'])}_")
    same = (entry["site"], entry["number"]) == (student.site, student.number)
    return same or any(map(prefix.match, submission.file.parts))


def withdraw(course: Course, key: str) -> Path | None:
    """Take a notebook out of the course, as if it had not been handed in. Returns where it is kept."""
    aside, (student, assignment, _) = set_aside(course, key), key.split("/")
    own = [each for each in course.templates if each.assignment == assignment]
    if course.marks(key) and not any(course.marked_path(each.key(student)).exists() for each in own):
        course.book.remove_submission(assignment, student)
        shutil.rmtree(course.marked_path(key).parent, ignore_errors=True)
    course.record.pop(key, None)
    for template in own:
        if template.key(student) == key:
            replace(course.folder, f"feedback/{student}/{course.title(template)}.html", None)
    return aside


def _teammates(course: Course, key: str) -> list[str]:
    """They rely on the marks that were entered for any one of them."""
    senders = {each: sender_of(each, entry) for each, entry in course.record.items()}
    return [
        each
        for each in senders
        if each != key and senders[each] == senders.get(key) and course.is_marked(each)
    ]


def _is_entered(marks: Any) -> bool:
    return any(each.manual_score is not None for each in marks.grades)


def forget(course: Course, student: str) -> None:
    """Take a student out of the class. Their notebooks, marks and pages go to `earlier`."""
    for template in course.templates:
        withdraw(course, template.key(student))
    course.book.remove_student(student)
    del course.people[student]
    for own in course.cells.values():
        own.pop(student, None)
    for folder in ("autograded", "feedback"):
        with suppress(OSError):
            (course.folder / folder / student).rmdir()
