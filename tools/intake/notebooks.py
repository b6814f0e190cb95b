"""Read a notebook however it was saved, and recognise its assignment by its content."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from .files import Refused, decode

IN_EVERY_ASSIGNMENT = {"intro", "numbers", "install", "experiment", "written", "written_question"}
STAMP = "plad_teach_assignment"  # in the metadata of a student copy's cells: the assignment that it is from


class Cell(NamedTuple):
    """What marking needs of a cell. `label` is its nbgrader metadata."""

    kind: str
    source: str
    label: dict[str, Any]
    attachments: Any = None
    stamp: str = ""

    @property
    def id(self) -> str:
        return str(self.label.get("grade_id", ""))

    @property
    def is_ours(self) -> bool:
        """Whether it is a question or a test, and not the student's to write."""
        return bool(self.id) and not self.label.get("solution")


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

    def key(self, student: str) -> str:
        """Where this student's notebook is filed, in the record and in `autograded`."""
        return f"{student}/{self.assignment}/{self.notebook}"


def defined(code: str) -> list[str]:
    """The functions that this code defines at its top level."""
    return [a or b for a, b in re.findall(r"(?m)^(?:def (\w+)|(\w+) *= *lambda\b)", code)]


def read_cells(data: bytes) -> tuple[list[Cell], list[str]]:
    """The cells, and what had to be done to read them."""
    text, repairs = decode(data)
    try:
        notebook = json.loads(text, strict=False)
        stored = notebook["cells"] if "cells" in notebook else notebook["worksheets"][0]["cells"]
        return [_cell(cell) for cell in stored], repairs
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        what = (
            "is empty" if not data else "is a damaged notebook" if '"cells"' in text else "is not a notebook"
        )
        raise Refused(f"it {what}. Ask for the .ipynb file, as Jupyter or Colab saves it.") from None


def _cell(stored: Any) -> Cell:
    source = "".join(stored.get("source") or stored.get("input") or "").replace("\r\n", "\n")
    metadata = stored.get("metadata") or {}
    label = metadata.get("nbgrader")
    kind = stored["cell_type"] if stored["cell_type"] in ("code", "raw") else "markdown"
    text = source.encode("utf-8", "replace").decode()
    label = label if isinstance(label, dict) else {}
    return Cell(kind, text, label, stored.get("attachments"), str(metadata.get(STAMP, "")))


def recognise(cells: Sequence[Cell], templates: Sequence[Template], named: str | None) -> Template | None:
    """The template that shares most functions and ids with these cells.

    Between an assignment and a copy of it, the stamp decides, then the locked cells, then the one `named`.
    """
    found = {name for cell in cells for name in [cell.id, *defined(cell.source)]} - IN_EVERY_ASSIGNMENT
    stamps, sources = {cell.stamp for cell in cells}, {cell.source for cell in cells}

    def likeness(template: Template) -> tuple[int, bool, int, bool]:
        shared = found & {*template.functions, *(cell.id for cell in template.cells)}
        same = sum(cell.source in sources for cell in template.cells if cell.label["locked"])
        return len(shared), template.assignment in stamps, same, template.assignment == named

    best = max(templates, key=likeness, default=None)
    return best if best and likeness(best)[0] else None
