"""The search puts first the chapter that teaches a concept, and quotes it readably."""

import re
from pathlib import Path

import pytest

from tools.building.plain import plain_formula

from ..helpers import CHAPTERS, ROOT

LINES = Path(__file__).with_name("queries.txt").read_text("utf-8").splitlines()
TAUGHT = {
    query.strip(): tuple(pages.split())
    for pages, queries in (line.split(":", 1) for line in LINES if not line.startswith("#"))
    for query in queries.split("|")
}
ASK = """(query) => {
  Search.output.replaceChildren();
  Search.query(query);
  const read = (result) => [result.firstChild.getAttribute("href"), result.lastChild.textContent];
  return [...Search.output.children].map(read);
}"""


@pytest.mark.parametrize(
    "latex, text",
    [
        (r"\|\mu_{k+1} - \mu_k\| \le \frac{\delta_k}{2}", "‖μₖ₊₁−μₖ‖ ≤ δₖ/2"),
        (r"\frac{\delta_0}{1 - r} \tag{7.1}", "δ₀/(1−r)"),
        (r"\sqrt{2S/\kappa} = L_c^2", "√(2S/κ) = L_c²"),
    ],
)
def test_a_formula_becomes_plain_text(latex, text):
    assert plain_formula(latex) == text


def search(page, site, query):
    page.goto(f"{site}/search.html?q={query}")
    page.wait_for_selector(".search-summary[role=status]")
    return page.locator("#search-results li")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_chapter_is_in_the_index(path):
    assert f"]({path.name}" in (ROOT / "book" / "terms.md").read_text("utf-8"), (
        "add its terms to book/terms.md"
    )


def test_a_concept_leads_to_its_chapter_with_readable_snippets(site, visit):
    page, missed = visit("about:blank"), {}
    search(page, site, "KKT")
    for query, chapters in TAUGHT.items():
        results = page.evaluate(ASK, query)
        if not (results and results[0][0].removeprefix("book/").startswith(chapters)):
            missed[query] = results[:1]
        for _, snippet in results:
            assert snippet and not re.search(r"\\(?:[a-zA-Z]{2}|[(\[])|\$|[_^]\{", snippet), snippet
    assert missed == {} and page.faults == []


@pytest.mark.parametrize(
    "query, address",
    [
        ("stopping criterion", "03_algorithm.html#when-to-stop"),
        ("Exercise 8.1", "08_descent.html#exercise-8-1"),
        ("pt.Ball", "01_constraints.html#the-set-x-and-its-normal-cone"),
        ("ProblemError", "api.html#plad_teach.ProblemError"),
        ("cholesterol", "14_learned_model.html#dropping-the-column-creates-the-gap"),
    ],
)
def test_a_term_a_heading_a_name_and_a_word_each_lead_to_their_section(site, visit, query, address):
    assert (
        search(visit("about:blank"), site, query).first.locator("a").get_attribute("href")
        == f"book/{address}"
    )


def test_the_index_is_in_the_order_of_the_alphabet_and_joins_a_terms_sections(site, visit):
    lines = visit(f"{site}/book/terms.html").locator(".plad-terms li")
    terms = lines.locator(".plad-name").all_inner_texts()
    assert terms == sorted(set(terms), key=str.casefold) and len(terms) > 500
    assert re.fullmatch(r"shadow price, chapter.1, chapter.14", lines.filter(has_text="shadow").inner_text())


@pytest.mark.slow
@pytest.mark.parametrize("query", ["zzzz", "the", "<img src=x onerror=alert(1)>(["])
def test_a_search_that_finds_nothing_says_so(site, visit, query):
    page = visit("about:blank")
    assert search(page, site, query).count() == 0
    assert "No page" in page.locator(".search-summary").inner_text() and page.faults == []
