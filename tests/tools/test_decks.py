"""What each line of a deck does, and what is said of a bad one, in a small book made here."""

import json
import re
import subprocess
import sys
from base64 import b64encode

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from plad_teach import widgets
from plad_teach.widgets._showing.page import to_html
from tools.building.slides.writing import read_deck

from ..helpers import ROOT

pytestmark = pytest.mark.slow

CHAPTER = r"""# Sums

$$
a + b = b + a \tag{2.1}
$$

## Lemma 7: order

**Statement.** Order does not matter, by (2.1).

**Proof.** Count.

- **A1.** Numbers are finite.
- **A2.** There are two.

### Exercise 2.1

*Pen · hard · predict, then run*

Add three.

<details>
<summary>Solution</summary>

Twice.

</details>"""
MARKED = """# Old

<!-- slide lecture: A title -->
First. <span data-slide="step: $a > b$">Second <span class="mine">word</span>.</span>

<!-- step by step, says the author -->

<span data-slide="slide">**Lemma 8.** It holds.</span>"""
DECK = """# My *talk*

See [the chapter](../02_sums.ipynb#sums).

## Of $a<b$ and <b>

- First.
. . .
{{ (2.1) }}
{{Lemma 7}}

. . .

```
## Not a title
Notes:
```

Notes:
Ask about $a$.

## Cells

{{ code 02_sums/product }}
{{ A2 }}
Beside:
{{ output 02_sums/product }}
{{ Exercise 2.1 }}

![A dot](dot.png)

## Live

. . .

[The maximum](set:angle=45)

Beside:
{{ figure 02_sums/circle angle=225 }}
"""
LIVE = "{{ figure 02_sums/circle }}\n"
BAD = {  # each fault is on the last line
    "{{ Lemma 9 }}": "The statements are: Lemma 7; A1; A2.",
    "{{ (2.2) }}": "The equations are: (2.1).",
    "{{ figure 02_sums/product }}": "code 02_sums/product; output 02_sums/product; code 02_sums/circle",
    "{{ figure 2_sums/circle }}": 'The nearest name is "figure 02_sums/circle"',
    "{{ figure 02_sums/circle angel=3 }}": 'no "angel" to set. It has: angle',
    "{{ figure 02_sums/circle angle=400 }}": "angle goes from 0 to 359",
    "{{ figure 02_sums/circle angle=wide }}": "needs a number",
    "{{ Lemma 7 angle=3 }}": "takes no values",
    "{{ Lemma 7": "cannot read",
    "Notes: on one line": "a line of its own",
    "By {{ Lemma 7 }} it holds.": "a line of its own",
    "- Item\n  {{ Lemma 7 }}": "outside any list",
    "Notes:\n{{ Lemma 7 }}": "cannot be in the notes",
    "Beside:\nBeside:": "at most two columns",
    "[Lost](set:angle=3)": "its slide includes none",
    LIVE + "[Lost](set:panel=2)": "panel goes from 1 to 1",
    LIVE + LIVE.strip(): "two live figures",
    "[Lost](../03_none.ipynb)": "no page or deck",
    "![Lost](none.png)": "no picture",
}


