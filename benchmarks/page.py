"""Python in the page: how soon an exercise gets its verdict, beside a bare start of Pyodide with NumPy."""

import json
import threading
import time
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from tools.serve import find_chromium, make_server

from ._dragging import measure
from .static import PAGES
from .timing import report

SITE = PAGES.parent
REPEATS = 3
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


def _open(browser: Browser, site: str) -> Page:
    """With an empty cache."""
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.goto(f"{site}/{CHAPTER}", wait_until="networkidle")
    return page


def bare_start(browser: Browser, site: str) -> float:
    manifest = json.loads((SITE / "python/manifest.json").read_text("utf-8"))
    folder, wheel = f"{site}/python/{manifest['folder']}/", manifest["packages"]["numpy"]["file"]
    with _open(browser, site) as page:
        start = time.perf_counter()
        page.evaluate(BARE_START, [folder, f"{site}/python/{wheel}", manifest["info"]])
        return time.perf_counter() - start


def _start(cell: Locator, code: str) -> None:
    cell.locator(".plad-editor").click()
    cell.page.keyboard.press("ControlOrMeta+a")
    cell.page.keyboard.insert_text(code)
    cell.page.keyboard.press("Shift+Enter")


def _verdict(cell: Locator, code: str, state: str) -> float:
    _start(cell, code)
    start = time.perf_counter()
    cell.page.wait_for_function("cell => cell.dataset.state !== 'running'", arg=cell.element_handle())
    assert cell.get_attribute("data-state") == state
    return time.perf_counter() - start


def verdicts(browser: Browser, site: str) -> tuple[float, float, int]:
    """The times of a first and a second verdict, and the bytes that they fetch."""
    with _open(browser, site) as page:
        sizes: list[int] = []
        page.on("response", lambda response: sizes.append(int(response.headers["content-length"])))
        cell = page.locator(".plad-cell").nth(-2)
        return (
            _verdict(cell, ANSWER.format(2), "failed"),
            _verdict(cell, ANSWER.format(1), "done"),
            sum(sizes),
        )


def drag_while_busy(browser: Browser, site: str) -> bool:
    with _open(browser, site) as page:
        cell = page.locator(".plad-cell").last
        _start(cell, "print('busy')\nwhile True: pass")
        cell.locator(".plad-output").get_by_text("busy").wait_for()
        return measure("a figure while Python runs", page.locator(".plad-explorer").first)


def main() -> list[bool]:
    if not ((path := find_chromium()) and (SITE / "python/manifest.json").exists()):
        print("Python in the page was not measured. It needs Chromium, and a book that was built with Run.")
        return []
    with make_server(SITE, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser, site = (
            playwright.chromium.launch(executable_path=path),
            f"http://127.0.0.1:{server.server_port}",
        )
        rounds = [(bare_start(browser, site), *verdicts(browser, site)) for _ in range(REPEATS)]
        bare, first, second, size = map(median, zip(*rounds))
        ratio = f"{first / bare:.2f} ({first:.1f} s / {bare:.1f} s)"
        met = [
            report("first verdict / bare start with NumPy", ratio, "at most 2", first <= 2 * bare),
            report("fetched for it", f"{size / 1e6:.1f} MB", "at most 20 MB", size <= MOST_BYTES),
            report("next verdict", f"{second:.2f} s", f"under {NEXT_VERDICT} s", second < NEXT_VERDICT),
            drag_while_busy(browser, site),
        ]
        server.shutdown()
    return met
