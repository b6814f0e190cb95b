"""The address, the execution cache and the workflow, on a copy of the project with a two-chapter book."""

import re
import subprocess
import sys

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import address, serve
from tools.building.printing.offering import PDFS, record_edition

from ..helpers import BIN, CHAPTERS, ROOT, build_book, copy_project, shell

URL = "https://github.com/OWNER/NAME"
JOBS = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text("utf-8"))["jobs"]


@pytest.fixture
def project(tmp_path):
    root = copy_project(tmp_path / "project")
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/a\nchapters:\n  - file: book/b\n")
    (root / "book/slides/lecture.md").unlink()  # it includes from the chapters
    address.set_address(root, "", "main")
    for name in "ab":
        write_chapter(root, name)
    return root


def write_chapter(root, name, extra="", prose=""):
    notebook = nbformat.read(root / "book" / CHAPTERS[0].name, 4)
    setup = next(cell for cell in notebook.cells if cell.cell_type == "code")
    logs = new_code_cell(f"open('../log', 'a').write('{name}'){extra}")
    notebook.cells = [new_markdown_cell(f"# {name}\n\n{prose}"), setup, logs]
    nbformat.write(notebook, root / "book" / f"{name}.ipynb")


@pytest.mark.slow
def test_a_rebuild_executes_what_changed_and_drops_stale_pdfs(project):
    def executed():
        (project / "log").write_text("")
        build_book(project)
        return "".join(sorted((project / "log").read_text()))

    def pdfs():
        """How many the site has, and how many a page links to."""
        return len(list(site.glob("*.pdf"))), (site / "book/a.html").read_text("utf-8").count('.pdf"')

    site = project / "_build/html"
    assert executed() == "ab" and pdfs() == (0, 0)
    for name in PDFS:
        (site / name).touch()
    record_edition(site)
    assert executed() == "" and pdfs() == (2, 2)
    write_chapter(project, "b", " + 1")
    assert executed() == "b" and pdfs() == (0, 0)
    with open(project / "plad_teach" / "method" / "updates.py", "a") as file:
        file.write("# changed\n")
    before = (project / "_build/html/book/a.html").stat().st_mtime
    assert executed() == "ab" and (project / "_build/html/book/a.html").stat().st_mtime > before


def last_words(project):
    """The end of a build that must fail."""
    done = subprocess.run([BIN / "jupyter-book", "build", "."], cwd=project, capture_output=True, text=True)
    assert done.returncode and "The build failed" in done.stderr
    return done.stderr.split("The build failed")[1]


@pytest.mark.slow
def test_a_failure_stays_a_failure_and_the_last_good_site_stays(project):
    build_book(project)
    page = project / "_build/html/book/b.html"
    good = page.read_bytes()
    write_chapter(project, "b", "; assert 1 > 2, 'too small'")
    for _ in range(2):
        assert last_words(project).endswith('book/b.ipynb, cell 3, under "b": AssertionError: too small\n')
        assert page.read_bytes() == good
    write_chapter(project, "b", " + 1")
    build_book(project)
    assert page.read_bytes() != good


@pytest.mark.slow
@pytest.mark.parametrize(
    "code, cause",
    [
        ("import warnings; warnings.warn('mind this')", "stderr.*mind this"),
        ("class Figure:\n    def _repr_html_(self): 1 / 0\nFigure()", "ZeroDivisionError"),
        ("import os; os._exit(1)", "Kernel died"),
    ],
)
def test_every_way_for_a_cell_to_fail_is_named(project, code, cause):
    write_chapter(project, "b", "\n" + code)
    run = "from tools.building.execution import *\n"
    run += "print(*execute([Path('book/b.ipynb').resolve()], 'cache', 300))"
    assert re.search(f"(?m)^book/b.ipynb, cell 3.*{cause}", shell(sys.executable, "-c", run, cwd=project))


@pytest.mark.slow
def test_a_book_builds_without_python_but_not_with_a_link_that_breaks_from_afar(project, monkeypatch):
    monkeypatch.setenv("PYODIDE", "/no/such/folder")
    write_chapter(project, "a", prose="See [there](b.ipynb#there).")
    write_chapter(project, "b", prose="## There")
    said = "(?s)built without Run and without JupyterLite.*PYODIDE=folder.*PYODIDE=pypi"
    assert re.search(said, build_book(project))
    for name in "ab":
        html = (project / f"_build/html/book/{name}.html").read_text("utf-8")
        assert "built without Python" in html and "plad-cell" not in html and "cells.js" not in html
        assert "lite/" not in html and not (project / "_build/html/lite").exists()

    write_chapter(project, "b", prose="## Elsewhere")
    for _ in range(2):
        assert "book/a.ipynb, cell 1" in last_words(project)
    with pytest.raises(AssertionError, match="no built book"):
        shell(sys.executable, "-m", "tools.serve", cwd=project)


