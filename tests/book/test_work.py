"""A reader's work: the ticks, the file that saves it, and the notebook that has it."""

import json
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from ..helpers import ROOT, shell
from .reading import PATIENCE, button, code_of, exercise, finished, output, run, seed_work, write

SAVED = ROOT / "tests/book/work-version-1.json"
THREE, FOUR = "book/03_algorithm", "book/04_two_circles"
RIGHT = "def update_delta(delta, r):\n    return r * delta"


def stored(page):
    return page.evaluate("({...localStorage})")


def count(page, chapter):
    return page.locator(".bd-sidenav a", has_text=chapter).locator(".plad-count").inner_text()


def save(page):
    with page.expect_download() as download:
        button(page, "save").click()
    return download.value.path().read_bytes()


def load(page, data):
    with page.expect_file_chooser() as chooser:
        button(page, "load").click()
    chooser.value.set_files({"name": "mine.json", "mimeType": "application/json", "buffer": data})
    return page.locator(".plad-work [role=status]")


def test_only_a_check_changes_a_tick(site, visit):
    page = visit(f"{site}/{THREE}.html")
    cell, loop = exercise(page, "update_delta"), exercise(page, "multiplier_step")
    ticks = page.locator(".plad-solved:visible")
    assert count(page, "Algorithm") == "0/7" and "✓" in run(cell, RIGHT) and count(page, "Algorithm") == "1/7"

    page.reload()
    page.context.route("**/python/**/*.wasm", lambda route: route.abort())
    assert "Check your connection" in run(cell, state="failed")
    page.context.unroute("**/python/**/*.wasm")
    write(loop, "print('busy')\nwhile True: pass")
    button(loop, "run").click()
    expect(output(loop)).to_contain_text("busy", timeout=PATIENCE)
    button(cell, "run").click()
    button(cell, "stop").click()
    assert "Stopped" in finished(cell, "failed") and "SyntaxError" in run(cell, "def (", "failed")
    button(cell, "restore").click()
    page.reload()
    assert ticks.count() == 1 and count(page, "Algorithm") == "1/7"

    assert "Likely mistake" in run(cell, RIGHT.replace("r * delta", "delta / r"), "failed")
    assert ticks.count() == 0 and count(page, "Algorithm") == "0/7"


def test_the_whole_books_work_goes_to_another_browser(site, visit):
    page = visit(f"{site}/{FOUR}.html")
    button(page, "save").click()
    assert "nothing to save" in page.locator(".plad-work").inner_text()
    write(page.locator(".plad-cell").nth(2), text := "λ = '</pre><b>1/2</b>'")
    page.goto(f"{site}/{THREE}.html")
    seed_work(page, THREE, {"update_delta": RIGHT}, solved=True)
    data = save(page)

    other = visit(f"{site}/book/00_welcome.html")
    for _ in range(2):
        expect(load(other, data)).to_have_text("Loaded 2 cells from mine.json.")
    assert count(other, "Algorithm") == "1/7" and save(other) == data
    other.goto(f"{site}/{FOUR}.html")
    assert code_of(other.locator(".plad-cell").nth(2)) == text and other.faults == []


def test_a_file_of_version_1_loads_into_the_open_page(site, visit):
    page = visit(f"{site}/{THREE}.html")
    expect(load(page, b"\xef\xbb\xbf" + SAVED.read_bytes())).to_contain_text("lacks the chapter of 1 cell")
    assert (
        code_of(exercise(page, "update_delta")) == RIGHT and page.locator(".plad-solved:visible").count() == 1
    )
    assert "no longer has" in page.locator(".plad-about").inner_text()
    assert json.loads(save(page)) == json.loads(SAVED.read_bytes())


