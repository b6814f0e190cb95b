"""Strays: notebooks that answer one assignment, and came with another."""

from collections.abc import Iterable, Mapping, Sequence

from .names import named_in
from .paths import Path, Student
from .people import Register, scope_of
from .submission import Intake, Record, Submission


def split_strays(
    found: Sequence[Submission],
    homes: Mapping[Path, set[str]],
    assignments: Sequence[str],
    record: Record,
    intake: Intake,
) -> tuple[list[Submission], dict[Submission, set[str]]]:
    """A stray never displaces a version that came with its own assignment.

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
        people = people or senders_of(each.student, place, intake)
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


def senders_of(student: Student, assignments: Iterable[str], intake: Intake) -> list[str]:
    """The ids of the known students who may have sent it for one of these assignments."""
    register, scopes = Register(intake.people), {scope_of(student.site, each) for each in ("", *assignments)}
    numbered = [register.numbered(scope, student.number, student.name) for scope in sorted(scopes)]
    return [person.id for person in list(filter(None, numbered)) or register.called(student.name)]
