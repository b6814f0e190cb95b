"""The built book, and JupyterLab, in a real browser with outside requests blocked."""

import json
import os
import re
import secrets
import shutil
import subprocess
import time

import pytest
from playwright.sync_api import expect

from ..conftest import SITE
from ..helpers import BIN, CHAPTERS, ROOT

pytestmark = pytest.mark.slow
PAGES = sorted(path.stem for path in [*CHAPTERS, *(ROOT / "book").glob("*.md")])
EXPLORING = [path.stem for path in CHAPTERS if "widgets." in path.read_text("utf-8")]
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "color_scheme": "dark"}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_small_and_leaks_nothing(site, name):
    html = (SITE / "book" / f"{name}.html").read_text("utf-8")
    pictures = re.findall(r'src="\.\./(_images/[^"]+)"', html)
    assert len(html.encode()) + sum((SITE / picture).stat().st_size for picture in pictures) < 3e6
    leaks = [
        str(ROOT) + "/",
        "site-packages",
        "output stderr",
        "Warning:",
        "it/s]",
        "Traceback (",
        "widget-view",
    ]
    assert [leak for leak in leaks if leak in html] == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_offline_on_a_dark_phone(site, visit, name):
    page = visit(f"{site}/book/{name}.html", **PHONE)
    if count := page.locator("article .math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")
        assert page.locator("article .math mjx-container").count() == count
        assert page.locator("mjx-merror").count() == 0
    assert "$" not in "".join(page.locator("article p").all_inner_texts())
    assert page.locator("html").get_attribute("data-theme") == "dark"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    for picture in page.locator("article img, article svg[role=img]").all():
        text = picture.get_attribute("alt") or picture.get_attribute("aria-label")
        assert len(text.split()) > 2, "describe the figure in its cell's metadata"
    assert page.faults == []


@pytest.mark.parametrize("name", EXPLORING)
def test_every_control_changes_the_picture(site, visit, name):
    page = visit(f"{site}/book/{name}.html", viewport={"width": 1300, "height": 1100})
    explorers = page.locator(".plad-explorer").all()
    assert explorers
    for explorer in explorers:
        panels = explorer.locator(".plad-panels")
        for label in explorer.locator("label").all():
            slider, seen = label.locator("input"), []
            assert label.locator("span").inner_text()
            for key in ("Home", "End"):
                slider.press(key)
                seen.append((panels.screenshot(), panels.inner_html(), label.locator("output").inner_text()))
            assert all(low != high for low, high in zip(*seen))
            explorer.get_by_role("button", name="Reset").click()
            assert slider.input_value() == slider.get_attribute("value")
    assert page.faults == []


def test_the_book_opens_on_a_figure_that_plays_and_takes_a_finger(site, visit):
    page = visit(site, **PHONE)
    page.get_by_role("button", name="Play").tap()
    page.wait_for_function("+document.querySelector('.plad-iteration').value > 5")
    page.get_by_role("button", name="Pause").tap()
    assert int(page.locator("output").last.inner_text()) < 700
    expect(page.locator("output").first).to_have_text("0.999")
    expect(page.locator("figcaption")).to_contain_text("Converged")
    page.get_by_label("r", exact=True).tap(position={"x": 3, "y": 15})
    expect(page.locator("figcaption")).to_contain_text("used up")
    assert len(EXPLORING) >= 8


def test_search_finds_a_chapter(site, visit):
    page = visit(f"{site}/search.html?q=catenary")
    expect(page.locator("#search-results")).to_contain_text("Your own problem")
    assert page.faults == []


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab on a copy of Example 1, with no settings of the user's."""
    shutil.copy(ROOT / "book" / "04_two_circles.ipynb", tmp_path / "chapter.ipynb")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    env = os.environ | {name: str(tmp_path / name) for name in folders}
    token = secrets.token_hex()
    command = [
        BIN / "jupyter-lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser",
        f"--IdentityProvider.token={token}", "--LabApp.news_url=", "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            for _ in range(120):
                time.sleep(0.5)
                if started := list(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")):
                    break
            time.sleep(1)
            yield f"{json.loads(started[0].read_text())['url']}lab/tree/chapter.ipynb?token={token}"
        finally:
            server.terminate()


def test_a_slider_changes_one_figure_in_jupyterlab(visit, lab):
    page = visit(lab, viewport={"width": 1400, "height": 9000})
    page.set_default_timeout(120_000)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    picture = page.locator("img.widget-image")
    expect(picture).to_have_count(1, timeout=60_000)
    pictures, before = page.locator(".jp-OutputArea img").count(), picture.screenshot()
    address = picture.get_attribute("src")

    page.locator(".widget-slider .noUi-base").first.click(position={"x": 150, "y": 1})
    expect(picture).not_to_have_attribute("src", address, timeout=60_000)
    assert picture.screenshot() != before
    assert page.locator(".jp-OutputArea img").count() == pictures
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert page.locator("details[open]").count() == 0
