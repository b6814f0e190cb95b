"""The course site is the record: a cell there that is not what we last wrote for upload is the teacher's.

`Course.cells` has, by assignment and student, the `cell` as it was last exported, its `column`, whether it is
`theirs`, and `ours`: each share of the maximum that we have written.
"""

from typing import Any

from ..intake.lists import number_in
from ..intake.submission import Intake
from .gradebook import Course
from .sheets import Total

CLOSE = 0.0051  # the sites show two decimals


def _state(course: Course, total: Total) -> dict[str, Any]:
    first = total.sheets[0]
    return course.cells.setdefault(first.template.assignment, {}).setdefault(first.student.id, {"ours": []})


def note_written(course: Course, total: Total, share: float) -> None:
    ours = _state(course, total)["ours"]
    ours += [] if ours[-1:] == [share] else [share]


def kept(course: Course, total: Total) -> str:
    """The teacher's own mark on the site, in words, or the empty string."""
    state = course.cells.get(total.sheets[0].template.assignment, {}).get(total.sheets[0].student.id, {})
    return f"{state['cell'] or 'blank'} of {state['maximum']:g}" if state.get("theirs") else ""


def judge_cell(
    course: Course, intake: Intake, total: Total, column: str, cell: str, maximum: float, share: float
) -> str:
    """Note whose the cell is. If it is the teacher's, return the step that would put our mark in its place.

    Only a cell that has changed since the last export is judged anew, for our table may not be uploaded yet.
    """
    state, first, value = _state(course, total), total.sheets[0], number_in(cell)
    fits = [value is not None and abs(value - each * maximum) < CLOSE for each in (*state["ours"], share)]
    before = state.get("cell", "") if state.get("column") == column else ""
    if state.get("column") != column or (cell != before and (value is None or value != number_in(before))):
        state["theirs"] = bool(cell or before) and not any(fits[-2:])
    state |= {"cell": cell, "column": column, "maximum": maximum}

    name, is_earlier = first.template.assignment, any(fits)
    choice = f"{name} earlier marks" if is_earlier else f"{name} {first.student.id} {cell}"
    if state["theirs"] and (fits[-1] or intake.is_chosen(choice)):
        state["theirs"] = False
    if not state["theirs"]:
        note_written(course, total, share)
        return ""
    whose = "It was once our mark. To write ours over all such" if is_earlier else "To write ours over it"
    return f"{whose}: {intake.offer(choice)}"
