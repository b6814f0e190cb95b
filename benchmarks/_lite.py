"""Driving the site's JupyterLite in a browser. The tests use it too."""

from typing import Any

from playwright.sync_api import Page

from ._lab import KERNEL

PATIENCE = 180_000  # milliseconds


def open_notebook(page: Page, site: str, name: str) -> None:
    """Until its kernel is ready."""
    page.set_default_timeout(PATIENCE)
    page.goto(f"{site}/lite/lab/index.html?path={name}")
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")


def menu(page: Page, title: str, item: str) -> None:
    page.locator(".lm-MenuBar-itemLabel").get_by_text(title, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def run_all(page: Page) -> list[dict[str, Any]]:
    """The outputs of the open notebook, once it has run from the top."""
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null, () => null)")
    return [output for cell in cells(page) for output in cell.get("outputs", [])]


def cells(page: Page) -> list[dict[str, Any]]:
    return page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
