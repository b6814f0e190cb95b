"""What a deck can include from the book's built pages, by name."""

import posixpath
import re
from collections.abc import Iterator
from copy import copy
from difflib import get_close_matches
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import Tag
from docutils import nodes
from sphinx.util import logging

from .markup import BadDeck, classes, parse, tag

NAMED = "plad-named-"  # begins the class that carries a cell's name into its page
FIGURES = ".plad-viewer, .plad-plot, .cell_output > img"
GRADING = re.compile(r"\w+ · \w+ · [\w ,]+")  # an exercise's tool, difficulty and kind

logger = logging.getLogger(__name__)


def name_cells(app: Any, page: nodes.document) -> None:
    taken = set()
    for cell in page.findall(nodes.container):
        if name := "-".join(cell.get("cell_metadata", {}).get("name", "").split()):
            if name in taken:
                logger.warning(
                    'Two cells have the name "%s" in their metadata. Change one.', name, location=cell
                )
            taken.add(name)
            cell["classes"].append(NAMED + name)


def _numbered(page: Tag) -> Iterator[tuple[str, list[Tag]]]:
    """Equations, statements, assumptions and exercises. An exercise ends at its cell or its first fold."""
    for label in page.select(".plad-name"):
        name, item = label.get_text().rstrip("."), label.find_parent("li", id=re.compile("^assumption-"))
        if item:
            yield name, [tag("div", "plad-statement", *map(copy, item.contents))]
        elif box := label.find_parent(class_=["plad-equation", "plad-statement"]):
            yield name, [box]
    for heading in page.select("h3"):
        if found := re.match(r"Exercise \d+\.\d+", heading.get_text()):
            rest = [block for block in heading.find_next_siblings() if not GRADING.fullmatch(block.text)]
            yield found[0], list(takewhile(lambda b: b.name != "details" and "cell" not in classes(b), rest))


def _of_cells(page: Tag, chapter: str) -> Iterator[tuple[str, list[Tag]]]:
    for cell in page.select(f'.cell[class*="{NAMED}"]'):
        name = next(each for each in classes(cell) if each.startswith(NAMED)).removeprefix(NAMED)
        printed = [node for node in cell.select(".cell_output > *") if not node.css.match(FIGURES)]
        yield f"code {chapter}/{name}", cell.select(".cell_input")
        yield f"figure {chapter}/{name}", cell.select(FIGURES)
        yield f"output {chapter}/{name}", [node for node in printed if not node.select(FIGURES)]


def _for_deck(block: Tag, docname: str) -> str:
    """Without ids, which could repeat, and with its addresses as seen from the folder of the decks."""
    holder = tag("div", "", copy(block))
    for node in holder.select("[id]:not(svg *)"):
        del node["id"]
    for node in holder.select("[data-figure]"):
        node.unwrap()
    for node in holder.select("a[href], img[src]"):
        key = "href" if node.name == "a" else "src"
        if (address := str(node[key])).startswith("#"):
            node[key] = f"../{docname}.html{address}"
        elif not urlsplit(address).scheme:
            node[key] = posixpath.normpath(posixpath.join("..", posixpath.dirname(docname), address))
    return holder.decode_contents()


def read_pieces(site: Path, docnames: list[str]) -> dict[str, str]:
    """The HTML for each name. Where two chapters state the same name, the earlier one has it."""
    pieces: dict[str, str] = {}
    for docname in sorted(docnames):
        page = parse((site / f"{docname}.html").read_text("utf-8"))
        for preview in page.select("template"):
            preview.decompose()
        for name, blocks in [*_numbered(page), *_of_cells(page, Path(docname).name)]:
            if blocks:
                pieces.setdefault(name, "".join(_for_deck(block, docname) for block in blocks))
    return pieces


def _family(name: str) -> str:
    if cell := re.search(r"(\S*)/", name):
        return f"cells of {cell[1]}"
    return "equations" if re.match(r"[(\d]", name) else "exercises" if "Exercise" in name else "statements"


def find(pieces: dict[str, str], name: str) -> list[Tag]:
    if name in pieces:
        return parse(pieces[name]).find_all(recursive=False)
    longer = [each for each in pieces if all(word in each for word in name.split())]
    nearest = longer or get_close_matches(name, pieces, n=1)
    family = _family(nearest[0] if nearest and _family(name) not in map(_family, pieces) else name)
    known = "; ".join(each for each in pieces if _family(each) == family)
    hint = f' The nearest name is "{nearest[0]}".' if nearest else ""
    families = ", ".join(dict.fromkeys(map(_family, pieces)))
    there = f"The {family} are: {known}." if known else f"It has {families or 'no names'}."
    raise BadDeck(f'the book has nothing named "{name}".{hint} {there}')
