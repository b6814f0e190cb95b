"""The HTML of a whole deck, and of the list of decks."""

from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

from .markup import parse
from .reading import read_slides
from .slide import Slide

TEMPLATE = Path(__file__).with_name("deck.html")
KEYS = "Arrows or a clicker turn the slides. S opens the notes, F fills the screen, and ? lists the keys."


class Deck(NamedTuple):
    title: str
    slides: list[str]
    faults: list[tuple[int, str]]  # the line and the cause of each


def _link(words: str, address: str) -> str:
    return f'<a href="{escape(address)}">{escape(words)}</a>'


def read_deck(path: Path, pieces: dict[str, str], home: str) -> Deck:
    """The foot of each slide links to `home`. Links open beside the deck, so the lecture keeps its place."""
    try:
        parts = read_slides(path.read_text("utf-8-sig"))
    except UnicodeDecodeError:
        return Deck("", [], [(1, "save this file as UTF-8.")])
    if not parts or parts[0][0].kind != "h1":
        return Deck("", [], [(1, 'a deck begins with its title, as in "# My lecture".')])
    title, written, faults = parse(parts[0][0].text).get_text().strip(), [], []
    for number, blocks in enumerate(parts):
        slide = Slide(blocks, pieces, path.parent)
        foot = (
            _link(title, home)
            if number
            else f"{KEYS} {_link('The book', home)} · {_link('All decks', 'index.html')}"
        )
        slide.html.extend([parse(f'<p class="plad-foot">{foot}</p>'), slide.notes])
        for link in slide.html.select("a[href]"):
            link["target"] = "_blank"
        written.append(str(slide.html))
        faults += slide.faults
    return Deck(title, written, sorted(faults))


def index_deck(book: str, decks: dict[str, Deck]) -> Deck:
    """One slide that lists the decks, given each one's name."""
    links = "".join(f"<li>{_link(deck.title, f'{name}.html')}</li>" for name, deck in decks.items())
    slide = (
        f'<section><h2>The decks</h2><div class="plad-body"><ul class="plad-decks">{links}</ul></div>'
        f'<p class="plad-foot">{_link(book, "../index.html")}</p></section>'
    )
    return Deck(book, [slide], [])


def deck_html(deck: Deck, language: str, version: str) -> str:
    return Template(TEMPLATE.read_text("utf-8")).substitute(
        title=escape(deck.title), slides="\n".join(deck.slides), language=escape(language), version=version
    )
