"""`make grades`: take in, run what is new on all cores, and write the tables, the feedback and the report."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path

from tqdm import tqdm

from ..intake.files import Refused
from ..intake.repair import as_notebook
from ..intake.sorting import Submission, take_in
from .feedback import write_feedback
from .gradebook import Course
from .report import report
from .running import CouldNotRun, execute, silence
from .sheets import sheets_of
from .tables import write_tables


def grade(folder: Path) -> bool:
    """Mark what is new in `submitted`. False if a file needs the teacher's attention."""
    if not (folder / "gradebook.db").exists():
        print("No assignment is released. Run make course first.", file=sys.stderr)
        return False
    (folder / "submitted").mkdir(exist_ok=True)
    course = Course(folder)
    with course.book:
        known = {
            (each["site"], each["number"]): key.split("/")[0]
            for key, each in course.record.items()
            if each["site"]
        }
        intake = take_in(folder / "submitted", course.templates, known)
        if not (intake.submissions or intake.refused or course.book.students):
            print("Nothing to mark. Put the course site's download in course/submitted.", file=sys.stderr)
            return False
        new = [each for each in intake.submissions if not course.is_marked(each)]
        for each in intake.submissions:
            if each not in new and each.key not in course.record:
                course.note(each)
        try:
            _mark(course, new)
        finally:
            course.save_record()

        sheets = sheets_of(course)
        tables = write_tables(course, sheets)
        for sheet in sheets:
            if sheet.status != "not handed in":
                write_feedback(course, sheet)
        print(report(intake, {each.key for each in new}, sheets, tables))
        return not (intake.refused or any(course.record[each.key]["refusal"] for each in intake.submissions))


def _mark(course: Course, submissions: Sequence[Submission]) -> None:
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 8), get_context("spawn"), silence) as pool:
        jobs = {}
        for each in submissions:
            entry = course.record.get(each.key, {})
            if (
                entry.get("digest") == each.digest
                and entry["refusal"]
                and each.refusal in ("", entry["refusal"])
            ):
                continue  # it could not run before, and has not changed
            if each.refusal:
                _finish(course, each)
            else:
                files = _files(course, each)
                jobs[pool.submit(execute, as_notebook(each.cells), files, course.config)] = each, files
        try:
            for job in tqdm(as_completed(jobs), "Marking", len(jobs), leave=False, disable=not jobs):
                each, files = jobs.pop(job)
                try:
                    notebook, crashed = job.result()
                except CouldNotRun as why:
                    each.refusal = str(why)
                    _finish(course, each)
                except Exception as error:
                    each.refusal = f"marking failed ({error!r:.200}). Run make grades again."
                    _finish(course, each)
                    course.record[each.key]["digest"] = ""  # the fault may be ours, so try again next time
                else:
                    each.repairs += [
                        f"cell {number} crashed, and the others ran without it" for number in crashed
                    ]
                    _finish(course, each)
                    course.store(each, notebook, files)
        finally:
            pool.shutdown(cancel_futures=True)


def _finish(course: Course, submission: Submission) -> None:
    if aside := course.set_aside(submission):
        again = "" if submission.refusal else ", and the written part must be marked again"
        submission.repairs.append(f"it is a new version: the old marks are in {aside}{again}")
    course.note(submission)


def _files(course: Course, submission: Submission) -> dict[str, bytes]:
    """What lies beside the notebook as it runs: the student's other files, and then the assignment's."""
    files, source = {}, course.folder / "source" / submission.template.assignment
    for file in submission.beside:
        with suppress(Refused):
            files[file.parts[-1]] = file.read()
    for path in source.rglob("*"):
        if path.is_file() and path.suffix != ".ipynb":
            files[path.relative_to(source).as_posix()] = path.read_bytes()
    return files
