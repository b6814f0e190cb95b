"""The end of a run: each mark that changed, and then what became of every file."""

from collections.abc import Iterable, Sequence

from ..intake.submission import Intake, Submission
from .changes import changes
from .gradebook import Course
from .places import shown
from .sheets import Sheet, late_words
from .uploads import Uploads

EXPORT_ANEW = (
    "If you have changed marks on the site since you exported its list, export it and run this again first."
)


def report(
    course: Course,
    intake: Intake,
    new: set[str],
    sheets: Sequence[Sheet],
    uploads: Uploads,
    left: Sequence[Submission],
) -> str:
    """`new` has the keys that this run marked, and `left` what it did not reach before it was stopped."""
    by_key = {sheet.key: sheet for sheet in sheets}
    marked, repaired, empty = [], [], []
    refused, passed_over = _reasons(intake.refused), _reasons(intake.passed_over)
    done = [each for each in intake.submissions if each not in left]
    for each in done:
        sheet, who = by_key[each.key], f"{each.id}, {each.template.assignment}"
        notes, score = (
            "; ".join(sheet.entry["repairs"]),
            ", ".join([f"{sheet.score:g}", *late_words(sheet.entry)]),
        )
        notes = "; ".join(filter(None, [notes, *_missing(sheet), *sheet.entry.get("limits", [])]))
        if sheet.status == "no notebook":
            empty.append(f"{who} ({each.file.name}): {sheet.entry['refusal']}")
        elif sheet.status != "marked":
            refused.append(
                f"{who} ({each.file.name}): could not be run: {sheet.entry['refusal']} {notes}".strip()
            )
        elif each.key in new and notes:
            repaired.append(f"{who}: {score} ({each.file.name}): {notes}.")
        elif each.key in new:
            marked.append(f"{who}: {score}" + (f" ({each.student.name})" if each.team else ""))
        passed_over += [
            f"{file.name}: it is not a notebook, and was put beside {who}." for file in each.beside.values()
        ]

    late = [(sheet, words) for sheet in sheets for words in late_words(sheet.entry) if sheet.key not in new]
    stale = [code for code, is_used in intake.choices.items() if not is_used]
    lines = sections({"Marks that changed": changes(course, sheets)}) or ["No mark changed."]
    lines += sections({
        "Kept as on the site": uploads.kept,
        "Teams that have changed": intake.regrouped,
        "Marked": marked,
        "Marked after a repair": repaired,
        "Late, and marked before": [f"{s.student.id}, {s.template.assignment}: {words}" for s, words in late],
        "Passed over": passed_over,
        "No notebook": empty,
        "HELD BACK": _reasons(intake.held_back),
        "NOT MARKED": refused,
        "NOT CHOSEN": [f"{code} is not the code of a choice that is open." for code in stale],
        "NOT IN THE TABLE TO UPLOAD": uploads.faults,
        "Before you upload": uploads.notes,
    })  # fmt: skip
    before = sum(by_key[each.key].status == "marked" and each.key not in new for each in done)
    lines += [f"Already marked, and unchanged: {before}"] if before else []
    lines += [f"System files and checkpoints, ignored: {intake.litter}"] if intake.litter else []
    waiting = {sheet.sender: sheet.waiting for sheet in sheets if sheet.waiting}
    lines.append(f"Written answers still to mark: {sum(waiting.values())}")
    again = intake.command + f" CHOOSE={','.join(intake.choices)}" * bool(intake.choices)
    table, pages = shown(course.folder, "grades.csv"), shown(course.folder, "feedback")
    lines.append(f"The marks are in {table}, and each student's page is in {pages}.")
    lines += [f"To upload: {shown(course.folder, name)}" for name in uploads.files]
    lines += [EXPORT_ANEW] if uploads.files else []
    lines += [f"STOPPED with {len(left)} still to mark. To go on, run {again}"] if left else []
    return printable(lines)


def sections(entries: dict[str, list[str]]) -> list[str]:
    """A heading with a count for each list that is not empty."""
    lines = []
    for title, own in ((title, dict.fromkeys(own)) for title, own in entries.items() if own):
        lines += [f"{title}: {len(own)}", *(f"  {entry}" for entry in own)]
    return lines


def printable(lines: Iterable[str]) -> str:
    """Students name their files, and a name must not steer the terminal."""
    return "\n".join("".join(sign if sign.isprintable() else "?" for sign in line) for line in lines)


def _reasons(files: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{name}: {why}" for name, why in files]


def _missing(sheet: Sheet) -> list[str]:
    modules = ", ".join(sheet.entry.get("missing", []))
    return [f"it uses {modules}, which this machine lacks, so those lines did not run"] if modules else []
