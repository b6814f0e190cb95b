"""`make regrade`: mark a class again with a corrected source, and keep all that the teacher has entered.

Every notebook is run before anything changes, so a run that fails or is stopped leaves the course as it was.
"""

import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ..intake.files import File
from ..intake.notebooks import Template
from ..intake.paths import Student
from ..intake.repair import repair
from ..intake.sorting import take_in
from ..intake.submission import Submission
from .changes import changes, marks_of
from .earlier import entered, keep, restore
from .gradebook import Course, free_name
from .marking import files_of, grade, outcomes
from .places import shown
from .report import printable, sections
from .sheets import Sheet, sheets_of
from .upgrading import upgrade
from .workers import Outcome, uninterrupted

Generate = Callable[[Path, str], bool]  # writes an assignment's student copy and its tests in a course folder


def regrade(folder: Path, name: str, generate: Generate) -> bool:
    """False if nothing could be changed, or if `make grades` would now ask for attention."""
    course = Course(folder)
    with course.book:
        upgrade(course)
        sheets = sheets_of(course)
        course.untold, course.reported, course.reasons = changes(course, sheets), marks_of(sheets), {}
        course.save_record()
        before = {s.key: s for s in sheets if s.template.assignment == name and s.status == "marked"}
        templates = _new_templates(folder, name, generate)
        if not templates or {s.template.notebook for s in before.values()} - templates.keys():
            return _give_up("its source cannot be converted, or a notebook in it has a new name")
        submissions = _as_marked(course, list(before.values()), templates)
        results: dict[Submission, Outcome] = {}
        with closing(outcomes(course, submissions)) as running:
            for each, outcome in running:
                if isinstance(outcome, Exception):
                    return _give_up(
                        f"the notebook of {each.id} could not be run with the new tests: {outcome}"
                    )
                results[each] = outcome
    with uninterrupted():
        notes = _replace_marks(folder, name, results, generate)
    if notes is None:
        return _give_up("nbgrader could not enter the new tests")
    all_well = grade(folder) if before else True
    with (course := Course(folder)).book:
        notes += [note for sheet in sheets_of(course) if sheet.key in before for note in _too_high(sheet)]
    print(printable([*sections({"To look at": notes}), f"Marked again with the new tests: {len(before)}"]))
    return all_well


def _give_up(why: str) -> bool:
    print(printable([f"Nothing was changed, because {why.rstrip('.')}."]), file=sys.stderr)
    return False


def _new_templates(folder: Path, name: str, generate: Generate) -> dict[str, Template]:
    """By notebook. They come from a course of their own, in a scratch folder."""
    with TemporaryDirectory() as scratch:
        shutil.copytree(folder / "source" / name, Path(scratch, "source", name))
        with suppress(FileNotFoundError):
            shutil.copy(folder / "nbgrader_config.py", scratch)
        if not generate(Path(scratch), name):
            return {}
        with (course := Course(Path(scratch))).book:
            return {template.notebook: template for template in course.templates}


def _as_marked(
    course: Course, sheets: Sequence[Sheet], templates: Mapping[str, Template]
) -> list[Submission]:
    """The versions that have marks, with the new tests in them. Their downloads need not be there still."""
    (course.folder / "submitted").mkdir(exist_ok=True)
    intake = take_in(course.folder / "submitted", course.templates, course.people, course.record)
    present, submissions = {(each.key, each.digest): each for each in intake.submissions}, []
    for sheet in sheets:
        template, path, entry = templates[sheet.template.notebook], course.marked_path(sheet.key), sheet.entry
        ours = {cell.id: cell for cell in template.cells}
        marked = course.marked_cells(sheet.key)
        given = [
            ours[cell.id] if cell.is_ours else cell for cell in marked if not cell.is_ours or cell.id in ours
        ]
        beside = {
            name: _file(path.parent / name)
            for name in entry.get("files", ())
            if (path.parent / name).exists()
        }
        if handed_in := present.get((sheet.key, entry.get("digest", ""))):
            beside = handed_in.beside | beside
        student, cells = Student(entry.get("name", "")), repair(given, template)[0]
        own = Submission(_file(path), student, template, sheet.student.id, given, cells, beside=beside)
        own.team = entry["group"][2] if entry.get("team") and "group" in entry else ()
        submissions.append(own)
    return submissions


def _file(path: Path) -> File:
    return File(path.parts[-1:], 0, path.read_bytes)


def _replace_marks(
    folder: Path, name: str, results: Mapping[Submission, Outcome], generate: Generate
) -> list[str] | None:
    """nbgrader changes no cell of an assignment that has submissions, so they leave and come back."""
    shutil.copy(folder / "gradebook.db", backup := free_name(folder / "earlier" / "gradebook", ".db"))
    with (course := Course(folder)).book:
        asides = {each: keep(course, each.key) for each in results}
        handed_in = [
            each for work in course.book.assignments if work.name == name for each in work.submissions
        ]
        dates = {
            each.student.id: {"timestamp": each.timestamp, "extension": each.extension} for each in handed_in
        }
        for student in dates:
            course.book.remove_submission(name, student)
    if (copy := folder / "release" / name).exists():
        shutil.copytree(copy, free_name(folder / "earlier" / "release" / name))
    if not generate(folder, name):
        shutil.copy(backup, folder / "gradebook.db")
        return None

    notes = []
    with (course := Course(folder)).book:
        for each, outcome in results.items():
            course.store(each, outcome.notebook, files_of(course, each), **dates[each.id])
            if gone := sorted(set(entered(asides[each])) - set(restore(course, each.key, asides[each]))):
                where = shown(folder, str(asides[each].relative_to(folder)))
                notes.append(
                    f"{each.id}: {', '.join(gone)} is no longer asked. What you entered is in {where}."
                )
            course.record.get(each.key, {}).update(missing=outcome.missing, limits=list(outcome.limits))
            course.reasons[each.key] = "you had it marked again"
        for key, entry in course.record.items():
            if key.split("/")[1] == name and entry["refusal"]:
                entry["retry"] = True  # the old tests may have been why it could not run
        course.save_record()
    return notes


def _too_high(sheet: Sheet) -> list[str]:
    return [
        f"{sheet.student.id}: you gave {each.score:g} for {each.id}, which is now out of {each.out_of:g}."
        for each in sheet.questions
        if (each.score or 0) > each.out_of
    ]
