"""The real book and its sheet, printed once into a folder of their own, and read back."""

import re
import shutil
import unicodedata
from collections import Counter
from typing import get_args

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from plad_teach.runs.result import Status
from tools.building.printing import PrintError, offering, press
from tools.building.printing.pages import read_pages
from tools.building.printing.sheet import sheet_body

from ..conftest import SITE, serving
from ..helpers import CHAPTERS, LARGEST_PDF, ROOT

pytestmark = pytest.mark.slow


def squeezed(text):
    """Without spaces, which a PDF does not keep."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


class Pdf:
    """Pages count from 1."""

    def __init__(self, path):
        self.path, self.reader = path, PdfReader(path)
        self.pages = dict(enumerate(self.reader.pages, 1))
        self.text = {number: squeezed(page.extract_text()) for number, page in self.pages.items()}
        self.whole = "".join(self.text.values())
        self.numbers = {page.indirect_reference.idnum: number for number, page in self.pages.items()}

    def links(self, number):
        return [link.get_object() for link in self.pages[number].get("/Annots", [])]

    def target(self, link):
        return self.numbers[self.reader.root_object["/Dests"][link["/Dest"]][0].idnum]

    def bookmarks(self, items=None, depth=0):
        for item in self.reader.outline if items is None else items:
            if isinstance(item, list):
                yield from self.bookmarks(item, depth + 1)
            else:
                yield depth, item.title, self.numbers[item.page.idnum]

    def start_of(self, title):
        return next(page for _, words, page in self.bookmarks() if words == title)


@pytest.fixture(scope="module")
def printed(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("printed")
    if not press.find_chromium():
        pytest.skip("Chromium is missing.")  # in CI, the other browser tests fail for that
    press.write_pdfs(ROOT, SITE, folder)
    return folder


@pytest.fixture(scope="module")
def book(printed):
    return Pdf(printed / "book.pdf")


@pytest.fixture(scope="module")
def sheet(printed):
    return Pdf(printed / "sheet.pdf")


@pytest.fixture(scope="module")
def articles(site):
    """The site's own pages, to compare with."""
    soups = {
        path.stem: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in SITE.glob("book/*.html")
    }
    return {name: soups[name].article for name in sorted(soups)}


def heading(node):
    return node.get_text().removesuffix("#")


def longest_prose(node):
    """The longest run of text in it that is not a formula."""
    return max((squeezed(text) for text in node.strings if not text.find_parent(class_="math")), key=len)


def test_both_are_small_and_tagged_with_a_title_and_a_language(book, sheet):
    for pdf in (book, sheet):
        root = pdf.reader.root_object
        assert pdf.path.stat().st_size < LARGEST_PDF and "P-Lagrangian" in pdf.reader.metadata.title
        assert root["/Lang"] == "en" and "/StructTreeRoot" in root


def test_every_page_after_the_title_has_its_number(book):
    for number, text in list(book.text.items())[1:]:
        assert text.startswith(str(number)) or text.endswith(str(number))


def test_the_bookmarks_nest_and_the_contents_give_their_pages(book, articles):
    marks = list(book.bookmarks())
    contents = "".join(book.text[number] for number in range(2, marks[1][2]))
    for name, article in articles.items():
        at = [title for _, title, _ in marks].index(heading(article.h1))
        depth = 0 if name == CHAPTERS[0].stem else 1
        wanted = [
            (depth + int(node.name[1]) - 1, heading(node)) for node in article(["h1", "h2", "h3", "h4"])
        ]
        found = marks[at : at + len(wanted)]
        assert [mark[:2] for mark in found] == wanted
        for level, title, page in found:
            assert squeezed(title) in book.text[page]
            assert level > depth + 1 or re.search(re.escape(squeezed(title)) + str(page), contents), title


