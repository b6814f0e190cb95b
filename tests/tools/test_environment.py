"""How make sets up `.venv`, with a Python that is too old or an environment that is broken."""

import os
import subprocess
import sys

import pytest

from ..helpers import copy_project

pytestmark = pytest.mark.slow


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def old_python(tmp_path):
    pretend = "import runpy, sys; sys.version_info = (3, 9); runpy.run_path(sys.argv[1], run_name='__main__')"
    return script(tmp_path / "old" / "python3", f'exec "{sys.executable}" -c "{pretend}" "$@"')


def make(project, default_python, *words):
    env = {name: value for name, value in os.environ.items() if name not in ("MAKEFLAGS", "PYTHON")}
    env["PATH"] = os.pathsep.join([os.path.dirname(default_python), env["PATH"]])
    return subprocess.run(["make", *words], cwd=project, env=env, capture_output=True, text=True)


def test_an_old_python_is_told_so_before_anything_is_installed(tmp_path, old_python):
    project = copy_project(tmp_path / "project")
    done = make(project, old_python, "book")
    assert done.returncode and "3.11 or later" in done.stderr and "PYTHON=" in done.stderr
    assert not (project / ".venv").exists()


def test_the_retry_sets_the_old_environment_aside_and_is_remembered(tmp_path, old_python):
    project = copy_project(tmp_path / "project")
    script(project / ".venv/bin/pip", "echo 'pip 23 from there (python 3.9)'")
    for name in ("pyvenv.cfg", "has-book", "bin/python"):
        (project / ".venv" / name).touch()
    assert ".venv-old-1" in make(project, old_python, ".venv/bin/python", f"PYTHON={sys.executable}").stdout
    assert (project / ".venv-old-1/has-book").exists() and not (project / ".venv/has-book").exists()
    assert make(project, old_python, ".venv/bin/python").returncode == 0
    assert not (project / ".venv-old-2").exists()
