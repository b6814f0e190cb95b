"""From a folder of files to each student's submissions, with every other file explained."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from .booking import book
from .downloads import homes_of, place_lists
from .files import File, Refused, files_in
from .lists import ClassList, read_list
from .names import named_in, squashed
from .notebooks import Template, read_cells, recognise
from .paths import Student
from .people import Person, scope_of
from .repair import repair
from .strays import explain_strays, senders_of, split_strays
from .students import owners
from .submission import NO_NOTEBOOK, Intake, Record, Submission

__all__ = ["Intake", "Submission", "take_in"]

NOTEBOOK = re.compile(r"(?i)\.(ipynb|zip)")  # a file that is meant to be one, or to hold one
SPREADSHEET = re.compile(r"(?i)\.(csv|tsv|xlsx?|ods|numbers)$")
NOT_A_LIST = (
    "it is not a notebook, Canvas's gradebook export or Moodle's grading worksheet. If it is meant to be "
    "one of those lists, keep the site's headings, and save it as CSV."
)


class Other(NamedTuple):
    """A file that could not be read as an answer, and why."""

    file: File
    student: Student | None
    reason: str


def take_in(
    folder: Path,
    templates: Sequence[Template],
    known: Mapping[str, Person],
    record: Record | None = None,
    intake: Intake | None = None,
) -> Intake:
    """Sort all that was handed in. Earlier runs met the people in `known`, and marked what is in `record`."""
    everything = list(files_in(folder))
    files = [file for file in everything if not file.is_litter]
    intake = intake or Intake()
    intake.litter, intake.people = len(everything) - len(files), deepcopy(dict(known))
    assignments = list(dict.fromkeys(template.assignment for template in templates))

    lists, files = _take_lists(files, assignments, intake)
    found, others = [], []
    for file, student in zip(files, _senders(files, assignments, lists, intake.people)):
        try:
            found.append(_read(file, student, templates))
        except Refused as why:
            others.append(Other(file, student, str(why)))
    homes = homes_of(found, assignments)
    place_lists(lists, found, assignments, intake)
    stand_ins, unplaced = _place_others(others, found, homes, templates, intake)
    found, strays = split_strays(found + stand_ins, homes, assignments, record or {}, intake)
    intake.submissions = book(found, record or {}, intake)
    explain_strays(strays, intake)
    _explain_unplaced(unplaced, intake)
    return intake


def _take_lists(
    files: Sequence[File], assignments: Sequence[str], intake: Intake
) -> tuple[list[ClassList], list[File]]:
    """The class lists, and the other files. What a student handed in is never taken for a list."""
    senders, lists, rest = owners(files, assignments), [], []
    students = {each.sender for file, each in zip(files, senders) if each and NOTEBOOK.search(file.parts[-1])}
    names = {each.name for each in senders if each}, {person.name for person in intake.people.values()}
    for file, student in zip(files, senders):
        theirs = student and (student.sender in students or (student.site and student.download))
        try:
            sheet = None if theirs or NOTEBOOK.search(file.parts[-1]) else read_list(file, *names)
        except Refused as why:
            intake.refused.append((file.name, str(why)))
        else:
            lists += [sheet] if sheet else []
            rest += [] if sheet else [file]
    return lists, rest


def _senders(
    files: Sequence[File],
    assignments: Sequence[str],
    lists: Sequence[ClassList],
    people: Mapping[str, Person],
) -> list[Student | None]:
    ids = {number for sheet in lists if sheet.site == "canvas" for number in sheet.numbers}
    ids |= {person.numbers.get("canvas", "") for person in people.values() if person.aliases}
    names = {squashed(name) for sheet in lists for each in sheet.members.values() for name in each.aliases}
    names |= {name for person in people.values() for name in person.aliases}
    return owners(files, assignments, ids.__contains__, lambda name: squashed(name) in names - {""})


def _read(file: File, student: Student | None, templates: Sequence[Template]) -> Submission:
    given, repairs = read_cells(file.read())
    named = _named(file, student, templates)
    template = recognise(given, templates, named.assignment if named else None)
    if template is None:
        raise Refused("it answers no assignment that is released. Release it, or ask for the right file.")
    if student is None:
        raise Refused(f"it is {template.assignment}, but whose? Put it in a folder with the student's name.")
    if named and named.assignment not in (template.assignment, template.notebook):
        repairs.append(
            f"it is named {named.assignment}, but it is {template.assignment}, and was marked as that"
        )
    cells, more = repair(given, template)
    repairs += [*more, *filter(None, [student.doubt])]
    return Submission(file, student, template, given=given, cells=cells, repairs=repairs)


def _named(file: File, student: Student | None, templates: Sequence[Template]) -> Template | None:
    """The assignment that the file's folders name, or else its own name."""
    assignments = {each.assignment: each for each in reversed(templates)}
    parts = (*student.download, *student.path) if student else file.parts
    return assignments.get(
        named_in("/".join(parts[:-1]), assignments) or named_in(parts[-1], assignments) or ""
    )