def test_links_lead_to_what_they_cite_or_to_the_web(book, articles):
    links = [link for number in book.pages for link in book.links(number)]
    inside = {link["/Dest"]: book.target(link) for link in links if "/Dest" in link}
    outside = {link["/A"]["/URI"] for link in links if "/Dest" not in link}
    assert outside and all(uri.startswith("https://") for uri in outside)
    assert len(links) > sum(len(article.select("a.reference")) for article in articles.values())
    equations = {name: page for name, page in inside.items() if re.search(r"--equation-\d+-\d+$", name)}
    assert len(equations) > 20
    for name, page in equations.items():
        assert "({}.{})".format(*name.split("-")[-2:]) in book.text[page]
    assert "Theorem2,corrected." in book.text[inside["/09_guarantee--statement-theorem-2-corrected"]]


def test_formulas_are_typeset_and_nothing_is_left_for_a_screen(book, sheet):
    chapters = "".join(book.text[number] for number in range(1, book.start_of("Appendix")))
    back = "".join(book.text[number] for number in range(book.start_of("Hints"), len(book.pages) + 1))
    for text in (chapters, back, sheet.whole):
        assert not re.findall(r"\\[(\[]|\\(?:frac|lambda|mu|rho|lVert|begin)|undefined", text)
        assert "λ" in text
    for words in ("Full screen", "Copy link Reset", "You can edit and run", "Draw the figure", "Slides of"):
        assert squeezed(words) not in chapters
    assert "@title" not in chapters


def test_each_live_figure_is_drawn_with_its_caption(book, articles):
    figures = sum(len(article.select(".plad-viewer")) for article in articles.values())
    assert book.whole.count("Drawnwith") == figures
    first = book.pages[book.start_of("The P-Lagrangian method")]
    assert "thechainhangsatitstruelength" in squeezed(first.extract_text())
    drawings = [each.image for each in first.images if each.image.width > 1400]
    assert any(len(drawing.getcolors(10**6)) > 100 for drawing in drawings)


def test_proofs_are_open_and_every_hint_and_solution_is_at_the_back(book, articles):
    hints, solutions = book.start_of("Hints"), book.start_of("Solutions")
    front = "".join(book.text[number] for number in range(1, hints))
    seen = Counter()
    for fold in (fold for article in articles.values() for fold in article.select("details:not(.hide)")):
        kind, words = fold.summary.get_text(), longest_prose(fold.p)
        seen[kind] += 1
        if kind == "Proof":
            assert words in front
        if kind in ("Hint", "Solution"):
            exercise = squeezed(heading(fold.parent.h3))
            pages = range(hints, solutions) if kind == "Hint" else range(solutions, len(book.pages) + 1)
            [there] = [number for number in pages if f"{exercise},page" in book.text[number]]
            here = book.start_of(heading(fold.parent.h3))
            assert f"{exercise},page{here}" in book.text[there] and f"{kind},page{there}" in book.text[here]
            assert words in book.text[there] + book.text.get(there + 1, "")
            assert len(words) < 40 or words not in book.text[here]
            for start, end in ((here, there), (there, here)):
                assert end in [book.target(link) for link in book.links(start) if "/Dest" in link]
    assert seen["Proof"] and seen["Hint"] == seen["Solution"] > 40


def test_the_sheet_has_it_all_on_two_pages(sheet, book, articles):
    assert len(sheet.pages) <= 2 and not any(sheet.links(number) for number in sheet.pages)
    for words in (*(f"(3.{i})" for i in range(1, 6)), *(f"A{i}." for i in range(1, 5)), *get_args(Status)):
        assert words in sheet.whole
    advice = articles["11_own_problem"].select("#how-to-read-the-status table.table td:last-child")
    for cell in (*articles["claims"].select("td:nth-child(2)"), *advice):
        assert longest_prose(cell) in sheet.whole
    for words in ("only when both are under", "the reduced form", "that minimises", "that maximises"):
        assert squeezed(words) in sheet.whole
    assert f"isfeasible(Proposition9.1).{book.start_of('What is true')}" in sheet.whole


