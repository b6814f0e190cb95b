"""The frame around each page (menus, search, buttons), and the equations in it, on a phone and a desktop."""

import re
import sys
from urllib.parse import urlparse

import nbformat
import pytest
from playwright.sync_api import expect

from ..conftest import serving
from ..helpers import CHAPTERS, build_book, copy_project, shell

pytestmark = pytest.mark.slow
expect.set_options(timeout=15_000)
SCREENS = {
    "phone": {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True},
    "desktop": {"viewport": {"width": 1300, "height": 800}},
}
MENU, CONTENTS = ".bd-sidebar-primary", ".bd-sidebar-secondary"

# Notes in sessionStorage each kind of control that one page shows, and each that gets a real click or key.
WATCH = """path => {
  if (location.pathname !== path) return;
  window.print = () => { window.printed = true };
  const controls = 'a[href], button, input, select, textarea, summary, [role=button], [onclick]';
  const inFrame = e => !e.closest('article, #search-results') || e.matches('.copybtn, h1 .headerlink');
  const kind = e => [
    e.closest('.bd-sidebar-primary, .bd-sidebar-secondary, dialog, main')?.className.match(/bd-[\\w-]+/),
    e.localName, e.matches('.copybtn') ? 'copy' : e.id,
    ...[...e.classList].filter(c => !['active', 'current', 'show', 'success'].includes(c)),
    e.closest('.dropdown') && (e.ariaLabel || e.textContent.trim()),
  ].filter(Boolean).join(' ');
  const note = (verb, e) => e && inFrame(e) && sessionStorage.setItem(`${verb}:${kind(e)}`, '');
  const look = () => document.querySelectorAll(controls).forEach(
    e => e.checkVisibility({visibilityProperty: true}) && note('shown', e));
  addEventListener('load', look);
  for (const type of ['click', 'input']) addEventListener(type, event => {
    look();
    if (event.isTrusted) note('used', event.target.closest(controls));
  }, true);
}"""

# The links that something covers, once they are scrolled to.
COVERED = """links => links.filter(link => {
  link.scrollIntoView({block: 'nearest', behavior: 'instant'});
  const box = link.getBoundingClientRect();
  return !link.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
}).map(link => link.href)"""


