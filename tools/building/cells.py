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
AFRESH = "exercises-start"  # the tag of the cell from which the exercises run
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
            app.plad_without_python = f"\nThe book was built without Run and without JupyterLite. {why}\n"


def report_no_python(app: Any, error: Exception | None) -> None:
    if app.plad_without_python and not error:
        print(app.plad_without_python, file=sys.stderr)


def cells_of(notebook: Path) -> list[dict[str, Any]]:
    """The code cells, without the hidden checks. A cell's run begins with the one that is number `start`."""
    cells: list[dict[str, Any]] = []
    start = 0
    for index, cell in enumerate(nbformat.read(notebook, 4).cells):
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code" and "remove-cell" not in tags:
            exercise = match[1] if (match := EXERCISE.search(cell.source)) else None
            start = len(cells) if AFRESH in tags else start
            cells.append(
                {
                    "index": index,
                    "name": exercise or cell.get("id") or f"cell-{index}",
                    "source": cell.source,
                    "shown": "remove-input" not in tags,
                    "exercise": bool(exercise),
                    "start": start,
                }
            )
    return cells


def read_chapters(app: Any, env: Any) -> None:
    """The cells of each chapter in which a reader can run any."""
    paths = {page: Path(app.srcdir, f"{page}.ipynb") for page in sorted(env.found_docs)}
    every = {page: cells_of(path) for page, path in paths.items() if path.exists()}
    app.plad_chapters = {page: cells for page, cells in every.items() if any(cell["shown"] for cell in cells)}


def mark_cells(app: Any, page: Any, name: str) -> None:
    cells = {cell["index"]: cell for cell in app.plad_chapters.get(name, []) if app.builder.format == "html"}
    found = [node for node in page.findall(nodes.container) if node.get("nb_element") == "cell_code"]
    found = [node for node in found if node["cell_index"] in cells]
    if found and app.plad_without_python:
        note = nodes.paragraph("", WITHOUT_PYTHON, classes=["plad-about"])
        found[0].parent.insert(found[0].parent.index(found[0]), note)
    for node in [] if app.plad_without_python else found:
        node["classes"] += ["plad-cell"] * cells[node["cell_index"]]["shown"]
        node["classes"].append(f"plad-cell-{node['cell_index']}")


def add_cells(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Every page gets the script, for its contents show what is solved."""
    if app.plad_without_python:
        return
    folder, address = Path(app.outdir, "python"), context["pathto"]
    version = hashlib.sha256(b"".join((folder / name).read_bytes() for name in ("cells.js", "worker.js")))
    chapters = {
        name: {
            "title": app.env.titles[name].astext(),
            "exercises": [c["name"] for c in cells if c["exercise"]],
        }
        for name, cells in app.plad_chapters.items()
    }
    own = {"name": page, "notebook": address(f"_sources/{page}.ipynb", True), "chapters": chapters}
    payload = json.dumps(own | {"cells": app.plad_chapters.get(page, [])}, ensure_ascii=False)
    payload = payload.replace("<", "\\u003c")
    context["body"] = context.get("body", "") + (
        f'<script type="application/json" id="plad-chapter">{payload}</script>'
        f'<script defer src="{address("python/cells.js", True)}?v={version.hexdigest()[:10]}"></script>'
    )


def for_readers(notebook: Any) -> Any:
    """Without the checks of the book's own numbers, which an edit would fail. A wrong answer stops no run."""
    hidden = [cell for cell in notebook.cells if "remove-cell" in cell.metadata.get("tags", [])]
    checks = [cell for cell in hidden if cell.cell_type == "code" and "\nADDRESS = " not in cell.source]
    notebook.cells = [cell for cell in notebook.cells if cell not in checks]
    for cell in notebook.cells:
        if cell.cell_type == "code" and EXERCISE.search(cell.source):
            cell.metadata.tags = sorted({*cell.metadata.get("tags", []), "raises-exception"})
    return notebook
