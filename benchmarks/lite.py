"""JupyterLite: how soon chapter 4 has its first live figure, beside a bare start of Pyodide with NumPy."""

import time
from statistics import median
from typing import Any
from unittest.mock import patch

from playwright.sync_api import Browser, Page

from tools.serve import QuietHandler, find_chromium

from ._dragging import measure
from ._lite import cells, menu, open_notebook
from .page import REPEATS, SITE, bare_start, browsing
from .timing import report

MOST_STARTS, MOST_BYTES = 5, 50e6


def first_figure(browser: Browser, site: str) -> tuple[Page, float, int]:
    """With an empty cache. The server counts the bytes, since the page does not hear of every request."""
    sizes: list[int] = []
    page, usual = browser.new_page(viewport={"width": 1400, "height": 1000}), QuietHandler.send_header

    def counting(handler: Any, name: str, value: str) -> None:
        sizes.append(int(value) if name == "Content-Length" else 0)
        usual(handler, name, value)

    with patch.object(QuietHandler, "send_header", counting):
        start = time.perf_counter()
        open_notebook(page, site, "04_two_circles.ipynb")
        place = next(i for i, cell in enumerate(cells(page)) if "widgets.two_circles" in cell["source"])
        page.evaluate(
            "place => void (jupyterapp.shell.currentWidget.content.activeCellIndex = place + 1)", place
        )
        menu(page, "Run", "Run All Above Selected Cell")
        page.wait_for_selector(".plad-explorer[data-controls]", state="attached")
        return page, time.perf_counter() - start, sum(sizes)


def main() -> list[bool]:
    if not ((path := find_chromium()) and (SITE / "lite").exists()):
        print("JupyterLite was not measured. It needs Chromium, and a book that was built with Python.")
        return []
    with browsing(path) as (browser, site):
        rounds, met = [], []
        for number in range(REPEATS):
            bare, (page, taken, fetched) = bare_start(browser, site), first_figure(browser, site)
            rounds.append((bare, taken, fetched))
            met += (
                [] if number else [measure("a figure in JupyterLite", page.locator(".plad-explorer").first)]
            )
            page.close()
    bare, first, size = map(median, zip(*rounds))
    ratio = f"{first / bare:.1f} ({first:.1f} s / {bare:.1f} s)"
    return [
        *met,
        report(
            "first live figure / bare start", ratio, f"at most {MOST_STARTS}", first <= MOST_STARTS * bare
        ),
        report("fetched for it", f"{size / 1e6:.1f} MB", "at most 50 MB", size <= MOST_BYTES),
    ]