class Reader:
    """Uses the controls of one page, by finger on a phone and by mouse on a desktop."""

    def __init__(self, visit, url, screen):
        self.url, self.phone = url, screen == "phone"
        self.hosts = set()
        self.page = visit("about:blank", permissions=["clipboard-read", "clipboard-write"], **SCREENS[screen])
        self.page.set_default_timeout(15_000)
        self.page.add_init_script(f"({WATCH})({urlparse(url).path!r})")
        self.come_back()

    def come_back(self):
        self.page.goto(self.url)
        typeset(self.page)

    def shown(self, selector):
        return self.page.locator(selector).filter(visible=True)

    def press(self, control, **options):
        control = self.shown(control) if isinstance(control, str) else control
        (control.tap if self.phone else control.click)(**options)

    def follow(self, link):
        target = link.evaluate("link => link.href")
        self.press(link)
        self.page.wait_for_url(target, wait_until="commit")
        self.come_back()

    def open_drawer(self, drawer):
        if self.phone:
            self.press(".primary-toggle" if drawer == MENU else ".secondary-toggle")
        expect(self.page.locator(drawer)).to_be_in_viewport(ratio=0.95 if self.phone else 0)

    def close_drawer_both_ways(self, drawer, beside):
        page = self.page
        for close in (lambda: page.touchscreen.tap(beside, 300), lambda: page.keyboard.press("Escape")):
            self.open_drawer(drawer)
            close()
            expect(self.page.locator(drawer)).to_be_hidden()

    def use_menu(self):
        if self.phone:
            self.close_drawer_both_ways(MENU, beside=385)
        else:
            self.press(".primary-toggle")
            expect(self.page.locator(MENU)).to_be_hidden()
            self.press(".primary-toggle")
            expect(self.page.locator(MENU)).to_be_in_viewport(ratio=0.9)
        self.open_drawer(MENU)
        links = self.shown(f"{MENU} nav a")
        assert links.evaluate_all(COVERED) == []
        for target in links.evaluate_all("links => links.map(link => link.href)"):
            assert self.page.request.head(target).ok
        self.follow(links.last)
        self.open_drawer(MENU)
        self.follow(self.shown(f"{MENU} .logo"))

    def use_contents(self):
        links = self.page.locator(f"{CONTENTS} a")
        if not links.count():
            return
        if self.phone:
            self.close_drawer_both_ways(CONTENTS, beside=5)
        assert links.evaluate_all("links => links.every(link => document.querySelector(link.hash))")
        sections, subsections = (self.page.locator(f"{CONTENTS} .toc-{h} > a") for h in ("h2", "h3"))
        for link in (sections.last, *subsections.all()[:1], sections.first):  # the last section unfolds
            self.open_drawer(CONTENTS)
            assert sections.evaluate_all(COVERED) == []
            self.press(link)
            expect(self.page.locator("dialog[open]")).to_have_count(0)
            heading = self.page.locator(f"{link.get_attribute('href')} > :is(h2, h3)")
            expect(heading).to_be_in_viewport()
            come_to_rest(self.page)
            expect(heading).to_be_in_viewport(ratio=0.9)

    def use_back_to_top(self):
        if not self.phone or self.page.evaluate("document.documentElement.scrollHeight < 2 * innerHeight"):
            return
        for top in (700, 500):  # the button appears on the way up
            self.page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
            come_to_rest(self.page)
        button, bar = (self.shown(each).bounding_box() for each in ("#pst-back-to-top", ".bd-header-article"))
        assert button["y"] + button["height"] <= bar["y"] + bar["height"], "it covers the text"
        self.press("#pst-back-to-top")
        self.page.wait_for_function("scrollY === 0")

    def use_skip_link(self):
        link = self.page.locator("#pst-skip-link a")
        link.focus()
        expect(link).to_be_in_viewport()
        link.press("Enter")
        self.page.keyboard.press("Tab")
        expect(self.page.locator("main :focus")).to_have_count(1)

    def use_theme_switch(self):
        colours = []
        for mode in ("dark", "light", "auto"):
            self.press(".theme-switch-button")
            expect(self.page.locator("html")).to_have_attribute("data-mode", mode)
            colours.append(self.page.evaluate("getComputedStyle(document.body).backgroundColor"))
        assert colours[0] != colours[1] == colours[2]

    def use_full_screen(self):
        if self.shown(".btn-fullscreen-button").count():
            for state in ("document.fullscreenElement", "!document.fullscreenElement"):
                self.press(".btn-fullscreen-button")
                self.page.wait_for_function(state)

    def use_header_menus(self):
        """Download, print, launch and repository. Other sites are answered here, and never reached."""
        outside = lambda url: urlparse(url).hostname != "127.0.0.1"  # noqa: E731
        self.page.context.route(outside, lambda route: route.fulfill(body="elsewhere"))
        for item in self.page.locator(".article-header-buttons :is(a, .dropdown-item)").all():
            if "dropdown-item" in item.get_attribute("class"):
                self.press(item.locator("xpath=ancestor::ul/../button"))
                expect(item).to_be_in_viewport(ratio=0.99)
            target = item.evaluate("item => item.href")
            if not target:
                self.press(item)
                assert self.page.evaluate("window.printed")
            elif "/lite/" in target:
                self.page.context.route(
                    target.partition("?")[0] + "*", lambda route: route.fulfill(body="lab")
                )
                with self.page.expect_popup() as popup:
                    self.press(item)
                popup.value.wait_for_url(target)
                popup.value.close()
            elif outside(target):
                with self.page.expect_popup() as popup:
                    self.press(item)
                popup.value.wait_for_url(target)
                popup.value.close()
                self.hosts.add(urlparse(target).hostname)
            else:
                with self.page.expect_download() as download:
                    self.press(item)
                assert download.value.path().read_bytes() == self.page.request.get(target).body()

    def use_article_buttons(self):
        if (block := self.shown("article .highlight:has(.copybtn)").first).count():
            self.press(block.locator("pre"), position={"x": 5, "y": 5})
            self.press(block.locator(".copybtn"))
            expect(block.locator(".copybtn")).to_have_class(re.compile("success"))
            copied = self.page.evaluate("navigator.clipboard.readText()")
            assert copied.strip() == block.locator("pre").inner_text().strip()
        if (anchor := self.page.locator("article h1 .headerlink")).count():
            self.press("article h1", position={"x": 5, "y": 5})
            self.press(anchor)
            expect(self.page).to_have_url(self.url + anchor.get_attribute("href"))

    def use_report_link(self):
        assert self.shown(".plad-report").count() == bool(self.hosts)
        for link in self.shown(".plad-report").all():
            with self.page.expect_popup() as popup:
                self.press(link)
            popup.value.wait_for_url(re.compile("/OWNER/NAME/issues/new.*book%2Fa"))
            popup.value.close()

    def use_previous_and_next(self):
        for link in self.shown(".prev-next-area a").all():
            self.follow(link)

    def use_search(self, word):
        assert self.shown(".search-button__button, form.bd-search").count() == 1
        field = self.shown("input[type=search]")
        if self.shown(".search-button__button").count():
            for close in (lambda: self.page.keyboard.press("Escape"), lambda: self.page.mouse.click(3, 600)):
                self.page.keyboard.press("Control+k")
                expect(field).to_be_focused()
                close()
                expect(field).to_have_count(0)
            self.press(".search-button__button")
            expect(field).to_be_focused()
        self.press(field)
        self.page.keyboard.type(word)
        self.page.keyboard.press("Enter")
        result = self.shown("#search-results li a").first
        target = result.evaluate("link => link.href")
        self.press(result)
        self.page.wait_for_url(target, wait_until="domcontentloaded")

    def use_everything(self):
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.page.viewport_size["width"]
        self.use_menu()
        self.use_skip_link()
        self.use_theme_switch()
        self.use_header_menus()
        self.use_report_link()
        self.use_article_buttons()
        self.use_contents()
        self.use_back_to_top()
        self.use_full_screen()
        self.use_previous_and_next()
        self.use_search("catenary")
        assert self.unused() == set()
        assert self.page.faults == []

    def unused(self):
        notes = [key.partition(":") for key in self.page.evaluate("Object.keys(sessionStorage)")]
        shown, used = ({kind for verb, _, kind in notes if verb == wanted} for wanted in ("shown", "used"))
        return shown - used


