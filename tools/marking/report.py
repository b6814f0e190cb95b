"""The end of a run: what became of every file."""

from collections.abc import Iterable, Sequence

from ..intake.submission import Intake, Submission
from .sheets import Sheet
from .uploads import Uploads


def report(
    intake: Intake, new: set[str], sheets: Sequence[Sheet], uploads: Uploads, left: Sequence[Submission] = ()
) -> str:
    """`new` has the keys that this run marked, and `left` what it did not reach before it was stopped."""
    by_key = {sheet.key: sheet for sheet in sheets}
    marked, repaired, empty = [], [], []
    refused, passed_over = _reasons(intake.refused), _reasons(intake.passed_over)
    done = [each for each in intake.submissions if each not in left]
    for each in done:
        sheet, who = by_key[each.key], f"{each.id}, {each.template.assignment}"
        notes = "; ".join([*sheet.entry["repairs"], *_missing(sheet)])
        if sheet.status == "no notebook":
            empty.append(f"{who} ({each.file.name}): {sheet.entry['refusal']}")
        elif sheet.status != "marked":
            refused.append(
                f"{who} ({each.file.name}): could not be run: {sheet.entry['refusal']} {notes}".strip()
            )
        elif each.key in new and notes:
            repaired.append(f"{who}: {sheet.score:g} ({each.file.name}): {notes}.")
        elif each.key in new:
            marked.append(f"{who}: {sheet.score:g}" + (f" ({each.student.name})" if each.team else ""))
        passed_over += [
            f"{file.name}: it is not a notebook, and was put beside {who}." for file in each.beside.values()
        ]

    lines = sections({
        "Marked": marked,
        "Marked after a repair": repaired,
        "Passed over": passed_over,
        "No notebook": empty,
        "HELD BACK": _reasons(intake.held_back),
        "NOT MARKED": refused,
        "NOT IN THE TABLE TO UPLOAD": uploads.faults,
        "Before you upload": uploads.notes,
    })  # fmt: skip
    before = sum(by_key[each.key].status == "marked" and each.key not in new for each in done)
    lines += [f"Already marked, and unchanged: {before}"] if before else []
    lines += [f"System files and checkpoints, ignored: {intake.litter}"] if intake.litter else []
    waiting = {sheet.sender: sheet.waiting for sheet in sheets if sheet.waiting}
    lines.append(f"Written answers still to mark: {sum(waiting.values())}")
    lines.append("The marks are in course/grades.csv, and each student's page is in course/feedback.")
    lines += [f"To upload: course/{name}" for name in uploads.files]
    lines += [f"STOPPED with {len(left)} still to mark. Run make grades again to go on."] if left else []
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
