"""Fill the site's `slides` folder, and link each chapter to its deck."""

import hashlib
import re
import shutil
import sys
from pathlib import Path
from typing import Any, NamedTuple

from bs4 import BeautifulSoup, Tag
from docutils import nodes

from ..runtime import ScriptError, Unavailable, bundle, script_licence
from ..sphinx_book import fail
from .cutting import cut, prose_of
from .marks import Mark, show_marks
from .markup import address_from_deck, blocks_of, readdress
from .writing import deck_html, index_slide, slide_html, title_slide

SCRIPT = Path(__file__).with_name("deck.js")
PLAN_PAGE, PLAN_SECTION = "book/teaching", 'section[id^="one-lecture"]'


class Deck(NamedTuple):
    title: str
    slides: list[str]
    in_lecture: list[str]


def _is_chapter(app: Any, docname: str) -> bool:
    return bool(re.match(r"\d+_", Path(docname).name)) and Path(app.srcdir, f"{docname}.ipynb").exists()


def add_library(app: Any) -> None:
    """A book without slides is still a book: the build goes on, and `app.plad_without_slides` says why."""
    root, folder = Path(app.srcdir), Path(app.outdir, "slides")
    app.plad_slide_script, app.plad_without_slides = b"", ""
    shutil.rmtree(folder, ignore_errors=True)
    if app.builder.format != "html" or not any(
        _is_chapter(app, name) for name in app.config.external_site_map
    ):
        return
    try:
        app.plad_slide_script, licence = bundle(root, SCRIPT), script_licence(root, "reveal.js")
    except Unavailable as why:
        app.plad_without_slides = f"\nThe book was built without slides. {why.args[0]}\n"
    except ScriptError as error:
        fail([str(error)], "no page was written")
    else:
        folder.mkdir(parents=True)
        (folder / "deck.js").write_bytes(app.plad_slide_script)
        (folder / "licenses.txt").write_bytes(licence)


def report_no_slides(app: Any, error: Exception | None) -> None:
    if app.plad_without_slides and not error:
        print(app.plad_without_slides, file=sys.stderr)


def _render(app: Any, doctree: nodes.document, docname: str) -> tuple[Tag, list[Mark]]:
    """The page as the book shows it, and with its marks."""
    copy = nodes.compound("", *(child.deepcopy() for child in doctree.children))
    marks = show_marks(copy)
    page = BeautifulSoup(app.builder.render_partial(copy)["fragment"], "html.parser")
    readdress(page, docname)
    return page, marks


def _deck(app: Any, doctree: nodes.document, docname: str) -> Deck:
    page, marks = _render(app, doctree, docname)
    title, address = app.env.titles[docname].astext(), f"../{docname}.html"
    slides = cut(page, marks, Path(docname).name)
    written = [slide_html(slide, title, address) for slide in slides]
    book = app.config.html_title
    opening = prose_of(page.find("section") or page)
    first = title_slide(title, "Open the book" if title == book else book, address, opening)
    in_lecture = [html for html, slide in zip(written, slides) if "lecture" in slide.mark.words]
    return Deck(title, [first, *written], in_lecture)


def read_page(app: Any, docname: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """The marks are checked even where no deck can be written."""
    if docname == PLAN_PAGE:
        app.plad_lecture_plan = _render(app, doctree, docname)[0].select_one(PLAN_SECTION)
    elif doctree is not None and _is_chapter(app, docname):
        app.plad_decks[docname] = _deck(app, doctree, docname)
        if app.plad_slide_script:
            address = context["pathto"](f"slides/{Path(docname).name}.html", True)
            link = f'<p class="plad-slides"><a href="{address}">Slides of this chapter</a></p>'
            context["body"] = context["body"].replace("</h1>", f"</h1>{link}", 1)


def _lecture(app: Any) -> Deck:
    """The plan in the teaching guide gives the first slide its words and its notes."""
    book, plan = app.config.html_title, app.plad_lecture_plan
    if plan is None:
        first = title_slide(book, "One lecture", "../index.html", [])
    else:
        address = address_from_deck(f"#{plan['id']}", PLAN_PAGE)
        first = title_slide(book, blocks_of(plan)[0].get_text(), address, prose_of(plan))
    decks = [deck for _, deck in sorted(app.plad_decks.items())]
    slides = [slide for deck in decks for slide in deck.in_lecture]
    return Deck("The book in one lecture", [first, *slides], [])


def write_decks(app: Any, error: Exception | None) -> None:
    if error or not app.plad_slide_script:
        return
    version = hashlib.sha256(app.plad_slide_script).hexdigest()[:10]
    chapters = {f"{Path(name).name}.html": deck for name, deck in sorted(app.plad_decks.items())}
    decks, book = {"lecture.html": _lecture(app), **chapters}, app.config.html_title
    index = index_slide(book, {file: deck.title for file, deck in decks.items()})
    for file, deck in {**decks, "index.html": Deck(book, [index], [])}.items():
        html = deck_html(deck.title, deck.slides, app.config.language, version)
        Path(app.outdir, "slides", file).write_text(html, "utf-8")