def test_different_work_is_replaced_only_where_the_reader_says(site, visit):
    page = visit(f"{site}/{THREE}.html")
    seed_work(page, THREE, {"update_delta": "<b>mine</b>", "update_z": "z = 1"})
    before, dialog = stored(page), page.locator("dialog[open]")
    for leave in (button(dialog, "cancel").click, lambda: page.keyboard.press("Escape")):
        message = load(page, SAVED.read_bytes())
        expect(dialog).to_contain_text("<b>mine</b>")
        leave()
        expect(message).to_have_text("Nothing was changed.")
        assert stored(page) == before

    message = load(page, SAVED.read_bytes())
    dialog.get_by_role("group", name="update_delta").get_by_label("Take the file's").check()
    button(dialog, "confirm").click()
    expect(message).to_contain_text("In 1 cell you kept this browser's work.")
    assert [code_of(exercise(page, name)) for name in ("update_delta", "update_z")] == [RIGHT, "z = 1"]


def test_a_damaged_or_foreign_file_is_named_and_changes_nothing(site, visit):
    page, good = visit(f"{site}/{THREE}.html"), json.loads(SAVED.read_bytes())
    before, spoiled = stored(page), lambda **changes: json.dumps(good | changes).encode()
    for data, words in [
        (SAVED.read_bytes()[:-40], "is damaged, or"),
        ((ROOT / f"{THREE}.ipynb").read_bytes(), "json was not written by"),
        (b"", "is damaged, or"),
        (b"null", "json was not written by"),
        (b"\x89PNG\xff", "is damaged, or"),
        (spoiled(version=2), "newer edition"),
        (spoiled(work=[*good["work"], {"page": THREE, "cell": "a", "source": 1}]), "is damaged."),
        (spoiled(work=2 * good["work"]), "is damaged."),
        (spoiled(work=None), "is damaged."),
    ]:
        expect(message := load(page, data)).to_contain_text(words)
        assert "Nothing was changed" in message.inner_text() and stored(page) == before
    assert page.faults == []


def test_work_that_the_browser_will_not_keep_can_still_be_saved(site, visit):
    page = visit("about:blank")
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    page.goto(f"{site}/{THREE}.html")
    write(exercise(page, "update_x"), "a = 1")
    assert [entry["source"] for entry in json.loads(save(page))["work"]] == ["a = 1"]
    expect(load(page, SAVED.read_bytes())).to_contain_text("will not keep 4 cells")


def test_two_tabs_share_their_edits(site, visit):
    page = visit(f"{site}/{THREE}.html")
    (other := page.context.new_page()).goto(page.url)
    write(exercise(page, "update_delta"), RIGHT)
    expect(exercise(other, "update_delta")).to_contain_text("return r * delta")
    assert code_of(exercise(page, "update_delta")) == RIGHT


@pytest.mark.parametrize("edited", [False, True])
def test_the_downloaded_notebook_has_the_edits_and_runs_to_its_end(site, visit, tmp_path, edited):
    page = visit(f"{site}/{THREE}.html")
    another_step = "e = pt.examples.two_circles\ne.options['step'] = 0.004"
    if edited:
        write(page.locator(".plad-cell").nth(1), another_step)
        write(exercise(page, "update_delta"), "def update_delta(delta, r):\n    return 0")
    with page.expect_download() as download:
        page.locator("a[href*='_sources/'][href$='.ipynb']").dispatch_event("click")
    assert download.value.suggested_filename == "03_algorithm.ipynb"
    download.value.save_as(path := tmp_path / "mine.ipynb")
    nbformat.validate(notebook := nbformat.read(path, 4))
    assert not any("assert " in cell.source for cell in notebook.cells if cell.cell_type == "code")
    if edited:
        shell(sys.executable, "-m", "jupyter", "execute", "--inplace", path)
        code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        assert another_step in [cell.source for cell in code] and all(cell.execution_count for cell in code)
        assert any("not attempted" in out.get("text", "") for cell in code for out in cell.outputs)
        assert [out.ename for cell in code for out in cell.outputs if "ename" in out] == ["AssertionError"]
