"""The guide's trial: the teacher hands in a source as `student1`. It locks nothing, and leaves no trace."""

import shutil
from contextlib import suppress

from ..intake.files import Refused
from ..intake.notebooks import Cell, Template, read_cells
from ..intake.submission import Intake, Submission
from .earlier import forget
from .gradebook import Course
from .sheets import sheets_of
from .tables import tables_of, write_tables

TRIAL = "student1"


def trials_in(course: Course) -> list[Template]:
    """What the trial has marks for. A real student of that name lacks the model's written answers."""
    marked = [each for each in course.templates if course.marked_path(each.key(TRIAL)).exists()]

    def is_model(template: Template) -> bool:
        written = _written(course.marked_cells(template.key(TRIAL)))
        return bool(written) and written == _written(_source(course, template))

    return (
        marked if all(course.record.get(t.key(TRIAL), {}).get("trial") or is_model(t) for t in marked) else []
    )


def is_source(submission: Submission) -> bool:
    return not submission.student.site and any(
        "BEGIN HIDDEN TESTS" in cell.source for cell in submission.given
    )


def settle_trial(course: Course, intake: Intake) -> None:
    """The trial lasts while its file is there, is still the source, and no real work has come."""
    trials = [each for each in intake.submissions if each.id == TRIAL and is_source(each)]
    others = {each.id for each in intake.submissions if is_source(each)} | {TRIAL}
    begun = any(person not in others for person in intake.people)
    for each in trials:
        if begun or [cell.source for cell in each.given] != [
            cell.source for cell in _source(course, each.template)
        ]:
            why = "the class is here" if begun else "the source has changed"
            intake.passed_over.append((each.file.name, f"it is your trial, and {why}. You can delete it."))
            intake.submissions.remove(each)
    if all(each.id != TRIAL for each in intake.submissions):
        if marked := trials_in(course):
            end_trial(course)
        if (marked or trials) and TRIAL not in course.people:
            intake.people.pop(TRIAL, None)


def end_trial(course: Course) -> None:
    """A table that the teacher has edited stays, as ever."""
    for name, data in tables_of(course, sheets_of(course)).items():
        if (path := course.folder / name).exists() and path.read_bytes() == data:
            path.unlink()
    forget(course, TRIAL)
    for template in course.templates:
        (course.reported or {}).pop(template.key(TRIAL), None)
    for folder in ("autograded", "feedback", "earlier", "earlier/feedback"):
        shutil.rmtree(course.folder / folder / TRIAL, ignore_errors=True)
    course.save_record()
    if course.people or (course.folder / "grades.csv").exists():
        write_tables(course, sheets_of(course))


def _source(course: Course, template: Template) -> list[Cell]:
    with suppress(OSError, Refused):
        path = course.folder / "source" / template.assignment / f"{template.notebook}.ipynb"
        return read_cells(path.read_bytes())[0]
    return []


def _written(cells: list[Cell]) -> list[str]:
    return [cell.source for cell in cells if cell.kind == "markdown" and cell.label.get("solution")]
