"""The live figures on slides. Each copy has a key of its own, since a deck can hold several chapters'."""

from copy import copy

from bs4 import Tag

from .marks import BadMark


def name_explorers(page: Tag) -> dict[str, Tag]:
    """Give each figure the key by which its page's prose knows it: see the viewer's `page.js`."""
    unnamed = {
        "figure": ".plad-viewer:not(.plad-stored, [data-key])",
        "stored": ".plad-stored:not([data-key])",
    }
    for kind, selector in unnamed.items():
        for number, figure in enumerate(page.select(selector), 1):
            figure["data-key"] = f"{kind}{number}"
    return {str(figure["data-key"]): figure for figure in page.select(".plad-viewer")}


def connect(body: Tag, explorers: dict[str, Tag], name: str) -> None:
    """Bring onto a slide the figure that its links drive, and tie them to that copy."""
    for link in body.select("[data-figure]"):
        key = str(link["data-figure"])
        if key not in explorers:
            raise BadMark(f"a link on this slide drives {key}, but the chapter has no such figure.")
        if all(figure["data-key"] != key for figure in body.select(".plad-viewer")):
            body.append(copy(explorers[key]))
        link["data-figure"] = f"{name}-{key}"
    figures = body.select(".plad-viewer")
    if len(figures) > 1:
        raise BadMark("this slide shows or drives two live figures. Give each a slide of its own.")
    for figure in figures:
        figure["data-key"], figure["data-prevent-swipe"] = f"{name}-{figure['data-key']}", ""
