"""Read a notebook however it was saved, and recognise its assignment by its content."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from .files import Refused


class Cell(NamedTuple):
    """What marking needs of a cell. `label` is its nbgrader metadata."""

    kind: str
    source: str
    label: dict[str, Any]
    attachments: Any = None

    @property
    def id(self) -> str:
        return str(self.label.get("grade_id", ""))


@dataclass(frozen=True)
class Template:
    """A notebook of an assignment as the gradebook has it: stubs for answers, and the hidden tests."""

    assignment: str
    notebook: str
    cells: Sequence[Cell]

    @cached_property
    def functions(self) -> dict[str, str]:
        """The id of the answer cell for each function that the student writes."""
        answers = [cell for cell in self.cells if cell.kind == "code" and cell.label["solution"]]
        return {name: cell.id for cell in answers for name in defined(cell.source)}


def defined(code: str) -> list[str]:
    """The functions that this code defines at its top level."""
    return [a or b for a, b in re.findall(r"(?m)^(?:def (\w+)|(\w+) *= *lambda\b)", code)]


def read_cells(data: bytes) -> tuple[list[Cell], list[str]]:
    """The cells, and what had to be done to read them."""
    encoding = json.detect_encoding(data)
    repairs = [] if encoding == "utf-8" else [f"it was read as {encoding.upper()}"]
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text, repairs = (
            data.decode("cp1252", "replace"),
            ["it was read as Windows-1252, so accents may be wrong"],
        )
    try:
        notebook = json.loads(text.replace("\0", "").rstrip("\x1a"), strict=False)
        stored = notebook["cells"] if "cells" in notebook else notebook["worksheets"][0]["cells"]
        return [_cell(cell) for cell in stored], repairs
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        what = (
            "is empty" if not data else "is a damaged notebook" if '"cells"' in text else "is not a notebook"
        )
        raise Refused(f"it {what}. Ask for the .ipynb file, as Jupyter or Colab saves it.") from None


def _cell(stored: Any) -> Cell:
    source = "".join(stored.get("source") or stored.get("input") or "").replace("\r\n", "\n")
    label = (stored.get("metadata") or {}).get("nbgrader")
    kind = stored["cell_type"] if stored["cell_type"] in ("code", "raw") else "markdown"
    text = source.encode("utf-8", "replace").decode()
    return Cell(kind, text, label if isinstance(label, dict) else {}, stored.get("attachments"))


def recognise(cells: Sequence[Cell], templates: Sequence[Template], named: str | None) -> Template | None:
    """The template that shares most functions and ids with these cells. A tie goes to the one `named`."""
    found = {name for cell in cells for name in [cell.id, *defined(cell.source)]}
    marks = [{*template.functions, *(cell.id for cell in template.cells)} for template in templates]
    common = {
        "intro",
        "numbers",
        "install",
        "experiment",
        "written",
        "written_question",
    }  # in every assignment
    scores = [(len(found & own - common), each.assignment == named) for own, each in zip(marks, templates)]
    best = max(scores, default=(0, False))
    return templates[scores.index(best)] if best[0] else None
