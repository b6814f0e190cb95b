"""Small helpers for HTML, and the error that a deck's author gets."""

from typing import Any

from bs4 import BeautifulSoup, Tag


class BadDeck(Exception):
    """Says what is wrong in a deck's file, and how to mend it."""


def parse(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def tag(name: str, kind: str = "", *children: Any) -> Tag:
    made = parse("").new_tag(name, attrs={"class": kind} if kind else {})
    made.extend(children)
    return made


def classes(node: Tag) -> list[str]:
    return [name for name in node.get_attribute_list("class") if name]
