"""The address, the execution cache and the workflow, on a copy of the project with a two-chapter book."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import address

from .helpers import BIN, CHAPTERS, ROOT, build_book, copy_project, shell

URL = "https://github.com/OWNER/NAME"


@pytest.fixture
def project(tmp_path):
    root = copy_project(tmp_path / "project")
    (root / "_toc.yml").write_text("format: jb-book\nroot: book/a\nchapters:\n  - file: book/b\n")
    address.set_address(root, "", "main")
    for name in "ab":
        write_chapter(root, name)
    return root


def write_chapter(root, name, extra=""):
    notebook = nbformat.read(root / "book" / CHAPTERS[0].name, 4)
    setup = next(cell for cell in notebook.cells if cell.cell_type == "code")
    logs = new_code_cell(f"open('../log', 'a').write('{name}'){extra}")
    notebook.cells = [new_markdown_cell(f"# {name}"), setup, logs]
    nbformat.write(notebook, root / "book" / f"{name}.ipynb")


@pytest.mark.slow
def test_a_rebuild_executes_what_changed(project):
    def executed():
        (project / "log").write_text("")
        build_book(project)
        return "".join(sorted((project / "log").read_text()))

    assert [executed(), executed()] == ["ab", ""]
    write_chapter(project, "b", " + 1")
    assert executed() == "b"
    with open(project / "plad_teach" / "updates.py", "a") as file:
        file.write("# changed\n")
    before = (project / "_build/html/book/a.html").stat().st_mtime
    assert executed() == "ab" and (project / "_build/html/book/a.html").stat().st_mtime > before
    write_chapter(project, "b", "; assert False")
    with pytest.raises(AssertionError, match="CellExecutionError"):
        build_book(project)


@pytest.mark.slow
def test_the_buttons_follow_the_address(project):
    def page(url):
        shell("make", "address", f"URL={url}", cwd=project)
        build_book(project)
        return (project / "_build/html/book/b.html").read_text("utf-8")

    html = page(URL + ".git")
    assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/book/b.ipynb" in html
    assert "colab.research.google.com/github/OWNER/NAME/blob/main/book/b.ipynb" in html
    assert URL in (project / "_build/html/_sources/book/b.ipynb").read_text("utf-8")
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


def test_the_workflow_fits_its_schema():
    workflows = list((ROOT / ".github" / "workflows").glob("*.yml"))
    assert "ok" in shell(BIN / "check-jsonschema", "--builtin-schema", "vendor.github-workflows", *workflows)
