"""The search puts first the chapter that teaches a concept, and quotes it readably."""

import re

import pytest

from tools.building.plain import plain_formula

TAUGHT = {
    "stall": "09", "stalls": "09", "KKT": "01", "normal cone": "01", "what is a multiplier?": "01",
    "proximal term": "02", "complementarity": "06", "bounded mu": "07", "Lemma 4": "08",
    "counterexample": "09", "catenary": "11", "PI controller": "12", "MFCQ": "13", "fairness": "14",
    "duality gap": "15", "Moodle": "teaching",
}  # fmt: skip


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


@pytest.mark.slow
def test_a_concept_leads_to_its_chapter_with_readable_snippets(site, visit):
    page, firsts = visit("about:blank"), {}
    for query, chapter in TAUGHT.items():
        results = search(page, site, query)
        firsts[query] = results.first.locator("a").get_attribute("href").removeprefix("book/")[: len(chapter)]
        for snippet in results.locator(".context").all_inner_texts():
            assert snippet and not re.search(r"\\[a-zA-Z(\[]|\$|[_^]\{", snippet), snippet
    assert firsts == TAUGHT and page.faults == []


@pytest.mark.slow
@pytest.mark.parametrize("query", ["zzzz", "the", "<img src=x onerror=alert(1)>(["])
def test_a_search_that_finds_nothing_says_so(site, visit, query):
    page = visit("about:blank")
    assert search(page, site, query).count() == 0
    assert "No page" in page.locator(".search-summary").inner_text() and page.faults == []
