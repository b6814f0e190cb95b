"""nbgrader's gradebook and `autograded` folder, which Formgrader reads, and our record of what was marked."""

import json
import logging
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import AssignLatePenalties, SaveAutoGrades
from nbgrader.utils import parse_utc
from sqlalchemy import URL
from traitlets.config import Config, PyFileConfigLoader

from ..intake.files import Refused
from ..intake.notebooks import Cell, Template, read_cells
from ..intake.people import Person, people_in
from ..intake.submission import NO_NOTEBOOK, Submission, digests

VERSION = 4  # of the course folder. 3 kept nothing of what it had reported, 2 no register, and 1 no record.
LASTING = (
    "seen",
    "highest",
    "from_site",
    "group",
    "late",
)  # what an entry keeps from one version to the next


def url_of(folder: Path) -> str:
    """The gradebook's address, in which a `?` or `%` of the folder's name is escaped."""
    return URL.create("sqlite", database=str(folder / "gradebook.db")).render_as_string()


class Course:
    """A course folder.

    `record` has an entry for each student's notebook that `make grades` has seen. `people` is the register of
    the class, and `columns` has Canvas's ids of the columns that each assignment has filled. `reported` has
    the marks as the last run left them, `reasons` why any has changed since, and `cells` what the site holds.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.url = folder, url_of(folder)
        settings = folder / "nbgrader_config.py"
        self.config = PyFileConfigLoader(str(settings)).load_config() if settings.exists() else Config()
        self.book = Gradebook(self.url, self.config.CourseDirectory.get("course_id", "plad_teach"))
        self.record: dict[str, dict[str, Any]] = self._load(".marked.json")
        register = self._load(".class.json")
        people = (
            {each["id"]: Person(**each) for each in register["people"]}
            if register
            else people_in(self.record)
        )
        self.people = {
            each.id: people.get(each.id) or Person(each.id, each.id, (each.email or "").lower())
            for each in self.book.students
        }
        self.columns: dict[str, list[str]] = register.get("columns", {})
        self.reported: dict[str, dict[str, Any]] | None = register.get("reported")
        self.reasons: dict[str, str] = register.get("reasons", {})
        self.untold: list[str] = register.get("untold", [])  # changes from before a regrade, for its report
        self.cells: dict[str, dict[str, Any]] = register.get("cells", {})
        self.templates = [self._template(each) for work in self.book.assignments for each in work.notebooks]

    def _load(self, name: str) -> dict[str, Any]:
        return json.loads((self.folder / name).read_text("utf-8")) if (self.folder / name).exists() else {}

    def _template(self, notebook: Any) -> Template:
        """From the gradebook, so that a whole class meets the same tests, whatever the source says now."""
        points = {cell.name: cell.max_score for cell in notebook.grade_cells + notebook.task_cells}
        answers, tasks = (
            {cell.name for cell in cells} for cells in (notebook.solution_cells, notebook.task_cells)
        )
        cells = [
            Cell(each.cell_type, each.source, {
                "grade_id": each.name, "checksum": each.checksum, "schema_version": 3, "locked": each.locked,
                "grade": each.name in points.keys() - tasks, "solution": each.name in answers,
                "task": each.name in tasks, "cell_type": each.cell_type,
            } | ({"points": points[each.name]} if each.name in points else {}))
            for each in notebook.source_cells
        ]  # fmt: skip
        order: list[str] = []
        for kind in ("source", "release"):
            with suppress(OSError, Refused):
                path = self.folder / kind / notebook.assignment.name / f"{notebook.name}.ipynb"
                order += [cell.id for cell in read_cells(path.read_bytes())[0]]
        cells.sort(key=lambda cell: order.index(cell.id) if cell.id in order else len(order))
        return Template(notebook.assignment.name, notebook.name, cells)

    def marked_path(self, key: str) -> Path:
        return self.folder / "autograded" / f"{key}.ipynb"

    def marked_cells(self, key: str) -> list[Cell]:
        return read_cells(self.marked_path(key).read_bytes())[0]

    def title(self, template: Template) -> str:
        """For the names of its files. A copy of an assignment has a notebook of the same name."""
        shared = sum(each.notebook == template.notebook for each in self.templates) > 1
        alone = sum(each.assignment == template.assignment for each in self.templates) == 1
        return (
            template.notebook
            if not shared
            else template.assignment + ("" if alone else f"-{template.notebook}")
        )

    def marks(self, key: str) -> Any:
        """nbgrader's SubmittedNotebook, or None."""
        student, assignment, notebook = key.split("/")
        with suppress(MissingEntry):
            return self.book.find_submission_notebook(notebook, assignment, student)
        return None

    def is_marked(self, key: str) -> bool:
        return self.marked_path(key).exists() and bool(self.marks(key))

    def is_current(self, submission: Submission) -> bool:
        """Whether this version was the last to be run. With no record, the marked notebook must tell."""
        if entry := self.record.get(submission.key):
            known = entry.get("files", submission.files).values()
            same = entry["digest"] == submission.digest and submission.refusal in ("", entry["refusal"])
            return same and set(submission.files.values()) <= set(known)
        if not self.is_marked(submission.key):
            return False
        old = self.marked_cells(submission.key)
        tests = {cell.id for cell in submission.template.cells if cell.label["grade"]}
        return work(submission.given) == work(old) and tests <= {cell.id for cell in old}

    def enrol(self, people: Mapping[str, Person]) -> None:
        """Make this the register. What the teacher has entered in Formgrader's list of students stays."""
        self.people, students = dict(people), {each.id: each for each in self.book.students}
        for person in people.values():
            student = students.get(person.id) or self.book.add_student(person.id)
            student.email = student.email or person.email or None
            if (
                "canvas" in person.numbers
                and ", " in person.name
                and not (student.last_name or student.first_name)
            ):
                student.last_name, student.first_name = person.name.split(", ", 1)
        self.book.db.commit()

    def note(self, submission: Submission, **outcome: Any) -> None:
        """Record a new version. `outcome` has the `missing` modules, and the `limits` that it met."""
        old = self.record.get(submission.key, {})
        entry = {name: getattr(submission, name) for name in ("digest", "repairs", "refusal")}
        entry["files"] = digests(submission.helpers())
        self.record[submission.key] = {name: old[name] for name in LASTING if name in old} | entry | outcome
        self.note_sender(submission)

    def note_sender(self, submission: Submission) -> None:
        """The same version may come again under another name or number, which the site will then expect."""
        student, entry = submission.student, self.record[submission.key]
        entry |= {name: getattr(student, name) for name in ("name", "site", "number", "attachment")}
        entry |= {"time": submission.file.time}
        entry |= {
            "team": bool(submission.team),
            "upload": student.path[0] if student.site and student.path else "",
        }
        if submission.team and not entry["refusal"]:
            entry["group"] = [student.name, student.number, submission.team]
        self.settle(submission)

    def settle(self, submission: Submission) -> None:
        """Note that the versions which came with it have been dealt with, so that none is new again."""
        if (versions := submission.settles) and (entry := self.record.get(submission.key)):
            entry["seen"] = sorted(
                {*entry.get("seen", ()), *(x for e in versions for x in (e.digest, e.content))}
            )
            entry["highest"] = max(
                entry.get("highest", 0), *(int(e.student.attachment or 0) for e in versions)
            )
            entry["from_site"] = entry.get("from_site") or any(each.student.site for each in versions)

    def save_record(self) -> None:
        people = [asdict(person) for person in self.people.values()]
        register = {"version": VERSION, "people": people}
        register |= {
            name: getattr(self, name) for name in ("columns", "reported", "reasons", "untold", "cells")
        }
        for name, content in ((".class.json", register), (".marked.json", self.record)):
            draft = (self.folder / name).with_suffix(".draft")
            draft.write_text(json.dumps(content, indent=1), "utf-8")
            draft.replace(self.folder / name)

    def store(self, submission: Submission, notebook: Any, files: dict[str, bytes], **dates: Any) -> None:
        """Enter the marks of an executed notebook, as `nbgrader autograde` does. `dates` are nbgrader's."""
        student, assignment, name = submission.key.split("/")
        dates = {kind: date for kind, date in dates.items() if date}
        with suppress(KeyError, ValueError, OverflowError):
            dates["timestamp"] = parse_utc(files["timestamp.txt"].decode().strip())  # from nbgrader collect
        self.book.update_or_create_student(student)
        with warnings.catch_warnings(action="ignore"):  # SQLAlchemy's, about how nbgrader adds one
            self.book.update_or_create_submission(assignment, student, **dates)
        where = {
            "nbgrader": {"student": student, "assignment": assignment, "notebook": name, "db_url": self.url}
        }
        for step in (SaveAutoGrades, AssignLatePenalties):
            step(config=self.config, log=logging.getLogger(__name__)).preprocess(notebook, where)
        self.book.db.expire_all()
        path = self.marked_path(submission.key)
        for name, data in (submission.helpers() | {path.name: nbformat.writes(notebook).encode()}).items():
            (path.parent / name).parent.mkdir(parents=True, exist_ok=True)
            (path.parent / name).write_bytes(data)

    def everyone(self) -> Iterator[tuple[Any, Template, str, str]]:
        """Each student and template, with their key and its status."""
        students = sorted(self.book.students, key=lambda student: student.id)
        for template in self.templates:
            for student in students:
                key = template.key(student.id)
                if refusal := self.record.get(key, {}).get("refusal"):
                    yield student, template, key, "no notebook" if refusal == NO_NOTEBOOK else "could not run"
                else:
                    yield student, template, key, "marked" if self.marks(key) else "not handed in"


def work(cells: Sequence[Cell]) -> list[str]:
    """What the student wrote, without our questions and tests."""
    return [cell.source for cell in cells if cell.source.strip() and not cell.is_ours]


def free_name(path: Path, suffix: str = "") -> Path:
    """The first of NAME-1, NAME-2, … that is not taken."""
    path.parent.mkdir(parents=True, exist_ok=True)
    names = (path.with_name(f"{path.name}-{i}{suffix}") for i in count(1))
    return next(name for name in names if not name.exists())