@pytest.mark.slow
def test_the_buttons_follow_the_address(project):
    def page(url, *more):
        shell("make", "address", f"URL={url}", *more, cwd=project)
        build_book(project)
        return (project / "_build/html/book/b.html").read_text("utf-8")

    html = page(URL + ".git", "COMMIT=0123abc")
    assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/book/b.ipynb" in html
    assert html.index("lite/lab/index.html?path=b.ipynb") < html.index("mybinder.org")
    assert "colab.research.google.com/github/OWNER/NAME/blob/main/book/b.ipynb" in html
    assert address.stamped(project / "_build/html/_sources/book/b.ipynb") == URL + "@0123abc"
    html = page("https://gitlab.com/GROUP/SUB/NAME", "BRANCH=term/2")
    assert "mybinder.org/v2/gl/GROUP%2FSUB%2FNAME/term/2?urlpath=lab/tree/book/b.ipynb" in html
    assert 'href="https://gitlab.com/GROUP/SUB/NAME"' in html and "colab.research" not in html
    assert address.stamped(project / "book/b.ipynb") == "https://gitlab.com/GROUP/SUB/NAME@term/2"
    for url in ("", "file:///srv/book"):
        html = page(url)
        assert not any(host in html for host in ("mybinder.org", "colab.research", "github.com"))


def test_setting_the_address_changes_one_line_of_each_file(project):
    files = [project / "_config.yml", *(project / "book").glob("*.ipynb")]
    before = [file.read_text("utf-8") for file in files]
    address.set_address(project, "git@github.com:OWNER/NAME.git")
    for file, old in zip(files, before):
        assert file.read_text("utf-8").replace(URL, "", 1) == old != file.read_text("utf-8")


@pytest.mark.parametrize("url", ["OWNER/NAME", "https://user:token@github.com/OWNER/NAME", URL + '"; x = "'])
def test_a_bad_address_is_refused(url):
    with pytest.raises(ValueError, match="not a repository address"):
        address.normalise(url)


@pytest.mark.parametrize(
    "repository, page",
    [(URL, "/tree/main"), (URL, "/blob/main/README.md"), (URL, "/issues"),
     ("https://gitlab.com/GROUP/src/NAME", "/-/tree/main"), ("https://example.org/A/B", "/src/branch/main")],
)  # fmt: skip
def test_a_page_of_a_repository_is_refused_with_the_address_to_give(repository, page):
    assert address.normalise(repository) == repository
    with pytest.raises(ValueError, match=f"URL={repository},"):
        address.normalise(repository + page)


def test_the_workflow_fits_its_schema():
    workflows = list((ROOT / ".github" / "workflows").glob("*.yml"))
    assert "ok" in shell(BIN / "check-jsonschema", "--builtin-schema", "vendor.github-workflows", *workflows)


def test_only_the_newest_commit_is_published(tmp_path, monkeypatch):
    def push():
        author = ("-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false")
        shell("git", *author, "commit", "--allow-empty", "--message=More", cwd=origin)
        return shell("git", "rev-parse", "HEAD", cwd=origin).strip()

    def publish(commit):
        monkeypatch.setenv("GITHUB_SHA", commit)
        shell("bash", "-e", "-c", first, cwd=tmp_path / "runner")

    first = next(step["run"] for step in JOBS["publish"]["steps"] if "run" in step)
    origin = tmp_path / "origin"
    monkeypatch.setenv("GITHUB_REF", "refs/heads/main")
    shell("git", "init", "--initial-branch=main", origin)
    older = push()
    shell("git", "clone", origin, tmp_path / "runner")
    publish(older)
    publish(push())
    with pytest.raises(AssertionError, match="(?m)^::error::main has moved on"):
        publish(older)
    assert JOBS["publish"]["concurrency"] == "pages"  # so no newer run overtakes one that has passed


def test_a_site_without_python_is_not_published(project):
    steps = [step.get("run", "") for step in JOBS["publish"]["steps"]]
    push = next(i for i, step in enumerate(steps) if "git push" in step)
    assert steps.index("make publishable") < steps.index("make pdf") < push

    command = ("make", "--old-file=html", "publishable")
    (project / "_build/html/python").mkdir(parents=True)
    with pytest.raises(AssertionError, match="(?s)no Python.*PYODIDE=folder or PYODIDE=pypi"):
        shell(*command, cwd=project)
    (project / "_build/html/python/manifest.json").write_text("{}")
    shell(*command, cwd=project)


@pytest.mark.parametrize(
    "place",
    ["PATH/google-chrome", "PATH/microsoft-edge",
     "HOME/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
     "HOME/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
     "PROGRAMFILES/Google/Chrome/Application/chrome.exe", "LOCALAPPDATA/Google/Chrome/Application/chrome.exe",
     "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe"],
)  # fmt: skip
def test_chrome_or_edge_is_found_if_chromium_is_not(tmp_path, monkeypatch, place):
    def install(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o755)
        return str(path)

    monkeypatch.delenv("CHROMIUM", raising=False)
    monkeypatch.setattr(serve, "BROWSERS", [name for name in serve.BROWSERS if not name.startswith("/")])
    for name in ("PATH", "HOME", "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / name))
    assert serve.find_chromium() is None
    assert install(tmp_path / place) == serve.find_chromium()
    assert install(tmp_path / "PATH/chromium") == serve.find_chromium()
    monkeypatch.setenv("CHROMIUM", "my own")
    assert serve.find_chromium() == "my own"
