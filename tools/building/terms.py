"""The index of terms. Its source lists the terms of each section, and its page the sections of each term."""

from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.util import logging

from .citations import chapter_number

PAGE = "book/terms"

logger = logging.getLogger(__name__)


def read_terms(lines: nodes.bullet_list) -> dict[str, list[nodes.reference]]:
    """Each term with its links, in the order of the alphabet."""
    terms: dict[str, list[nodes.reference]] = {}
    for line in lines.findall(nodes.paragraph):
        link = line.next_node(nodes.reference)
        if link is None or "refuri" not in link or line.astext() == link.astext():
            logger.warning("Write a link to a section, and then its terms with semicolons.", location=line)
            continue
        for term in line.astext().removeprefix(link.astext()).split(";"):
            terms.setdefault(term.strip(), []).append(link)
    return {term: terms[term] for term in sorted(filter(None, terms), key=str.casefold)}


def entry(term: str, links: list[nodes.reference]) -> nodes.list_item:
    line = nodes.paragraph("", "", nodes.inline("", term, classes=["plad-name"]))
    for link in links:
        number, title = chapter_number(link["refuri"].partition("#")[0]), link.astext()
        words = f"chapter\N{NO-BREAK SPACE}{number}" if number else title
        line += [
            nodes.Text(", "),
            nodes.reference("", words, refuri=link["refuri"], reftitle=title, internal=True),
        ]
    return nodes.list_item("", line)


def write_index(app: Any, page: nodes.document, name: str) -> None:
    if name != PAGE:
        return
    lines = page.next_node(nodes.bullet_list)
    terms, letters = read_terms(lines), nodes.paragraph(classes=["plad-letters"])
    index = nodes.compound("", letters, classes=["plad-terms"])
    for letter, group in groupby(terms, lambda term: term[0].upper()):
        letters += [nodes.reference("", letter, refid=f"terms-{letter}"), nodes.Text(" ")]
        index += nodes.paragraph("", letter, ids=[f"terms-{letter}"], classes=["plad-letter"])
        index += nodes.bullet_list("", *(entry(term, terms[term]) for term in group))
    lines.replace_self(index)
    app.plad_terms = [(term, link["refuri"]) for term, links in terms.items() for link in links]
