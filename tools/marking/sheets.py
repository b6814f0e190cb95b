"""What the gradebook holds on each student's notebook, question by question."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..intake.notebooks import Template
from .gradebook import Course


class Question(NamedTuple):
    """`score` is None while a written answer waits for its mark."""

    id: str
    title: str
    score: float | None
    out_of: float
    comments: list[str]


class Sheet(NamedTuple):
    """Only a sheet whose `status` is "marked" has questions. `entry` is from the course's record.

    `on_site` is the mark that the teacher has set on the course site in place of ours, if any.
    """

    student: Any
    template: Template
    key: str
    status: str
    entry: dict[str, Any]
    questions: list[Question]
    penalty: float = 0.0
    on_site: str = ""

    @property
    def score(self) -> float:
        return sum(question.score or 0 for question in self.questions)

    @property
    def waiting(self) -> int:
        return sum(question.score is None for question in self.questions)

    @property
    def sender(self) -> str:
        """The same for the members of a team."""
        return sender_of(self.key, self.entry)


class Total(NamedTuple):
    """A student's marks for an assignment, which may have several notebooks."""

    sheets: Sequence[Sheet]

    @property
    def is_marked(self) -> bool:
        return any(sheet.status == "marked" for sheet in self.sheets)

    @property
    def raw(self) -> float:
        return float(sum(sheet.score for sheet in self.sheets))

    @property
    def penalty(self) -> float:
        return sum(sheet.penalty for sheet in self.sheets)

    @property
    def score(self) -> float:
        return max(0.0, self.raw - self.penalty)

    @property
    def out_of(self) -> float:
        return float(
            sum(cell.label.get("points", 0) for sheet in self.sheets for cell in sheet.template.cells)
        )

    @property
    def share(self) -> float:
        return self.score / (self.out_of or 1)

    @property
    def status(self) -> str:
        words = [" and ".join(sorted({sheet.status for sheet in self.sheets}))]
        words += ["written part to mark"] * any(sheet.waiting for sheet in self.sheets)
        words += [each for sheet in self.sheets for each in late_words(sheet.entry)]
        words += [f"{sheet.on_site} on the site" for sheet in self.sheets if sheet.on_site]
        return ", ".join(dict.fromkeys(words))


def late_words(entry: Mapping[str, Any]) -> list[str]:
    """None, or the site's. Canvas does not say how late."""
    return ["late" if entry["late"] is True else entry["late"]] if entry.get("late") else []


def sheets_of(course: Course, unmarked: Mapping[tuple[str, str], str] | None = None) -> list[Sheet]:
    """`unmarked` has the status to give in place of "not handed in", by student and assignment."""
    everyone, teams = list(course.everyone()), defaultdict(list)
    marks = {key: course.marks(key) for _, _, key, status in everyone if status == "marked"}
    for key, own in marks.items():
        teams[sender_of(key, course.record.get(key, {}))].append(own)

    sheets = []
    for student, template, key, status in everyone:
        entry = course.record.get(key, {})
        if key in marks:
            questions = _questions(template, marks[key], teams[sender_of(key, entry)])
            given = (course.reported or {}).get(key, {})
            if given.get("digest") == entry.get("digest") and given:  # teammates' marks may differ by now
                disputed = {
                    g.name
                    for own in teams[sender_of(key, entry)]
                    for g in own.grades
                    if g.manual_score is not None
                }
                questions = [
                    each._replace(score=given["questions"].get(each.id))
                    if each.score is None and each.id in disputed
                    else each
                    for each in questions
                ]
            penalty = marks[key].late_submission_penalty or 0.0
            sheets.append(Sheet(student, template, key, status, entry, questions, penalty))
        else:
            status = (unmarked or {}).get((student.id, template.assignment), status) if not entry else status
            sheets.append(Sheet(student, template, key, status, entry, []))
    return sheets


def totals_of(sheets: Sequence[Sheet]) -> dict[str, dict[str, Total]]:
    """By assignment, and then by student."""
    grouped: dict[str, dict[str, list[Sheet]]] = defaultdict(lambda: defaultdict(list))
    for sheet in sheets:
        grouped[sheet.template.assignment][sheet.student.id].append(sheet)
    return {name: {student: Total(own) for student, own in each.items()} for name, each in grouped.items()}


def sender_of(key: str, entry: Mapping[str, Any]) -> str:
    """The key, or what the keys of a team's members have in common."""
    return (
        f"{key.partition('/')[2]}/{entry['number'] or entry['name']}/{entry['digest']}"
        if entry.get("team")
        else key
    )


def _agreed(own: Any, team: Sequence[Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Grades and comments by cell. Where the student has none, their teammates' count if all are alike."""
    entered = [each for marks in team for each in marks.grades if each.manual_score is not None]
    said = [each for marks in team for each in marks.comments if each.manual_comment]
    grades = {each.name: each for each in own.grades}
    comments = {each.name: each.manual_comment for each in own.comments if each.manual_comment}
    disputed = {a.name for a in entered for b in entered if a.name == b.name and a.score != b.score}
    grades |= {e.name: e for e in entered if e.name not in disputed and grades[e.name].manual_score is None}
    disputed |= {
        a.name for a in said for b in said if a.name == b.name and a.manual_comment != b.manual_comment
    }
    return grades, {each.name: each.manual_comment for each in said if each.name not in disputed} | comments


def _questions(template: Template, marks: Any, team: Sequence[Any]) -> list[Question]:
    grades, comments = _agreed(marks, team)
    questions, title, said = [], "", []
    for cell in template.cells:
        if cell.kind == "markdown" and (
            heading := re.match(r"#+ (.*?)( \([\d.]+ marks?\))?(\n|$)", cell.source)
        ):
            title = heading[1]
        if cell.id in comments:
            said.append(comments[cell.id])
        if grade := grades.get(cell.id):
            waits = grade.auto_score is None and grade.manual_score is None
            questions.append(
                Question(cell.id, title or cell.id, None if waits else grade.score, grade.max_score, said)
            )
            said = []
    if questions:
        questions[-1].comments.extend(said)
    return questions
