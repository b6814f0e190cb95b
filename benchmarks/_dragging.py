"""The time from a move of the mouse, in the middle of a drag, until the frame that shows it is painted."""

import math
from statistics import median

from playwright.sync_api import Locator

from .timing import report

MOVES = 40
# The clock starts when the page hears of the move, and stops in the first task after the next paint.
# A move that changes no value is not counted.
LISTEN = """() => {
  window.dragTimes = [];
  window.timeMove ??= ({ buttons, target }) => {
    const start = performance.now();
    const settings = () => target.closest(".plad-explorer")?.dataset.controls;
    const before = settings();
    const stop = () => settings() !== before && dragTimes.push(performance.now() - start);
    if (buttons) requestAnimationFrame(() => setTimeout(stop));
  };
  window.addEventListener("pointermove", timeMove, true);
}"""
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def _drag_times(target: Locator, across: float, up: float) -> list[float]:
    """Milliseconds for each move, as the target is dragged round an ellipse with these radii in pixels."""
    page = target.page
    target.evaluate("target => target.scrollIntoView({ block: 'center' })")
    page.wait_for_timeout(500)
    target.hover()
    box = target.bounding_box()
    assert box
    page.evaluate(LISTEN)
    page.mouse.down()
    for i in range(1, MOVES + 1):
        turn = 2 * math.pi * i / MOVES
        x, y = across * math.sin(turn), up * (1 - math.cos(turn))
        page.mouse.move(box["x"] + box["width"] / 2 + x, box["y"] + box["height"] / 2 + y)
        page.evaluate(PAINTED)
    page.mouse.up()
    times = page.evaluate("dragTimes")
    assert times, "The drag moved nothing."
    return times


def measure(name: str, explorer: Locator) -> bool:
    """Drag the first handle, and then the first slider from end to end."""
    times = []
    for handle in explorer.locator("[data-handle]").all()[:1]:
        times += _drag_times(handle, 50, 40)
    times += _drag_times(explorer.locator("input[type=range]").first, 100, 0)
    middle, worst = median(times), max(times)
    figure = f"median {middle:.1f} ms, worst {worst:.0f} ms"
    return report(f"{name}: drag to next frame", figure, "17 and 50 ms", middle <= 17 and worst <= 50)
