"""The HTML of slides and of a deck, in the form that reveal.js reads."""

from copy import copy
from html import escape
from pathlib import Path
from string import Template

from bs4 import Tag

from .cutting import Slide
from .markup import tag

TEMPLATE = Path(__file__).with_name("deck.html")
KEYS = "Arrows or a clicker turn the slides. S opens the notes, F fills the screen, and ? lists the keys."


def _tidy(node: Tag) -> str:
    """Without the marks, and without ids, which would repeat."""
    node = copy(node)
    for marker in node.select("slide-mark, slide-pick"):
        marker.unwrap()
    for named in node.select("[id]"):
        del named["id"]
    return str(node)


def _notes(blocks: list[Tag]) -> str:
    notes = tag("aside", "notes", *map(copy, blocks))
    for link in notes.select("[data-figure], a"):  # the speaker's window is no place to follow one
        link.unwrap()
    for fold in notes.select("details"):
        fold["open"] = ""
    return _tidy(notes)


def _link(words: str, address: str) -> str:
    return f'<a href="{escape(address)}" target="_blank">{escape(words)}</a>'


def title_slide(title: str, below: str, address: str, notes: list[Tag]) -> str:
    return (
        f'<section class="plad-title"><h1>{escape(title)}</h1><p>{_link(below, address)}</p>'
        f'<p class="plad-foot">{KEYS} {_link("All decks", "index.html")}</p>{_notes(notes)}</section>'
    )


def index_slide(book: str, titles: dict[str, str]) -> str:
    """Lists the decks, given the title of each one's file."""
    links = "".join(f'<li><a href="{escape(file)}">{escape(name)}</a></li>' for file, name in titles.items())
    return (
        f'<section><h2>The decks</h2><div class="plad-body"><ul class="plad-decks">{links}</ul></div>'
        f'<p class="plad-foot">{_link(book, "../index.html")}</p></section>'
    )


def slide_html(slide: Slide, chapter: str, address: str) -> str:
    source = _link(chapter, f"{address}#{slide.section.get('id', '')}")
    return (
        f"<section>{_tidy(slide.title)}{_tidy(slide.body)}"
        f'<p class="plad-foot">{source}</p>{_notes(slide.notes)}</section>'
    )


def deck_html(title: str, slides: list[str], language: str, version: str) -> str:
    return Template(TEMPLATE.read_text("utf-8")).substitute(
        title=escape(title),
        slides="\n".join(slides),
        language=escape(language),
        version=version,
    )
