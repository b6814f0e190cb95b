"""Hints and solutions go to the back, apart from each other, so that a hint gives no solution away."""

import re
from html import escape
from typing import Any

from .pages import Page, html

PART = "Hints and solutions"
HINT = re.compile(r"(\w+ )?[Hh]int")


def page_link(words: str, target: str) -> str:
    """A link that also serves on paper. The press fills in the number."""
    return f'<a href="#{target}">{escape(words)}, page <span data-page-of="{target}"></span></a>'


def title_of(fold: Any) -> str:
    return fold.p.get_text().strip()


def kind_of(fold: Any) -> str | None:
    """Whatever is folded straight after a hint is the solution, by any name."""
    if HINT.fullmatch(title_of(fold)):
        return "hints"
    before = fold.find_previous_sibling()
    after_hint = before and "plad-fold" in before.get("class", []) and HINT.fullmatch(title_of(before))
    return "solutions" if after_hint or title_of(fold) == "Solution" else None


def move(fold: Any, target: str, back: Any) -> None:
    """Leave a link in its place, and head it with a link to its question."""
    question, title = fold.find_parent("section"), title_of(fold)
    before = fold.find_previous_sibling()
    if "plad-see-back" in before.get("class", []):
        before.extend([" · ", html(page_link(title, target))])
    else:
        fold.insert_before(html(f'<p class="plad-see-back">{page_link(title, target)}</p>'))
    words = question.find(re.compile(r"h\d")).get_text()
    words += "" if title in ("Hint", "Solution") else f": {title.lower()}"
    fold.p.replace_with(html(f'<p class="plad-fold-title">{page_link(words, question["id"])}</p>'))
    fold["id"], fold["class"] = target, ["plad-answer"]
    back.append(fold)


def gather_answers(pages: list[Page]) -> list[Page]:
    """Take them out of the chapters. Returns the pages that hold them."""
    backs = {
        kind: html(f'<article id="{kind}"><section><h1>{kind.capitalize()}</h1></section></article>')
        for kind in ("hints", "solutions")
    }
    for page in pages:
        folds = [(fold, kind_of(fold)) for fold in page.body.select(".plad-fold")]
        for kind, back in backs.items():
            if chosen := [fold for fold, found in folds if found == kind]:
                heading = escape(page.body.h1.get_text())
                section = html(f'<section id="{kind}--{page.name}"><h2>{heading}</h2></section>')
                back.section.append(section)
                for number, fold in enumerate(chosen, 1):
                    move(fold, f"{kind}--{page.name}-{number}", section)
    return [Page(kind, PART, back) for kind, back in backs.items() if back.h2]
