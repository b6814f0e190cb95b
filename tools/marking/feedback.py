"""One page for each student and notebook. It shows no test and no solution, and loads nothing."""

import json
from html import escape

from .gradebook import Course
from .sheets import Question, Sheet
from .tables import replace

PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ max-width: 42em; margin: 2em auto; padding: 0 1em; font: 1rem/1.5 system-ui, sans-serif; }}
section {{ border-top: 1px solid #8886; }}
h2 {{ display: flex; justify-content: space-between; gap: 1em; font-size: 1.05rem; }}
h2 span {{ white-space: nowrap; }}
p, h1 {{ white-space: pre-wrap; overflow-wrap: anywhere; }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def write_feedback(course: Course, sheet: Sheet) -> None:
    if sheet.status == "marked":
        hints = _hints(course, sheet)
        out_of = sum(question.out_of for question in sheet.questions)
        so_far = " so far. The written part is not marked yet." if sheet.waiting else "."
        parts = [f"<p><b>{sheet.score:g} of {out_of:g} marks</b>{so_far}</p>"]
        if penalty := course.marks(sheet.key).late_submission_penalty:
            parts.append(f"<p>Less {penalty:g} for lateness.</p>")
        parts += [_section(question, hints.get(question.id, "")) for question in sheet.questions]
    else:
        parts = [f"<p>Your file has no marks, because {escape(sheet.entry['refusal'].split('. ')[0])}.</p>"]
    page = PAGE.format(title=escape(f"{sheet.template.notebook}: {sheet.student.id}"), body="\n".join(parts))
    replace(
        course.folder,
        f"feedback/{sheet.student.id}/{sheet.template.notebook}.html",
        page.encode("utf-8", "replace"),
    )


def _section(question: Question, hint: str) -> str:
    mark = "not marked yet" if question.score is None else f"{question.score:g} of {question.out_of:g}"
    notes = [f"<p>{escape(hint)}</p>"] if hint and question.score != question.out_of else []
    notes += [f"<p><b>Your teacher:</b> {escape(comment)}</p>" for comment in question.comments]
    return f"<section><h2>{escape(question.title)} <span>{mark}</span></h2>{''.join(notes)}</section>"


def _hints(course: Course, sheet: Sheet) -> dict[str, str]:
    """Why each test failed. A traceback would quote the hidden tests, and a full message their inputs."""
    path, hints = course.marked_path(sheet.key), {}
    for cell in json.loads(path.read_bytes())["cells"] if path.exists() else []:
        for output in cell.get("outputs", []):
            name = cell["metadata"].get("nbgrader", {}).get("grade_id")
            if output["output_type"] == "error":
                hints[name] = _hint(output["ename"], output["evalue"])
            elif output.get("name") == "stderr":
                hints.setdefault(name, "The test wrote a warning or an error to stderr.")
    return hints


def _hint(kind: str, message: str) -> str:
    if kind in ("CellTimeoutError", "KeyboardInterrupt"):
        return "Your answer took too long. Look for a loop that never ends."
    if "not attempted yet" in message:
        return "No answer."
    first, *rest = message.splitlines() or [""]
    likely = [line.strip() for line in rest if line.strip().startswith("Likely mistake")]
    return "\n".join([first if kind in ("AssertionError", "Crash") else f"{kind}: {first:.300}", *likely])
