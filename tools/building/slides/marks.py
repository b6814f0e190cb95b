"""The marks in a chapter: a comment before a block, or a span around a sentence.

    <!-- slide lecture: A title -->        <span data-slide="step">A sentence.</span>

They leave the page as soon as it is read, and only an attribute that no writer shows remembers each.
"""

import re
from difflib import get_close_matches
from html import unescape
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.util import logging

VERBS = ("slide", "step", "also")
OF_A_SLIDE = ("lecture", "beside")
OF_A_BLOCK = ("pieces", "code", "output")
COMMENT = re.compile(r"<!--(.*?)-->", re.DOTALL)
SPAN = re.compile(r'<span data-slide(?:="([^"]*)")?>')
LIKENESS = 0.75  # a comment whose first word is this like a mark's is taken for a misspelt mark

logger = logging.getLogger(__name__)


class Mark(NamedTuple):
    verb: str
    words: frozenset[str]
    title: str
    place: str | None


class BadMark(Exception):
    """Says what is wrong with a mark, and how to mend it."""


def refuse(why: BadMark, place: str | None) -> None:
    """A warning fails the build, which then names the chapter and the cell."""
    logger.warning("Bad slide mark: %s", why, location=place)


def parse(text: str, place: str | None) -> Mark:
    head, _, title = text.partition(":")
    verb, *words = head.split() or ["also"]
    if verb not in VERBS:
        raise BadMark(f'"{text.strip()}" must begin with one of: {", ".join(VERBS)}.')
    allowed = OF_A_SLIDE + OF_A_BLOCK if verb == "slide" else OF_A_BLOCK
    if unknown := [word for word in words if word not in allowed]:
        raise BadMark(f'"{unknown[0]}" cannot follow "{verb}". These can: {", ".join(allowed)}.')
    if title.strip() and verb != "slide":
        raise BadMark(f'only "slide" takes a title. Remove it from "{text.strip()}".')
    return Mark(verb, frozenset(words), title.strip(), place)


def _is_mark(comment: str) -> bool:
    first = re.match(r"\s*(\w*)", comment.lower())
    return bool(first and get_close_matches(first[1], [*VERBS, "lecture"], cutoff=LIKENESS))


def _following(node: nodes.Element) -> list[Any]:
    return list(node.parent.children[node.parent.index(node) + 1 :])


def _take_comment(raw: nodes.raw, place: str | None) -> None:
    comment = COMMENT.fullmatch(raw.astext().strip())
    if not comment or "<!--" in comment[1] or isinstance(raw.parent, nodes.TextElement):
        raise BadMark("a comment needs a line of its own, with a blank line above it.")
    mark, block = parse(comment[1], place), next(iter(_following(raw)), None)
    if block is None or isinstance(block, nodes.section) or block.astext().startswith(("<!--", "</")):
        raise BadMark(f"{comment[0]} marks nothing. Put it below the heading, just before a block or a cell.")
    block["slide_mark"] = mark
    raw.parent.remove(raw)


def _closing(opening: nodes.raw) -> nodes.raw:
    depth = 1
    for node in _following(opening):
        if isinstance(node, nodes.raw):
            depth += node.astext().startswith("<span") - (node.astext() == "</span>")
            if depth == 0:
                return node
    raise BadMark(f"{opening.astext()} needs its </span> in the same paragraph, and outside any emphasis.")


def _take_span(raw: nodes.raw, place: str | None) -> None:
    span = SPAN.fullmatch(raw.astext())
    if not span:
        raise BadMark('write <span data-slide="step">, with no other attribute, on the line of its sentence.')
    mark, closing = parse(unescape(span[1] or ""), place), _closing(raw)
    raw["slide_opens"], closing["slide_closes"] = mark, True
    raw.clear()
    closing.clear()


def take_marks(app: Any, page: nodes.document) -> None:
    if not str(app.env.doc2path(app.env.docname)).endswith(".ipynb"):
        return
    for raw in list(page.findall(nodes.raw)):
        place = logging.get_node_location(raw.parent if isinstance(raw.parent, nodes.TextElement) else raw)
        try:
            if any(map(_is_mark, COMMENT.findall(raw.astext()))):
                _take_comment(raw, place)
            elif re.match(r"<span[^>]* data-slide", raw.astext()):
                _take_span(raw, place)
        except BadMark as why:
            refuse(why, place)


def show_marks(copy: nodes.Element) -> list[Mark]:
    """Write the marks into a copy of a page, as <slide-mark> and <slide-pick>, in the order of this list."""
    marks = []
    for node in list(copy.findall(nodes.Element)):
        if "slide_mark" in node:
            marks.append(node["slide_mark"])
            tag = nodes.raw("", "<slide-mark></slide-mark>", format="html")
            node.parent.insert(node.parent.index(node), tag)
        elif "slide_opens" in node:
            marks.append(node["slide_opens"])
            node += nodes.Text("<slide-pick>")
        elif "slide_closes" in node:
            node += nodes.Text("</slide-pick>")
    return marks
