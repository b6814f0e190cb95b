"""The book for every reader: the keyboard, announcements, colour and motion. test_pages.py runs axe-core."""

import json
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from ..conftest import SITE
from ..helpers import CHAPTERS, ROOT
from ..widgets.driving import controls, drag, picture
from .axe import SETTLED, serious_faults
from .reading import button, code_of, run, write
from .test_cells import ANSWER, CHAPTER, PHONE, STUB, cells

pytestmark = pytest.mark.slow
BOOK = sorted(f"book/{path.stem}.html" for path in [*CHAPTERS, *(ROOT / "book").glob("*.md")])
RUN = "/book/04_two_circles.html"
LAPTOP = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
WIDER = 1.5  # the ratio of two widths that the eye tells apart

OPEN_FOLDS = """() => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
  for (const more of document.querySelectorAll(".plad-more[aria-expanded=false]")) more.click();
}"""


def axe(page):
    page.evaluate(OPEN_FOLDS)
    return serious_faults(page)


def test_a_phone_passes_axe(site, visit):
    assert axe(visit(f"{site}/book/03_algorithm.html", **PHONE)) == []


def test_axe_finds_faults_in_a_fold_and_in_either_theme(site, visit):
    page = visit(f"{site}/py-modindex.html", **LAPTOP)
    planted = """<details><summary>Fold</summary><img src="data:,">
      <button aria-label="Halt">Run</button><p style="color: #222">Faint on dark paper</p></details>"""
    page.locator("article").evaluate("(node, html) => node.insertAdjacentHTML('beforeend', html)", planted)
    found = {fault.partition(":")[0] for fault in axe(page)}
    assert found == {"light, image-alt", "light, label-content-name-mismatch", "dark, color-contrast"}


def test_verdicts_and_errors_are_announced_and_pass_axe(site, visit):
    page = visit(site + CHAPTER, **LAPTOP)
    _, _, cell, exercise = cells(page)
    spoken = exercise.get_by_role("status").last
    expect(spoken).to_have_text("")
    region = spoken.element_handle()
    for code, state, words in [
        (STUB, "done", "not attempted"),
        (ANSWER.replace("-2", "2"), "failed", r"(?s)^Wrong\..*Likely mistake"),
        (ANSWER.replace("-2", "two"), "failed", r"(?s)^Failed\..*NameError"),
        (f"print('chatter')\n{ANSWER}", "done", r"^Right\. can_multiplier is right"),
    ]:
        run(exercise, code, state)
        assert re.search(words, region.text_content())
    run(cell, "import sys\nprint('careful', file=sys.stderr)\n1 / 0", "failed")
    expect(cell.get_by_role("status").last).to_contain_text("ZeroDivisionError")
    assert axe(page) == []


# Notes each element that takes the focus, and why a reader could not see that it has.
WATCH_FOCUS = """() => {
  Object.assign(window, { reached: new Set(), unseen: [] });
  document.addEventListener("keyup", () => {
    const node = document.activeElement;
    const ringed = node.closest(".cm-editor") ?? node;
    const { outlineStyle, outlineWidth, boxShadow, opacity } = getComputedStyle(ringed);
    const hasRing = (outlineStyle !== "none" && parseFloat(outlineWidth) > 0) || boxShadow !== "none";
    const { top, bottom, width } = ringed.getBoundingClientRect();
    const header = document.querySelector(".bd-header-article").getBoundingClientRect();
    const bar = node.closest("article") ? header.bottom : 0, name = node.outerHTML.slice(0, 200);
    if (!hasRing || opacity === "0") unseen.push(`no ring: ${name}`);
    if (!width || bottom <= bar || top >= innerHeight) unseen.push(`out of sight: ${name}`);
    reached.add(node);
  });
}"""
MISSED = """() => [...document.querySelectorAll("article *")]
  .filter((node) => node.matches("a[href], button, input, summary, .plad-handle, .cm-content"))
  .filter((node) => node.checkVisibility({ visibilityProperty: true }) && !reached.has(node))
  .map((node) => node.outerHTML.slice(0, 200))"""
