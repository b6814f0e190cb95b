"""Editing and running cells in the built book, as a reader would."""

import json
import re
import string
from urllib.parse import quote, urlparse

import pytest
from playwright.sync_api import expect

from ..conftest import SITE
from ..widgets.driving import controls, drag, picture, result, type_in
from .reading import PATIENCE, button, code_of, finished, output, run, write

pytestmark = pytest.mark.slow
CHAPTER = "/book/11_own_problem.html"
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
STUB = """def can_multiplier(volume):
    raise NotImplementedError


check("can_multiplier", can_multiplier)"""
ANSWER = STUB.replace("raise NotImplementedError", "return -2 / (volume / 2 / np.pi) ** (1 / 3)")
PROBLEM = """def f(x):
    return (x[0] - 1) ** 2 + (x[1] - 3) ** 2{}

x0 = [1, 1]
problem = pt.Problem(f, lambda x: [x[0] - x[1]])
result = pt.solve(problem, x0, max_iter=5, check_derivatives=False)"""
WATCH_PROGRESS = """(cell) => {
  window.seen = [];
  const note = () => cell.querySelector("progress:not([hidden])") && seen.push(cell.innerText);
  new MutationObserver(note).observe(cell, { subtree: true, childList: true, characterData: true });
}"""


def cells(page):
    """The typed problem, its figure, the imports, for any code, and the last exercise."""
    every = page.locator(".plad-cell")
    return every.nth(1), every.nth(3), every.first, every.last


def fetched_by(page):
    paths = []
    page.context.on("request", lambda request: paths.append(urlparse(request.url).path))
    return paths


def of_python(paths):
    return [path for path in paths if path.startswith("/python/") and path != "/python/cells.js"]


@pytest.fixture(scope="module")
def shared(site, browser):
    context = browser.new_context(viewport={"width": 1300, "height": 1100})
    page = context.new_page()
    page.goto(site + CHAPTER)
    yield page
    context.close()


@pytest.fixture
def page(shared):
    """One page, so that Python starts once. Each test finds the book's code in it."""
    errors = []
    note = lambda error: errors.append(error)  # noqa: E731
    shared.on("pageerror", note)
    yield shared
    shared.remove_listener("pageerror", note)
    for cell in shared.locator(".plad-cell").all():
        if button(cell, "restore").is_visible():
            button(cell, "restore").click()
    assert errors == []


@pytest.fixture
def cell(page):
    return cells(page)[2]


def test_a_first_verdict_on_a_phone_is_small_shows_its_progress_and_is_kept(site, visit):
    page = visit("about:blank", **PHONE)
    paths = fetched_by(page)
    page.goto(site + CHAPTER)
    exercise, tick = cells(page)[3], page.locator(".plad-solved:visible")
    write(exercise, ANSWER)
    assert "/python/cells.js" in paths and of_python(paths) == [] and tick.count() == 0

    exercise.evaluate(WATCH_PROGRESS)
    button(exercise, "run").tap()
    assert "✓ can_multiplier" in finished(exercise)
    fetched = sum((SITE / path[1:]).stat().st_size for path in of_python(paths))
    sizes = [re.search(r"([\d.]+) of ([\d.]+) MB", text) for text in page.evaluate("seen")]
    assert 10e6 < fetched < 20e6 and float(sizes[0][1]) < float(sizes[-1][1])
    assert float(sizes[-1][2]) * 1e6 == pytest.approx(fetched, rel=0.15)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    page.reload()
    assert code_of(exercise) == ANSWER and tick.count() == 1
    button(exercise, "restore").tap()
    assert code_of(exercise) == STUB
    page.reload()
    assert code_of(exercise) == STUB and page.faults == []


def test_a_phone_has_buttons_for_the_keys_that_it_lacks(site, visit):
    cell = cells(visit(site + CHAPTER, **PHONE))[2]
    write(cell, "a")
    fields = cell.page.locator(".cm-content, article input[type=text]")  # iOS zooms in on one under 16 px
    assert (
        min(fields.evaluate_all("all => all.map((each) => parseFloat(getComputedStyle(each).fontSize))"))
        >= 16
    )
    for action, code in [("indent", "    a"), ("indent", "        a"), ("outdent", "    a")]:
        button(cell, action).tap()
        assert code_of(cell) == code
    button(cell, "restore").tap()
    button(cell, "undo").tap()
    assert code_of(cell) == "    a"


