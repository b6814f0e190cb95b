"""Python in the page: mark the cells that can run, and give each chapter its code and the script for it."""

import hashlib
import json
import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes

from .runtime import Unavailable, install

EXERCISE = re.compile(r'(?m)^check\("(\w+)"')
WITHOUT_PYTHON = (
    "This copy of the book was built without Python, so its cells have no Run button. "
    "To run them, download the chapter with the button at the top, and open it in Jupyter."
)


def add_python(app: Any) -> None:
    """A book without it is still a book, so the build goes on. `app.plad_without_python` then says why."""
    app.plad_without_python = ""
    if app.builder.format == "html":
        try:
            install(Path(app.srcdir), Path(app.outdir))
        except Unavailable as why:
            app.plad_without_python = f"\nThe book was built without Run. {why}\n"


def report_no_python(app: Any, error: Exception | None) -> None:
    if app.plad_without_python and not error:
        print(app.plad_without_python, file=sys.stderr)


def cells_of(notebook: Path) -> list[dict[str, Any]]:
    """The code cells, without the hidden checks. Those that are not shown only run when they are needed."""
    cells = []
    for index, cell in enumerate(nbformat.read(notebook, 4).cells):
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code" and "remove-cell" not in tags:
            exercise = match[1] if (match := EXERCISE.search(cell.source)) else None
            name = exercise or cell.get("id") or f"cell-{index}"
            is_shown = "remove-input" not in tags
            cells.append(
                {
                    "index": index,
                    "name": name,
                    "source": cell.source,
                    "shown": is_shown,
                    "exercise": bool(exercise),
                }
            )
    return cells


def _chapter(app: Any, page: str) -> list[dict[str, Any]]:
    """Its cells, if a reader can run any."""
    path = Path(app.srcdir, f"{page}.ipynb")
    cells = cells_of(path) if path.exists() and app.builder.format == "html" else []
    return cells if any(cell["shown"] for cell in cells) else []


def mark_cells(app: Any, page: Any, name: str) -> None:
    shown = {cell["index"] for cell in _chapter(app, name) if cell["shown"]}
    found = [node for node in page.findall(nodes.container) if node.get("nb_element") == "cell_code"]
    found = [node for node in found if node["cell_index"] in shown]
    if found and app.plad_without_python:
        note = nodes.paragraph("", WITHOUT_PYTHON, classes=["plad-about"])
        found[0].parent.insert(found[0].parent.index(found[0]), note)
    for node in [] if app.plad_without_python else found:
        node["classes"] += ["plad-cell", f"plad-cell-{node['cell_index']}"]


def add_cells(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if app.plad_without_python or not (cells := _chapter(app, page)):
        return
    folder, address = Path(app.outdir, "python"), context["pathto"]
    version = hashlib.sha256(b"".join((folder / name).read_bytes() for name in ("cells.js", "worker.js")))
    chapter = {"name": page, "notebook": address(f"_sources/{page}.ipynb", True), "cells": cells}
    payload = json.dumps(chapter, ensure_ascii=False).replace("<", "\\u003c")
    context["body"] += (
        f'<script type="application/json" id="plad-chapter">{payload}</script>'
        f'<script defer src="{address("python/cells.js", True)}?v={version.hexdigest()[:10]}"></script>'
    )
