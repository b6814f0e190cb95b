"""Cut a chapter's page into slides, each with its title, its steps and its speaker's notes."""

from copy import copy
from dataclasses import dataclass, field

from bs4 import Tag

from .explorers import connect, name_explorers
from .marks import BadMark, Mark, refuse
from .markup import blocks_of, classes, tag, with_formulas
from .pieces import Piece, content, parts, pieces_of

PICTURES = ".plad-viewer, .plad-plot"
STEP = 100  # steps are numbered this far apart, to leave clicks between them for their links


@dataclass
class Slide:
    mark: Mark
    section: Tag
    body: Tag = field(default_factory=lambda: tag("div", "plad-body"))
    notes: list[Tag] = field(default_factory=list)
    clicks: int = 0
    box: Tag | None = None  # the statement's box, on the page, from which the last piece came

    @property
    def title(self) -> Tag:
        if self.mark.title:
            return tag("h2", "", *with_formulas(self.mark.title))
        return tag("h2", "", *map(copy, blocks_of(self.section)[0].contents))


def _on_click(node: Tag, clicks: int) -> None:
    if clicks:
        node["class"] = " ".join([*classes(node), "fragment"])
        node["data-fragment-index"] = str(clicks)


def _holder(slide: Slide, source: Tag) -> Tag:
    """Pieces of one statement share a box."""
    box = source.find_parent(class_="plad-statement")
    if box is not None and box is not slide.box:
        slide.body.append(shell := tag("div", "plad-statement"))
        _on_click(shell, slide.clicks)
    slide.box = box
    return slide.body if box is None else blocks_of(slide.body)[-1]


def _add(slide: Slide, piece: Piece) -> None:
    latest = slide.body.select(f'[data-fragment-index="{slide.clicks}"]' if slide.clicks else "*")
    if piece.mark.verb == "step" and latest:  # no click may show nothing
        slide.clicks += STEP
    for i, block in enumerate(content(piece)):
        stepwise = "pieces" in piece.mark.words
        slide.clicks += STEP if stepwise and i > 0 else 0
        _holder(slide, piece.source).append(block)
        _on_click(block, slide.clicks)
        for part in parts(block)[1:] if stepwise else []:
            slide.clicks += STEP
            _on_click(part, slide.clicks)


def _click_links(body: Tag) -> None:
    """A link that drives the figure takes a click of its own, after the step that shows it."""
    for number, link in enumerate(body.select("[data-figure]"), 1):
        step = link.find_parent(class_="fragment")
        link["class"] = "custom"  # reveal.js does not hide such a fragment
        _on_click(link, number + (int(str(step["data-fragment-index"])) if step else 0))


def _finish(slide: Slide, explorers: dict[str, Tag], name: str) -> None:
    connect(slide.body, explorers, name)
    _click_links(slide.body)
    if "beside" in slide.mark.words:
        pictures = [picture.extract() for picture in slide.body.select(PICTURES)]
        if not pictures:
            raise BadMark('"beside" needs a figure or a plot on its slide.')
        words = tag("div", "plad-body", *slide.body.contents)
        slide.body = tag("div", "plad-beside", words, tag("div", "plad-body", *pictures))
    for fold in slide.body.select("details"):
        fold["open"] = ""


def prose_of(section: Tag) -> list[Tag]:
    """A section's own blocks, without its heading, its cells and its subsections."""
    blocks = blocks_of(section)[1:]
    return [block for block in blocks if block.name != "section" and "cell" not in classes(block)]


def _says_more(node: Tag, whole: set[int]) -> bool:
    """Whether it has any words outside the pieces that the slides show whole."""
    return id(node) not in whole and any(
        _says_more(child, whole) if isinstance(child, Tag) else child.get_text().strip()
        for child in node.children
    )


def _pieces_near(section: Tag, placed: list[tuple[Piece, Slide]]) -> list[tuple[Piece, Slide]]:
    """Its own, or else those of its subsections. The chapter's opening has the title slide instead."""
    own = [pair for pair in placed if pair[0].source.find_parent("section") is section]
    if own or section.find_parent("section") is None:
        return own
    return [pair for pair in placed if any(up is section for up in pair[0].source.parents)]


def _share_notes(page: Tag, placed: list[tuple[Piece, Slide]]) -> None:
    """Prose goes to the slides that quote it, else to the last slide begun in its section, or the first."""
    order = {id(node): i for i, node in enumerate(page.find_all())}
    whole = {id(piece.source) for piece, _ in placed if not piece.source.select("slide-pick")}
    for section in page.select("section"):
        here = _pieces_near(section, placed)
        for block in prose_of(section) if here else []:
            if not _says_more(block, whole):
                continue
            quoting = [slide for piece, slide in here if any(up is block for up in piece.source.parents)]
            begun = [slide for piece, slide in here if order[id(piece.source)] <= order[id(block)]]
            for slide in {id(slide): slide for slide in quoting or begun[-1:] or [here[0][1]]}.values():
                slide.notes.append(block)


def cut(page: Tag, marks: list[Mark], name: str) -> list[Slide]:
    explorers = name_explorers(page)
    slides: list[Slide] = []
    placed = []
    for piece in pieces_of(page, marks):
        try:
            if piece.mark.verb == "slide":
                slides.append(Slide(piece.mark, piece.source.find_parent("section") or page))
            if not slides:
                raise BadMark(f'"{piece.mark.verb}" adds to a slide, but none has begun. Write "slide".')
            _add(slides[-1], piece)
            placed.append((piece, slides[-1]))
        except BadMark as why:
            refuse(why, piece.mark.place)
    _share_notes(page, placed)
    for number, slide in enumerate(slides, 1):
        try:
            _finish(slide, explorers, f"{name}-{number}")
        except BadMark as why:
            refuse(why, slide.mark.place)
    return slides
