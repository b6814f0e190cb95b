"""The feedback as one archive for each site's bulk upload, which finds the student by the file's name.

The rules are in Canvas's app/models/assignment.rb and Moodle's mod/assign/feedback/file/importziplib.php.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..intake.people import scope_of
from .feedback import feedback_notebook, feedback_page
from .gradebook import Course
from .sheets import Sheet
from .uploads import Uploads


def add_archives(course: Course, sheets: Sequence[Sheet], uploads: Uploads) -> None:
    senders, archives = defaultdict(list), defaultdict[str, dict[str, bytes]](dict)
    for sheet in sheets:
        if sheet.entry or sheet.status == "marked":
            senders[sheet.sender].append(sheet)
    for sheet, *teammates in senders.values():
        name, numbers = sheet.template.assignment, course.people[sheet.student.id].numbers
        if any(other.questions != sheet.questions for other in teammates):
            why = "have different marks or comments, and Moodle would give one page to all"
            uploads.notes.append(f"{name}: the members of {sheet.entry['name']} {why}. Send theirs by hand.")
        elif scope_of("moodle", name) in numbers:
            archives[f"feedback/{name}-moodle.zip"] |= _for_moodle(course, sheet)
        elif numbers.get("canvas", "").isdigit() and sheet.entry.get("attachment"):
            archives[f"feedback/{name}-canvas.zip"] |= _for_canvas(course, sheet)
        elif numbers.get("canvas", "").isdigit() and sheet.status == "marked":
            why = "Canvas takes feedback only for a file that is in its download"
            uploads.notes.append(f"{name}: {why}. Send the page of {sheet.student.id} by hand.")
    uploads.files |= {name: _zipped(files) for name, files in archives.items()}


def _for_moodle(course: Course, sheet: Sheet) -> dict[str, bytes]:
    """A team has one file, under the number that its download had."""
    person = course.people[sheet.student.id]
    name, number = person.name, person.numbers[scope_of("moodle", sheet.template.assignment)]
    if sheet.entry.get("team") and sheet.entry["number"]:
        name, number = sheet.entry["name"], sheet.entry["number"]
    prefix = re.sub(r"[^\w -]|_", "", name).strip() or "Participant"
    file = f"{prefix}_{number}_assignsubmission_file_{course.title(sheet.template)}-feedback.html"
    return {file: feedback_page(course, sheet, name or prefix)}


def _for_canvas(course: Course, sheet: Sheet) -> dict[str, bytes]:
    """Canvas shows the file under the name of the student's own, so it must be of the same kind.

    It takes the first two numbers in the name for the student and that file, so no digit may come first.
    """
    entry, reader, title = sheet.entry, course.people[sheet.student.id].name, course.title(sheet.template)
    name = re.sub(r"[\W\d_]", "", entry["name"]) or "student"
    stem = f"{name}_{entry['number']}_{entry['attachment']}_{title}-feedback"
    if ".ipynb" in entry["upload"].lower():
        return {f"{stem}.ipynb": feedback_notebook(course, sheet, reader)}
    page = feedback_page(course, sheet, reader)
    if entry["upload"].lower().endswith(".zip"):
        return {f"{stem}.zip": _zipped({f"{title}-feedback.html": page})}
    return {f"{stem}.html": page}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """With no dates, so that the same feedback gives the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
