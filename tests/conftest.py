import fcntl
import os
import threading
from contextlib import ExitStack, contextmanager
from urllib.parse import urlparse

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tools.serve import find_chromium, make_server

from .helpers import ROOT, build_book

SITE = ROOT / "_build" / "html"
BROWSER_OPTIONS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--proxy-server=direct://",  # a proxy on 127.0.0.1 would pass that rule, and reach any host
    # The whole browser spends a second on each window's address bar. This list replaces Playwright's own,
    # and so repeats the last two, which would drop an early click and refuse full screen.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "PaintHolding,SuppressFullscreenFromUnfocusedView",
]

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@contextmanager
def serving(folder):
    """The address at which this folder is served."""
    with make_server(folder, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of the book. One worker builds it, and the others wait."""
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    with open(shared / "site.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "site.built").exists():
            build_book(ROOT)
            (shared / "site.built").touch()
    with serving(SITE) as address:
        yield address


@pytest.fixture(scope="module")  # Playwright holds the event loop, which the notebooks' tests need back
def browser():
    path = find_chromium("chromium-headless-shell")  # it opens a page faster
    if not path:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is missing, so no browser test ran. Install it, or set CHROMIUM to its path.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_OPTIONS)


def open_page(context, url):
    """It collects in `page.faults` its outside requests, script errors and missing files."""
    page = context.new_page()
    page.faults = []
    outside = lambda url: urlparse(url).hostname not in ("127.0.0.1", None)  # noqa: E731
    page.on("request", lambda request: outside(request.url) and page.faults.append(request.url))
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("response", lambda response: response.status >= 400 and page.faults.append(response.url))
    page.goto(url)
    return page


@pytest.fixture
def visit(browser):
    """Opens a page in a context of its own, with these options."""
    with ExitStack() as contexts:
        yield lambda url, **options: open_page(contexts.enter_context(browser.new_context(**options)), url)
