"""The chapters and the README as files. nbval runs the chapters, and test_site.py builds them."""

import re
import shlex
import sys

import nbformat
import pytest
import yaml

from ..helpers import CHAPTERS, ROOT, shell

HIDING = {"remove-cell", "hide-cell", "hide-input", "remove-input"}


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_is_clean_and_reads_anywhere(path):
    notebook = nbformat.read(path, 4)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code), "clear the outputs"
    assert not re.search(r"^(```|:::)\{|\{[\w:-]+\}`|^\(.*\)=$", prose, re.MULTILINE), "a directive or role"
    assert "ADDRESS = " in code[0].source, "copy the first cell from another chapter"
    assert any("assert " in cell.source for cell in code)
    assert f"book/{path.stem}" in yaml.dump(yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8")))
    if path != CHAPTERS[0]:
        assert all(part in prose for part in ("**Goals.**", "**Reading time.**", "## What to remember"))


def test_make_test_gives_every_code_cell_of_every_notebook_to_nbval():
    (command,) = [
        line for line in shell("make", "--dry-run", "test", "ARGS=").splitlines() if "bin/pytest" in line
    ]
    listed = shell(
        sys.executable, "-m", "pytest", *shlex.split(command)[1:], "--collect-only", "-q", "--ignore=tests"
    )
    for path in [*CHAPTERS, *ROOT.glob("course/source/*/*.ipynb")]:
        cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        assert listed.count(f"{path.relative_to(ROOT)}::Cell ") == len(cells) > 0, path.name


def test_the_readme_example_prints_what_it_says():
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]
    assert len(example.splitlines()) <= 10
    assert shell(sys.executable, "-c", example).splitlines() == re.findall(r"print.*# (.*)", example)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chores_are_folded_everywhere_and_no_assert_shows(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert "remove-cell" in code[0].metadata.get("tags", []), "hide the installer"
    for cell in code:
        if HIDING & set(cell.metadata.get("tags", [])):
            assert cell.metadata.get("jupyter", {}).get("source_hidden") is True, cell.source
            assert cell.metadata.get("cellView") == "form", cell.source
            assert re.match(r"# @title \S", cell.source), cell.source
        else:
            assert not re.search(r"(^|[:;])\s*assert\b", cell.source, re.MULTILINE), cell.source
            assert "# @title" not in cell.source, "a titled cell needs a tag that folds it"


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_equations_are_numbered_in_order_and_the_title_is_not(path):
    prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
    tags = re.findall(r"\\tag\*?\{(.*?)\}", prose)
    assert tags == [f"{int(path.stem[:2])}.{i + 1}" for i in range(len(tags))]
    assert not re.match(r"# (Chapter )?\d", prose), "the build numbers the title"