def test_the_index_gives_the_page_of_each_terms_section(book):
    index = "".join(book.text[n] for n in range(book.start_of("Index of terms"), book.start_of("Notation")))
    for term, section in [("stopping rule", "When to stop"), ("choosing r", "How to choose r")]:
        assert squeezed(f"{term}, {book.start_of(section)}") in index


@pytest.mark.parametrize(
    "page, lost, message",
    [
        ("03_algorithm", "[id$=equation-3-4]", "five updates from book/03_algorithm.*finds 4"),
        ("08_descent", "[id$=statement-assumptions]", "assumptions from book/08_descent"),
        ("11_own_problem", "table.table tbody tr:last-child", "Add interrupted"),
    ],
)
def test_a_piece_that_the_sheet_has_lost_is_named(pages, page, lost, message):
    node = next(each.body for each in pages if each.name == page).select_one(lost)
    parent, place = node.parent, node.parent.index(node)
    node.extract()
    try:
        with pytest.raises(PrintError, match=message):
            sheet_body(pages, "")
    finally:
        parent.insert(place, node)


@pytest.fixture(scope="module")
def pages(site):
    return read_pages(ROOT, SITE)


@pytest.mark.parametrize("path, cause", [(None, "none was found"), ("/no/such/browser", "did not start")])
def test_without_chromium_the_fix_is_given(monkeypatch, tmp_path, path, cause):
    monkeypatch.setattr(press, "find_chromium", lambda: path)
    with pytest.raises(PrintError, match=f"(?s){cause}.*set CHROMIUM"):
        press.write_pdfs(ROOT, SITE, tmp_path)


# From here on, `browser` holds the event loop, so nothing can start a Chromium of its own.


@pytest.mark.parametrize(
    "body, fault",
    [
        (r'<div class="math">\[\lamda\]</div>', "book/a: .*lamda is not a formula"),
        (rf'<div class="math">\[{"x + " * 60}\]</div>', "book/a: .* is too wide"),
        ('<img src="../_images/lost.png">', "lost.png is not in the site"),
    ],
)
def test_what_would_spoil_a_page_is_refused(site, browser, body, fault):
    with pytest.raises(PrintError, match=fault):
        press.lay_out(browser, SITE, press.document("", f'<article id="a">{body}</article>'))


def test_a_wide_formula_shrinks_to_the_page(site, browser):
    body = rf'<article id="a"><div class="math">\[{"x + " * 28} x\]</div></article>'
    tab = press.lay_out(browser, SITE, press.document("", body))
    assert (
        0.95
        < tab.locator("mjx-math").bounding_box()["width"] / tab.locator("body").bounding_box()["width"]
        <= 1
    )


def test_the_site_offers_the_pdfs_until_a_page_changes(site, visit, tmp_path):
    copy = shutil.copytree(
        SITE, tmp_path / "html", ignore=shutil.ignore_patterns("pyodide-*", "*.zip", "lite", "*.pdf")
    )
    claims = copy / "book" / "claims.html"
    offering.offer(copy)
    without = claims.read_text("utf-8")
    assert "book.pdf" not in re.sub(offering.ARTICLE, "", without)
    for name in offering.PDFS:
        (copy / name).write_text(name)
    offering.record_edition(copy)
    assert not offering.offer(copy) and not offering.offer(copy)
    with serving(copy) as address:
        page = visit(f"{address}/book/claims.html")
        expect(page.locator(".plad-pdf")).to_have_count(2)
        for name, words in offering.PDFS.items():
            page.click(".dropdown-download-buttons > button")
            with page.expect_download() as download:
                page.get_by_role("link", name=words).click()
            assert download.value.path().read_text() == name
        assert page.faults == []

    other = copy / "book" / "notation.html"
    other.write_text(other.read_text("utf-8").replace("</article>", "<p>New.</p></article>"), "utf-8")
    assert offering.offer(copy) and not list(copy.glob("*.pdf"))
    assert claims.read_text("utf-8") == without
