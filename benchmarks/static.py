"""The explorers online: how soon a drag is painted in Chromium, and how large the chapters' pages are."""

import inspect
import re
from pathlib import Path

from playwright.sync_api import sync_playwright

from plad_teach import widgets
from tools.serve import find_chromium

from ._dragging import measure
from .timing import report

PAGES = Path(__file__).parent.parent / "_build" / "html" / "book"
PAGE_LIMIT = 600_000  # bytes


def explorer_names() -> list[str]:
    """The functions of `widgets` that make an explorer from no arguments."""
    return [
        name
        for name, make in inspect.getmembers(widgets, inspect.isfunction)
        if inspect.signature(make).return_annotation is widgets.Explorer
        and all(given.default is not given.empty for given in inspect.signature(make).parameters.values())
    ]


def page_size(page: Path) -> int:
    """The bytes of a page and its pictures, without the assets that all pages share."""
    pictures = set(re.findall(r'src="(\.\./_images/[^"]+)"', page.read_text("utf-8")))
    return sum(file.stat().st_size for file in [page, *(page.parent / name for name in pictures)])


def _sizes() -> list[bool]:
    if not (chapters := list(PAGES.glob("[0-9]*.html"))):
        print("The book is not built, so its pages were not measured. Run: make html")
        return []
    largest = max(chapters, key=page_size)
    size = page_size(largest)
    return [report(f"largest chapter, {largest.stem}", f"{size / 1000:.0f} kB", "600 kB", size <= PAGE_LIMIT)]


def main() -> list[bool]:
    met = _sizes()
    if not (path := find_chromium()):
        print("Chromium is missing, so the explorers online were not measured.")
        return met
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        for name in explorer_names():
            page = browser.new_page(viewport={"width": 820, "height": 1000})
            page.set_content(widgets.to_html(getattr(widgets, name)()))
            met.append(measure(f"{name}, online", page.locator(".plad-explorer")))
            page.close()
    return met
