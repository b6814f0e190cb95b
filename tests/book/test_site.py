"""The built book, and JupyterLab, in a real browser with outside requests blocked."""

import pytest
from playwright.sync_api import expect

from benchmarks._lab import in_kernel, jupyterlab, run_all_cells
from benchmarks.static import PAGE_LIMIT, page_size

from ..conftest import SITE
from ..helpers import CHAPTERS, ROOT, released
from ..widgets.driving import controls, drag, picture, result

pytestmark = pytest.mark.slow
PAGES = sorted(path.stem for path in [*CHAPTERS, *(ROOT / "book").glob("*.md")])
EXPLORING = [path.stem for path in CHAPTERS if "widgets." in path.read_text("utf-8")]
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "color_scheme": "dark"}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_small_and_leaks_nothing(site, name):
    html = (SITE / "book" / f"{name}.html").read_text("utf-8")
    is_chapter = name in [path.stem for path in CHAPTERS]
    assert page_size(SITE / "book" / f"{name}.html") <= (PAGE_LIMIT if is_chapter else 3e6)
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


def test_the_book_opens_on_a_figure_that_plays_and_takes_a_finger(site, visit):
    page = visit(site, **PHONE)
    chain = page.locator(".plad-explorer").first
    chain.get_by_role("button", name="Play").tap()
    page.wait_for_function("+document.querySelector('.plad-iteration').value > 5")
    chain.get_by_role("button", name="Pause").tap()
    assert int(chain.locator(".plad-iteration").input_value()) < 3000
    assert controls(chain)["r"] == 0.999 and result(chain)["status"] == "converged"
    chain.get_by_label("r", exact=True).tap(position={"x": 3, "y": 15})
    assert result(chain)["status"] == "stalled"
    assert len(EXPLORING) >= 8


@pytest.mark.parametrize("width, height", [(1280, 800), (1280, 700), (1440, 780)])
def test_play_is_on_the_first_screen(site, visit, width, height):
    page = visit(f"{site}/book/00_welcome.html", viewport={"width": width, "height": height})
    play = page.get_by_role("button", name="Play").first.bounding_box()
    assert play["y"] + play["height"] <= height


def test_a_link_restores_a_figure_of_the_book(site, visit):
    page = visit(f"{site}/book/04_two_circles.html#figure1=30&figure1.r=0.95")
    expect(page.locator(".plad-explorer").first).to_be_in_viewport()
    assert controls(page.locator(".plad-explorer").first)["r"] == 0.95
    assert page.faults == []


def test_a_request_to_another_host_is_stopped_and_noticed(site, visit):
    """The site's own server, by another name."""
    page, elsewhere = visit(f"{site}/genindex.html"), site.replace("127.0.0.1", "localhost") + "/index.html"
    fetch = "url => fetch(url, {mode: 'no-cors'}).then(() => 'reached', () => 'stopped')"
    assert page.evaluate(fetch, elsewhere) == "stopped" and page.faults == [elsewhere]


def test_every_released_address_is_still_a_page(site):
    pages = [name for name in released("page") if not name.endswith(".pdf")]  # `make pdf` adds those
    assert [name for name in pages if not (SITE / name).exists()] == []


NOTEBOOK = """
from plad_teach import widgets
from plad_teach.widgets import Control, Explorer, Line, Live, Panel, Scene
from plad_teach.widgets._showing.notebook import Interactive

def compute(a):
    return Scene({"y": ([0, 1], [0, 1 / a])}, f"a is {a:g}")

panel = Panel("k", "y", (0, 1), (0, 1), [Line("y")])
own = Explorer("a ramp", [Control("a", "a", 2, 0, 4, 0.1)], [panel], compute, 1)
figure = Interactive(widgets.two_circles())
display(figure, own, Live(own).widget)
"""


def test_a_figure_in_jupyterlab_follows_a_drag_and_python(visit, tmp_path):
    with jupyterlab(tmp_path, NOTEBOOK) as address:
        page = visit(address, viewport={"width": 1400, "height": 2600})
        run_all_cells(page)
        figure, own = page.locator(".plad-explorer").first, page.locator(".plad-explorer").nth(1)
        before = picture(figure)
        drag(figure.locator("[data-handle=start]"), -60, 30, release=False)
        assert picture(figure) != before and controls(figure)["x1"] < 3
        page.mouse.up()
        for _ in range(50):  # the last values may still be on their way
            if in_kernel(page, "figure.values") == controls(figure):
                break
            page.wait_for_timeout(100)
        assert in_kernel(page, "figure.values") == controls(figure)
        assert in_kernel(page, "figure.result")["x"] == pytest.approx(result(figure)["x"], abs=1e-4)

        in_kernel(page, "setattr(figure, 'values', {'r': 0.9}), setattr(figure, 'k', 12)")
        expect(figure.locator(".plad-iteration")).to_have_value("12")
        assert controls(figure)["r"] == 0.9 and controls(figure)["x1"] < 3

        own.get_by_label("a", exact=True).press("End")
        expect(own.locator("figcaption")).to_contain_text("a is 4")
        own.get_by_label("a", exact=True).press("Home")
        expect(own.locator("figcaption")).to_contain_text("ZeroDivisionError")

        expect(page.locator(".plad-explorer").nth(2).locator("figcaption")).to_have_text("a is 2")
        page.evaluate("jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})")
        expect(figure).to_have_attribute("data-look", "dark", timeout=30_000)
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
