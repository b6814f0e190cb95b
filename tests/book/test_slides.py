"""The decks: whether each slide fits and passes axe-core, and what a teacher does in front of a class."""

from itertools import cycle

import pytest
from playwright.sync_api import expect

from ..conftest import SITE
from ..helpers import CHAPTERS, ROOT
from ..widgets.driving import centre, controls, drag, picture
from .axe import serious_faults

pytestmark = pytest.mark.slow
DECKS = [*sorted(path.stem for path in (ROOT / "book/slides").glob("*.md")), "index"]
HALL = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce"}
SMALLEST_LABEL = 11  # pixels: the numbers on a live figure's axes, before a slide scales them
GO_TO = "part => deck.slide(deck.getSlides().findIndex(slide => slide.querySelector(part)))"

# Shows one slide with all its steps, and says what does not fit, if anything.
OVERFLOW = """async number => {
  deck.slide(number, 0, 999);
  await document.fonts.ready;
  await new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  const slide = deck.getCurrentSlide(), slack = 2;
  for (const e of [slide, ...slide.querySelectorAll(':not(mjx-container *, svg *, input)')]) {
    if (!e.checkVisibility() || !e.clientWidth) continue;
    const clips = getComputedStyle(e).overflow !== 'visible' || e.matches('figure');
    const wide = clips || e.matches('.plad-body, .plad-statement') ? e.scrollWidth - e.clientWidth : 0;
    const high = clips ? e.scrollHeight - e.clientHeight : 0;
    if (Math.max(wide, high) > slack) {
      const title = slide.firstElementChild.textContent;
      return `slide ${number + 1} (${title}): ${e.localName} is ${wide} px too wide, ${high} px too high`;
    }
  }
  return null;
}"""

# The frame with the first slide, and then each other slide with all its steps.
# axe-core reads the whole document for any part of it, so the hidden slides are taken out meanwhile.
EACH_SLIDE = """async options => {
  const found = [], slides = deck.getSlides();
  for (const [number, slide] of slides.entries()) {
    deck.slide(number, 0, 999);
    await new Promise(requestAnimationFrame);
    for (const other of slides) if (number && other !== slide) other.remove();
    found.push(...await serious(number ? slide : document, options));
    slide.before(...slides.slice(0, number));
    slide.after(...slides.slice(number + 1));
  }
  return found;
}"""


def open_deck(visit, address):
    page = visit(address, **HALL)
    page.wait_for_function("window.deck")
    return page


def open_slide(visit, site, title):
    """The slide of the first chapter's deck that has this title, before its first click."""
    page = open_deck(visit, f"{site}/slides/01_constraints.html")
    slide = page.locator("section", has=page.locator("h2", has_text=title))
    slide.evaluate("slide => deck.slide(deck.getIndices(slide).h)")
    return page, slide


def open_speaker(page):
    """The speaker's window, and the frame in it that shows the hall's slide."""
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    preview = opened.value.wait_for_selector("#current-slide iframe").content_frame()
    preview.wait_for_function("window.deck")
    opened.value.frame_locator("#upcoming-slide iframe").locator("body[inert]").wait_for()
    return opened.value, preview


def overflowing(page):
    found = [page.evaluate(OVERFLOW, number) for number in range(page.evaluate("deck.getTotalSlides()"))]
    return list(filter(None, found))


def where(page):
    return page.evaluate("[deck.getIndices().h, deck.getIndices().f ?? -1]")


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_fits_passes_axe_and_asks_no_other_host(site, visit, name):
    page = open_deck(visit, f"{site}/slides/{name}.html")
    assert overflowing(page) == []
    assert page.locator("mjx-merror, merror, .plad-viewer:not([data-ready])").count() == 0
    assert serious_faults(page, EACH_SLIDE) == []
    assert page.faults == []


def test_each_chapter_that_has_a_deck_links_to_it(site):
    for name in {chapter.stem for chapter in CHAPTERS} & set(DECKS):
        assert f'href="../slides/{name}.html"' in (SITE / "book" / f"{name}.html").read_text("utf-8")


