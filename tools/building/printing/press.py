"""Print with Chromium. It cannot count pages for a reference, so the book is printed twice."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

import matplotlib
import yaml
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from tools.serve import find_chromium

from . import PrintError
from .book import book_body
from .pages import read_pages
from .sheet import sheet_body

HERE = Path(__file__).parent
ORIGIN = "http://localhost"  # nothing listens there: each request is answered from a file
SHEET_PAGES = 2
DENSITY = 2  # the most pixels per CSS pixel that the viewer draws
GET_CHROMIUM = "Install Chromium, or set CHROMIUM to the path of Chromium or Chrome, version 131 or later."
FIRST_WITH_PAGE_NUMBERS = 131


def document(title: str, body: str) -> str:
    return (
        '<!DOCTYPE html><html lang="en" data-theme="light"><meta charset="utf-8">'
        f"<title>{escape(title)}</title>"
        '<link rel="stylesheet" href="/_static/pygments.css">'
        '<link rel="stylesheet" href="/printing/paper.css"><script src="/printing/paper.js"></script>'
        '<script defer src="/_static/mathjax/tex-chtml.js"></script>'
        f"<body hidden>{body}"
        '<link rel="stylesheet" href="/_static/viewer.css"><script src="/_static/viewer.js"></script>'
        "</body></html>"
    )


@contextmanager
def chromium() -> Iterator[Any]:
    if not (path := find_chromium()):
        raise PrintError(f"Printing needs Chromium, and none was found. {GET_CHROMIUM}")
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path)
        except BrowserError as error:
            raise PrintError(
                f"{path} did not start: {error.message.splitlines()[0]}\n{GET_CHROMIUM}"
            ) from error
        if int(browser.version.split(".")[0]) < FIRST_WITH_PAGE_NUMBERS:
            raise PrintError(f"{path} is version {browser.version}, which numbers no pages. {GET_CHROMIUM}")
        yield browser


def lay_out(browser: Any, site: Path, markup: str) -> Any:
    """A tab with the document typeset and drawn. Matplotlib's fonts make it alike on every machine."""
    folders = {"printing": HERE, "fonts": Path(matplotlib.get_data_path(), "fonts", "ttf")}
    address, faults = f"{ORIGIN}/book/printed.html", []

    def answer(route: Any) -> None:
        folder, _, rest = unquote(urlparse(route.request.url).path)[1:].partition("/")
        file = folders.get(folder, site / folder) / rest
        if route.request.url == address:
            route.fulfill(body=markup, content_type="text/html")
        elif route.request.url.startswith(f"{ORIGIN}/") and file.is_file():
            route.fulfill(path=file)
        else:
            faults.append(f"{route.request.url.removeprefix(ORIGIN)} is not in the site.")
            route.abort()

    tab = browser.new_page(device_scale_factor=DENSITY)
    tab.route("**/*", answer)
    tab.on("pageerror", lambda error: faults.append(f"A script failed: {error}"))
    tab.emulate_media(media="print")
    tab.goto(address, timeout=0)
    if faults := faults or tab.evaluate("prepareForPaper()") + faults:
        raise PrintError("\n  ".join(["Mend this and print again:", *faults]))
    return tab


def print_tab(tab: Any, final: bool = True) -> bytes:
    return tab.pdf(prefer_css_page_size=True, print_background=True, tagged=final, outline=final)


def page_numbers(pdf: bytes) -> dict[str, int]:
    """The page of everything that a link leads to, by its id."""
    reader = PdfReader(BytesIO(pdf))
    references = [page.indirect_reference for page in reader.pages]
    numbers = {reference.idnum: number for number, reference in enumerate(references, 1) if reference}
    places: Any = reader.root_object["/Dests"]
    return {unquote(name[1:]): numbers[place[0].idnum] for name, place in places.items()}


def write_pdfs(project: Path, site: Path, folder: Path) -> dict[str, int]:
    """Write both into the folder, or neither. Returns the number of pages of each."""
    config = yaml.safe_load((project / "_config.yml").read_text("utf-8"))
    with chromium() as browser:
        pages, summary = read_pages(project, site), f"{config['title']} in brief"
        sheet = lay_out(browser, site, document(summary, sheet_body(pages, summary)))
        book = lay_out(browser, site, document(config["title"], book_body(pages, config)))
        numbers = page_numbers(print_tab(book, final=False))
        for tab in (book, sheet):
            tab.evaluate("numbers => fillPageNumbers(numbers)", numbers)
        pdfs = {"book.pdf": print_tab(book), "sheet.pdf": print_tab(sheet)}
    if page_numbers(pdfs["book.pdf"]) != numbers:
        raise PrintError("Filling in the page numbers moved the pages. Widen [data-page-of] in paper.css.")
    lengths = {name: len(PdfReader(BytesIO(pdf)).pages) for name, pdf in pdfs.items()}
    if lengths["sheet.pdf"] > SHEET_PAGES:
        raise PrintError(
            f"The sheet has grown to {lengths['sheet.pdf']} pages, and may have {SHEET_PAGES}. "
            "Shorten its pieces, or drop one in tools/building/printing/sheet.py."
        )
    for name, pdf in pdfs.items():
        (folder / name).write_bytes(pdf)
    return lengths
