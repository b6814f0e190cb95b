"""Python in the page: how soon a cell gives its output, beside a bare start of Pyodide with NumPy."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from tools.building.cells import cells_of
from tools.serve import find_chromium, make_server

from ._dragging import measure
from .static import PAGES
from .timing import report

SITE = PAGES.parent
REPEATS = 3
FIRST_VERDICT = 1.3  # bare starts
READING = 20_000  # milliseconds between a first run and the next
MOST_BYTES = 20e6
NEXT_VERDICT = 0.5  # seconds
CHAPTER = "book/11_own_problem.html"  # its imports have SciPy, matplotlib and the widgets
ANSWER = "def unit_spacing(x):\n    return np.concatenate([x[:1], x[1:] - x[:-1] - {}])"
BARE_START = """async ([folder, wheel, info]) => {
  const code = `const { loadPyodide } = await import("${folder}pyodide.mjs");
    const lockFileContents = { info: ${JSON.stringify(info)}, packages: {} };
    const python = await loadPyodide({ packageBaseUrl: "${folder}", lockFileContents });
    await python.loadPackage("${wheel}");
    postMessage(python.runPython("import numpy; numpy.__version__"));`;
  const address = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const worker = new Worker(address, { type: "module" });
  await new Promise((onmessage, fail) => Object.assign(worker, { onmessage, onerror: fail }));
}"""


def _open(browser: Browser, site: str, chapter: str = CHAPTER) -> Page:
    """With an empty cache."""
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.goto(f"{site}/{chapter}", wait_until="networkidle")
    return page


def bare_start(browser: Browser, site: str) -> float:
    manifest = json.loads((SITE / "python/manifest.json").read_text("utf-8"))
    folder, wheel = f"{site}/python/{manifest['folder']}/", manifest["packages"]["numpy"]["file"]
    with _open(browser, site) as page:
        start = time.perf_counter()
        page.evaluate(BARE_START, [folder, f"{site}/python/{wheel}", manifest["info"]])
        return time.perf_counter() - start


def _write(cell: Locator, code: str) -> None:
    cell.locator(".plad-editor").click()
    cell.page.keyboard.press("ControlOrMeta+a")
    cell.page.keyboard.insert_text(code)


def _run(cell: Locator, state: str = "done") -> float:
    cell.locator("[data-action=run]").click()
    start = time.perf_counter()
    cell.page.wait_for_function(
        "cell => cell.dataset.state !== 'running'", arg=cell.element_handle(), timeout=0
    )
    assert cell.get_attribute("data-state") == state
    return time.perf_counter() - start


def _verdict(cell: Locator, code: str, state: str) -> float:
    _write(cell, code)
    return _run(cell, state)


def first_plot(browser: Browser, site: str) -> tuple[float, float]:
    """Chapter 4's first plot, and the same again after a pause."""
    with _open(browser, site, "book/04_two_circles.html") as page:
        first = _run(cell := page.locator(".plad-cell").nth(1))
        page.wait_for_timeout(READING)
        return first, _run(cell)


def last_cells(browser: Browser, site: str, bare: float) -> None:
    """The last cell before each chapter's exercises, which runs the whole chapter."""
    times = {}
    for path in sorted((SITE / "_sources/book").glob("*.ipynb")):
        if count := sum(cell["shown"] and not cell["start"] for cell in cells_of(path)):
            with _open(browser, site, f"book/{path.stem}.html") as page:
                times[path.stem] = taken = _run(page.locator(".plad-cell").nth(count - 1))
            report(f"last cell of {path.stem} / bare start", f"{taken / bare:.1f} ({taken:.0f} s)")
    report("the slowest chapter", max(times, key=times.__getitem__))


def verdicts(browser: Browser, site: str) -> tuple[float, float, int]:
    """The times of a first and a second verdict, and the bytes that they fetch."""
    with _open(browser, site) as page:
        sizes: list[int] = []
        page.on(
            "response",
            lambda response: sizes.append(
                int(response.headers.get("content-length", 0)) * response.url.startswith(site)
            ),
        )
        cell = page.locator(".plad-cell").nth(-2)
        return (
            _verdict(cell, ANSWER.format(2), "failed"),
            _verdict(cell, ANSWER.format(1), "done"),
            sum(sizes),
        )


def drag_while_busy(browser: Browser, site: str) -> bool:
    with _open(browser, site) as page:
        cell = page.locator(".plad-cell").last
        _write(cell, "print('busy')\nwhile True: pass")
        page.keyboard.press("Shift+Enter")
        cell.locator(".plad-output").get_by_text("busy").wait_for()
        return measure("a figure while Python runs", page.locator(".plad-explorer").first)


@contextmanager
def browsing(chromium: str) -> Iterator[tuple[Browser, str]]:
    """A browser, and the address of the built site."""
    with make_server(SITE, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield playwright.chromium.launch(executable_path=chromium), f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def main() -> list[bool]:
    if not ((path := find_chromium()) and (SITE / "python/manifest.json").exists()):
        print("Python in the page was not measured. It needs Chromium, and a book that was built with Run.")
        return []
    with browsing(path) as (browser, site):
        rounds = [
            (bare_start(browser, site), *verdicts(browser, site), *first_plot(browser, site))
            for _ in range(REPEATS)
        ]
        bare, first, second, size, plot, again = map(median, zip(*rounds))
        ratio = f"{first / bare:.2f} ({first:.1f} s / {bare:.1f} s)"
        met = [
            report(
                "first verdict / bare start with NumPy",
                ratio,
                f"at most {FIRST_VERDICT}",
                first <= FIRST_VERDICT * bare,
            ),
            report("fetched for it", f"{size / 1e6:.1f} MB", "at most 20 MB", size <= MOST_BYTES),
            report("next verdict", f"{second:.2f} s", f"under {NEXT_VERDICT} s", second < NEXT_VERDICT),
            drag_while_busy(browser, site),
        ]
        report("first plot / bare start", f"{plot / bare:.1f} ({plot:.1f} s)")
        report("the same cell again, after a pause", f"{again:.1f} s")
        last_cells(browser, site, bare)
    return met
