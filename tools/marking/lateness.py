"""Who was late, as the course site says. Canvas puts it in a file's name, and Moodle in the worksheet."""

import re

from ..intake.lists import ClassList
from ..intake.people import scope_of
from ..intake.submission import Intake

DELAY = re.compile(r" - (\D*\d{1,3} ?[^\W\d][^-:]*?)(?= - |$)")  # in "Submitted - 2 days late - Graded"


def lateness(intake: Intake) -> dict[str, bool | str]:
    """By key, where the site says. It holds for whichever version counts."""
    late: dict[str, bool | str] = {}
    for each in sorted(intake.submissions, key=lambda each: int(each.student.attachment or 0)):
        scope = scope_of(each.student.site, each.template.assignment)
        if scope == "canvas":
            late[each.key] = each.student.late
            continue
        for sheet in intake.lists.get(scope, []):
            number = intake.people[each.id].numbers.get(scope)
            for row in (row for row, member in sheet.members.items() if member.number == number):
                late[each.key] = _delay(sheet, row)
    return late


def _delay(sheet: ClassList, row: int) -> str:
    """In a language other than English, a part of the status that gives a length of time is quoted."""
    header, cells = sheet.rows[0], sheet.rows[row]
    status = [cells[header.index("Status")]] if "Status" in header else cells[: min(sheet.maxima)]
    for delay in (delay for cell in status for delay in DELAY.findall(cell)):
        if delay.endswith(" late"):
            return delay
        if "Grade" not in header:
            return f"late ({delay})"
    return ""
