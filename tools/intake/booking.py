"""Book each submission to its student, or to each member of its team. What is in doubt is held back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .lists import Member
from .people import TEAM, Person, Register, scope_of
from .submission import Intake, Record, Submission
from .teams import is_in, teams_of


def book(found: Sequence[Submission], record: Record, intake: Intake) -> list[Submission]:
    """Copies with their ids. Everyone on a list joins `intake.people`, whether or not they handed in."""
    register, scopes = Register(intake.people), defaultdict(list)
    named = {e.student.attachment: e for e in found if e.student.attachment and not e.student.is_anonymous}
    for each in found:  # Canvas's number for a file is the same in a download with names and in one without
        if each.student.is_anonymous and (same := named.get(each.student.attachment)):
            intake.passed_over.append((each.file.name, f"it is the same as {same.file.name}."))
        else:
            scopes[scope_of(each.student.site, each.template.assignment)].append(each)
    in_folders, listed = scopes.pop("", []), defaultdict(list)
    for scope, sheets in intake.lists.items():
        listed[scope] = list(dict.fromkeys(member for sheet in sheets for member in sheet.members.values()))
        register.correct(scope, listed[scope])

    booked: list[Submission] = []
    for scope in sorted(
        {*scopes, *listed}, key=lambda scope: (not listed[scope], -_namesakes(scopes[scope]), scope)
    ):
        booked += _from_site(scope, scopes[scope], listed[scope], record, intake)
    for each in in_folders:
        people = register.called(each.student.name) or [register.add(each.student.name, each.student.name)]
        if len(people) == 1:
            booked.append(_copy(each, people[0]))
        else:
            hold(each, f"it could be {_either(people)}. Give its folder one of those names.", people, intake)
    return booked


def hold(submission: Submission, why: str, people: Sequence[Person], intake: Intake) -> None:
    """`people` are those whose work it may be."""
    intake.held_back.append((submission.file.name, why))
    intake.unmarked |= {(person.id, submission.template.assignment): "held back" for person in people}


def _namesakes(found: Sequence[Submission]) -> int:
    """The assignment with most of them goes first, so that each of them becomes a student."""
    return len({each.student.number for each in found}) - len({each.student.name for each in found})


def _from_site(
    scope: str, found: Sequence[Submission], listed: Sequence[Member], record: Record, intake: Intake
) -> Iterator[Submission]:
    register = Register(intake.people)
    doubts, teams = register.enrol(scope, listed), teams_of(scope, found, listed, record, intake)
    strangers = {
        each.student.number: Member(each.student.number, each.student.name)
        for each in found
        if not (teams.get((each.student.name, each.student.number)) or _person(each, scope, register))
        and (scope == "canvas" or not (listed or TEAM.search(each.student.name) or not each.student.number))
    }
    doubts |= register.enrol(scope, list(strangers.values()))

    for each in found:
        name, number = each.student.name, each.student.number
        team = teams.get((name, number), [])
        people = [person for person in intake.people.values() if person.numbers.get(scope) in team]
        people = people if team else _person(each, scope, register)
        if any(is_in(member, name) for member in listed) and [own for own, _ in teams].count(name) > 1:
            hold(
                each,
                f"two teams have the folder {name}. Rename one, and download both files again.",
                people,
                intake,
            )
            continue
        yield from (_copy(each, person, team) for person in people)
        unsure = team or ([] if people else [number])
        if others := [person for number in unsure for person in doubts.get(number, [])]:
            hold(each, _namesake_advice(each, others), others, intake)
        elif not people and any(is_in(member, name) for member in listed):
            hold(each, f"the members of {name} were marked with other teams, as is said above.", [], intake)
        elif not people and listed:
            why = f"{name} is not on the grading worksheet. Download both again, with all groups shown."
            hold(each, why, [], intake)
        elif not people:
            why = f"{name} looks like a team. Put the assignment's grading worksheet beside the download."
            hold(each, why, list(register.people.values()), intake)


def _person(submission: Submission, scope: str, register: Register) -> list[Person]:
    student = submission.student
    person = register.numbered(scope, student.number, student.name)
    is_person = person and (person.aliases or scope == "canvas" or not TEAM.search(student.name))
    return [person] if person and is_person else []


def _namesake_advice(submission: Submission, others: Sequence[Person]) -> str:
    scopes = {scope for person in others for scope in person.numbers} - {"canvas"}
    assignments = sorted({submission.template.assignment, *(scope.partition("/")[2] for scope in scopes)})
    return (
        f"several students are called {others[0].name}, and this may or may not be {_either(others)}. "
        f"Put the grading worksheets of {' and '.join(assignments)} here. If they have no email addresses, "
        "add a column Email, with an address for each of these students."
    )


def _either(people: Sequence[Person]) -> str:
    return " or ".join(dict.fromkeys(repr(person.id) for person in people))


def _copy(submission: Submission, person: Person, team: Sequence[str] = ()) -> Submission:
    return replace(submission, id=person.id, team=team, repairs=list(submission.repairs))
