"""Decks were once cut from marks in the chapters. A chapter that still has them builds without them."""

import re
import sys
from typing import Any

from docutils import nodes

COMMENT = re.compile(r"<!--\s*(slide|step|also)( +(lecture|beside|pieces|code|output))*\s*(:.*)?-->")


def _marks(page: nodes.document) -> list[nodes.raw]:
    marks, spans = [], []
    for raw in page.findall(nodes.raw):
        html = raw.astext().strip()
        if COMMENT.fullmatch(html):
            marks.append(raw)
        elif re.fullmatch(r'<span(?:"[^"]*"|[^">])*>', html):
            spans.append(raw)
        elif html == "</span>" and spans and (opening := spans.pop()).astext().startswith("<span data-slide"):
            marks += [opening, raw]
    return marks


def drop_marks(app: Any, page: nodes.document) -> None:
    for mark in _marks(page):
        mark.parent.remove(mark)
        app.plad_marked.add(app.env.docname)


def report_marks(app: Any, error: Exception | None) -> None:
    """Not a warning, which would fail the build."""
    for docname in sorted(app.plad_marked):
        print(
            f"{app.env.doc2path(docname, False)} has slide marks, which are ignored. Its deck is now "
            f'book/slides/{docname.rpartition("/")[2]}.md: see "Writing a deck" in book/teaching.md.',
            file=sys.stderr,
        )
