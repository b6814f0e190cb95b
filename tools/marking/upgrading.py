"""From versions 1 to 3 of the course folder, which did not keep what they had reported, written or fixed."""

from ..intake.people import scope_of
from .changes import marks_of
from .gradebook import Course
from .sheets import sheets_of, totals_of
from .site_marks import note_written


def upgrade(course: Course) -> None:
    """The marks and the teams are taken as they stand."""
    if course.reported is not None:
        return
    course.reported = marks_of(sheets := sheets_of(course))
    for total in (total for own in totals_of(sheets).values() for total in own.values() if total.is_marked):
        note_written(course, total, total.share)
    for sheet in (sheet for sheet in sheets if sheet.entry.get("team") and sheet.status == "marked"):
        scope, name = scope_of("moodle", sheet.template.assignment), sheet.entry["name"]
        members = [
            each.numbers.get(scope, "") for each in course.people.values() if each.teams.get(scope) == name
        ]
        sheet.entry["group"] = [name, sheet.entry["number"], sorted(members)]
