"""What the gradebook holds on each student's notebook, question by question."""

import re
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
    """`status` is "marked", "not handed in" or "could not run". `entry` is from the course's record."""

    student: Any
    template: Template
    key: str
    status: str
    entry: dict[str, Any]
    questions: list[Question]

    @property
    def score(self) -> float:
        return sum(question.score or 0 for question in self.questions)

    @property
    def waiting(self) -> int:
        return sum(question.score is None for question in self.questions)


def sheets_of(course: Course) -> list[Sheet]:
    return [
        Sheet(student, template, key, status, course.record.get(key, {}), questions)
        for student, template, key, status in course.everyone()
        for questions in [_questions(template, course.marks(key)) if status == "marked" else []]
    ]


def _questions(template: Template, marks: Any) -> list[Question]:
    grades, comments = (
        {each.name: each for each in marks.grades},
        {each.name: each for each in marks.comments},
    )
    questions, title, said = [], "", []
    for cell in template.cells:
        if cell.kind == "markdown" and (
            heading := re.match(r"#+ (.*?)( \([\d.]+ marks?\))?(\n|$)", cell.source)
        ):
            title = heading[1]
        if cell.id in comments and comments[cell.id].manual_comment:
            said.append(comments[cell.id].manual_comment)
        if grade := grades.get(cell.id):
            waits = grade.auto_score is None and grade.manual_score is None
            questions.append(
                Question(cell.id, title or cell.id, None if waits else grade.score, grade.max_score, said)
            )
            said = []
    if questions:
        questions[-1].comments.extend(said)
    return questions
