"""Installs into clean environments, as Binder, Colab and pip do them. These need the package index."""

import ast
import os
import re
import shlex
import shutil
import sys

import nbformat
import pytest

from tools import address

from ..helpers import BIN, CHAPTERS, copy_project, shell

pytestmark = pytest.mark.slow

IMPORTS = ast.Import | ast.ImportFrom
GIT = ("git", "-c", "user.name=test", "-c", "user.email=test@localhost")
RUN_NOTEBOOKS = """
import sys, nbformat, nbclient
for path in sys.argv[1:]:
    notebook = nbclient.execute(nbformat.read(path, 4), timeout=600)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    print(*(kind for output in outputs for kind in output.get("data", {})))
"""
USE_THE_PACKAGE = """
import plad_teach as pt
from plad_teach import plots, widgets
e = pt.examples.mpcc
result = pt.solve(e.problem, e.x0, **e.options)
plots.overview(result)[0].figure.savefig("run.png")
assert result.success and widgets.Live(widgets.mpcc()).image.value[:4] == b"\\x89PNG"
assert "addEventListener" in widgets.to_html(widgets.kkt())
print(pt.__file__)
"""


@pytest.fixture
def repository(tmp_path):
    root = copy_project(tmp_path / "repository")
    address.set_address(root, root.as_uri())
    for command in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        shell(*GIT, *command, cwd=root)
    return root


@pytest.fixture
def clean(tmp_path, repository):
    """Runs the Python of a new, empty environment, outside the checkout and at the pinned versions."""
    shell(sys.executable, "-m", "venv", tmp_path / "env")
    env = os.environ | {
        "PATH": f"{tmp_path / 'env' / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PIP_CONSTRAINT": str(repository / "requirements.txt"),
        "PIP_COMPILE": "0",  # most of what is installed is never imported
        "JUPYTER_DATA_DIR": str(tmp_path / "jupyter"),
        "PYTHONPATH": "",
    }
    yield lambda *words, cwd=tmp_path: shell(tmp_path / "env" / "bin" / "python", *words, cwd=cwd, env=env)
    shutil.rmtree(tmp_path / "env")


def test_a_wheel_solves_plots_and_explores(tmp_path, repository, clean):
    clean("-m", "pip", "wheel", "--no-deps", repository)
    clean("-m", "pip", "install", *tmp_path.glob("*.whl"))
    assert str(tmp_path / "env") in clean("-c", USE_THE_PACKAGE)


def test_a_chapter_alone_installs_the_package_that_it_was_published_with(tmp_path, repository, clean):
    clean("-m", "pip", "install", "ipykernel", "nbclient")
    chapter = shutil.copy(repository / "book" / "02_derivation.ipynb", tmp_path)
    address.stamp(tmp_path / "02_derivation.ipynb", "")
    with pytest.raises(AssertionError, match="Set ADDRESS above"):
        clean("-c", RUN_NOTEBOOKS, chapter)
    published = shell("git", "rev-parse", "HEAD", cwd=repository).strip()
    (repository / "plad_teach" / "__init__.py").write_text(
        "raise ImportError('a push that failed its tests')"
    )
    shell(*GIT, "commit", "-am", "Break the package", cwd=repository)
    address.set_address(repository, repository.as_uri(), commit=published)
    shutil.copy(repository / "book" / "02_derivation.ipynb", chapter)
    assert "widget-view" in clean("-c", RUN_NOTEBOOKS, chapter)
    assert str(tmp_path / "env") in clean("-c", USE_THE_PACKAGE)


def test_binders_install_steps_give_a_kernel_with_all_that_the_chapters_import(repository, clean):
    dockerfile = shell(BIN / "repo2docker", "--no-build", "--user-id=1000", "--user-name=reader", repository)
    (step,) = re.findall(r"bin/(pip install .*requirements\.txt\"?)", dockerfile)
    assert "py-2d3-2e11" in dockerfile and dockerfile.index("src/ ${REPO_DIR}/\n") < dockerfile.index(step)
    clean("-m", "pip", "install", "ipykernel", "nbclient")  # Binder's base image has a kernel
    clean("-m", *shlex.split(step), cwd=repository)
    code = [
        cell.source for path in CHAPTERS for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"
    ]
    imports = [node for each in code for node in ast.walk(ast.parse(each)) if isinstance(node, IMPORTS)]
    assert "sklearn" in (imported := "\n".join(map(ast.unparse, imports)))
    clean("-c", imported)  # nbval runs the chapters, at the same versions
    assert "widget-view" in clean("-c", RUN_NOTEBOOKS, "04_two_circles.ipynb", cwd=repository / "book")
