"""What must hold on every page. Typesetting takes seconds, so each is opened once for all these tests."""

import pytest
from playwright.sync_api import expect

from ..conftest import open_page
from ..widgets.driving import controls, drag
from .axe import SETTLED
from .test_access import BOOK, axe
from .test_links import LINKED, figure_of, shown

pytestmark = pytest.mark.slow
PAGES = [*BOOK, "search.html?q=penalty", "genindex.html", "py-modindex.html"]
LAPTOP = (1366, 650)  # what a browser leaves of 1366 × 768
HEADER = 48  # pixels of that which the page's own bar takes
PHONE = (375, 700)
NARROWEST = 320  # pixels: a laptop's screen at a zoom of 400%

# Each formula with a glyph outside a box that clips it, and that no sideways scrolling brings into view.
CLIPPED = """() => [...document.querySelectorAll('article mjx-container')].flatMap(formula => {
  const glyphs = [...formula.querySelectorAll('mjx-c, mjx-stretchy-v, mjx-stretchy-h')]
    .filter(e => !e.parentElement.closest('mjx-stretchy-v, mjx-stretchy-h'))
    .map(e => e.getBoundingClientRect()).filter(box => box.width && box.height);
  const edge = (side, most) => most(...glyphs.map(box => box[side]));
  const ink = 1.5;  // how far a drawn glyph can reach beyond its box, in pixels
  let scrolls = false;
  for (let e = formula; glyphs.length && e !== document.body; e = e.parentElement) {
    const style = getComputedStyle(e), box = e.getBoundingClientRect();
    if (style.overflow === 'visible' || style.display === 'inline') continue;
    const cut = {
      top: box.top - edge('top', Math.min) + ink, bottom: edge('bottom', Math.max) - box.bottom + ink,
    };
    if (!scrolls) cut.left = box.left - edge('left', Math.min);
    scrolls ||= style.overflowX === 'auto';
    if (!scrolls) cut.right = edge('right', Math.max) - box.right;
    if (style.overflowY === 'auto' && e.matches('.math, .math *')) cut.bar = e.scrollHeight - e.clientHeight;
    const worst = Object.entries(cut).find(([, pixels]) => pixels > 0.25);
    if (worst) return [`${formula.textContent}: ${worst[0]}, ${worst[1].toFixed(1)} px, in ${e.localName}`];
  }
  return [];
})"""
NOT_UNDERLINED = """() => [...document.querySelectorAll("article :is(p, td) a[href]")]
  .filter((link) => link.parentElement.closest("p, td").innerText.trim() !== link.innerText.trim())
  .filter((link) => !getComputedStyle(link).textDecorationLine.includes("underline"))
  .map((link) => link.outerHTML)"""


@pytest.fixture(scope="module", params=PAGES)
def page(site, browser, request):
    with browser.new_context(color_scheme="dark", reduced_motion="reduce") as context:
        page = open_page(context, f"{site}/{request.param}")
        page.chapter = request.param.removeprefix("book/").removesuffix(".html")
        if page.chapter.startswith("search"):
            expect(page.locator("#search-results li a").first).to_be_visible()
        page.evaluate("document.querySelectorAll('article details').forEach((fold) => (fold.open = true))")
        page.evaluate(SETTLED)
        yield page


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate(SETTLED)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_it_is_typeset_and_described_with_no_network(page):
    assert page.locator("article .math mjx-container").count() == page.locator("article .math").count()
    assert page.locator("mjx-merror").count() == 0
    assert "$" not in "".join(page.locator("article p").all_inner_texts())
    for image in page.locator("article img:not(.toggler), article [role=img]").all():
        text = image.get_attribute("alt") or image.get_attribute("aria-label")
        assert len(text.split()) > 2, "describe the figure in its cell's metadata"
    assert page.faults == []


def test_on_a_phone_no_formula_is_clipped_and_its_number_stands_clear(page):
    resize(page, *PHONE)
    assert page.evaluate(CLIPPED) == []
    for equation in page.locator("article .plad-equation").all():
        formula, number = (equation.locator(part).bounding_box() for part in ("div.math", ".plad-name"))
        assert 0 <= number["x"] <= PHONE[0] - number["width"]
        beside = number["x"] >= formula["x"] + formula["width"]
        assert beside or number["y"] >= formula["y"] + formula["height"] - 1
    resize(page, NARROWEST, PHONE[1])


def test_on_a_laptop_no_formula_is_clipped_and_each_figure_fits_and_drags(page):
    """tests/widgets/figures moves the sliders."""
    resize(page, *LAPTOP)
    assert page.evaluate(CLIPPED) == []
    for figure in page.locator(".plad-viewer").all():
        assert figure.bounding_box()["height"] <= LAPTOP[1] - HEADER, figure.get_attribute("aria-label")
        starting = controls(figure)
        for handle in figure.locator("[data-handle]").all():
            drag(handle, -15, 15)
            assert controls(figure) != starting
            figure.get_by_role("button", name="Reset").click()
        assert controls(figure) == starting
    assert page.faults == []


def test_each_link_drives_its_figure(page):
    for anchor, link in zip(page.locator("a.plad-try").all(), LINKED.get(page.chapter, []), strict=True):
        anchor.dispatch_event("click")
        starting = {control.name: control.value for control in figure_of(page.chapter, link.key).controls}
        assert controls(shown(page, link.key)) == pytest.approx(starting | link.values), str(link)
    assert page.faults == []


def test_it_passes_axe_and_underlines_its_links(page):
    resize(page, *LAPTOP)
    assert axe(page) == []
    assert page.evaluate(NOT_UNDERLINED) == []
