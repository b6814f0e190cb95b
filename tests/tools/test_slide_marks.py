"""What each mark does, and what is said of a bad one, in a small book made here."""

import re
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from ..helpers import ROOT

pytestmark = pytest.mark.slow

MARKED = """# Sums

Opening words.

## Two facts

Only for the speaker.

<!-- slide lecture: Of $a$ and <b> -->
First.

Aside. <span data-slide="step">Second.</span> <span data-slide="also">With it.</span>

<!-- step pieces -->
- Third.
- Fourth.

<!-- a comment of the author's -->

## A run

<!-- slide output -->"""
BAD = {
    "<!-- step -->\nToo early.": "none has begun",
    "<!-- slide -->\nFine.\n\n<!-- slid -->\nMisspelt.": "must begin with one of",
    "<!-- slide besides -->\nUnknown word.": '"besides" cannot follow "slide"',
    "<!-- step: Title -->\nTitled.": 'only "slide" takes a title',
    "Words <!-- slide --> inline.": "a line of its own",
    '<span data-slide="step">Never closed.': "needs its </span>",
    "<!-- slide beside -->\nNo picture.": "needs a figure or a plot",
    "<!-- slide code -->\nProse.": "is for a code cell",
    '<!-- slide -->\n<span data-figure="figure3" data-set="r=1">Lost.</span>': "no such figure",
    "<!-- slide -->": "marks nothing",
}


def build(folder, *cells):
    notebook = new_notebook(cells=list(cells), metadata={"language_info": {"name": "python"}})
    nbformat.write(notebook, folder / "02_sums.ipynb")
    (folder / "_toc.yml").write_text("root: 02_sums\n")
    (folder / "conf.py").write_text('exclude_patterns = ["out", ".*"]\nnb_execution_mode = "off"')
    extensions = "-Dextensions=myst_nb,sphinx_external_toc,tools.building.slides"
    command = [sys.executable, "-m", "sphinx", "-qW", "--keep-going", extensions, folder, folder / "out/html"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def read(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_marks_give_titles_steps_and_notes_and_leave_no_trace_in_the_page(tmp_path):
    cell = new_code_cell("print(6 * 7)", outputs=[new_output("stream", text="42\n")])
    done = build(tmp_path, new_markdown_cell(MARKED), cell)
    assert done.returncode == 0, done.stderr
    site = tmp_path / "out/html"

    opening, facts, run = read(site / "slides/02_sums.html").select(".slides > section")
    assert opening.h1.text == "Sums" and opening.aside.text == "Opening words."
    assert facts.h2.text == r"Of \(a\) and <b>" and not facts.h2.b
    clicks = {node.text.strip(): node.get("data-fragment-index") for node in facts.select(".plad-body p")}
    assert list(clicks) == ["First.", "Second.", "With it.", "Third.", "Fourth."]
    assert clicks["First."] is None and clicks["Second."] == clicks["With it."]
    assert len({node["data-fragment-index"] for node in facts.select(".fragment")}) == 3
    assert [note.text for note in facts.aside("p")] == ["Only for the speaker.", "Aside. Second. With it."]
    assert run.h2.text == "A run" and run.select_one(".plad-body").text.strip() == "42"
    assert [title.text for title in read(site / "slides/lecture.html")("h2")] == [facts.h2.text]

    page = (site / "02_sums.html").read_text("utf-8")
    assert "<p>Aside. Second. With it.</p>" in page and 'href="slides/02_sums.html"' in page
    assert "of the author's" in page and not re.search("<!-- s|data-slide|slide-(mark|pick)", page)


def test_every_bad_mark_is_named_with_its_cell_and_its_fix(tmp_path):
    cells = [new_markdown_cell(f"## Part {i}\n\n{text}") for i, text in enumerate(BAD)]
    done = build(tmp_path, new_markdown_cell("# Sums"), *cells)
    assert done.returncode == 1
    said = re.findall(r"ipynb:(\d+)\d{4}: WARNING: Bad slide mark: (.*)", done.stderr)
    assert len(said) == len(BAD), done.stderr
    for number, words in enumerate(BAD.values(), 2):
        assert words in dict(said)[str(number)]
