"""What a teacher does and reads, and the lists that the two sites export."""

import csv
import io
from contextlib import redirect_stdout

from nbgrader.api import Gradebook

from tools import course as tool

from .handing_in import FIRST


def grade(course, choices=""):
    with redirect_stdout(io.StringIO()) as printed:
        return tool.grade(course, choices), printed.getvalue()


def table(course, name="grades.csv", key="student_id", assignment=FIRST, delimiter=","):
    rows = csv.DictReader(io.StringIO((course / name).read_text("utf-8")), delimiter=delimiter)
    return {row[key]: row for row in rows if row.get("assignment", assignment) == assignment}


def column(course, heading, *which, **options):
    return {key: row[heading] for key, row in table(course, *which, **options).items()}


def scores(course, assignment=FIRST):
    return {
        student: float(score) for student, score in column(course, "score", assignment=assignment).items()
    }


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}", "plad_teach")


def enter(course, student, mark, comment, assignment=FIRST):
    """Mark the written answer, as Formgrader does."""
    with gradebook(course) as book:
        book.find_grade("written", assignment, assignment, student).manual_score = mark
        book.find_comment("written", assignment, assignment, student).manual_comment = comment
        book.db.commit()


def as_csv(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue().encode("utf-8-sig")


def canvas_export(students, columns=None):
    """`students` has a name and marks for each ID, and `columns` the points possible for each title."""
    columns = columns or {"Quiz 1 (70)": "5.00", f"{FIRST} (71)": "10.00", "Lemmas (72)": "20.00"}
    blanks = [""] * len(columns)
    return [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *columns, "Current Score"],
        ["", "", "", "", "", "Manual Posting", *blanks[1:], ""],
        ["    Points Possible", "", "", "", "", *columns.values(), "(read only)"],
        *(
            [name, str(number), f"00{number}", f"u{number}", "A", *[*marks, *blanks][: len(columns)], "50.00"]
            for number, (name, *marks) in students.items()
        ),
    ]


def worksheet(students, maximum="100.00"):
    """`students` has a name, an address and perhaps a team for each participant's number."""
    teams = ["Group"] if any(len(each) > 2 for each in students.values()) else []
    dates = [
        "Grade can be changed",
        "Last modified (submission)",
        "Last modified (grade)",
        "Feedback comments",
    ]
    return [
        ["Identifier", "Full name", "Email address", "Status", *teams, "Grade", "Maximum Grade", *dates],
        *(
            [f"Participant {number}", name, email, "Submitted", *team, "", maximum, "Yes", "-", "-", "- fine"]
            for number, (name, email, *team) in students.items()
        ),
    ]


def from_moodle(name, number, file="a.ipynb"):
    return f"{name}_{number}_assignsubmission_file/{file}"
