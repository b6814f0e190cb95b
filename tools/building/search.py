"""What the search reads: each page as passages of plain text. `page/search.js` ranks them."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes

from .plain import plain_text

SCRIPT = Path(__file__).parent / "page" / "search.js"
WHOLE = nodes.paragraph | nodes.row | nodes.literal_block | addnodes.desc_signature


def _blocks(node: nodes.Node) -> Iterator[nodes.Element]:
    """The paragraphs, rows and pieces of code of a section, without its subsections or its cells' outputs."""
    for child in node.children:
        if isinstance(child, WHOLE):
            yield child
        elif isinstance(child, nodes.Element) and not isinstance(child, nodes.section):
            yield from () if "cell_output" in child["classes"] else _blocks(child)


def _passage(block: nodes.Element) -> dict[str, Any]:
    """The book stresses a term where it defines it, and the API page where it describes a name."""
    if isinstance(block, addnodes.desc_signature):
        name = ".".join(filter(None, [block.get("module"), block.get("fullname")]))
        about = next(block.parent.findall(nodes.paragraph), nodes.paragraph())
        anchor = next(iter(block["ids"]), "")
        return {"text": f"{name}: {plain_text(about)}", "stressed": [block.get("fullname")], "anchor": anchor}
    stressed = block.findall(lambda node: isinstance(node, nodes.emphasis | nodes.strong))
    is_code = isinstance(block, nodes.literal_block)
    opens_a_statement = "plad-statement" in block.parent["classes"] and block.parent[0] is block
    return {
        "text": plain_text(block),
        "stressed": list(map(plain_text, stressed)),
        "code": is_code,
        "anchor": next(iter(block.parent["ids"]), "") if opens_a_statement else "",
    }


def read_page(app: Any, page: Any, name: str) -> None:
    sections = [
        {
            "anchor": section["ids"][0],
            "heading": plain_text(section[0]),
            "passages": list(map(_passage, _blocks(section))),
        }
        for section in page.findall(nodes.section)
    ]
    notebook = Path(app.srcdir, f"{name}.ipynb")
    teaches = name != app.config.root_doc and notebook.exists()
    topics = json.loads(notebook.read_text("utf-8"))["metadata"].get("topics", []) if teaches else []
    if sections:
        address = app.builder.get_target_uri(name)
        app.plad_pages[name] = {
            "address": address,
            "teaches": teaches,
            "topics": topics,
            "sections": sections,
        }


def add_script(app: Any, page: str, *_: Any) -> None:
    if page == "search":
        pages = json.dumps([app.plad_pages[name] for name in sorted(app.plad_pages)], separators=(",", ":"))
        script = f"(() => {{\nconst PAGES = {pages};\n{SCRIPT.read_text('utf-8')}}})();"
        Path(app.outdir, "_static").mkdir(exist_ok=True)
        Path(app.outdir, "_static", "search.js").write_text(script, "utf-8")
        app.add_js_file("search.js")


def setup(app: Any) -> dict[str, bool]:
    app.plad_pages = {}
    app.connect("doctree-resolved", read_page)
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
