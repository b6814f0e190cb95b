"""The time from moving a slider of a kernel-free explorer to the next painted frame, in Chromium."""

from playwright.sync_api import sync_playwright

from plad_teach import widgets
from tools.serve import find_chromium

from .timing import report

MEASURE = """async () => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const timed = async (action) => {
    await painted();
    const start = performance.now();
    action();
    await painted();
    return performance.now() - start;
  };
  const moves = [], idle = [];
  for (const slider of document.querySelectorAll("input")) {
    for (let value = 0; value <= slider.max; value++) {
      idle.push(await timed(() => {}));
      moves.push(await timed(() => {
        slider.value = value;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      }));
    }
  }
  return [Math.max(...moves), Math.max(...idle)];
}"""


def main() -> list[bool]:
    if not (path := find_chromium()):
        print("Chromium is missing, so the explorers without a kernel were not measured.")
        return []
    met = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=path).new_page(
            viewport={"width": 800, "height": 900}
        )
        for make in (widgets.mpcc, widgets.counterexample):
            page.set_content(widgets.to_html(make()))
            page.screenshot()  # wait for the pictures to be decoded
            slowest, idle = page.evaluate(MEASURE)
            figure = f"{slowest:.0f} ms, {slowest / idle:.1f} idle frames"
            met.append(
                report(f"{make.__name__}: slowest answer without a kernel", figure, "50 ms", slowest <= 50)
            )
    return met