def _place_others(
    others: Sequence[Other],
    found: Sequence[Submission],
    homes: Mapping[tuple[str, ...], set[str]],
    templates: Sequence[Template],
    intake: Intake,
) -> tuple[list[Submission], list[Other]]:
    """Put each beside its sender's notebook. Returns those that stand in for a missing one, and the rest."""
    answers, stand_ins, unplaced = defaultdict(list), [], []
    for each in found:
        answers[each.student.sender].append(each)
    for file, student, reason in sorted(others, key=lambda other: not NOTEBOOK.search(other.file.parts[-1])):
        theirs, is_notebook = answers[student.sender] if student else [], NOTEBOOK.search(file.parts[-1])
        meant = student and _meant_for(file, student, homes, templates, intake)
        missing = meant and all(each.template != meant for each in theirs)
        if student and meant and (missing or is_notebook):
            stand_ins.append(Submission(file, student, meant, refusal=reason if is_notebook else NO_NOTEBOOK))
            theirs.append(stand_ins[-1])
        elif student and theirs and not is_notebook:
            if not [each for each in theirs if _put_beside(each, file, student)]:
                intake.passed_over.append((file.name, "it is not a notebook."))
        elif SPREADSHEET.search(file.name) and not (student and student.site):
            intake.refused.append((file.name, NOT_A_LIST))
        elif student and not is_notebook:
            why = "it is not a notebook, and of which assignment? Put it in a folder named after that."
            intake.refused.append((file.name, why))
        else:
            unplaced.append(Other(file, student, reason))
    return stand_ins, unplaced


def _explain_unplaced(others: Sequence[Other], intake: Intake) -> None:
    """A damaged file of no known assignment needs the teacher, unless its sender has handed in every one."""
    readable = [each for each in intake.submissions if not each.refusal]
    for file, student, reason in others:
        senders = senders_of(student, (), intake) if student else []
        done = {each.template.assignment for each in readable if each.id in senders}
        is_replaced = done and done == {each.template.assignment for each in readable}
        (intake.passed_over if is_replaced else intake.refused).append((file.name, reason))


def _meant_for(
    file: File,
    student: Student,
    homes: Mapping[tuple[str, ...], set[str]],
    templates: Sequence[Template],
    intake: Intake,
) -> Template | None:
    """For a file whose content cannot say: what its worksheet, its download or its name is for."""

    def is_listed(template: Template) -> bool:
        sheets = intake.lists.get(scope_of("moodle", template.assignment), [])
        return student.site == "moodle" and any(student.number in sheet.numbers for sheet in sheets)

    home = homes.get(student.download, set()) if student.site else set()
    named = _named(file, student, templates)
    for fits in (
        [each for each in templates if is_listed(each)],
        [each for each in templates if each.assignment in home and (student.download or not named)],
        [named] if named else [],
        templates if student.site else [],
    ):
        if len({each.assignment for each in fits}) == 1:
            return fits[0]
    return None


def _put_beside(submission: Submission, file: File, student: Student) -> bool:
    """If the file is in or below the notebook's folder, or was handed in with the archive that holds it."""
    folder, path = submission.student.path[:-1], student.path
    inside = (
        path[len(folder) :]
        if path[: len(folder)] == folder
        else path
        if student.site and not path[1:]
        else ()
    )
    if inside:
        submission.beside["/".join(inside)] = file
    if inside and student.site == "canvas":  # it numbers a file whose name the student has used before
        submission.beside.setdefault(re.sub(r"-\d+(?=\.\w+$)", "", "/".join(inside)), file)
    return bool(inside)
