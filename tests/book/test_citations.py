"""Numbers, boxes, links, previews and folds: in a small book made here, and on every page of the real one."""

import re
import subprocess
import sys
from urllib.parse import urldefrag

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tools.building.citations import citations

from ..conftest import SITE
from ..helpers import CHAPTERS, ROOT

PAGES = sorted(path.stem for path in [*CHAPTERS, *(ROOT / "book").glob("*.md")])
PHONE = {"viewport": {"width": 390, "height": 700}}
TYPESET = "window.MathJax?.startup.promise.then(() => document.fonts.ready).then(() => null)"
slow = pytest.mark.slow

STATED = r"""# Sums

## Lemma 3: two facts

### First fact: small

**Statement.** We have

$$
a = b \\ c = d \tag{2.1}
$$

for all $a$.

**Proof.** Outside the box.

### Second fact

**Statement.** As in Lemma 3.

Outside too.
"""
CITING = """# Uses

## After Lemma 3

Lemma
3, second fact, and (2.1) are in chapter 2. Not `Lemma 9`, nor $(9.9)$. See [Lemma 3](02_sums.ipynb).

| Lemma 3 |
|---|
| Lemma 7 |
"""


def read(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Lemmas 1, 4 and 5, and Theorem 13.1.", ["Lemma 1", "Lemma 4", "Lemma 5", "Theorem 13.1"]),
        ("By Lemma 1, 500 is a bound", ["Lemma 1"]),
        ("Chapters 7 to 9 use A1 in (8.1)", ["Chapter 7", "Chapter 9", "A1", "(8.1)"]),
        ("r (0.9), f(1.5), Exercise 8.1", []),
        ("Theorem 12.1 of Nocedal and Wright, and their chapter 17", []),
        ("Theorem 2 of Kim", ["Theorem 2"]),
    ],
)
def test_what_counts_as_a_citation(text, names):
    assert [name for *_, name in citations(text)] == names


@pytest.mark.slow
def test_a_small_book_is_boxed_and_linked_and_a_false_citation_fails_it(tmp_path):
    folded = new_code_cell("# @title A <b> fold\nimport math", metadata={"tags": ["hide-cell"]})
    language = {"language_info": {"name": "python"}}
    notebook = new_notebook(cells=[new_markdown_cell(STATED), folded], metadata=language)
    nbformat.write(notebook, tmp_path / "02_sums.ipynb")
    (tmp_path / "index.md").write_text(CITING + "\n```{toctree}\n02_sums\n```\n", "utf-8")
    settings = ["extensions=myst_nb,tools.building.citations", "nb_execution_mode=off"]
    (tmp_path / "conf.py").write_text('myst_enable_extensions = ["dollarmath"]\nexclude_patterns = ["out"]')
    command = [sys.executable, "-m", "sphinx", "-qW", "--keep-going", tmp_path, tmp_path / "out" / "html"]
    command += [f"-D{setting}" for setting in settings]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1
    assert re.findall(r"WARNING: (.*)", done.stderr) == ["Lemma 7 is cited, but the book has none."]

    sums, uses = read(tmp_path / "out/html/02_sums.html"), read(tmp_path / "out/html/index.html")
    assert sums.h1.text.startswith("2. Sums") and sums.h1.parent["id"] == "sums"
    first, second = (box.text.strip() for box in sums.select("section .plad-statement"))
    assert first.startswith("Lemma 3, first fact. We have") and first.endswith(r"for all \(a\).")
    assert second == "Lemma 3, second fact. As in Lemma 3."
    assert sums.summary.p.text == "A <b> fold" and sums.details.pre.text == "import math\n"
    assert [link["href"].removeprefix("02_sums.html") for link in uses.select("section p > a")] == [
        "#statement-lemma-3-second-fact",
        "#equation-2-1",
        "",
        "",
        "#statement-lemma-3-first-fact",
    ]
    assert len(uses.select("a.plad-cite")) == 4 and len(uses.select("template")) == 2
    assert not uses.select("h2 .plad-cite, template a, template [id]")


