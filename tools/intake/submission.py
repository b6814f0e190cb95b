"""What intake hands to marking."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .files import File, Refused
from .lists import ClassList
from .notebooks import Cell, Template
from .paths import Student
from .people import Person

NO_NOTEBOOK = "no notebook was handed in. Ask for the .ipynb file, as Jupyter or Colab saves it."
CODE_LENGTH = 8

Record = Mapping[str, Mapping[str, Any]]  # of what earlier runs marked, by key


@dataclass(eq=False)
class Submission:
    """A file that answers a template. `refusal` says why it cannot be marked, if it cannot."""

    file: File
    student: Student
    template: Template
    id: str = ""  # the student's, in the gradebook
    given: Sequence[Cell] = ()
    cells: Sequence[Cell] = ()  # after repair
    repairs: list[str] = field(default_factory=list)
    refusal: str = ""
    beside: dict[str, File] = field(default_factory=dict)  # data and modules, by the notebook's name for them
    team: Sequence[str] = ()  # the numbers of its members
    inherited: dict[str, bytes] = field(default_factory=dict)  # the files of the version that it corrects
    is_rebooked: bool = False  # it was marked as another student's
    settles: Sequence["Submission"] = ()  # the versions that it was found to count over, and itself

    @property
    def key(self) -> str:
        return self.template.key(self.id)

    @cached_property
    def digest(self) -> str:
        """Of what the student wrote. Saving or downloading the notebook again does not change it."""
        text = repr([(cell.kind, cell.source, cell.id) for cell in self.given])
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def files(self) -> dict[str, str]:
        return digests(self.helpers())

    @property
    def content(self) -> str:
        """What a version is known by."""
        return " ".join([self.digest, *sorted(set(self.files.values()))])

    def helpers(self) -> dict[str, bytes]:
        """The files beside it that can be read."""
        found = dict(self.inherited)
        for name, file in self.beside.items():
            with suppress(Refused):
                found[name] = file.read()
        return found


@dataclass
class Intake:
    """What became of each file. One that is in none of these is `beside` a submission.

    `passed_over`, `held_back` and `refused` have a reason with each name, and the last two need the teacher.
    `unmarked` gives a status, by student and assignment, where "not handed in" might be untrue.
    `choices` has the codes that the teacher gave, each with whether it has settled anything.
    """

    submissions: list[Submission] = field(default_factory=list)
    litter: int = 0
    passed_over: list[tuple[str, str]] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)
    held_back: list[tuple[str, str]] = field(default_factory=list)
    unmarked: dict[tuple[str, str], str] = field(default_factory=dict)
    lists: dict[str, list[ClassList]] = field(default_factory=dict)  # by the scope of their numbers
    people: dict[str, Person] = field(default_factory=dict)
    regrouped: list[str] = field(default_factory=list)
    unfixed: list[str] = field(default_factory=list)  # the assignments whose teams the teacher has freed
    choices: dict[str, bool] = field(default_factory=dict)
    command: str = "make grades"

    def offer(self, choice: str) -> str:
        """The one step that makes this choice. A code keeps students' text out of the teacher's shell."""
        return f"{self.command} CHOOSE={_code(choice)}"

    def is_chosen(self, choice: str) -> bool:
        if is_given := _code(choice) in self.choices:
            self.choices[_code(choice)] = True
        return is_given


def digests(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in sorted(files.items())}


def _code(choice: str) -> str:
    return hashlib.sha256(choice.encode("utf-8", "replace")).hexdigest()[:CODE_LENGTH]
