"""Who is in which Moodle team. Teams follow the worksheet until their work is marked, and are then fixed."""

from collections.abc import Sequence

from .lists import Member
from .names import squashed
from .submission import Intake, Record, Submission


def teams_of(
    scope: str, found: Sequence[Submission], listed: Sequence[Member], record: Record, intake: Intake
) -> dict[str, str]:
    """The folder of each participant's team, by their number."""
    assignment, folders = scope.partition("/")[2], {each.student.name: each.student.number for each in found}
    renamed = {number: name for name, number in folders.items() if number}
    groups = [e["group"] for key, e in record.items() if key.split("/")[1] == assignment and "group" in e]
    fixed = {
        n: name if name in folders else renamed.get(number, name) for name, number, own in groups for n in own
    }
    teams = {
        p.numbers[scope]: p.teams[scope]
        for p in intake.people.values()
        if scope in p.teams and scope in p.numbers
    }
    choice = f"the teams of {scope}"
    if fixed and listed and intake.is_chosen(choice):
        intake.unfixed.append(assignment)
        fixed = {}

    moves, marked, teams = [], set(fixed.values()), teams | fixed
    for member in listed:
        old = teams.get(member.number, "")
        fitting = sorted(team for team in {*folders, *marked, old} if team and is_in(member, team))
        fitting = [team for team in fitting if team in member.groups] or fitting  # the closest spelling
        new = old if old in fitting else fitting[0] if len(fitting) == 1 else ""
        if new != old and (member.number in fixed or new in marked):
            moves.append(f"{member.name or member.number} ({old or 'none'} → {new or 'another'})")
        else:
            teams[member.number] = new
    if moves:
        intake.regrouped.append(
            f"{assignment}: the worksheet now has other teams for {', '.join(moves)}. The marks stay with "
            f"the teams that were marked. Should they follow the worksheet? Then: {intake.offer(choice)}"
        )
    return {number: team for number, team in teams.items() if team}


def is_in(member: Member, team: str) -> bool:
    """Moodle drops some signs from a team's name for its folder."""
    return squashed(team) in map(squashed, member.groups)
