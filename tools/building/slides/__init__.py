"""A Sphinx extension that makes a deck of slides from each Markdown file in `book/slides`.

`reading` splits a file into slides, `pieces` finds what they include from the book, `writing` makes the HTML,
and `decks` puts it into the site.
"""

from typing import Any

from .decks import add_library, link_deck, report_no_slides, write_decks
from .marks import drop_marks, report_marks
from .pieces import name_cells


def setup(app: Any) -> dict[str, bool]:
    app.plad_marked = set()
    app.connect("builder-inited", add_library)
    app.connect("doctree-read", drop_marks, priority=300)  # before the statements get their boxes
    app.connect("doctree-read", name_cells)
    app.connect("html-page-context", link_deck)
    app.connect("build-finished", write_decks)
    app.connect("build-finished", report_no_slides)
    app.connect("build-finished", report_marks)
    return {"parallel_read_safe": False}
