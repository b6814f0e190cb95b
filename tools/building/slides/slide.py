"""Make one slide from its blocks, in the form that reveal.js reads."""

import mimetypes
import re
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import Tag

from .live import SET, connect, later_steps, start_at
from .markup import BadDeck, classes, parse, tag
from .pieces import find
from .reading import BESIDE, NOTES, PAUSE, Block

STEP = 100  # pauses are numbered this far apart, to leave clicks between them for the links
# Panels whose labels are too small for a hall: three or more, or two in a column.
CROWDED = ":is(.plad-plot:has(img:nth-of-type(5)), .plad-beside .plad-plot:has(img:nth-of-type(3))) > img"
INCLUDE = re.compile(r"\{\{([^{}=]+?)((?:\s+\w+=[^\s{}]*)*)\s*\}\}")


def _on_click(node: Tag, click: int) -> None:
    if click:
        node["class"] = " ".join([*classes(node), "fragment"])
        node["data-fragment-index"] = str(click)


def _embed(picture: Tag, folder: Path) -> None:
    """A picture goes into the deck's own file, so that it needs no network."""
    path = folder / unquote(str(picture["src"]))
    kind = mimetypes.guess_type(path)[0] or ""
    if not (path.is_file() and kind.startswith("image/")):
        raise BadDeck(f'there is no picture "{picture["src"]}". Put its file beside the deck.')
    picture["src"] = f"data:{kind};base64,{b64encode(path.read_bytes()).decode()}"


def _readdress(link: Tag, folder: Path) -> None:
    """A link names the source of a page or of a deck. In the site, the decks are beside `book`."""
    address = urlsplit(str(link["href"]))
    if not address.scheme:
        path = Path(unquote(address.path))
        if path.suffix not in (".md", ".ipynb") or not (folder / path).is_file():
            raise BadDeck(
                f'"{link["href"]}" is no page or deck. Link to one as in ../notation.md or lecture.md.'
            )
        page = re.sub(r"^\.\./", "../book/", path.with_suffix(".html").as_posix())
        link["href"] = address._replace(path=page).geturl()


class Slide:
    """`html` is the slide, and `faults` has the line and the cause of each mistake in it."""

    def __init__(self, blocks: list[Block], pieces: dict[str, str], folder: Path) -> None:
        self.pieces, self.folder = pieces, folder
        self.faults: list[tuple[int, str]] = []
        self.links: list[tuple[int, Tag, int]] = []  # each that sets the figure, with its line and its click
        self.figure: Tag | None = None
        self.click = 0
        self.columns, self.notes = [tag("div", "plad-body")], tag("aside", "notes")
        self.html = self.into = tag("section", "plad-title" if blocks[0].kind == "h1" else "")
        for block in blocks:
            with self._at(block.line):
                self._add(block)
            self.into = self.columns[0] if self.into is self.html else self.into
        shown = 0  # the figure's click, for which its links wait
        if self.figure:
            shown = int(str(self.figure.get("data-fragment-index", "0")))
            self._step_through(self.figure, blocks)
        for number, (line, link, click) in enumerate(self.links, 1):
            with self._at(line):
                connect(link, self.figure)
                link["class"] = "custom"  # reveal.js does not hide such a fragment
                _on_click(link, max(click, shown) + number)
        self.html.append(tag("div", "plad-beside", *self.columns) if self.columns[1:] else self.columns[0])
        for number, picture in enumerate(self.html.select(CROWDED)):  # at the end, each is shown alone
            picture["class"] = " ".join([*classes(picture), "custom"])
            _on_click(picture, STEP * len(blocks) + number // 2)  # each has a light and a dark copy

    def _step_through(self, figure: Tag, blocks: list[Block]) -> None:
        """Each update of a stepper gets a link without words, whose click follows the figure's own."""
        said = [block.text for block in blocks if block.kind == "command"]
        said += [str(link["href"]) for _, link, _ in self.links]
        links = [Tag(name="a", attrs={"href": address}) for address in later_steps(figure, " ".join(said))]
        self.columns[0].extend(links)
        self.links[:0] = [(0, link, 0) for link in links]

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except BadDeck as why:
            self.faults.append((line, str(why)))

    def _add(self, block: Block) -> None:
        in_notes = self.into is self.notes
        if block.kind == "stray":
            raise BadDeck(f'"{block.text}" needs a line of its own, outside any list or quotation.')
        if block.kind != "command":
            self._show(self._prose(block))
        elif block.text == NOTES:
            self.into, self.click = self.notes, 0
        elif in_notes:
            raise BadDeck(f'"{block.text}" cannot be in the notes. Move it above "{NOTES}".')
        elif block.text == PAUSE:
            self.click += STEP
        elif block.text == BESIDE:
            if self.columns[1:]:
                raise BadDeck(f'a slide has at most two columns. Remove this "{BESIDE}".')
            self.columns.append(tag("div", "plad-body"))
            self.into, self.click = self.columns[1], 0
        else:
            self._show(self._include(block.text))

    def _show(self, nodes: list[Tag]) -> None:
        for node in nodes:
            _on_click(node, self.click)
            self.into.append(node)

    def _prose(self, block: Block) -> list[Tag]:
        html = parse(block.text)
        for picture in html.select("img"):
            _embed(picture, self.folder)
        for link in html.select("a"):
            if self.into is self.notes:  # the speaker's window is no place to follow one
                link.unwrap()
            elif str(link["href"]).startswith(SET):
                self.links.append((block.line, link, self.click))
            else:
                _readdress(link, self.folder)
        return html.find_all(recursive=False)

    def _include(self, command: str) -> list[Tag]:
        if not (found := INCLUDE.fullmatch(command)):
            raise BadDeck(
                f'cannot read "{command}". Give {BESIDE}, {NOTES} or {{{{ a name }}}} a line of its own.'
            )
        name, settings = " ".join(found[1].split()), found[2].replace(",", " ").split()
        nodes = find(self.pieces, name)
        live = [node for node in nodes if "plad-viewer" in classes(node)]
        if settings and not live:
            raise BadDeck(f'"{name}" is not a live figure, so it takes no values.')
        for figure in live:
            if self.figure:
                raise BadDeck("this slide has two live figures. Give each a slide of its own.")
            self.figure = figure
            figure["data-prevent-swipe"] = ""
            start_at(figure, settings)
        return nodes
