"""The decks: their marks, whether each slide fits, and what a teacher does in front of a class."""

import pytest

from ..helpers import CHAPTERS

DECKS = [*(chapter.stem for chapter in CHAPTERS), "lecture"]
HALL = {"width": 1280, "height": 720}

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


def ready(page):
    page.wait_for_function("window.deck")
    return page


def overflowing(page):
    found = [page.evaluate(OVERFLOW, number) for number in range(page.evaluate("deck.getTotalSlides()"))]
    return list(filter(None, found))


@pytest.mark.slow
@pytest.mark.parametrize("name", DECKS)
def test_every_slide_fits_and_asks_no_other_host(site, visit, name):
    page = ready(visit(f"{site}/slides/{name}.html", viewport=HALL, reduced_motion="reduce"))
    assert overflowing(page) == []
    assert page.locator("mjx-merror, merror, .plad-viewer:not([data-ready])").count() == 0
    assert page.faults == []
