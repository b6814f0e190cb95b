"""The explorers in JupyterLab: how soon a drag is painted, while the kernel hears of every value."""

from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tools.serve import find_chromium

from ._dragging import measure
from ._lab import jupyterlab, run_all_cells
from .static import explorer_names


def main() -> list[bool]:
    if not (path := find_chromium()):
        print("Chromium is missing, so the explorers in JupyterLab were not measured.")
        return []
    names = explorer_names()
    code = "from plad_teach import widgets\n" + "\n".join(f"display(widgets.{name}())" for name in names)
    with TemporaryDirectory() as folder, jupyterlab(Path(folder), code) as address, sync_playwright() as play:
        page = play.chromium.launch(executable_path=path).new_page(viewport={"width": 1400, "height": 1000})
        page.goto(address)
        run_all_cells(page)
        explorers = page.locator(".plad-explorer")
        explorers.nth(len(names) - 1).wait_for()
        return [measure(f"{name}, in JupyterLab", explorers.nth(i)) for i, name in enumerate(names)]
