"""The end of a run: what became of every file."""

from collections.abc import Sequence

from ..intake.sorting import Intake
from .sheets import Sheet


def report(intake: Intake, new: set[str], sheets: Sequence[Sheet], tables: Sequence[str]) -> str:
    """`new` has the keys that this run marked."""
    by_key = {sheet.key: sheet for sheet in sheets}
    marked, repaired, refused = [], [], [f"{name}: {why}" for name, why in intake.refused]
    passed_over = [f"{name}: {why}" for name, why in intake.passed_over]
    for each in intake.submissions:
        sheet, who = by_key[each.key], f"{each.id}, {each.template.assignment}"
        notes = "; ".join(sheet.entry["repairs"])
        passed_over += [
            f"{file.name}: it is not a notebook, and was put beside {who}." for file in each.beside
        ]
        if sheet.status != "marked":
            refused.append(
                f"{who} ({each.file.name}): could not be run: {sheet.entry['refusal']} {notes}".strip()
            )
        elif each.key in new:
            score = f"{who}: {sheet.score:g}"
            if notes:
                repaired.append(f"{score} ({each.file.name}): {notes}.")
            else:
                marked.append(score)

    before = sum(by_key[each.key].status == "marked" and each.key not in new for each in intake.submissions)
    sections = {
        "Marked": marked,
        "Marked after a repair": repaired,
        "Passed over": passed_over,
        "NOT MARKED": refused,
    }
    lines = []
    for title, entries in sections.items():
        lines += [f"{title}: {len(entries)}", *(f"  {entry}" for entry in entries)] if entries else []
    lines += [f"Already marked, and unchanged: {before}"] if before else []
    lines += [f"System files and checkpoints, ignored: {intake.litter}"] if intake.litter else []
    lines.append(f"Written answers still to mark: {sum(sheet.waiting for sheet in sheets)}")
    lines.append("The marks are in course/grades.csv, and each student's page is in course/feedback.")
    lines += [f"To upload: course/{name}" for name in tables if name.endswith(("canvas.csv", "moodle.csv"))]
    return "\n".join("".join(sign if sign.isprintable() else "?" for sign in line) for line in lines)