def test_an_answer_that_was_stored_as_version_1_is_read(site, visit):
    page = visit(site + CHAPTER)
    key = "plad_teach /book/11_own_problem can_multiplier"
    entry = '{"version":1,"source":"answer = 42","solved":true}'
    page.evaluate("([key, entry]) => localStorage.setItem(key, entry)", [key, entry])
    page.reload()
    assert code_of(cells(page)[3]) == "answer = 42" and page.locator(".plad-solved:visible").count() == 1


def test_without_storage_the_page_says_so_and_keeps_the_edit(site, visit):
    page = visit("about:blank")
    page.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw new Error('off') }})")
    page.goto(site + CHAPTER)
    cell = cells(page)[2]
    write(cell, "a = 1")
    assert "will not keep your edits" in cell.inner_text() and code_of(cell) == "a = 1"


def test_a_page_from_a_file_says_how_to_serve_it(site, browser):
    with browser.new_page() as page:
        page.goto((SITE / CHAPTER[1:]).as_uri())
        cell = cells(page)[2]
        assert "make book" in run(cell, "a = 1", "failed") and code_of(cell) == "a = 1"


def test_an_address_sets_a_figure_and_runs_nothing(site, visit):
    page = visit("about:blank")
    paths = fetched_by(page)
    asked = "&".join(f"{name}={quote('print(6 * 7)')}" for name in ("code", "run", "source", "0f5340c7"))
    page.goto(f"{site}{CHAPTER}?{asked}#figure1=7&figure1.r=0.95&{asked}", wait_until="networkidle")
    explorer = page.locator(".plad-explorer").first
    assert controls(explorer)["r"] == 0.95 and explorer.locator(".plad-iteration").input_value() == "7"
    assert of_python(paths) == [] and page.faults == []
    assert page.locator(".plad-cell:not([data-state=idle]), .plad-edited").count() == 0


def test_each_failed_download_says_so_and_the_next_run_works(site, visit):
    page = visit(site + CHAPTER)
    cell = cells(page)[2]
    for files, code in [
        (["pyodide.asm.wasm", "numpy-"], "print('fine')"),
        (["tqdm-"], "import tqdm\nprint('fine')"),
        (["mpmath-"], "__import__('mpmath')\nprint('fine')"),
    ]:
        for file in files:
            page.context.route(f"**/python/**/{file}*", lambda route: route.abort())
            assert "Check your connection" in run(cell, code, "failed"), file
            page.context.unroute(f"**/python/**/{file}*")
        assert code_of(cell) == code and run(cell).strip() == "fine"


def test_the_keys_indent_undo_and_run(page, cell):
    write(cell, "if True:")
    page.keyboard.press("Enter")
    page.keyboard.type("print(6 * 7)")
    code = "if True:\n    print(6 * 7)"
    assert code_of(cell) == code
    page.keyboard.press("Tab")
    assert code_of(cell) == code.replace("    ", 8 * " ")
    page.keyboard.press("ControlOrMeta+z")
    page.keyboard.press("Shift+Enter")
    assert finished(cell).strip() == "42" and code_of(cell) == code
    colour = "node => getComputedStyle(node).color"
    assert cell.locator(".tok-keyword").first.evaluate(colour) != cell.locator(".cm-content").evaluate(colour)


def test_every_printable_character_and_every_key_that_moves_stays_in_the_editor(page, cell):
    characters = string.digits + string.ascii_letters + " " + string.punctuation + "λρ²"
    write(cell, characters)
    for key in ("ArrowLeft", "ArrowRight", "Home", "End"):
        page.keyboard.press(key)
    page.keyboard.type("/")
    assert code_of(cell) == characters + "/" and page.url.endswith(CHAPTER)


def test_printed_text_stays_text(page, cell):
    text = r"<b>bold</b> $x$ \(y\)"
    run(cell, f"print({text!r})\nraise ValueError({text!r})", "failed")
    page.evaluate("MathJax.typesetPromise()")
    assert output(cell).inner_text().count(text) == 2
    assert output(cell).locator("b, mjx-container").count() == 0


def test_a_carriage_return_overwrites_its_line(cell):
    assert run(cell, r"print('first\n1 of 2\r2 of 2')").strip() == "first\n2 of 2"