MOST_STOPS = 400


def test_tab_alone_reaches_everything_in_a_chapter_and_shows_where_it_is(site, visit):
    page = visit(site + RUN, **LAPTOP)
    page.evaluate(OPEN_FOLDS)
    page.evaluate(SETTLED)
    page.evaluate(WATCH_FOCUS)
    for key, end in (("Tab", ".right-next"), ("Shift+Tab", "#pst-skip-link a")):
        for _ in range(MOST_STOPS):
            page.keyboard.press(key)
            if page.evaluate("end => document.activeElement.matches(end)", end):
                break
        expect(page.locator(end)).to_be_focused()
    assert page.evaluate(MISSED) == [] and page.evaluate("unseen") == []
    assert page.locator(".cm-content").count() > 3 and page.locator(".plad-edited").count() == 0


def test_tab_indents_only_while_the_reader_edits_and_the_editor_says_so(site, visit):
    page = visit(site + CHAPTER, **LAPTOP)
    cell, press = cells(page)[2], page.keyboard.press
    editor = cell.get_by_role("textbox", name="Escape then Tab leaves")
    write(cell, "a")
    expect(cell.locator(".plad-keys")).to_contain_text("Escape then Tab leaves", use_inner_text=True)
    expect(cell.locator(".plad-keys")).to_be_visible()
    for keys, code, focused in [
        ("Tab Tab Shift+Tab", "    a", editor),
        ("Escape Tab", "    a", button(cell, "run")),
        ("Shift+Tab End Tab", "    a", button(cell, "run")),
        ("Shift+Tab b Shift+Tab", "ab", editor),
    ]:
        for key in keys.split():
            press(key)
        expect(focused).to_be_focused()
        assert code_of(cell) == code


def test_a_figure_a_fold_and_a_preview_work_by_keyboard(site, visit):
    page = visit(site + RUN, **LAPTOP)
    figure = page.locator(".plad-explorer").first
    named = lambda name: figure.get_by_role("button", name=name)  # noqa: E731
    first, starting = picture(figure), controls(figure)
    pictures = {first}
    for key in ("Enter", "ArrowLeft", "ArrowUp"):
        named("Zoom in").press(key)
        pictures.add(picture(figure))
    named("Fit").press("Space")
    assert len(pictures) == 4 and picture(figure) == first

    figure.locator(".plad-handle").press("ArrowLeft")
    named("More").press("Enter")
    figure.get_by_role("slider", name="β").press("ArrowRight")
    assert {name for name, value in controls(figure).items() if value != starting[name]} == {"x1", "beta"}
    figure.get_by_role("slider", name="iteration k").press("Home")
    expect(figure.locator(".plad-readout").last).to_contain_text("optimality: ")
    for state in ("document.fullscreenElement", "!document.fullscreenElement"):
        named("full screen").press("Enter")
        page.wait_for_function(state)

    fold = page.locator("article details:not([open]) > summary").first.element_handle()
    fold.press("Enter")
    assert fold.evaluate("summary => summary.parentNode.open")
    citation = page.locator("a.plad-cite:visible").first
    citation.focus()
    expect(page.get_by_role("tooltip")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("tooltip")).to_be_hidden()
    expect(citation).to_be_focused()


LISTEN = """(region) => {
  window.heard = [];
  new MutationObserver(() => heard.push(region.textContent)).observe(region, { childList: true });
}"""


def test_a_figure_announces_its_outcome_once_it_rests(site, visit):
    page = visit("about:blank", **LAPTOP)
    page.clock.install()
    page.goto(site + RUN)
    figure = page.locator(".plad-explorer").first
    caption, region = figure.locator("figcaption"), figure.get_by_role("status")
    region.evaluate(LISTEN)

    def heard_after(milliseconds):
        page.clock.run_for(milliseconds)
        return page.evaluate("heard.splice(0)")

    assert heard_after(1000) == [] and region.text_content() == ""
    drag(figure.locator(".plad-handle"), -30, 10, release=False)
    assert heard_after(1000) == []
    page.mouse.up()
    assert heard_after(1000) == [caption.text_content()]

    figure.get_by_role("button", name="Play").click()
    assert heard_after(1000) == []
    figure.get_by_role("button", name="Pause").click()
    assert heard_after(1000) == [caption.text_content()]

    figure.get_by_role("button", name="Reset").click()
    figure.get_by_role("slider", name="step").press("End")
    assert heard_after(1000)[-1] == f"Warning. {caption.text_content()}"
    assert "⚠" in caption.evaluate("node => getComputedStyle(node, '::before').content")


