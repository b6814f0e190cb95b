"""Links that set a figure: those in the prose, and those that readers have copied."""

import json
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from ..helpers import CHAPTERS
from ..widgets.driving import controls, result
from .promises import links_of, module_of

LINKED = {path.stem: links for path in CHAPTERS if (links := links_of(path))}
COPIED = json.loads((Path(__file__).parent / "links-1f73d03.json").read_text("utf-8"))


@cache
def figure_of(chapter, key):
    return module_of(chapter).FIGURES[key]()


def shown(page, key):
    counted = page.locator(".plad-viewer:not(.plad-stored, [data-key])")
    return counted.nth(int(key[6:]) - 1) if key.startswith("figure") else page.locator(f"[data-key={key}]")


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", {str(link): link for links in LINKED.values() for link in links}.values(), ids=str
)
def test_what_the_prose_promises_happens(link):
    explorer = figure_of(link.chapter, link.key)
    by_name = {control.name: control for control in explorer.controls}
    for name, value in link.values.items():
        control = by_name[name]
        assert control.low <= value <= control.high
        assert value in (control.low, control.high, control.value, *control.marks), f"{name} needs a mark"
    assert 1 <= link.numbers.get("panel", 1) <= len(explorer.panels)
    scene = explorer.scene(**link.values).at(int(link.numbers.get("k", explorer.iterations)))
    if "play" in link.settings.split():
        assert explorer.iterations
    assert module_of(link.chapter).PROMISES[link.key, link.settings](scene), scene.note


@pytest.mark.parametrize("chapter", LINKED)
def test_no_promise_outlives_its_link(chapter):
    assert module_of(chapter).PROMISES.keys() == {(link.key, link.settings) for link in LINKED[chapter]}


@pytest.mark.slow
@pytest.mark.parametrize("old", COPIED, ids=lambda old: f"{old['page']}-{old['key']}")
def test_a_copied_link_opens_the_same_figure_with_the_same_settings(site, visit, old):
    def address(values):
        settings = {old["key"]: old["iterations"]} | {f"{old['key']}.{name}": values[name] for name in values}
        return f"{site}/book/{old['page']}.html#{urlencode(settings)}"

    page = visit(address(old["values"]))
    figure = shown(page, old["key"])
    assert figure.is_visible() and old["values"].items() <= controls(figure).items()
    if old["x"]:
        assert result(figure)["x"] == pytest.approx(old["x"], rel=1e-4, abs=1e-5)
        assert figure.get_by_label("iteration k, exact value").input_value() == str(old["iterations"])
    for end in (0, 1):
        values = {name: ends[end] for name, ends in old["ranges"].items()}
        page.goto(address(values))
        page.wait_for_timeout(100)
        assert values.items() <= controls(figure).items()


SCREENS = {"laptop": {"width": 1366, "height": 650}, "phone": {"width": 375, "height": 667}}
IS_IN_VIEW = """(node) => {
  const { top, bottom } = node.getBoundingClientRect();
  const bar = document.querySelector(".bd-header-article").getBoundingClientRect();
  return top >= bar.bottom - 1 && bottom <= innerHeight + 1;
}"""


def open_chapter(site, visit, address, screen):
    page = visit(f"{site}/book/{address}", viewport=SCREENS[screen])
    page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready; }")
    page.evaluate(
        "document.querySelectorAll('article details:not(.hide)').forEach((fold) => (fold.open = true))"
    )
    return page


def follow(anchor):
    """Returns the height on the screen at which it was read."""
    anchor.evaluate("(link) => link.scrollIntoView({ block: 'center', behavior: 'instant' })")
    height = anchor.bounding_box()["y"]
    anchor.press("Enter")
    return height


def wait_until_back_at(anchor, height):
    anchor.page.wait_for_function(
        "([link, top]) => Math.abs(link.getBoundingClientRect().top - top) < 3",
        arg=[anchor.element_handle(), height],
    )
    expect(anchor).to_be_focused()


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("chapter", LINKED)
def test_a_link_shows_its_panel_and_keeps_the_readers_place(site, visit, chapter, screen):
    page = open_chapter(site, visit, f"{chapter}.html", screen)
    way_back = page.get_by_role("button", name="Back to the text")
    for anchor, link in zip(page.locator("a.plad-try").all(), LINKED[chapter], strict=True):
        height, figure = follow(anchor), shown(page, link.key)
        panel = figure.locator(".plad-panel").nth(int(link.numbers.get("panel", 1)) - 1)
        assert panel.evaluate(IS_IN_VIEW), str(link)
        if way_back.count():
            page.go_back()
            wait_until_back_at(anchor, height)
        assert anchor.evaluate(IS_IN_VIEW) and not way_back.count(), str(link)
    assert page.faults == []


def test_the_way_back_works_by_keyboard_after_a_copied_link_and_goes_when_the_sentence_shows(site, visit):
    page = open_chapter(site, visit, "12_controller.html#figure1=50&figure1.delta=0.3", "phone")
    anchor, way_back = page.get_by_role("link", name="even at step 0.01"), page.locator(".plad-way-back")
    height = follow(anchor)
    expect(way_back).to_be_focused()
    page.keyboard.press("Enter")
    wait_until_back_at(anchor, height)
    assert controls(shown(page, "figure1"))["delta"] == 2
    follow(anchor)
    expect(way_back).to_be_visible()
    anchor.scroll_into_view_if_needed()
    expect(way_back).to_have_count(0)
