"""Fill the site's `slides` folder, and link each chapter to its deck."""

import hashlib
import shutil
import sys
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.util import logging

from ..runtime import ScriptError, Unavailable, bundle, script_licence
from ..sphinx_book import fail
from .pieces import read_pieces
from .writing import deck_html, index_deck, read_deck

SCRIPT = Path(__file__).with_name("deck.js")

logger = logging.getLogger(__name__)


def _sources(app: Any) -> dict[str, Path]:
    """The decks' files by name. The chapters' come last, since their names begin with a number."""
    paths = Path(app.srcdir, "book", "slides").glob("[!.]*.md")
    return {path.stem: path for path in sorted(paths, key=lambda path: (path.stem[0].isdigit(), path.stem))}


def add_library(app: Any) -> None:
    """A book without slides is still a book: the build goes on, and `app.plad_without_slides` says why."""
    root, folder = Path(app.srcdir), Path(app.outdir, "slides")
    app.plad_slide_script, app.plad_without_slides = b"", ""
    shutil.rmtree(folder, ignore_errors=True)
    if app.builder.format != "html" or not _sources(app):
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


def link_deck(app: Any, docname: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """A chapter's deck is the one with its name."""
    name = docname.removeprefix("book/")
    if app.plad_slide_script and doctree is not None and name in _sources(app):
        address = context["pathto"](f"slides/{quote(name)}.html", True)
        link = f'<p class="plad-slides"><a href="{address}">Slides of this chapter</a></p>'
        context["body"] = context["body"].replace("</h1>", f"</h1>{link}", 1)


def write_decks(app: Any, error: Exception | None) -> None:
    """The decks are checked even where none can be written. A warning fails the build."""
    if error or app.builder.format != "html" or not _sources(app):
        return
    pages, decks = app.env.found_docs, {}
    chapters = [page for page in pages if Path(app.srcdir, f"{page}.ipynb").exists()]
    pieces = read_pieces(Path(app.outdir), chapters)
    for name, path in _sources(app).items():
        if f"book/{name}" not in pages and Path(app.srcdir, "book", f"{name}.ipynb").exists():
            continue  # a chapter that is left out of the book takes its deck with it
        home = f"../book/{name}.html" if f"book/{name}" in pages else "../index.html"
        decks[name] = deck = read_deck(path, pieces, home)
        taken = [(1, "index.html is the list of decks. Rename this file.")] if name == "index" else []
        for line, why in taken + deck.faults:
            logger.warning("%s", why, location=f"{path}:{line}")
    if app.plad_slide_script:
        version = hashlib.sha256(app.plad_slide_script).hexdigest()[:10]
        for name, deck in (decks | {"index": index_deck(app.config.html_title, decks)}).items():
            html = deck_html(deck, app.config.language, version)
            Path(app.outdir, "slides", f"{name}.html").write_text(html, "utf-8")
