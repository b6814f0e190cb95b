"""The course site is the record: a cell there that is not what we last wrote for upload is the teacher's.

`Course.cells` has, by assignment and student: the `Cell` as it was last exported, each text that was `seen`
in it, the text that is `theirs`, if any, and `ours`, each share of the maximum that we have written.
"""

from typing import Any, NamedTuple

from ..intake.lists import number_in
from ..intake.submission import Intake
from .gradebook import Course
from .sheets import Total

CLOSE = 0.0051  # the sites show two decimals


class Cell(NamedTuple):
    """`export` tells one file of the list from another."""

    text: str
    column: str
    maximum: float
    export: str


def _state(course: Course, total: Total) -> dict[str, Any]:
    first = total.sheets[0]
    return course.cells.setdefault(first.template.assignment, {}).setdefault(first.student.id, {"ours": []})


def note_written(course: Course, total: Total, share: float) -> None:
    ours = _state(course, total)["ours"]
    ours += [] if ours[-1:] == [share] else [share]


def kept(course: Course, total: Total) -> str:
    """The teacher's own mark on the site, in words, or the empty string."""
    state = course.cells.get(total.sheets[0].template.assignment, {}).get(total.sheets[0].student.id, {})
    return "" if state.get("theirs") is None else f"{state['theirs'] or 'blank'} of {state['maximum']:g}"


def judge_cell(course: Course, intake: Intake, total: Total, cell: Cell, share: float) -> str:
    """Note whose the cell is. If it is the teacher's, return the step that would put our mark in its place.

    Each export is judged once, for our table may not be uploaded yet. A blank is the teacher's only where the
    site had a mark. A cell that goes back to what an earlier export had may come from that export.
    """
    state, first, value = _state(course, total), total.sheets[0], number_in(cell.text)
    fits = [
        value is not None and abs(value - each * cell.maximum) < CLOSE for each in (*state["ours"], share)
    ]
    if state.get("column") != cell.column:
        state |= {"seen": [], "theirs": None, "export": ""}
    seen, theirs = state["seen"], state["theirs"]
    is_back = theirs is not None and _plain(theirs) != _plain(cell.text) and _plain(cell.text) in seen
    if (
        state["export"] != cell.export
        and not is_back
        and (theirs is None or _plain(theirs) != _plain(cell.text))
    ):
        state["theirs"] = None if any(fits[-2:]) or not (cell.text or any(seen)) else cell.text
    elif theirs is not None and not is_back:
        state["theirs"] = None if fits[-1] else cell.text
    state |= cell._asdict() | {"seen": sorted({*seen, _plain(cell.text)})}

    name, is_earlier = first.template.assignment, any(fits) and not is_back
    choice = f"{name} earlier marks" if is_earlier else f"{name} {first.student.id} {state['theirs']}"
    if state["theirs"] is None or intake.is_chosen(choice):
        state["theirs"] = None
        note_written(course, total, share)
        return ""
    if is_back:
        return f"This export may be an old one, so the row is left out. To write ours: {intake.offer(choice)}"
    whose = "It was once our mark. To write ours over all such" if is_earlier else "To write ours over it"
    return f"{whose}: {intake.offer(choice)}"


def _plain(text: str) -> str:
    """The same however a spreadsheet has shown the number."""
    return text if (value := number_in(text)) is None else f"{value:g}"
