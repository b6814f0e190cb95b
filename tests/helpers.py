import shutil
import subprocess
import sys
from pathlib import Path

import plad_teach as pt

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
CHAPTERS = sorted((ROOT / "book").glob("*.ipynb"))
LARGEST_PDF = 18e6  # bytes: about a megabyte for each chapter


def run(example, **changes):
    return pt.solve(example.problem, changes.pop("x0", example.x0), **{**example.options, **changes})


def shell(*command, cwd=ROOT, env=None):
    """The output of a command that must succeed."""
    done = subprocess.run([str(word) for word in command], cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return done.stdout + done.stderr


def copy_project(target):
    """The project's files as they are now, without anything built."""
    built = ("_build", "build", "node_modules", "*.egg-info", "__pycache__")
    leave_out = shutil.ignore_patterns(".*", "course", *built)
    return Path(shutil.copytree(ROOT, target, ignore=leave_out))


def build_book(root):
    return shell(BIN / "jupyter-book", "build", ".", "--warningiserror", "--keep-going", cwd=root)


def released(kind):
    """The released names of one kind: exercise, page or make."""
    lines = (ROOT / "tests" / "released_names.txt").read_text("utf-8").splitlines()
    names = {line.split()[1] for line in lines if line.startswith(f"{kind} ")}
    assert names
    return names
