"""The marks as CSV: `grades.csv`, one table of questions for each assignment, and the sites' import forms."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .gradebook import Course, free_name
from .sheets import Sheet

COLUMNS = [  # nbgrader's, and then ours
    "assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email",
    "raw_score", "late_submission_penalty", "score", "max_score", "status",
]  # fmt: skip


def write_tables(course: Course, sheets: Sequence[Sheet]) -> list[str]:
    """Returns the names of the tables."""
    work, tables = defaultdict(list), dict[str, list[list[Any]]]()
    for sheet in sheets:
        work[sheet.template.assignment, sheet.student.id].append(sheet)
    tables["grades.csv"] = [COLUMNS]
    for (name, _), own in work.items():
        row = _row(course, own)
        tables["grades.csv"].append([row[column] for column in COLUMNS])
        score, entry = row["score"] if own[0].status == "marked" else "", own[0].entry
        if entry.get("site") == "canvas" and entry["number"].isdigit():
            head = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", name]]
            head.append(["Points Possible", "", "", "", "", row["max_score"]])
            tables.setdefault(f"tables/{name}-canvas.csv", head).append(
                [entry["name"], entry["number"], "", "", "", score]
            )
        if entry.get("site") == "moodle":
            head = [["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"]]
            line = [f"Participant {entry['number']}", entry["name"], score, row["max_score"], ""]
            tables.setdefault(f"tables/{name}-moodle.csv", head).append(line)
    for sheet in sheets:
        ids = [cell.id for cell in sheet.template.cells if "points" in cell.label]
        scores = {question.id: question.score for question in sheet.questions}
        table = tables.setdefault(
            f"tables/{sheet.template.notebook}-questions.csv", [["student_id", "status", *ids]]
        )
        table.append([sheet.student.id, _status([sheet]), *map(scores.get, ids)])
    for name, rows in tables.items():
        replace(course.folder, name, _csv(rows))
    return list(tables)


def _status(own: Sequence[Sheet]) -> str:
    statuses = {sheet.status for sheet in own}
    if statuses != {"marked"}:
        return " and ".join(sorted(statuses))
    waits = ", written part to mark" if any(sheet.waiting for sheet in own) else ""
    return "marked" + waits + (", late" if any(sheet.entry.get("late") for sheet in own) else "")


def _row(course: Course, own: Sequence[Sheet]) -> dict[str, Any]:
    student, assignment = own[0].student, course.book.find_assignment(own[0].template.assignment)
    marks = next(filter(None, (course.marks(sheet.key) for sheet in own if sheet.status == "marked")), None)
    handed_in = marks.assignment if marks else None
    raw, penalty = (handed_in.score, handed_in.late_submission_penalty) if handed_in else (0.0, 0.0)
    values = [
        assignment.name, assignment.duedate, handed_in and handed_in.timestamp,
        student.id, student.last_name, student.first_name, student.email,
        raw, penalty, max(0.0, raw - penalty), assignment.max_score, _status(own),
    ]  # fmt: skip
    return dict(zip(COLUMNS, values))


def _csv(rows: Iterable[Sequence[Any]]) -> bytes:
    def text(value: Any) -> Any:
        """A spreadsheet would run what starts with one of these signs as a formula."""
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value

    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows([text(value) for value in row] for row in rows)
    return file.getvalue().encode("utf-8", "replace")


def replace(folder: Path, name: str, data: bytes) -> None:
    """Write a file of the course. A different one in its place, edited or older, moves to `earlier`."""
    path = folder / name
    if path.exists():
        if path.read_bytes() == data:
            return
        path.rename(free_name((folder / "earlier" / name).with_suffix(""), path.suffix))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
