"""Who is in the class, and which of them a number or a name means.

Canvas's ID stays with a student. Moodle's number holds for one assignment, so between assignments it takes an
email address, or a name that only one student has.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .lists import Member
from .names import alike, squashed

ANONYMOUS = "Participant"  # Moodle's name for everyone, while it hides them
TEAM = re.compile(
    r"(?i)(?<![^\W\d_])(team|group|groupe|gruppe|grupo|gruppo|groep|équipe|equipo|pair)(?![^\W\d_])"
)


@dataclass(eq=False)
class Person:
    """`id` is the gradebook's. `numbers` and `teams` are by scope. Only a class list gives `aliases`."""

    id: str
    name: str
    email: str = ""
    numbers: dict[str, str] = field(default_factory=dict)
    teams: dict[str, str] = field(default_factory=dict)
    aliases: list[str] = field(default_factory=list)


def scope_of(site: str, assignment: str) -> str:
    """Where a site's number holds."""
    return f"moodle/{assignment}" if site == "moodle" else site


def people_in(record: Mapping[str, Mapping[str, Any]]) -> dict[str, Person]:
    """From the record of marked notebooks, for a course that has no register yet."""
    people: dict[str, Person] = {}
    for key, entry in record.items():
        student, assignment, _ = key.split("/")
        person = people.setdefault(student, Person(student, entry["name"] or student))
        if entry["site"] == "canvas" or (entry["site"] and alike(person.name, entry["name"])):
            person.numbers[scope_of(entry["site"], assignment)] = entry["number"]
    return people


class Register:
    """The people by their ids. It adds to them as it meets new ones."""

    def __init__(self, people: dict[str, Person]) -> None:
        self.people = people

    def called(self, name: str) -> list[Person]:
        """Who a folder of this name could belong to."""
        if name in self.people:
            return [self.people[name]]
        return [person for person in self.people.values() if squashed(name) in person.aliases]

    def numbered(self, scope: str, number: str, name: str = "") -> Person | None:
        """In Moodle the name must fit too, since a team's number may also be a participant's."""
        holders = (person for person in self.people.values() if person.numbers.get(scope) == number)
        unnamed = scope == "canvas" or name in ("", ANONYMOUS)
        return next((each for each in holders if unnamed or not each.name or alike(name, each.name)), None)

    def add(self, wish: str, name: str) -> Person:
        """The id names a folder, so it must be free and safe as one."""
        wish = re.sub(r"[/\\\0]", "_", wish)
        wish = wish if wish.strip(". ") else f"_{wish}"
        while wish in self.people:
            wish += "_"
        return self.people.setdefault(wish, Person(wish, name))

    def correct(self, scope: str, members: Sequence[Member]) -> None:
        """Give an address to those who were known only by their number, and take the number from a team."""
        teams = {squashed(group) for member in members for group in member.groups} - {""}
        for each in self.people.values():
            if squashed(each.name) in teams and not each.aliases:
                each.numbers.pop(scope, None)
        for member in members:
            person = self.numbered(scope, member.number, member.name)
            if person and person.name and not person.email and not self._with_email(member.email):
                person.email = member.email

    def enrol(self, scope: str, members: Sequence[Member]) -> dict[str, list[Person]]:
        """Find or add each member. Returns the numbers that are in doubt, with whose they may be."""
        sure = {member: self._sure_of(scope, member) for member in members}
        for member, person in sure.items():
            if person:
                self._update(person, scope, member)
        rest = {member: self._namesakes(scope, member) for member, person in sure.items() if not person}
        claims = Counter(person for namesakes in rest.values() for person in namesakes)
        names, doubts = Counter(squashed(member.name) for member in sure), {}
        for member, namesakes in rest.items():
            if len(namesakes) == 1 and claims[namesakes[0]] == 1:
                self._update(namesakes[0], scope, member)
            elif scope != "canvas" and any(person.numbers for person in namesakes):
                doubts[member.number] = namesakes
            else:
                self._update(self._new(scope, member, names[squashed(member.name)] > 1), scope, member)
        return doubts

    def _with_email(self, email: str) -> Person | None:
        return next((person for person in self.people.values() if email and person.email == email), None)

    def _sure_of(self, scope: str, member: Member) -> Person | None:
        person = self.numbered(scope, member.number, member.name)
        if scope == "canvas":
            return person
        if person and member.name and not person.name:
            person = None  # they were anonymous until now
        if person and len(person.numbers) > 1 and member.email and person.email not in ("", member.email):
            person = None  # the number went to a namesake, before there were addresses to tell them apart
        return self._with_email(member.email) or person

    def _namesakes(self, scope: str, member: Member) -> list[Person]:
        """Those who could be this member, and have no number here yet."""
        folders = {*map(squashed, member.aliases), squashed(_wish(scope, member, True))} - {""}
        name = squashed(member.name) if scope != "canvas" and member.name != ANONYMOUS else ""
        return [
            person
            for person in self.people.values()
            if scope not in person.numbers
            and not (member.email and person.email)
            and (
                (name and squashed(person.name) == name)
                or (not person.numbers and squashed(person.id) in folders)
            )
        ]

    def _new(self, scope: str, member: Member, shared: bool) -> Person:
        shared = shared or member.name in self.people or member.name in ("", ANONYMOUS)
        return self.add(_wish(scope, member, shared), member.name)

    def _update(self, person: Person, scope: str, member: Member) -> None:
        for other in self.people.values():
            if other.numbers.get(scope) == member.number:
                del other.numbers[scope]
        person.numbers[scope] = member.number
        if member.aliases:
            person.name, person.email = member.name or person.name, member.email or person.email
            person.aliases = sorted({*person.aliases, *map(squashed, member.aliases)} - {""})


def _wish(scope: str, member: Member, numbered: bool) -> str:
    """The id for a newcomer: as the site names their files."""
    if scope == "canvas":
        name = re.sub(r"\W", "", member.name.lower()) if member.aliases else member.name
        return f"{name}_{member.number}".lstrip("_")
    return f"{member.name or ANONYMOUS}_{member.number}" if numbered else member.name
