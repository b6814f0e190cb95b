"""Small helpers for the HTML of a page."""

import posixpath
import re
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag


def tag(name: str, kind: str = "", *children: Any) -> Tag:
    made = BeautifulSoup("", "html.parser").new_tag(name, attrs={"class": kind} if kind else {})
    made.extend(children)
    return made


def classes(node: Tag) -> list[str]:
    return [name for name in node.get_attribute_list("class") if name]


def blocks_of(node: Tag) -> list[Tag]:
    return [child for child in node.children if isinstance(child, Tag) and child.name != "slide-mark"]


def with_formulas(text: str) -> list[str | Tag]:
    """Plain text, in which dollar signs enclose formulas."""
    parts = re.split(r"\$(.+?)\$", text)
    return [tag("span", "math", rf"\({part}\)") if i % 2 else part for i, part in enumerate(parts)]


def address_from_deck(address: str, docname: str) -> str:
    """Where an address on a page of the book leads, as seen from the folder of the decks."""
    if urlsplit(address).scheme:
        return address
    if address.startswith("#"):
        return f"../{docname}.html{address}"
    return posixpath.normpath(posixpath.join("..", posixpath.dirname(docname), address))


def readdress(page: Tag, docname: str) -> None:
    """Links open beside the deck, so that the lecture keeps its place."""
    for link in page.select("a.headerlink"):
        link.decompose()
    for link in page.select("a[href]"):
        link["href"], link["target"] = address_from_deck(str(link["href"]), docname), "_blank"
    for picture in page.select("img[src]"):
        picture["src"] = address_from_deck(str(picture["src"]), docname)
