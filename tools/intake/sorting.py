"""From a folder of files to one submission for each student and notebook, with every other file explained."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .files import File, Refused, files_in
from .notebooks import Cell, Template, read_cells, recognise
from .repair import answered, repair
from .students import Student, owners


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
    beside: list[File] = field(default_factory=list)  # data and modules in the same folder

    @property
    def key(self) -> str:
        return f"{self.id}/{self.template.assignment}/{self.template.notebook}"

    @property
    def digest(self) -> str:
        """Of what the student wrote. Saving or downloading the notebook again does not change it."""
        text = repr([(cell.kind, cell.source, cell.id) for cell in self.given])
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass
class Intake:
    """Each file is in one of these, or `beside` a submission. The last two have a reason with each name."""

    submissions: list[Submission] = field(default_factory=list)
    litter: int = 0
    passed_over: list[tuple[str, str]] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)


def take_in(folder: Path, templates: Sequence[Template], known: Mapping[tuple[str, str], str]) -> Intake:
    """Sort all that was handed in. `known` has the ids that earlier runs gave, by site and number."""
    everything = list(files_in(folder))
    files = [file for file in everything if not file.is_litter]
    intake, found, others = Intake(litter=len(everything) - len(files)), list[Submission](), []
    for file, student in zip(files, owners(files, {each.assignment for each in templates})):
        named = next((each for each in templates if each.assignment in file.name), None)
        try:
            found.append(_read(file, student, templates, named))
        except Refused as why:
            if student and named and ".ipynb" in file.parts[-1].lower():
                found.append(Submission(file, student, named, refusal=str(why)))
            else:
                others.append((file, student, named, str(why)))

    for file, student, named, reason in others:
        theirs = [each for each in found if each.student == student and named in (None, each.template)]
        neighbours = [each for each in theirs if each.file.parts[:-1] == file.parts[:-1]]
        if neighbours and not re.search(r"(?i)\.(ipynb|zip)", file.parts[-1]):
            for each in neighbours:
                each.beside.append(file)
        elif student and named and not theirs:
            found.append(Submission(file, student, named, refusal=reason))
        else:
            intake.refused.append((file.name, reason))

    _give_ids(found, known)
    versions = defaultdict(list)
    for each in found:
        versions[each.key].append(each)
    for *rest, chosen in (sorted(group, key=_precedence) for group in versions.values()):
        intake.submissions.append(chosen)
        for each in rest:
            _explain(each, chosen, intake)
    return intake


def _read(
    file: File, student: Student | None, templates: Sequence[Template], named: Template | None
) -> Submission:
    given, repairs = read_cells(file.read())
    template = recognise(given, templates, named.assignment if named else None)
    if template is None:
        raise Refused(
            "it answers no assignment that is released. Run make course, or ask for the right file."
        )
    if student is None:
        raise Refused(f"it is {template.assignment}, but whose? Put it in a folder with the student's name.")
    if named and named.assignment != template.assignment:
        repairs.append(
            f"it is named {named.assignment}, but it is {template.assignment}, and was marked as that"
        )
    cells, more = repair(given, template)
    return Submission(file, student, template, given=given, cells=cells, repairs=repairs + more)


def _give_ids(found: Sequence[Submission], known: Mapping[tuple[str, str], str]) -> None:
    """Canvas's number stays with a student. Moodle's is per assignment, so it only parts namesakes."""
    numbers = defaultdict(set)
    for each in found:
        numbers[each.student.name, each.template.assignment].add(each.student.number)
    for each in found:
        name, site, number, _ = each.student
        numbered = site == "canvas" or (site == "moodle" and len(numbers[name, each.template.assignment]) > 1)
        fresh = f"{name}_{number}".lstrip("_") if numbered else name
        each.id = known.get((site, number)) or (fresh if fresh.strip(". ") else f"_{fresh}")


def _precedence(each: Submission) -> tuple:
    """Filled before blank or unreadable, then the newest, the fullest, and the highest in its name."""
    filled = answered(each.cells, each.template)
    numbers = [int(digits[:18]) for digits in re.findall(r"\d+", each.file.parts[-1])]
    return filled > 0, not each.refusal, each.file.time // 60, filled, numbers, each.file.time


def _explain(each: Submission, chosen: Submission, intake: Intake) -> None:
    if each.refusal:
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
        (file.name, "it is not a notebook.") for file in each.beside if file not in chosen.beside
    ]
