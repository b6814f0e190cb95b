"""The whole book as one document: a title page, the contents, the pages, and the answers."""

import json
import re
from html import escape
from typing import Any

from .answers import PART, gather_answers
from .pages import Page, html

ON_PAPER = (
    "This is the printed form of a book that runs in a browser. Each live figure is shown as it opens, "
    "with its settings under it. To press, drag or run what the text names, and to see the code that "
    "only imports, draws or tabulates, use the site or the notebooks. Hints and solutions are at the back."
)


def title_page(config: dict[str, Any]) -> str:
    title, author, year = (escape(str(config[key])) for key in ("title", "author", "copyright"))
    address = escape(config["repository"]["url"])
    link = f'<p><a href="{address}">{address}</a></p>' if address.startswith("https://") else ""
    return (
        f'<header class="plad-title-page"><p class="plad-title">{title}</p><p>{author}, {year}</p>{link}'
        f'<p class="plad-on-paper">{ON_PAPER}</p></header>'
    )


def entry(heading: Any, target: str, kind: str) -> str:
    words = escape(heading.get_text())
    return (
        f'<a class="{kind}" href="#{target}"><span>{words}</span> <span data-page-of="{target}"></span></a>'
    )


def contents(pages: list[Page]) -> str:
    lines, part = [], ""
    for page in pages:
        if page.part != part:
            lines.append(f'<p class="plad-part">{escape(part := page.part)}</p>')
        lines.append(entry(page.body.h1, page.name, "plad-chapter"))
        if page.part != PART:
            lines += [entry(heading, heading.parent["id"], "plad-section") for heading in page.body("h2")]
    return f'<nav id="contents"><h1>Contents</h1><div>{"".join(lines)}</div></nav>'


def nest_under_parts(pages: list[Page]) -> None:
    """Chromium nests the bookmarks as the headings are nested. Their classes keep their looks."""
    part = ""
    for page in pages:
        for heading in page.body(re.compile(r"^h[1-5]$")):
            level = int(heading.name[1])
            heading["class"] = [f"plad-level-{level}"]
            heading.name = f"h{level + bool(page.part)}"
        if page.part != part:
            page.body.insert(0, html(f'<h1 class="plad-part">{escape(part := page.part)}</h1>'))


def running_heads(pages: list[Page]) -> str:
    rules = []
    for page in pages:
        words = json.dumps(page.body.h1.get_text(), ensure_ascii=False).replace("<", r"\3c ")
        rules.append(f'[id="{page.name}"] {{ page: of-{page.name}; }}')
        rules.append(f"@page of-{page.name} {{ @bottom-left {{ content: {words}; }} }}")
    return f"<style>{' '.join(rules)}</style>"


def book_body(pages: list[Page], config: dict[str, Any]) -> str:
    """This uses up the pages."""
    pages = [*pages, *gather_answers(pages)]
    front = running_heads(pages) + title_page(config) + contents(pages)
    nest_under_parts(pages)
    return front + "".join(str(page.body) for page in pages)
