"""JupyterLab in the site, served under a sub-path as on GitHub Pages."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks._lab import KERNEL, in_kernel
from benchmarks._lite import cells, menu, open_notebook, run_all
from tools import course as tool
from tools.serve import find_chromium

from ..conftest import BROWSER_OPTIONS, SITE, open_page, serving
from ..helpers import CHAPTERS, LARGEST_PDF, ROOT
from ..tools.handing_in import answered, hand_in, load, place
from ..tools.teaching import grade, scores
from ..widgets.driving import controls, drag
from .reading import PATIENCE, type_code

ASSIGNMENTS = {"1_build": 16, "2_lemmas": 14, "3_repair": 14, "4_own": 12}  # the machine's marks
LARGEST_SITE = 150e6 - LARGEST_PDF  # bytes, less room for the PDFs
SCREEN = {"viewport": {"width": 1300, "height": 900}}


@pytest.fixture(scope="module")
def hosted(site):
    with serving(SITE.parent) as address:
        yield f"{address}/{SITE.name}"


def faults(outputs):
    return [each for each in outputs if each["output_type"] == "error" or each.get("name") == "stderr"]


def editor(page, index):
    """The cell's editor, with all its text selected."""
    page.evaluate(
        """(index) => {
          const notebook = jupyterapp.shell.currentWidget.content;
          notebook.activeCellIndex = index;
          return notebook.scrollToItem(index);
        }""",
        index,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:enter-edit-mode').then(() => null)")
    expect(page.locator(".jp-Cell.jp-mod-active .cm-content:visible")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    return page.keyboard


def autosaved(page):
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty", timeout=60_000)


def test_the_launch_menu_opens_the_chapter_and_its_figure_drags(hosted, visit):
    page = visit(f"{hosted}/book/04_two_circles.html", **SCREEN)
    page.locator(".dropdown-launch-buttons > button").click()
    with page.expect_popup() as popup:
        page.locator(".article-header-buttons a[href*='lite/']").click()
    lab = popup.value
    assert lab.url == f"{hosted}/lite/lab/index.html?path=04_two_circles.ipynb"
    lab.wait_for_function(f"{KERNEL}?.status === 'idle'", timeout=PATIENCE)
    assert faults(run_all(lab)) == []
    editor(lab, next(i for i, cell in enumerate(cells(lab)) if cell["source"].startswith("def run(")))
    figure = lab.locator(".plad-explorer").first
    drag(figure.locator("[data-handle=start]"), -60, 30)
    assert controls(figure)["x1"] < 3
    assert any("image/png" in each.get("data", {}) for cell in cells(lab) for each in cell.get("outputs", []))
    loaded = in_kernel(lab, "list(__import__('pyodide_js').loadedPackages.to_py())")
    assert "numpy" in loaded and not {"scipy", "sympy", "scikit-learn"} & set(loaded)


@pytest.mark.parametrize(
    "path", [each for each in CHAPTERS if each.stem != "04_two_circles"], ids=lambda path: path.stem
)
def test_a_chapter_runs_to_its_end(hosted, visit, path):
    page = visit("about:blank", **SCREEN)
    open_notebook(page, hosted, path.name)
    outputs = run_all(page)
    assert outputs and faults(outputs) == [] and page.faults == []
    assert all(cell["execution_count"] for cell in cells(page) if cell["cell_type"] == "code")


def test_the_blank_notebook_completes_names_and_a_restart_ends_an_endless_loop(hosted, visit):
    page = visit("about:blank", **SCREEN)
    open_notebook(page, hosted, "blank.ipynb")
    assert run_all(page) == []
    completion = page.evaluate(f"{KERNEL}.requestComplete({{code: 'pt.solve_ada', cursor_pos: 12}})")
    assert completion["content"]["matches"] == ["solve_adaptive"]

    type_code(editor(page, 2), code := "print('busy')\nwhile True: pass")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-OutputArea-output")).to_contain_text("busy", timeout=60_000)
    menu(page, "Kernel", "Restart Kernel…")
    page.locator(".jp-Dialog").get_by_role("button", name="Confirm").click()
    assert cells(page)[2]["source"] == code
    page.wait_for_function(f"{KERNEL}?.status === 'idle'")
    type_code(editor(page, 2), "print(pt.rho(1, 1))")
    assert [each["text"] for each in run_all(page)] == ["0.5\n"] and page.faults == []


def test_a_new_edition_leaves_a_readers_notebook_and_comes_when_that_is_renamed(site, visit, tmp_path):
    shutil.copytree(SITE / "lite", tmp_path / "lite"), (tmp_path / "python").symlink_to(SITE / "python")
    with serving(tmp_path) as address:
        page = visit("about:blank", **SCREEN)
        page.context.route("**/files/*", lambda route: route.continue_())  # which turns the cache off
        open_notebook(page, address, "blank.ipynb")
        editor(page, 2).type("mine = 1")
        autosaved(page)
        (new := tmp_path / "lite/files/blank.ipynb").write_text(
            new.read_text().replace("Your work", "Edition 2")
        )
        open_notebook(page, address, "blank.ipynb")
        assert cells(page)[2]["source"] == "mine = 1" and "Edition 2" not in str(cells(page))

        page.locator(".jp-DirListing-item", has_text="blank.ipynb").click(button="right")
        page.locator(".lm-Menu-itemLabel").get_by_text("Rename", exact=True).click()
        page.keyboard.type("mine\n")
        page.locator(".jp-DirListing-item", has_text="mine.ipynb").wait_for()
        page.locator(".jp-DirListing-item", has_text="blank.ipynb").dblclick()
        expect(page.get_by_text("Edition 2").last).to_be_visible(timeout=PATIENCE)
        open_notebook(page, address, "mine.ipynb")
        assert cells(page)[2]["source"] == "mine = 1"


def test_each_assignment_goes_there_and_back_and_earns_what_it_does_from_jupyter(hosted, browser, tmp_path):
    def start():
        options = {
            "executable_path": find_chromium("chromium-headless-shell"),
            "args": BROWSER_OPTIONS,
            **SCREEN,
        }
        return browser.browser_type.launch_persistent_context(tmp_path / "profile", **options)

    assert tool.release(course := tmp_path / "course")
    with start() as context:
        page = open_page(context, f"{hosted}/lite/lab/index.html")
        page.set_default_timeout(PATIENCE)
        for name in ASSIGNMENTS:
            with page.expect_file_chooser() as chooser:
                page.get_by_title("Upload Files").click()
            chooser.value.set_files(course / "release" / name / f"{name}.ipynb")
            page.locator(".jp-DirListing-item", has_text=name).dblclick()
            page.wait_for_function(
                f"jupyterapp.shell.currentWidget?.context?.path === '{name}.ipynb' && {KERNEL}"
            )
            stubs, answers = (
                each["cells"] for each in (load(course / "release", name), answered(course, name))
            )
            for index, (stub, answer) in enumerate(zip(stubs, answers)):
                if stub["source"] != answer["source"]:
                    editor(page, index).insert_text(answer["source"])
            autosaved(page)

    with start() as context:
        page = open_page(context, "about:blank")
        for name in ASSIGNMENTS:
            open_notebook(page, hosted, f"{name}.ipynb")
            run_all(page)
            tests = [
                cell for cell in cells(page) if cell["metadata"]["nbgrader"]["grade_id"].endswith("_test")
            ]
            assert tests and all(
                "✓" in str(cell["outputs"]) and not faults(cell["outputs"]) for cell in tests
            )
            page.keyboard.press("ControlOrMeta+s")
            autosaved(page)
            with page.expect_download() as download:
                menu(page, "File", "Download")
            work = {
                f"lite/{name}.ipynb": download.value.path().read_bytes(),
                f"jupyter/{name}.ipynb": answered(course, name),
            }
            hand_in(course, work)
            menu(page, "Kernel", "Shut Down Kernel")

    all_well, report = grade(course)
    assert all_well and "repair" not in report.replace("3_repair", ""), report
    for name, marks in ASSIGNMENTS.items():
        assert scores(course, name) == {"lite": marks, "jupyter": marks}
        marked = json.loads((course / f"autograded/lite/{name}/{name}.ipynb").read_bytes())
        assert "".join(marked["cells"][place(marked, "written")]["source"]).startswith("The solution is")


def test_the_site_is_small_has_one_python_and_holds_no_assignment(site):
    files = [path for path in SITE.rglob("*") if path.is_file() and path.suffix != ".pdf"]
    assert sum(path.stat().st_size for path in files) < LARGEST_SITE
    assert (
        sum(path.name == "pyodide.asm.wasm" for path in files)
        == sum("numpy-2" in path.name for path in files)
        == 1
    )
    shipped = {path.name for path in (SITE / "lite/files").iterdir()}
    assert {name for name in shipped if name.endswith(".ipynb")} == {
        "blank.ipynb",
        *(path.name for path in CHAPTERS),
    }
    texts = [
        path.read_bytes() for path in files if path.suffix in (".ipynb", ".md", ".html", ".json", ".txt")
    ]
    secrets = [b"BEGIN SOLUTION", b"BEGIN HIDDEN TESTS", b"**Mark scheme", f"{ROOT}/".encode()]
    assert [secret for secret in secrets if any(secret in text for text in texts)] == []
