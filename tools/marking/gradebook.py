"""nbgrader's gradebook and `autograded` folder, which Formgrader reads, and our record of what was marked."""

import json
import logging
import shutil
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import AssignLatePenalties, SaveAutoGrades
from nbgrader.utils import parse_utc
from traitlets.config import Config, PyFileConfigLoader

from ..intake.files import Refused
from ..intake.notebooks import Cell, Template, read_cells
from ..intake.sorting import Submission


class Course:
    """A course folder. `record` has an entry for each student's notebook that `make grades` has seen."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.url = folder, f"sqlite:///{folder / 'gradebook.db'}"
        settings = folder / "nbgrader_config.py"
        self.config = PyFileConfigLoader(str(settings)).load_config() if settings.exists() else Config()
        self.book = Gradebook(self.url, self.config.CourseDirectory.get("course_id", "plad_teach"))
        self._record_path = folder / ".marked.json"
        self.record: dict[str, dict[str, Any]] = {}
        if self._record_path.exists():
            self.record = json.loads(self._record_path.read_text("utf-8"))
        self.templates = [self._template(each) for work in self.book.assignments for each in work.notebooks]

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

    def marks(self, key: str) -> Any:
        """nbgrader's SubmittedNotebook, or None."""
        student, assignment, notebook = key.split("/")
        with suppress(MissingEntry):
            return self.book.find_submission_notebook(notebook, assignment, student)
        return None

    def is_marked(self, submission: Submission) -> bool:
        """Whether this very version has its marks. With no record, the notebook that was marked must tell."""
        entry, path = self.record.get(submission.key), self.marked_path(submission.key)
        if not (path.exists() and self.marks(submission.key)):
            return False
        if entry:
            return entry["digest"] == submission.digest and not entry["refusal"]
        old, locked = (
            read_cells(path.read_bytes())[0],
            {c.id for c in submission.template.cells if c.label["locked"]},
        )
        theirs, marked = (
            [c.source for c in cells if c.id not in locked] for cells in (submission.given, old)
        )
        tests = {cell.id for cell in submission.template.cells if cell.label["grade"]}
        return theirs == marked and tests <= {cell.id for cell in old}

    def note(self, submission: Submission) -> None:
        self.book.update_or_create_student(submission.id)
        self.record[submission.key] = {
            **submission.student._asdict(),
            "digest": submission.digest,
            "repairs": submission.repairs,
            "refusal": submission.refusal,
        }

    def save_record(self) -> None:
        draft = self._record_path.with_suffix(".draft")
        draft.write_text(json.dumps(self.record, indent=1), "utf-8")
        draft.replace(self._record_path)

    def set_aside(self, submission: Submission) -> Path | None:
        """Move an earlier version's notebook, marks and comments to `earlier`. Returns where, if any."""
        path, marks = self.marked_path(submission.key), self.marks(submission.key)
        if not path.exists():
            return None
        aside = free_name(self.folder / "earlier" / submission.key)
        shutil.copytree(path.parent, aside)
        if marks:
            kept = {
                kind: [each.to_dict() for each in getattr(marks, kind)] for kind in ("grades", "comments")
            }
            (aside / "marks.json").write_text(json.dumps({"score": marks.score, **kept}, indent=1), "utf-8")
            for grade in marks.grades:
                grade.auto_score, grade.manual_score, grade.extra_credit = 0, None, None
                grade.needs_manual_grade = False
            for comment in marks.comments:
                comment.auto_comment = comment.manual_comment = None
            self.book.db.commit()
        path.unlink()
        return aside.relative_to(self.folder.parent)

    def store(self, submission: Submission, notebook: Any, files: dict[str, bytes]) -> None:
        """Enter the marks of an executed notebook, as `nbgrader autograde` does."""
        student, assignment, name = submission.key.split("/")
        stamp = {}
        with suppress(KeyError, ValueError, OverflowError):
            stamp["timestamp"] = parse_utc(files["timestamp.txt"].decode().strip())  # from nbgrader collect
        self.book.update_or_create_student(student)
        with warnings.catch_warnings(action="ignore"):  # SQLAlchemy's, about how nbgrader adds one
            self.book.update_or_create_submission(assignment, student, **stamp)
        where = {
            "nbgrader": {"student": student, "assignment": assignment, "notebook": name, "db_url": self.url}
        }
        for step in (SaveAutoGrades, AssignLatePenalties):
            step(config=self.config, log=logging.getLogger(__name__)).preprocess(notebook, where)
        self.book.db.expire_all()
        path = self.marked_path(submission.key)
        path.parent.mkdir(parents=True, exist_ok=True)
        if stamp:
            (path.parent / "timestamp.txt").write_bytes(files["timestamp.txt"])
        path.write_text(nbformat.writes(notebook), "utf-8")

    def everyone(self) -> Iterator[tuple[Any, Template, str, str]]:
        """Each student and template, with their key and its status."""
        students = sorted(self.book.students, key=lambda student: student.id)
        for template in self.templates:
            for student in students:
                key = f"{student.id}/{template.assignment}/{template.notebook}"
                if self.record.get(key, {}).get("refusal"):
                    yield student, template, key, "could not run"
                else:
                    yield student, template, key, "marked" if self.marks(key) else "not handed in"


def free_name(path: Path, suffix: str = "") -> Path:
    """The first of NAME-1, NAME-2, … that is not taken."""
    path.parent.mkdir(parents=True, exist_ok=True)
    names = (path.with_name(f"{path.name}-{i}{suffix}") for i in count(1))
    return next(name for name in names if not name.exists())
