"""The chapters and the README as files. nbval runs the chapters; test_site.py builds them."""

import re
import sys

import nbformat
import pytest
import yaml

from ..helpers import CHAPTERS, ROOT, shell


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


def test_the_readme_example_prints_what_it_says():
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]
    assert len(example.splitlines()) <= 10
    assert shell(sys.executable, "-c", example).splitlines() == re.findall(r"print.*# (.*)", example)
