"""One page for each student and notebook. It shows no test and no solution, and loads nothing."""

import json
from collections.abc import Callable
from html import escape

from .gradebook import Course
from .sheets import Question, Sheet, late_words
from .tables import replace
from .typeset import typeset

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
    page = feedback_page(course, sheet, course.people[sheet.student.id].name or sheet.student.id)
    replace(course.folder, f"feedback/{sheet.student.id}/{course.title(sheet.template)}.html", page)


def feedback_page(course: Course, sheet: Sheet, reader: str) -> bytes:
    title = escape(f"{course.title(sheet.template)}: {reader}")
    return PAGE.format(title=title, body=_body(course, sheet, typeset)).encode("utf-8", "replace")


def feedback_notebook(course: Course, sheet: Sheet, reader: str) -> bytes:
    """The page as a notebook of one cell. Jupyter and Colab typeset its formulas themselves."""
    title = escape(f"Feedback on {course.title(sheet.template)}: {reader}")
    body = _body(course, sheet, lambda text: escape(text, quote=False)).replace("<span>", "<span>· ")
    source = f"<h1>{title}</h1>\n" + body.replace("\n", "<br>")
    cell = {"cell_type": "markdown", "metadata": {}, "source": source}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, ensure_ascii=False, indent=1).encode("utf-8", "replace")


def _body(course: Course, sheet: Sheet, write: Callable[[str], str]) -> str:
    """`write` turns a comment into HTML."""
    if sheet.status != "marked":
        return f"<p>Your file has no marks, because {escape(sheet.entry['refusal'].split('. ')[0])}.</p>"
    hints = _hints(course, sheet)
    out_of = sum(question.out_of for question in sheet.questions)
    so_far = " so far. The written part is not marked yet." if sheet.waiting else "."
    parts = [f"<p><b>{sheet.score:g} of {out_of:g} marks</b>{so_far}</p>"]
    parts += [
        f"<p>The course site has it as handed in {escape(words)}.</p>" for words in late_words(sheet.entry)
    ]
    if sheet.on_site:
        parts.append("<p>Your teacher has set another mark on the course site, and that one counts.</p>")
    if sheet.penalty:
        parts.append(f"<p>Less {sheet.penalty:g} for lateness.</p>")
    if missing := ", ".join(sheet.entry.get("missing", [])):
        parts.append(
            f"<p>The marker does not have {escape(missing)}, so the lines that use it did not run.</p>"
        )
    return "".join([*parts, *(_section(each, hints.get(each.id, ""), write) for each in sheet.questions)])


def _section(question: Question, hint: str, write: Callable[[str], str]) -> str:
    mark = "not marked yet" if question.score is None else f"{question.score:g} of {question.out_of:g}"
    notes = [f"<p>{escape(hint)}</p>"] if hint and question.score != question.out_of else []
    notes += [f"<p><b>Your teacher:</b> {write(comment)}</p>" for comment in question.comments]
    return f"<section><h2>{write(question.title)} <span>{mark}</span></h2>{''.join(notes)}</section>"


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
    if kind == "Limit":
        return f"{message} Look for a loop that never ends, or for something that grows too large."
    if kind in ("CellTimeoutError", "KeyboardInterrupt"):
        return "Your answer took too long. Look for a loop that never ends."
    if "not attempted yet" in message:
        return "No answer."
    first, *rest = message.splitlines() or [""]
    likely = [line.strip() for line in rest if line.strip().startswith("Likely mistake")]
    return "\n".join([first if kind in ("AssertionError", "Crash") else f"{kind}: {first:.300}", *likely])