MOVING = """() => [...document.querySelectorAll("html, body *")].filter((node) => {
  const { transitionDuration, animationName, scrollBehavior } = getComputedStyle(node);
  return parseFloat(transitionDuration) > 0 || animationName !== "none" || scrollBehavior === "smooth";
}).length"""


def test_nothing_moves_unasked_for_a_reader_who_wants_less_motion(site, visit):
    page = visit(f"{site}/book/00_welcome.html", **LAPTOP)
    page.clock.install()
    link = page.locator("[data-figure=figure1][data-set*=play] a").first
    figure = page.locator(".plad-explorer:not([data-key])").first
    play, iteration = figure.locator(".plad-play"), figure.get_by_role("slider", name="iteration k")
    link.click()
    assert play.inner_text() == "Play" and iteration.input_value() == iteration.get_attribute("max")
    assert page.evaluate(MOVING) == 0
    page.emulate_media(reduced_motion="no-preference")
    link.click()
    assert play.inner_text() == "Pause" and page.evaluate(MOVING) > 0


def panels_of_the_book():
    for name in BOOK:
        html = (SITE / name).read_text("utf-8")
        for spec in re.findall(r'<script type="application/json">(.*?)</script></figure>', html):
            yield from ((name, panel) for panel in json.loads(spec)["panels"])


def alike_in_grey(panel):
    """The pairs of a legend's entries that differ in nothing but colour."""

    def look(part):
        kind = part.get("kind", part.get("type"))
        if kind == "fill" or part.get("fill"):
            return "fill", part["alpha"] or 0.16
        if kind == "dots":
            return "dots", part["width"] or 9
        return (part["dash"], bool(part.get("arrow"))), part["width"] or 2

    parts = [*panel["lines"], *panel["backdrop"]]
    named = {part["label"]: look(part) for part in parts if part.get("label") and part.get("kind") != "text"}
    return [
        (a, b)
        for (a, (shape_a, size_a)), (b, (shape_b, size_b)) in combinations(named.items(), 2)
        if shape_a == shape_b and 1 / WIDER < size_a / size_b < WIDER
    ]


def test_the_lines_of_a_panel_differ_in_more_than_colour(site):
    panels = list(panels_of_the_book())
    assert len(panels) > 30
    assert [(name, pairs) for name, panel in panels if (pairs := alike_in_grey(panel))] == []


def test_a_panel_is_described_without_its_ticks(site):
    alts = [panel["alt"] for _, panel in panels_of_the_book()]
    assert any("spring, winch" in alt for alt in alts)
    assert [alt for alt in alts if re.search(r"(shows|,) [\d⁰-⁹¹²³]+[,.]", alt)] == []


def test_tab_passes_over_the_formulas_that_do_not_scroll(site, visit):
    page = visit(f"{site}/book/08_descent.html", **LAPTOP)
    page.evaluate(SETTLED)
    assert page.locator("article span.math mjx-container").count() > 200
    assert page.locator("article span.math [tabindex='0']").count() == 0


@pytest.mark.parametrize("opener", [".primary-toggle", ".secondary-toggle", ".search-button"])
def test_escape_from_a_drawer_returns_to_its_button(site, visit, opener):
    page = visit(site + RUN, viewport={"width": 375, "height": 700})
    button = page.locator(f".bd-header-article {opener}")
    button.press("Enter")
    expect(page.locator("dialog[open]")).to_be_visible()
    page.keyboard.press("Escape")
    expect(button).to_be_focused()