def test_what_is_planted_in_a_late_step_is_found(site, visit):
    page = open_deck(visit, f"{site}/slides/01_constraints.html")
    planted = {1: "<p>Line</p>" * 20, 3: f"<p>{'wide' * 50}</p>", 6: '<p style="color: #222">Faint</p>'}
    for number, html in planted.items():
        body = page.locator(".slides > section").nth(number).locator(".plad-body").first
        body.evaluate("(node, html) => (node.innerHTML += `<div class=fragment>${html}</div>`)", html)
    assert [fault.split()[1] for fault in overflowing(page)] == ["2", "4"]
    assert "dark, color-contrast" in {fault.partition(":")[0] for fault in serious_faults(page, EACH_SLIDE)}


def test_a_clicker_shows_a_proof_a_step_at_a_time(site, visit):
    page, slide = open_slide(visit, site, "The same in symbols")
    last, start = slide.locator(".plad-body").get_by_text("If it never is"), where(page)
    expect(last).to_be_hidden()
    steps = len(set(slide.locator(".fragment").evaluate_all("all => all.map(e => e.dataset.fragmentIndex)")))
    for _ in range(steps):
        page.keyboard.press("PageDown")
    expect(last).to_be_visible()
    assert steps > 1 and where(page) == [start[0], steps - 1]
    for key in ("b", "PageDown", "PageUp"):  # the first press after a blank screen only brings the slide back
        page.keyboard.press(key)
    expect(last).to_be_hidden()


def test_from_a_file_the_clicker_drives_the_live_figure_and_survives_a_touch(site, visit):
    page, slide = open_slide(visit, SITE.as_uri(), "What projection removes")
    figure, press = slide.locator(".plad-viewer"), page.keyboard.press
    while slide.locator(".fragment:not(.visible)").count():
        press("PageDown")
    assert controls(figure) == {"angle": 40, "radius": 0.6}
    press("PageUp")
    assert controls(figure) == {"angle": 10, "radius": 2.7}

    before = picture(figure)
    drag(figure.locator(".plad-handle"), -40, 20)
    assert picture(figure) != before
    for touched, key in [("slider", "PageUp"), ("slider", "ArrowLeft"), ("textbox", "PageUp")]:
        figure.get_by_role(touched).first.click()
        before = where(page)
        press(key)
        assert where(page) < before


def test_a_figure_starts_at_the_values_that_its_slide_gives_and_goes_back_to_them(site, visit):
    page, slide = open_slide(visit, site, "The test is necessary")
    figure = slide.locator(".plad-viewer")
    for keys, angle in [([], 225), (["PageDown"] * 2, 45), (["PageUp"], 225)]:
        for key in keys:
            page.keyboard.press(key)
        assert controls(figure) == {"angle": angle}


def test_a_control_reached_with_tab_keeps_the_arrows(site, visit):
    page, slide = open_slide(visit, site, "What projection removes")
    figure, press = slide.locator(".plad-viewer"), page.keyboard.press
    figure.locator(".plad-handle").focus()
    for key in ("Tab", "Shift+Tab"):
        press(key)
    start, starting = where(page), controls(figure)
    press("ArrowLeft")
    assert where(page) == start and controls(figure) != starting
    for key in ("Escape", "ArrowRight"):
        press(key)
    assert where(page) > start


def test_the_speaker_sees_the_notes(site, visit):
    page, slide = open_slide(visit, site, "The KKT conditions")
    slide.evaluate("slide => deck.slide(deck.getIndices(slide).h, 0, 999)")
    assert "leave them on the board" not in slide.inner_text()
    start = where(page)
    speaker, preview = open_speaker(page)
    notes = speaker.locator(".speaker-controls-notes .value")
    expect(notes).to_contain_text("leave them on the board")
    assert notes.locator("math").count() > 0
    assert start[1] > 0 and where(preview) == where(page) == start
    speaker.keyboard.press("PageUp")
    page.wait_for_function("step => deck.getIndices().f === step", arg=start[1] - 1)
    assert page.faults == []


