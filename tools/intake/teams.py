"""Who is in which Moodle team. Teams follow the worksheet until their work is marked, and are then fixed."""

from collections import defaultdict
from collections.abc import Sequence

from .lists import Member
from .names import squashed
from .submission import Intake, Record, Submission


def teams_of(
    scope: str, found: Sequence[Submission], listed: Sequence[Member], record: Record, intake: Intake
) -> dict[tuple[str, str], list[str]]:
    """The members' numbers, by the name and number of a team's folder. The number outlasts a new name."""
    assignment, choice = scope.partition("/")[2], f"the teams of {scope}"
    people = {each.numbers[scope]: each for each in intake.people.values() if scope in each.numbers}
    folders = {(each.student.name, each.student.number) for each in found}
    folders = {
        (name, n) for name, n in folders if n not in people or squashed(people[n].name) != squashed(name)
    }
    groups = [e["group"] for key, e in record.items() if key.split("/")[1] == assignment and "group" in e]
    names = defaultdict[str, set[str]](set)
    for name, number in folders:
        names[number or name].add(name)
    are_here = all((number or name) in names for name, number, _ in groups)
    if groups and listed and are_here and intake.is_chosen(choice):
        intake.unfixed.append(assignment)
        groups = []

    fixed = {member: number or name for name, number, members in groups for member in members}
    names |= {number or name: {name} for name, number, _ in groups if (number or name) not in names}
    teams = {
        n: team for n, p in people.items() for team in names if p.teams.get(scope) in names[team]
    } | fixed
    moves = []
    for member in listed:
        old = teams.get(member.number, "")
        fitting = [team for team in names if any(is_in(member, name) for name in names[team])]
        fitting = [
            team for team in fitting if names[team] & set(member.groups)
        ] or fitting  # the closest spelling
        new = old if old in fitting else fitting[0] if len(fitting) == 1 else ""
        if new != old and (member.number in fixed or new in fixed.values()):
            was, now = (min(names.get(team, {"no marked team"})) for team in (old, new))
            moves.append(f"{member.name or member.number} ({was} → {now})")
        else:
            teams[member.number] = new
    if moves:
        step = intake.offer(choice) if are_here else "put the download back, and run this again."
        intake.regrouped.append(
            f"{assignment}: the worksheet now has other teams for {', '.join(moves)}. The marks stay with "
            f"the teams that were marked. Should they follow the worksheet? Then: {step}"
        )
    for number, person in people.items():
        if teams.get(number):
            person.teams[scope] = min(names[teams[number]])
        elif number in teams:
            person.teams.pop(scope, None)
    return {(name, n): sorted(m for m, team in teams.items() if team == (n or name)) for name, n in folders}


def is_in(member: Member, team: str) -> bool:
    """Moodle drops some signs from a team's name for its folder."""
    return squashed(team) in map(squashed, member.groups)