def typeset(page):
    if page.locator("article .math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")


def come_to_rest(page):
    page.evaluate("""async () => {
      for (let still = 0, y; still < 4; y = scrollY) {
        await new Promise(requestAnimationFrame);
        still = y === scrollY ? still + 1 : 0;
      }
    }""")


@pytest.fixture(scope="module")
def hosted_site(tmp_path_factory):
    """A book of two short pages, with the repository's address set."""
    root = copy_project(tmp_path_factory.mktemp("hosted") / "project")
    for path in (root / "book").glob("*.md"):
        path.unlink()
    notebook = nbformat.read(CHAPTERS[0], 4)
    for name in "ab":
        notebook.cells = [nbformat.v4.new_markdown_cell(f"# Page {name}\n\nA catenary.")]
        nbformat.write(notebook, root / "book" / f"{name}.ipynb")
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/a\nchapters:\n  - file: book/b\n")
    (root / "book/slides/lecture.md").unlink()  # it includes from the chapters
    shell(sys.executable, "-m", "tools.address", "https://github.com/OWNER/NAME", cwd=root)
    config = (root / "_config.yml").read_text("utf-8")
    (root / "_config.yml").write_text(config.replace("execute_notebooks: cache", 'execute_notebooks: "off"'))
    build_book(root)
    with serving(root / "_build" / "html") as address:
        yield address


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("name", ["book/05_qcqp", "search", "genindex"])
def test_every_control_of_the_frame_works(site, visit, name, screen):
    Reader(visit, f"{site}/{name}.html", screen).use_everything()


@pytest.mark.parametrize("screen", SCREENS)
def test_the_launch_and_repository_buttons_work(hosted_site, visit, screen):
    reader = Reader(visit, f"{hosted_site}/book/a.html", screen)
    reader.use_everything()
    assert reader.hosts == {"github.com", "mybinder.org", "colab.research.google.com"}


def test_a_dark_page_prints_light_and_is_dark_again(hosted_site, visit):
    page = visit(f"{hosted_site}/book/a.html", color_scheme="dark")
    page.evaluate(
        "addEventListener('beforeprint', () => self.paper = document.documentElement.dataset.theme)"
    )
    page.pdf()
    assert page.evaluate("paper") == "light"
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_a_control_that_nothing_uses_is_noticed(site, visit):
    reader = Reader(visit, f"{site}/genindex.html", "phone")
    reader.page.locator(".article-header-buttons").evaluate("e => e.append(document.createElement('select'))")
    reader.use_theme_switch()
    assert "bd-main select" in reader.unused()
    assert not any("theme-switch" in kind for kind in reader.unused())


def test_what_is_cut_off_fades_until_it_is_scrolled_to_its_end(site, visit):
    page = visit(f"{site}/book/claims.html", **SCREENS["phone"])
    table = page.locator(".pst-scrollable-table-container").first
    expect(table).to_have_class(re.compile("plad-more-right"))
    expect(table).not_to_have_css("mask-image", "none")
    table.evaluate("box => box.scrollTo(9999, 0)")
    expect(table).not_to_have_class(re.compile("plad-more-right"))
    expect(table).to_have_class(re.compile("plad-more-left"))


def test_headings_shrink_with_their_level_and_tables_keep_to_the_dark(site, visit):
    page = visit(f"{site}/book/10_repair.html", color_scheme="dark")
    look = "e => [parseFloat(getComputedStyle(e).fontSize), +getComputedStyle(e).fontWeight]"
    sizes, weights = zip(*(page.locator(f"article h{level}").first.evaluate(look) for level in (1, 2, 3)))
    assert sizes[0] > sizes[1] > sizes[2] and weights[0] >= weights[1] >= weights[2]
    expect(page.locator(".text_html:has(.plad-table)").first).to_have_css(
        "background-color", "rgba(0, 0, 0, 0)"
    )


def test_a_wide_equation_scrolls_to_its_end(site, visit):
    page = visit(f"{site}/book/02_derivation.html", viewport={"width": 320, "height": 700})
    typeset(page)
    formulas = page.locator("div.math mjx-math").filter(visible=True).all()
    widest = max(formulas, key=lambda formula: formula.bounding_box()["width"])
    assert widest.bounding_box()["width"] > 320
    widest.locator("..").hover()
    page.mouse.wheel(2000, 0)
    page.wait_for_function("e => e.getBoundingClientRect().right <= 320", arg=widest.element_handle())
    assert page.evaluate("scrollX") == 0
