"""A course site and a teacher, for tests of a whole term. A notebook's written answer says how good it is."""

import io
import json
import re
import shutil
import zipfile

import nbformat

from tools.marking import regrading
from tools.marking.workers import Outcome

from .handing_in import FIRST, answered, as_bytes, hand_in, place
from .teaching import as_csv, canvas_export, column, from_moodle, grade, worksheet

NAMES = ["ann", "bo", "cy", "di"]


class Term:
    """`work` has what each student or team has on the site, and `cells` the site's marks, out of 100."""

    def __init__(self, course, site, teams=None):
        self.course, self.site, self.teams = course, site, teams
        self.work, self.cells, self.late = {}, dict.fromkeys(NAMES, ""), set()
        self.clock, self.failing = 0, "algorithm1_test"
        self.export()

    def execute_all(self, jobs, _):
        """In place of the kernels: a notebook that calls itself wrong fails one test."""
        for index, job in enumerate(jobs):
            for cell in job.notebook.cells:
                is_wrong = any(each.source.startswith("wrong") for each in job.notebook.cells)
                if is_wrong and cell.metadata.get("nbgrader", {}).get("grade_id") == self.failing:
                    cell.outputs = [nbformat.v4.new_output("error", ename="E", evalue="", traceback=[])]
            yield index, Outcome(job.notebook, [], [])

    def id(self, name):
        return f"{name}_{11 + NAMES.index(name)}" if self.site == "canvas" else name

    def submit(self, name, *texts):
        """One attempt on the site, with a notebook for each text."""
        self.work[name] = {}
        for number, text in enumerate(texts):
            self.clock += 1
            if self.site == "canvas":
                late = "LATE_" * (name in self.late)
                path = f"{name}_{late}{11 + NAMES.index(name)}_{900 + self.clock}_hw{number}.ipynb"
            else:
                path = from_moodle(name, 11 + [*NAMES, "Red", "Blue"].index(name), f"hw{number}.ipynb")
            self.work[name][path] = answered(self.course, written=text)

    def download(self, name="submissions.zip"):
        """Each has later dates than any file that is there."""
        self.clock, stream = self.clock + 1, io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for path, notebook in (item for files in self.work.values() for item in files.items()):
                archive.writestr(
                    zipfile.ZipInfo(path, (2100, 1, 1, *divmod(self.clock, 60), 0)), as_bytes(notebook)
                )
        hand_in(self.course, {name: stream.getvalue()} if self.work else {})

    def email(self, name, text):
        self.clock += 1
        hand_in(self.course, {f"{self.id(name)}/mail{self.clock}.ipynb": answered(self.course, written=text)})

    def export(self):
        if self.site == "canvas":
            students = {11 + i: [name, self.cells[name]] for i, name in enumerate(NAMES)}
            rows = canvas_export(students, {f"{FIRST} (71)": "100.00"})
        else:
            teams = [[self.teams[name]] if self.teams else [] for name in NAMES]
            rows = worksheet({11 + i: [name, f"{name}@u.test", *teams[i]] for i, name in enumerate(NAMES)})
            for row, name in zip(rows[1:], NAMES):
                row[rows[0].index("Grade")] = self.cells[name]
                row[3] += " - 2 days 3 hours late - Graded" * (name in self.late)
        hand_in(self.course, {"list.csv": as_csv(rows)})

    def table(self):
        """The cells of the table for upload, by student."""
        name = f"tables/{FIRST}-{self.site}.csv"
        if not (self.course / name).exists():
            return {}
        heading, key = (f"{FIRST} (71)", "Student") if self.site == "canvas" else ("Grade", "Full name")
        return {who: cell for who, cell in column(self.course, heading, name, key).items() if who in NAMES}

    def upload(self):
        self.cells |= self.table()

    def regrade(self, failing):
        """As if the source had been corrected so that this test catches the wrong answer."""

        def generate(folder, _):
            return folder == self.course or shutil.copy(self.course / "gradebook.db", folder)

        self.failing = failing
        return regrading.regrade(self.course, FIRST, generate)

    def marked(self, name):
        """The written answer of the version that counts."""
        path = self.course / f"autograded/{self.id(name)}/{FIRST}/{FIRST}.ipynb"
        notebook = json.loads(path.read_bytes()) if path.exists() else None
        return notebook and "".join(notebook["cells"][place(notebook, "written")]["source"])


def follow(course, report, *words):
    """Take the step that the report offers on the line with these words."""
    (line,) = [line for line in report.splitlines() if "CHOOSE=" in line and all(w in line for w in words)]
    return grade(course, re.search(r"CHOOSE=(\w+)", line)[1])
