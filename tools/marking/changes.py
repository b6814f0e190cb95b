"""Each mark that differs from the one that the last run reported, with the reason."""

from collections.abc import Sequence
from typing import Any

from .gradebook import Course
from .sheets import Sheet, late_words


def marks_of(sheets: Sequence[Sheet]) -> dict[str, dict[str, Any]]:
    """What `Course.reported` keeps, by key."""
    return {
        sheet.key: {
            "score": max(0.0, sheet.score - sheet.penalty),
            "questions": {each.id: each.score for each in sheet.questions},
            "digest": sheet.entry.get("digest"),
        }
        for sheet in sheets
        if sheet.status == "marked"
    }


def changes(course: Course, sheets: Sequence[Sheet]) -> list[str]:
    """A first mark is no change. Where no step of a run has left a reason, the teacher was the cause."""
    now, lines = marks_of(sheets), list(course.untold)
    for key, old in sorted((course.reported or {}).items()):
        student, assignment, _ = key.split("/")
        if key not in now:
            why = course.reasons.get(key, "you took the student out")
            lines.append(
                f"{assignment}, {student}: {old['score']:g} → no mark: {why}. Clear it on the site too."
            )
            continue
        before, after = old["questions"], now[key]["questions"]
        moved = [name for name in before | after if (before.get(name) or 0) != (after.get(name) or 0)]
        if moved or now[key]["score"] != old["score"]:
            entry = course.record.get(key, {})
            by_hand = "you entered it in Formgrader" + ", for them or a teammate" * entry.get("team", False)
            figures = f"{old['score']:g} → {now[key]['score']:g} ({', '.join([*moved, *late_words(entry)])})"
            lines.append(f"{assignment}, {student}: {figures}: {course.reasons.get(key, by_hand)}.")
    return lines