@pytest.mark.parametrize("height", [720, 1080])
def test_a_figures_labels_grow_with_the_words_and_its_handle_stays_under_the_pointer(site, visit, height):
    page, slide = open_slide(visit, site, "What projection removes")
    page.set_viewport_size({"width": height * 16 // 9, "height": height})
    figure, handle = slide.locator(".plad-viewer"), slide.locator(".plad-handle")
    picture(figure)
    x, y = centre(handle)
    drag(handle, -60, 30)
    picture(figure)
    assert centre(handle) == pytest.approx((x - 60, y + 30), abs=2)
    scale = figure.locator(".plad-area").evaluate("e => e.getBoundingClientRect().width / e.clientWidth")
    words = slide.evaluate("e => parseFloat(getComputedStyle(e).fontSize)")
    assert SMALLEST_LABEL * scale > 2 / 3 * words


def test_the_clicker_takes_the_stepper_through_its_updates_and_goes_on_whatever_was_touched(site, visit):
    page = open_deck(visit, f"{site}/slides/03_algorithm.html")
    page.evaluate(GO_TO, ".plad-stepped")
    figure, seen = page.locator("section.present .plad-stepped"), set()
    touched = cycle(["input[type=range]", "input[type=text]", "canvas.plad-lines", "figcaption"])
    while page.locator("section:is(.present, .future) .plad-stepped").count():
        if figure.count() and figure.is_visible():
            seen.add(controls(figure)["update"])
            figure.locator(next(touched)).last.click()
        before = where(page)
        for key in (".", "PageDown"):
            page.keyboard.press(key)
            assert page.evaluate("deck.isPaused()") == (key == ".")
        page.keyboard.press("PageDown")
        assert where(page) > before
    assert seen == {1, 2, 3, 4, 5}


@pytest.mark.parametrize("from_file", [False, True])
def test_the_hall_sees_what_is_done_in_the_speakers_window(site, visit, from_file):
    page = open_deck(visit, f"{SITE.as_uri() if from_file else site}/slides/04_two_circles.html")
    page.evaluate(GO_TO, ".plad-viewer:has(.plad-handle):has(.plad-play):has(.plad-zoom)")
    figure = "section.present .plad-viewer"
    hall = page.locator(figure)
    while not hall.is_visible():
        page.keyboard.press("PageDown")
    drag(hall.locator(".plad-handle").first, -10, 10)
    speaker, preview = open_speaker(page)
    own = preview.locator(figure)
    assert controls(own) == controls(hall)

    for part in (".plad-handle", "input[type=range]"):
        before = controls(own)
        drag(own.locator(part).first, -15, 5)
        assert controls(own) != before
        expect(hall).to_have_attribute("data-controls", own.get_attribute("data-controls"))
    before = picture(hall)
    own.get_by_label("Zoom in").first.click()
    assert any(picture(hall) != before for _ in range(200))
    own.locator(".plad-play").click()
    expect(hall.locator(".plad-play")).to_have_text("Pause")
    own.locator(".plad-iteration").click()  # which pauses it
    expect(hall.locator(".plad-play")).to_have_text("Play")
    expect(hall.locator(".plad-iteration")).to_have_value(own.locator(".plad-iteration").input_value())

    for part in (own.get_by_role("textbox").first, "#speaker-controls", "#upcoming-slide iframe", "select"):
        target = speaker.locator(part) if isinstance(part, str) else part
        target.focus() if part == "select" else target.click()
        start = where(page)
        for key, blank in [("b", True), ("PageDown", False)]:
            speaker.keyboard.press(key)
            page.wait_for_function("blank => deck.isPaused() === blank", arg=blank)
        assert where(page) == start
        speaker.keyboard.press("PageDown")
        page.wait_for_function("([h, f]) => deck.getIndices().h > h || deck.getIndices().f > f", arg=start)
        assert where(page) == where(preview)
    assert speaker.locator("select").input_value() == "default"
    assert page.faults == []


def test_two_windows_that_are_turned_at_once_end_at_one_place(site, visit):
    page, _ = open_slide(visit, site, "The KKT conditions")
    _, preview = open_speaker(page)
    preview.evaluate("(now => (Date.now = parent.opener.Date.now = () => now))(Date.now() + 1)")  # a tie
    preview.evaluate("deck.slide(1), parent.opener.deck.slide(2)")
    preview.wait_for_function("deck.getIndices().h === parent.opener.deck.getIndices().h")
    assert where(page)[0] == 2


def test_a_link_in_the_speakers_window_sets_the_halls_figure_even_after_a_reload(site, visit):
    page, slide = open_slide(visit, SITE.as_uri(), "The test is necessary")
    speaker, preview = open_speaker(page)
    page.wait_for_url("**#/*")
    page.reload()
    page.wait_for_function("window.deck")
    page.keyboard.press("PageDown")
    preview.locator("section.present .plad-try").first.click()
    expect(slide.locator(".plad-viewer")).to_have_attribute("data-controls", '{"angle":45}')
