"""Our own tables: `grades.csv`, the marks for each question, and the term."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .gradebook import Course, free_name
from .sheets import Sheet, Total, totals_of

COLUMNS = [  # nbgrader's, and then ours
    "assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email",
    "raw_score", "late_submission_penalty", "score", "max_score", "status",
]  # fmt: skip


def tables_of(course: Course, sheets: Sequence[Sheet]) -> dict[str, bytes]:
    """By their names in the course folder."""
    totals = totals_of(sheets)
    rows = [_row(course, total) for students in totals.values() for total in students.values()]
    tables = {"grades.csv": [COLUMNS, *rows], "tables/term.csv": _term(course, totals)}
    for sheet in sheets:
        ids = [cell.id for cell in sheet.template.cells if "points" in cell.label]
        scores = {question.id: question.score for question in sheet.questions}
        table = tables.setdefault(
            f"tables/{course.title(sheet.template)}-questions.csv", [["student_id", "status", *ids]]
        )
        table.append([sheet.student.id, Total([sheet]).status, *map(scores.get, ids)])
    return {name: as_csv([map(inert, row) for row in rows]) for name, rows in tables.items()}


def write_tables(course: Course, sheets: Sequence[Sheet]) -> list[str]:
    """Returns the names of the tables."""
    tables = tables_of(course, sheets)
    for name, data in tables.items():
        replace(course.folder, name, data)
    return list(tables)


def _row(course: Course, total: Total) -> list[Any]:
    first = total.sheets[0]
    student, assignment = first.student, course.book.find_assignment(first.template.assignment)
    marks = next((course.marks(sheet.key) for sheet in total.sheets if sheet.status == "marked"), None)
    return [
        assignment.name, assignment.duedate, marks and marks.assignment.timestamp,
        student.id, student.last_name, student.first_name, student.email,
        total.raw, total.penalty, total.score, total.out_of, total.status,
    ]  # fmt: skip


def _term(course: Course, totals: Mapping[str, Mapping[str, Total]]) -> list[list[Any]]:
    """A row for each student, over the assignments that anyone has handed in. Notes explain each blank."""
    begun = {
        name: each
        for name, each in sorted(totals.items())
        if any(t.status != "not handed in" for t in each.values())
    }
    rows: list[list[Any]] = [["student_id", "name", "email", *begun, "total", "out_of", "notes"]]
    for student, person in sorted(course.people.items()):
        own = {name: each[student] for name, each in begun.items()}
        scores = [total.score if total.is_marked else None for total in own.values()]
        notes = "; ".join(
            f"{name}: {total.status}" for name, total in own.items() if total.status != "marked"
        )
        sums = sum(total.score for total in own.values()), sum(total.out_of for total in own.values())
        rows.append(
            [student, person.name, person.email, *scores, *(round(float(each), 6) for each in sums), notes]
        )
    return rows


def inert(value: Any) -> Any:
    """A spreadsheet would run what starts with one of these signs as a formula."""
    runs = (
        isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) and value.strip(" -.,0123456789")
    )
    return f"'{value}" if runs else value


def as_csv(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> bytes:
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return file.getvalue().encode("utf-8", "replace")


def replace(folder: Path, name: str, data: bytes | None) -> None:
    """Write a file of the course, or none. A different one in its place moves to `earlier`."""
    path = folder / name
    if path.exists():
        if path.read_bytes() == data:
            return
        path.rename(free_name((folder / "earlier" / name).with_suffix(""), path.suffix))
    if data is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
