"""What the search reads: the index of terms, and each page as passages of plain text."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes

from .citations import chapter_number
from .plain import plain_text
from .terms import write_index

SCRIPT = Path(__file__).parent / "page" / "search.js"
WHOLE = nodes.paragraph | nodes.row | nodes.literal_block
UNREAD = {"cell_output", "tag_hide-cell", "tag_hide-input", "plad-terms"}  # folded cells only do chores


def _passages(node: nodes.Node) -> Iterator[str]:
    """The paragraphs, rows and pieces of code of a section or of an API entry, without those inside it."""
    for child in node.children:
        if isinstance(child, WHOLE):
            yield plain_text(child)
        elif isinstance(child, nodes.Element) and not (_is_place(child) or UNREAD & set(child["classes"])):
            yield from _passages(child)


def _is_place(node: nodes.Node) -> bool:
    return isinstance(node, nodes.section | addnodes.desc)


def _place(node: nodes.Element) -> dict[str, Any]:
    heading = node[0].get("fullname") or plain_text(node[0])
    return {
        "anchor": [*node["ids"], *node[0]["ids"], ""][0],
        "heading": heading,
        "passages": [*_passages(node)],
    }


def read_page(app: Any, page: Any, name: str) -> None:
    if places := list(map(_place, page.findall(_is_place))):
        address = app.builder.get_target_uri(name)
        app.plad_pages[name] = {"address": address, "isChapter": chapter_number(name) > 0, "places": places}


def add_script(app: Any, page: str, *_: Any) -> None:
    if page == "search":
        book = {"pages": [app.plad_pages[name] for name in sorted(app.plad_pages)], "terms": app.plad_terms}
        script = f"(() => {{\nconst BOOK = {json.dumps(book)};\n{SCRIPT.read_text('utf-8')}}})();"
        Path(app.outdir, "_static").mkdir(exist_ok=True)
        Path(app.outdir, "_static", "search.js").write_text(script, "utf-8")
        app.add_js_file("search.js")


def setup(app: Any) -> dict[str, bool]:
    app.plad_pages, app.plad_terms = {}, []
    app.connect("doctree-resolved", write_index, priority=300)  # before the citations are linked
    app.connect("doctree-resolved", read_page)
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