@slow
@pytest.mark.parametrize("name", PAGES)
def test_no_citation_is_left_unlinked(site, name):
    page = read(SITE / "book" / f"{name}.html")
    stored = [template["id"] for template in page.select("template[id^=plad-see-]")]
    links = page.select("a.plad-cite")
    assert sorted(stored) == sorted({c for link in links for c in link["class"] if c.startswith("plad-see-")})
    for file, anchor in {urldefrag(link["href"]) for link in links}:
        html = (SITE / "book" / (file or f"{name}.html")).read_text("utf-8")
        assert not anchor or f'id="{anchor}"' in html

    exempt = "a, h1, h2, h3, h4, summary, code, pre, script, style, template, .math, .cell, .sig, .plad-name"
    for element in page.article.select(exempt):
        element.replace_with("□")
    ours = r"(?<![Tt]heir )\b(?:Lemma|Theorem|Remark|Proposition|Corollary|[Cc]hapter)s? \d[\d.]*+"
    pattern = rf"{ours}(?! of [A-Z])|\bA[1-4]\b|(?<![\w)])\([1-9]\d?\.[1-9]\d?\)"
    for cell in page.article.select("td, th"):
        cell.append("□")
    text = " ".join(page.article.text.split())
    assert re.findall(pattern, text) == []
    stated = [paragraph for paragraph in page.article.select("p") if paragraph.text.startswith("Statement.")]
    assert all(paragraph.find_parent(class_="plad-statement") for paragraph in stated)


@slow
@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_visible_cell_has_a_visible_result_and_a_fold_has_a_label(site, path):
    page = read(SITE / "book" / f"{path.stem}.html")
    silent = [
        cell.text.strip()
        for cell in page.select("div.cell:has(.cell_input):not(.tag_hide-cell)")
        if not cell.select(".cell_output") and not cell.find_parent("section", id="exercises")
    ]
    assert silent == []
    labels = [label.text for label in page.select("div.cell summary .collapsed")]
    cells = nbformat.read(path, 4).cells
    folded = [cell for cell in cells if {"hide-cell", "hide-input"} & set(cell.metadata.get("tags", []))]
    assert labels == [cell.source.splitlines()[0].removeprefix("# @title ") for cell in folded]
    assert "@title" not in page.article.text


@slow
def test_chapters_are_numbered_and_keep_their_anchors(site):
    page = read(SITE / "book" / "08_descent.html")
    assert page.article.h1.text.startswith("8. ") and page.title.text.startswith("8. ")
    assert page.article.section["id"] == "approximate-descent"
    assert [title.text[:3] for title in page.select(".prev-next-title")] == ["7. ", "9. "]
    listed = [re.match(r"\d*", link.text.strip())[0] for link in page.select(".bd-docs-nav a.reference")]
    assert [int(number) for number in listed if number] == [int(path.stem[:2]) for path in CHAPTERS[1:]]


@slow
@pytest.mark.parametrize("width", [390, 1300])
def test_a_preview_opens_on_hover_and_on_focus_within_the_screen(site, visit, width):
    page = visit(f"{site}/book/claims.html", viewport={"width": width, "height": 600})
    link, preview = page.locator("a.plad-cite", has_text="Lemma 3").first, page.locator("#plad-preview")
    for reach in (link.hover, link.focus):
        reach()
        expect(preview.locator(".plad-statement")).to_have_count(3)
        expect(preview.locator("mjx-container").first).to_be_visible()
        page.evaluate(TYPESET)
        box = preview.bounding_box()
        assert 0 <= box["x"] <= width - box["width"] and 0 <= box["y"] <= 600 - box["height"]
        assert "\\(" not in preview.inner_text()
        page.keyboard.press("Escape")
        expect(preview).to_be_hidden()
    assert page.faults == []


@slow
def test_a_tap_follows_the_link(site, visit):
    page = visit(f"{site}/book/08_descent.html", has_touch=True, **PHONE)
    page.evaluate(TYPESET)
    page.locator("a.plad-cite[href='#statement-lemma-4']").first.tap()
    expect(page.locator("#statement-lemma-4")).to_be_in_viewport()
    expect(page.locator("#plad-preview")).to_be_hidden()


@slow
@pytest.mark.parametrize(
    ("words", "chapter"), [("Lemma 3", "07"), ("theorem 1", "08"), ("Theorem 2", "09"), ("Remark 2", "09")]
)
def test_a_search_for_a_statement_lists_it_first(site, visit, words, chapter):
    page = visit(f"{site}/search.html?q={words}")
    first = page.locator("#search-results li a").first
    expect(first).to_contain_text(f"{int(chapter)}. ")
    anchor = "statement-" + words.lower().replace(" ", "-")
    assert first.get_attribute("href").startswith(f"book/{chapter}_")
    first.click()
    statement = page.locator(f"section:target [id^={anchor}]").first
    expect(statement).to_be_visible()
    assert re.match(rf"{anchor}(-[a-z]|$)", statement.get_attribute("id"))
    assert page.faults == []
