"""Which of a student's versions counts."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from .booking import hold
from .names import named_in
from .paths import Path
from .people import Register, scope_of
from .repair import answered
from .students import are_people
from .submission import NO_NOTEBOOK, Intake, Submission

Record = Mapping[str, Mapping[str, Any]]


def split_strays(
    found: Sequence[Submission],
    homes: Mapping[Path, set[str]],
    assignments: Sequence[str],
    record: Record,
    intake: Intake,
) -> tuple[list[Submission], dict[Submission, set[str]]]:
    """A stray answers one assignment, and came with another. It never displaces a version that did not.

    Returns those to mark, and the strays to hold back, each with the assignments that it came with.
    """
    places = {each: _place(each, homes, assignments, intake) for each in found}
    regular = [each for each in found if each.template.assignment in places[each]]
    filled = {(each.student.download, each.template.assignment) for each in regular if each.student.site}
    strays = {}
    for each in (each for each, place in places.items() if each.template.assignment not in place):
        download, place = each.student.download, places[each]
        in_other_download = download and any((download, other) in filled for other in place)
        if in_other_download or _has_another(each, regular, record, intake, place):
            strays[each] = place
    return [each for each in found if each not in strays], strays


def explain_strays(strays: Mapping[Submission, set[str]], intake: Intake) -> None:
    """One needs the teacher unless its sender has also handed in the assignment that it came with."""
    done = {(each.id, each.template.assignment) for each in intake.submissions}
    for each, place in strays.items():
        people = [e.id for e in intake.submissions if e.student.sender == each.student.sender]
        people = people or _senders(each, place, intake)
        name, came_with = each.template.assignment, " and ".join(sorted(place)) or "another assignment"
        why = (
            f"it is {name}, but came with {came_with}, so it was held back. "
            f"If it should count, put it in the folder {(people or [each.student.name])[0]}/{name}."
        )
        lacking = {(person, other) for person in people for other in place} - done
        (intake.passed_over if people and not lacking else intake.held_back).append((each.file.name, why))
        intake.unmarked |= dict.fromkeys(lacking, "held back")


def _place(
    submission: Submission, homes: Mapping[Path, set[str]], assignments: Sequence[str], intake: Intake
) -> set[str]:
    """The assignments that it was handed in for, going by everything but its content."""
    student, template = submission.student, submission.template
    if student.site == "moodle" and (listed := {a for a in assignments if _is_listed(submission, a, intake)}):
        return listed
    named = named_in("/".join(student.path[:-1]), assignments) or named_in(student.path[-1], assignments)
    named = template.assignment if named in (None, template.notebook) or submission.refusal else named
    if not student.site or submission.refusal:
        return {str(named)}
    home = homes.get(student.download, set())
    return {str(named)} if template.assignment in home else home


def _is_listed(submission: Submission, assignment: str, intake: Intake) -> bool:
    student = submission.student
    sheets = intake.lists.get(scope_of("moodle", assignment), [])
    return any(
        m.number == student.number and m.name == student.name for s in sheets for m in s.members.values()
    )


def _has_another(
    stray: Submission, regular: Sequence[Submission], record: Record, intake: Intake, place: set[str]
) -> bool:
    """Whether its sender, or a namesake in Moodle, has a version that is filed elsewhere."""
    student, template = stray.student, stray.template
    if student.site == "moodle" and any(_is_listed(stray, other, intake) for other in place):
        return True

    def is_theirs(site: str, number: str, name: str) -> bool:
        return number == student.number if site == student.site == "canvas" else name == student.name

    entries = [record[key] for person in intake.people if (key := template.key(person)) in record]
    return any(
        each.template == template and is_theirs(each.student.site, each.student.number, each.student.name)
        for each in regular
    ) or any(
        is_theirs(entry["site"], entry["number"], entry["name"])
        and (entry["digest"], entry["number"]) != (stray.digest, student.number)
        for entry in entries
    )


def _senders(submission: Submission, place: set[str], intake: Intake) -> list[str]:
    """The ids of the known students who may have sent it."""
    student, register = submission.student, Register(intake.people)
    numbered = (
        register.numbered(scope_of(student.site, other), student.number, student.name) for other in place
    )
    return [person.id for person in list(filter(None, numbered)) or register.called(student.name)]


def choose(booked: Sequence[Submission], record: Record, intake: Intake) -> None:
    """Put one version for each student and notebook in `intake.submissions`, and explain the rest."""
    versions = defaultdict(list)
    for each in _without_anonymous_copies(booked, intake):
        versions[each.key].append(each)
    for key, group in versions.items():
        *rest, chosen = sorted(group, key=_precedence)
        if folders := _folders_of_people(group):
            for each in group:
                why = f"are {folders} versions, or students? Keep one, or move them up into submitted."
                hold(each, why, [intake.people[each.id]], intake)
        elif chosen.refusal == NO_NOTEBOOK and key in record and not record[key]["refusal"]:
            intake.passed_over += [(e.file.name, "it is not a notebook, so the marks stay.") for e in group]
        else:
            intake.submissions.append(chosen)
            for each in rest:
                _explain(each, chosen, intake)


def _without_anonymous_copies(booked: Sequence[Submission], intake: Intake) -> list[Submission]:
    """Canvas's number for a file is the same in a download with names and in one without."""
    named = {e.student.attachment: e for e in booked if e.student.attachment and e.student.number.isdigit()}
    kept = []
    for each in booked:
        if each.student.is_anonymous and (same := named.get(each.student.attachment)):
            intake.passed_over.append((each.file.name, f"it is the same as {same.file.name}."))
        else:
            kept.append(each)
    return kept


def _folders_of_people(group: Sequence[Submission]) -> str:
    """If a folder of the teacher's holds only folders, each with a version, they could be a class."""
    paths = [[part for part in each.student.path[:-1] if part != each.template.assignment] for each in group]
    if any(each.student.site for each in group) or len({tuple(path[:1]) for path in paths}) > 1:
        return ""
    below = {path[1] if path[1:] else "" for path in paths}
    owner_is_above = all(path and path[0] == each.student.name for path, each in zip(paths, group))
    return " and ".join(sorted(below)) if owner_is_above and all(below) and are_people(below) else ""


def _precedence(each: Submission) -> tuple:
    """Filled before blank or unreadable, then the newest, the fullest, and the highest in its name."""
    filled = answered(each.cells, each.template)
    numbers = [int(digits[:18]) for digits in re.findall(r"\d+", each.file.parts[-1])]
    return filled > 0, not each.refusal, each.file.time // 60, filled, numbers, each.file.time


def _explain(each: Submission, chosen: Submission, intake: Intake) -> None:
    if each.refusal == NO_NOTEBOOK:
        intake.passed_over.append((each.file.name, "it is not a notebook."))
    elif each.refusal:
        intake.refused.append((each.file.name, each.refusal))
    elif each.digest == chosen.digest:
        intake.passed_over.append((each.file.name, f"it is the same as {chosen.file.name}."))
    elif not answered(each.cells, each.template):
        intake.passed_over.append((each.file.name, f"it is blank, so {chosen.file.name} was marked."))
    else:
        advice = "To mark this one, take the other out."
        intake.passed_over.append(
            (each.file.name, f"{chosen.file.name} is newer or fuller, and was marked. {advice}")
        )
    intake.passed_over += [
        (file.name, "it is not a notebook.")
        for file in each.beside.values()
        if file not in chosen.beside.values()
    ]
