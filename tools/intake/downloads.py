"""Which assignment a download is for, and which a grading worksheet is for. Neither need say so."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime

from .lists import ClassList
from .names import alike, named_in, squashed
from .paths import Path, Student
from .people import Register, scope_of
from .submission import Intake, Submission

EXPORTED = re.compile(r"\d{4}-\d\d-\d\dT\d{4}")
MODULE = re.compile(r"-(\d+)( \(\d+\))?(\.\w+)?$")  # Moodle's id of an assignment ends the names of both


def homes_of(found: Sequence[Submission], assignments: Collection[str]) -> dict[Path, set[str]]:
    """For each download, the assignment in its name, or else those that most of its senders answer."""
    senders: dict[Path, dict[str, set]] = defaultdict(lambda: defaultdict(set))
    for each in found:
        if each.student.site:
            senders[each.student.download][each.template.assignment].add(each.student.sender)
    homes = defaultdict(set)
    for download, answering in senders.items():
        named, everyone = named_in("/".join(download), assignments), set().union(*answering.values())
        if named and (named in answering or len(everyone) == 1):
            homes[download] = {named}
        elif len(everyone) > 1 or len(answering) == 1:
            homes[download] = {name for name, some in answering.items() if 2 * len(some) > len(everyone)}
    return homes


def place_lists(
    lists: Sequence[ClassList], found: Sequence[Submission], assignments: Collection[str], intake: Intake
) -> None:
    """File each list under its scope. Of two with students in common, the newer counts."""
    register = Register(intake.people)
    for sheet in sorted(
        lists, key=lambda sheet: (_exported(sheet), sheet.file.time, sheet.file.name), reverse=True
    ):
        fits = [""] if sheet.site == "canvas" else _assignments_of(sheet, found, assignments, register)
        if len(fits) != 1:
            why = (
                "it is a grading worksheet, but of which assignment? Put that in its name, as in 1_build.csv."
            )
            (intake.refused if fits or found else intake.passed_over).append((sheet.file.name, why))
            continue
        placed = intake.lists.setdefault(scope_of(sheet.site, fits[0]), [])
        if newer := next((other for other in placed if other.numbers & sheet.numbers), None):
            intake.passed_over.append((sheet.file.name, f"{newer.file.name} is a newer list of the class."))
        elif rival := next((other for other in placed if _emails(other) & _emails(sheet)), None):
            placed.remove(rival)
            why = f"two worksheets fit {fits[0]}. Put the assignment of each in its name, as in 1_build.csv."
            intake.refused += [(each.file.name, why) for each in (rival, sheet)]
        else:
            placed.append(sheet)


def _exported(sheet: ClassList) -> str:
    """Canvas puts the time in the name. A spreadsheet may have saved an old export since."""
    stated = EXPORTED.search(sheet.file.parts[-1])
    return stated[0] if stated else datetime.fromtimestamp(sheet.file.time).strftime("%Y-%m-%dT%H%M")


def _emails(sheet: ClassList) -> set[str]:
    return {member.email for member in sheet.members.values()} - {""}


def _assignments_of(
    sheet: ClassList, found: Sequence[Submission], assignments: Collection[str], register: Register
) -> list[str]:
    """Those that fit best: by its name, then by participants' numbers, and last by teams, which recur."""
    members, named = sheet.members.values(), named_in(sheet.file.name, assignments)
    names = {member.number: member.name for member in members}
    groups = {squashed(group) for member in members for group in member.groups}

    def fit(assignment: str) -> tuple[bool, bool, bool, int]:
        scope = scope_of("moodle", assignment)
        senders = [
            e.student for e in found if e.student.site == "moodle" and e.template.assignment == assignment
        ]
        known = {p.numbers[scope]: p for p in register.people.values() if scope in p.numbers}
        numbered = {(each.number, each.name) for each in senders} | {(n, p.name) for n, p in known.items()}
        matches = sum(n in names and (not names[n] or alike(name, names[n])) for n, name in numbered)
        if not (matches or assignment == named) and any(
            person.email in _emails(sheet) for person in known.values()
        ):
            return False, False, False, 0  # its students have other numbers there
        teams = len(groups & {squashed(each.name) for each in senders})
        return (
            assignment == named,
            matches > 0,
            any(_is_beside(sheet, each) for each in senders),
            matches + teams,
        )

    fits = {assignment: fit(assignment) for assignment in assignments}
    return [assignment for assignment, how in fits.items() if any(how) and how == max(fits.values())]


def _is_beside(sheet: ClassList, student: Student) -> bool:
    """Whether the worksheet shares a folder, or the end of its name, with this student's download."""
    *folder, name = sheet.file.parts
    modules = {match[1] for part in student.download if (match := MODULE.search(part))}
    same_module = (match := MODULE.search(name)) is not None and match[1] in modules
    return same_module or bool(folder and student.download[: len(folder)] == tuple(folder))
