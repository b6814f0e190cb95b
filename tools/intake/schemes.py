"""A mark scheme is the lines from BEGIN to END MARK SCHEME in a read-only cell. Only the marker sees it."""

import re
from collections.abc import Sequence
from pathlib import Path

from .files import Refused
from .notebooks import Cell, Template, read_cells

REGION = re.compile(r"(?m)^.*BEGIN MARK SCHEME.*\n(?s:.*?)END MARK SCHEME.*\n?")
DELIMITER = re.compile(r"(?i)(begin|end) +mark +scheme")


def _only_schemes(cells: Sequence[Cell]) -> set[str]:
    """The ids of the cells that hold a scheme and nothing else, not even marks."""
    holders = (cell for cell in cells if REGION.search(cell.source) and not cell.label.get("task"))
    return {cell.id for cell in holders if not REGION.sub("", cell.source).strip()}


def check_schemes(notebook: Path) -> set[str]:
    """Refuse a scheme that would reach the students or miss the marker. Returns the cells to leave out."""
    cells = read_cells(notebook.read_bytes())[0]
    for number, cell in enumerate(cells, 1):
        where = f"the mark scheme in cell {number} of {notebook.name}"
        if DELIMITER.search(REGION.sub("", cell.source)):
            raise Refused(f"{where} needs a line BEGIN MARK SCHEME above it, and END MARK SCHEME below it.")
        if REGION.search(cell.source) and not cell.is_ours:
            raise Refused(f"{where} needs a read-only cell with an id. Set that in the Nbgrader side panel.")
    return _only_schemes(cells)


def without_schemes(cells: Sequence[Cell], template: Template) -> list[Cell]:
    """The cells as a student has them."""
    hidden = _only_schemes(template.cells)
    return [
        cell._replace(source=REGION.sub("", cell.source).removesuffix("\n"))
        if cell.is_ours and REGION.search(cell.source)
        else cell
        for cell in cells
        if cell.id not in hidden
    ]


def with_schemes(cells: Sequence[Cell], template: Template) -> list[Cell]:
    """The cells as the marker sees them: each scheme in its own cell, or after the one that it follows."""
    schemes = {cell.id: cell for cell in template.cells if REGION.search(cell.source)}
    shown, place = [schemes.get(cell.id, cell) for cell in cells], -1
    for own in template.cells:
        if own.id in (ids := [cell.id for cell in shown]):
            place = ids.index(own.id)
        elif own.id in schemes:
            shown.insert(place := place + 1, own)
    return shown