def test_a_table_and_a_formula_are_drawn(cell):
    run(cell, "from plad_teach.plots.display import table\ntable(['name', 'value'], [['a', 1.5]])")
    assert output(cell).locator("td").all_inner_texts() == ["a", "1.5"]
    run(cell, "import sympy\nsympy.Symbol('x') / 2")
    expect(output(cell).locator("mjx-container mjx-mfrac")).to_be_visible()
    cell.page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(output(cell).locator(".text_html")).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_a_plot_follows_the_theme(page, cell):
    run(cell, "import matplotlib.pyplot as plt\nplt.plot([1, 3, 2]);")
    corner = """(image) => image.decode().then(() => {
      const paper = new OffscreenCanvas(1, 1).getContext("2d");
      paper.drawImage(image, 0, 0);
      return paper.getImageData(0, 0, 1, 1).data[0];
    })"""
    for theme, red in [("dark", 24), ("light", 255)]:
        page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        assert output(cell).locator("img:visible").evaluate(corner) == red


def test_an_error_points_at_the_readers_line(page, cell):
    text = run(cell, "a = 1\nb = a / 0\nc = 2", "failed")
    assert "Line 2" in text and "ZeroDivisionError" in text
    assert cell.locator(".plad-blamed").inner_text() == "b = a / 0"

    above, below = cell, cells(page)[0]
    write(above, "a = 1\n\nx0 = missing")
    assert "NameError" in run(below, state="failed")
    output(below).get_by_role("button", name="Line 3 of a cell above").click()
    expect(above.locator(".cm-content")).to_be_focused()
    assert page.locator(".plad-blamed").all_inner_texts() == ["x0 = missing"]


def test_a_typed_problem_drags_and_shares_its_values(page):
    problem, figure, *_ = cells(page)
    write(problem, PROBLEM.format(""))
    run(figure)
    explorer = output(figure).locator(".plad-explorer")
    assert result(explorer)["x"] == pytest.approx([2, 2], abs=0.01)
    before = controls(explorer), picture(explorer)
    drag(explorer.locator("[data-handle]").first, 20, 20)
    assert controls(explorer) != before[0] and picture(explorer) != before[1]

    reading, setting = page.locator(".plad-cell").all()[4:6]
    write(reading, "figure.widget.values['r']")
    write(setting, "figure.widget.values = {'r': 0.75}")
    type_in(explorer, "r", "0.625")
    page.wait_for_timeout(1000)  # the figure sends a moment later
    assert run(reading).strip() == "0.625"
    for _ in range(2):  # the second time in a fresh Python, which draws the figure again
        run(setting)
        assert controls(explorer)["r"] == 0.75
        type_in(explorer, "r", "0.5")


def test_a_problem_that_cannot_be_recorded_asks_python(page):
    problem, figure, *_ = cells(page)
    write(problem, PROBLEM.format(" + 1e-12 * np.random.rand()"))
    run(figure, "widgets.explore(problem, x0, step=0.02, max_iter=20)")
    explorer = output(figure).locator(".plad-explorer")
    assert "kernel" in output(figure).inner_text()
    before = json.dumps(result(explorer)["x"][0])[:6]
    drag(explorer.locator("[data-handle]").first, 30, 30)
    expect(explorer).to_have_attribute("aria-busy", "false", timeout=PATIENCE)
    assert result(explorer)["nit"] == 20 and json.dumps(result(explorer)["x"][0])[:6] != before


@pytest.mark.parametrize(
    "code, sentence",
    [
        ("import pandas", "pandas is not in this page"),
        ("n = input('n?')", "Write the value into the cell"),
        ("import numpy as np\nnp.ones((50_000, 50_000))", "ran out of memory"),
        ("import numpy as np\n[np.empty(2**27) for _ in range(9)]", "ran out of memory"),
        ("%pip install pandas", "need IPython"),
    ],
)
def test_a_fault_says_what_to_do_and_the_next_run_works(cell, code, sentence):
    assert sentence in run(cell, code, "failed") and code_of(cell) == code
    assert run(cell, "6 * 7").strip() == "42"


@pytest.mark.parametrize(
    "body, sign", [("pass", "begun"), ("print('again and again')", "the rest is left out")]
)
def test_stop_ends_an_endless_loop_and_the_next_run_works(cell, body, sign):
    write(cell, code := f"print('begun')\nwhile True: {body}")
    button(cell, "run").click()
    expect(output(cell)).to_contain_text(sign, timeout=PATIENCE)
    button(cell, "stop").click()
    text = finished(cell, "failed")
    assert "Stopped" in text and len(text) < 300_000 and code_of(cell) == code
    assert run(cell, "6 * 7").strip() == "42"