def build(folder, decks, **chapters):
    printed = new_output("stream", text="42\n")
    drawn = new_output("display_data", data={"text/html": to_html(widgets.kkt())})
    cells = [
        new_code_cell("print(6 * 7)", outputs=[printed], metadata={"name": "product"}),
        new_code_cell("widgets.kkt()", outputs=[drawn], metadata={"name": "circle"}),
    ]
    chapters = {"02_sums": [new_markdown_cell(CHAPTER), *cells]} | chapters
    (folder / "book/slides").mkdir(parents=True)
    for name, cells in chapters.items():
        notebook = new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
        nbformat.write(notebook, folder / f"book/{name}.ipynb")
    for name, text in decks.items():
        (folder / f"book/slides/{name}.md").write_text(text, "utf-8")
    Image.new("RGB", (1, 1)).save(folder / "book/slides/dot.png")
    (folder / "index.md").write_text("# Book\n\n```{toctree}\n:glob:\nbook/*\n```")
    (folder / "conf.py").write_text(
        'exclude_patterns = ["out", ".*", "book/slides"]\nnb_execution_mode = "off"\n'
        'myst_enable_extensions = ["dollarmath"]'
    )
    extensions = "-Dextensions=myst_nb,tools.building.citations,tools.building.slides"
    command = [sys.executable, "-m", "sphinx", "-qW", "--keep-going", extensions, folder, folder / "out/html"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def read(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    done = build(folder, {"talk": DECK, "02_sums": "# Sums"}, **{"03_old": [new_markdown_cell(MARKED)]})
    assert done.returncode == 0, done.stderr
    site = folder / "out/html"
    return site, read(site / "slides/talk.html").select(".slides > section"), done.stderr


def test_a_file_is_a_deck_and_a_chapter_links_to_the_one_with_its_name(built):
    site, (opening, *_), _ = built
    assert opening.h1.text == "My talk" and opening.a["href"] == "../book/02_sums.html#sums"
    listed = {link["href"]: link.text for link in read(site / "slides/index.html").select("li a")}
    assert listed == {"talk.html": "My talk", "02_sums.html": "Sums"}
    assert read(site / "book/02_sums.html").select_one(".plad-slides a")["href"] == "../slides/02_sums.html"
    assert not read(site / "book/03_old.html").select(".plad-slides")


def test_a_slide_has_its_pauses_its_mathematics_and_its_notes(built):
    slide = built[1][1]
    assert slide.h2.text == r"Of \(a<b\) and <b>" and not slide.h2.b
    first, equation, lemma, code = blocks = slide.select(".plad-body > *")
    assert [block.get("data-fragment-index") for block in blocks] == [None, "100", "100", "200"]
    assert first.text.strip() == "First." and code.text == "## Not a title\nNotes:\n"
    assert "a + b = b + a" in equation.text and "(2.1)" in equation.text
    assert lemma.text.strip() == "Lemma 7. Order does not matter, by (2.1)."
    assert lemma.a["href"] == "../book/02_sums.html#equation-2-1"
    assert slide.aside.text == r"Ask about \(a\)."


def test_code_and_output_come_apart_and_an_exercise_comes_without_its_solution(built):
    left, right = built[1][2].select(".plad-beside > .plad-body")
    assert " ".join(left.text.split()) == "print(6 * 7) A2. There are two."
    assert " ".join(right.text.split()) == "42 Add three."
    picture = built[0].parents[1] / "book/slides/dot.png"
    assert right.img["src"] == f"data:image/png;base64,{b64encode(picture.read_bytes()).decode()}"


def test_a_live_figure_starts_as_told_and_a_link_takes_a_click_of_its_own(built):
    slide = built[1][3]
    figure, link = slide.select_one(".plad-viewer"), slide.select_one("[data-set]")
    assert json.loads(figure.script.string)["controls"][0]["value"] == 225
    assert "fragment" not in figure["class"]
    assert link["data-set"] == "angle=45"
    assert int(link["data-fragment-index"]) > int(link.parent["data-fragment-index"])


def test_a_chapter_with_marks_builds_without_them_and_is_told_where_decks_live(built):
    site, _, said = built
    assert "03_old.ipynb has slide marks" in said and "book/slides/03_old.md" in said
    assert "02_sums" not in said
    page = (site / "book/03_old.html").read_text("utf-8")
    assert '<p>First. Second <span class="mine">word</span>.</p>' in page and "says the author" in page
    assert 'id="statement-lemma-8"' in page and not re.search("<!-- slide|data-slide", page)


def test_every_fault_is_named_with_its_file_its_line_and_its_fix(tmp_path):
    text, expected = "# Faults\n", {("untitled", 1): "begins with its title", ("index", 1): "Rename"}
    for lines, words in BAD.items():
        text += f"\n## Slide\n\n{lines}\n"
        expected["faults", text.count("\n")] = words
    twins = [new_markdown_cell("# Twins"), *(new_code_cell("1", metadata={"name": "one"}) for _ in "ab")]
    done = build(tmp_path, {"faults": text, "untitled": "## Slide", "index": "# Mine"}, twins=twins)
    assert done.returncode == 1
    found = re.findall(r"book/slides/(\w+)\.md:(\d+): WARNING: (.*)", done.stderr)
    said = {(name, int(line)): why for name, line, why in found}
    assert said.keys() == expected.keys(), done.stderr
    for place, words in expected.items():
        assert words in said[place]
    assert re.search(r'twins.ipynb:\d+: WARNING: Two cells have the name "one"', done.stderr)


def clicks(folder, text, selector, **pieces):
    """What this selects in a deck of one slide, in the order of its clicks."""
    (folder / "deck.md").write_text(f"# Title\n\n{text}\n", "utf-8")
    deck = read_deck(folder / "deck.md", pieces, "")
    assert deck.faults == []
    found = BeautifulSoup(deck.slides[0], "html.parser").select(selector)
    return sorted(found, key=lambda node: int(node["data-fragment-index"]))


@pytest.mark.parametrize("column", ["", "Beside:\n"])
def test_a_link_waits_until_its_figure_shows(tmp_path, column):
    figure = BeautifulSoup(to_html(widgets.one_iteration()), "html.parser").select_one(".plad-viewer")
    text = f"[Third](set:update=3), [run](set:play)\n\n{column}. . .\n{{{{ five }}}}\n. . .\nSo."
    found = clicks(tmp_path, text, ".fragment", five=str(figure))
    assert [node.get("data-set", node.name) for node in found] == ["figure", "update=3", "play", "p"]


def test_punctuation_is_tied_to_the_formula_before_it(tmp_path):
    (words,) = clicks(tmp_path, ". . .\n\nTake $a<b$, then $c$ and **so $d$**.", "p.fragment")
    assert [tied.text for tied in words.select(".plad-nowrap")] == [r"\(a<b\),", r"\(d\)."]
    assert words.text == r"Take \(a<b\), then \(c\) and so \(d\)."


UPDATES = [f"update={number}" for number in range(2, 6)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{{ five k=2 }}\n\nNotes:\nTry update=3.", UPDATES),
        ("[Run](set:play)\n\nBeside:\n{{ five }}", [*UPDATES, "play"]),
        ("Guess.\n\n. . .\n\nLook.\n\n{{ five }}\n\n. . .\n\nSo.", ["Look.", *UPDATES, "So."]),
        ("{{ five update=3 }}", []),
        ("[Third](set:update=3)\n\n{{ five }}", ["update=3"]),
    ],
)
def test_a_stepper_takes_a_click_for_each_update_unless_its_slide_chooses(tmp_path, text, expected):
    figure = BeautifulSoup(to_html(widgets.one_iteration()), "html.parser").select_one(".plad-viewer")
    found = clicks(tmp_path, text, ".fragment:not(figure)", five=str(figure))
    assert [node.get("data-set", node.text) for node in found] == expected


@pytest.mark.parametrize(
    ("panels", "column", "alone"), [(2, "", 0), (3, "", 3), (1, "Beside:", 0), (2, "Beside:", 2)]
)
def test_crowded_panels_are_shown_alone_after_the_last_words(tmp_path, panels, column, alone):
    plot = f'<div class="plad-plot">{"<img>" * 2 * panels}</div>'  # a light and a dark copy of each
    text = f"First.\n\n. . .\n\nLast.\n\n{column}\n{{{{ plot }}}}"
    words, *pictures = clicks(tmp_path, text, ":is(p, img).fragment", plot=plot)
    assert words.text == "Last." and len(pictures) == 2 * alone
    assert len({picture["data-fragment-index"] for picture in pictures}) == alone
