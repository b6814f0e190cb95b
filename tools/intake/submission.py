"""What intake hands to marking."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from .files import File, Refused
from .lists import ClassList
from .notebooks import Cell, Template
from .paths import Student
from .people import Person

NO_NOTEBOOK = "no notebook was handed in. Ask for the .ipynb file, as Jupyter or Colab saves it."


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
    team: bool = False

    @property
    def key(self) -> str:
        return self.template.key(self.id)

    @property
    def digest(self) -> str:
        """Of what the student wrote. Saving or downloading the notebook again does not change it."""
        text = repr([(cell.kind, cell.source, cell.id) for cell in self.given])
        return hashlib.sha256(text.encode()).hexdigest()

    def helpers(self) -> dict[str, bytes]:
        """The files beside it that can be read."""
        found = {}
        for name, file in self.beside.items():
            with suppress(Refused):
                found[name] = file.read()
        return found


@dataclass
class Intake:
    """What became of each file. One that is in none of these is `beside` a submission.

    `passed_over`, `held_back` and `refused` have a reason with each name, and the last two need the teacher.
    `unmarked` gives a status, by student and assignment, where "not handed in" might be untrue.
    """

    submissions: list[Submission] = field(default_factory=list)
    litter: int = 0
    passed_over: list[tuple[str, str]] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)
    held_back: list[tuple[str, str]] = field(default_factory=list)
    unmarked: dict[tuple[str, str], str] = field(default_factory=dict)
    lists: dict[str, list[ClassList]] = field(default_factory=dict)  # by the scope of their numbers
    people: dict[str, Person] = field(default_factory=dict)
