"""A copy of a student's notebook that nbgrader can mark: their cells in their order, and our tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import nbformat
from nbgrader.utils import compute_checksum

from .notebooks import Cell, Template, defined
from .schemes import with_schemes, without_schemes

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def repair(given: Sequence[Cell], template: Template) -> tuple[list[Cell], list[str]]:
    """Cells in which each of the template's answers and tests stands once, and what that took."""
    handed_out = replace(template, cells=without_schemes(template.cells, template))
    cells, repairs = _restore(without_schemes(given, template), handed_out)
    return with_schemes(cells, template), repairs


def _restore(given: Sequence[Cell], template: Template) -> tuple[list[Cell], list[str]]:
    ours, cells, repairs = {cell.id: cell for cell in template.cells}, list[Cell](), []
    for cell in given:
        own, plain = ours.get(cell.id), cell._replace(label={})
        if own is None:
            cells.append(plain)
        elif any(each.id == cell.id for each in cells):
            cells.append(plain)
            repairs.append(f"the cell {cell.id} was copied or split, and its parts ran in order")
        elif own.kind != cell.kind:
            cells.append(plain._replace(kind=own.kind if own.label["solution"] else cell.kind))
            repairs.append(f"the cell {cell.id} had the wrong type")
        elif own.label["solution"]:
            cells.append(cell._replace(label=own.label))
        elif cell.source != own.source and _is_edited(cell):
            cells += [plain, own] if cell.kind == "code" else [own, plain]
            repairs.append(f"the locked cell {cell.id} was edited, and both versions were kept")
        else:
            cells.append(own)

    if unlabelled := _label_answers(cells, template):
        repairs.append(f"answers were found by their functions' names ({', '.join(unlabelled)})")
    for own in template.cells:
        if own.kind == "markdown" and own.label["solution"] and _gather_text(cells, own, template):
            repairs.append("the written answer was gathered from other cells")

    present = {cell.id for cell in cells}
    missing = [cell for cell in template.cells if cell.id not in present]
    setup = [
        cell
        for cell in missing
        if cell.kind == "code" and not (cell.label["grade"] or cell.label["solution"])
    ]
    graded = [cell for cell in missing if cell.label["grade"] or cell.label["task"]]
    if graded:
        repairs.append(f"missing cells were put back at the end ({', '.join(cell.id for cell in graded)})")
    return setup + cells + graded, list(dict.fromkeys(repairs))


def _is_edited(cell: Cell) -> bool:
    """By the checksum that it was handed out with, which may be of an earlier version of the assignment."""
    try:
        return compute_checksum(_stored(cell)) != cell.label.get("checksum")
    except (KeyError, TypeError, ValueError, AttributeError):
        return True


def _label_answers(cells: list[Cell], template: Template) -> list[str]:
    """Give a missing answer's label to the last cell that defines its function. Returns their names."""
    ours, found = {cell.id: cell for cell in template.cells}, []
    for name, answer in template.functions.items():
        places = [i for i, cell in enumerate(cells) if cell.kind == "code" and name in defined(cell.source)]
        if places and all(cell.id != answer for cell in cells):
            found.append(name)
            if not cells[places[-1]].label:
                cells[places[-1]] = cells[places[-1]]._replace(label=ours[answer].label)
    return found


def _gather_text(cells: list[Cell], written: Cell, template: Template) -> bool:
    """Move text that the student added below the question into the cell that the teacher marks."""
    position = list(template.cells).index(written)
    questions = [cell for cell in template.cells if cell.kind == "markdown" and not cell.label["solution"]]
    asked = next((each for each in reversed(template.cells[:position]) if each in questions), written)
    later = {cell.id for cell in template.cells[position + 1 :]}
    first = next((i for i, cell in enumerate(cells) if cell.id == asked.id or cell.source == asked.source), 0)
    last = next((i for i, cell in enumerate(cells) if cell.id in later), len(cells))

    known = {cell.source.strip() for cell in (*questions, written)} | {""}
    added = [i for i in range(first, last) if cells[i].kind != "code" and not cells[i].label]
    added = [i for i in added if cells[i].source.strip() not in known]
    if not added:
        return False
    places = sorted(added + [i for i, cell in enumerate(cells) if cell.id == written.id])
    text = "\n\n".join(cells[i].source for i in places if cells[i].source.strip() not in known)
    pictures = [cells[i].attachments for i in places if isinstance(cells[i].attachments, dict)]
    cells[places[-1]] = Cell(
        "markdown", text, written.label, {k: v for each in pictures for k, v in each.items()}
    )
    for i in reversed(places[:-1]):
        del cells[i]
    return True


def answered(cells: Sequence[Cell], template: Template) -> int:
    """How many of the answers are no longer the stub."""
    stubs = {cell.source.strip() for cell in template.cells if cell.label["solution"]}
    fresh = [cell for cell in cells if cell.source.strip() not in stubs and not cell.label.get("locked")]
    code = {name for cell in fresh if cell.kind == "code" for name in defined(cell.source)}
    return len(code & template.functions.keys()) + sum(
        cell.kind != "code" and bool(cell.id) for cell in fresh
    )


def as_notebook(cells: Sequence[Cell]) -> Any:
    return nbformat.v4.new_notebook(cells=[_stored(cell) for cell in cells], metadata={"kernelspec": KERNEL})


def _stored(cell: Cell) -> Any:
    stored = getattr(nbformat.v4, f"new_{cell.kind}_cell")(cell.source)
    stored.metadata = nbformat.from_dict({"nbgrader": cell.label} if cell.label else {})
    if cell.attachments and cell.kind != "code":
        stored.attachments = nbformat.from_dict(cell.attachments)
    return stored
