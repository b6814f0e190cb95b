"""`make grades` for classes of 10 and 100, from a Canvas download, and again with nothing new."""

import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from .timing import report

ROOT = Path(__file__).parent.parent
LONGEST_RERUN = 5  # seconds


def timed(folder: Path, command: str) -> float:
    start = time.perf_counter()
    words, env = [sys.executable, "-m", "tools.course", command], os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run(words, cwd=folder, env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def measure(students: int) -> tuple[float, float]:
    """Each student hands in the model answer to 1_build, and Canvas's export lies beside the download."""
    with TemporaryDirectory() as scratch:
        course = Path(scratch, "course")
        source = shutil.copytree(ROOT / "course/source/1_build", course / "source/1_build")
        shutil.copy(ROOT / "course/nbgrader_config.py", course)
        timed(course.parent, "release")
        export = ["Student,ID,SIS Login ID,Section,1_build (7)", "Points Possible,,,,100"]
        with zipfile.ZipFile(course / "submitted/submissions.zip", "w") as download:
            for i in range(students):
                download.write(source / "1_build.ipynb", f"student{i}_{1000 + i}_{90000 + i}_1_build.ipynb")
                export.append(f"Student{i},{1000 + i},s{i},A,")
        (course / "submitted/export.csv").write_text("\n".join(export), "utf-8")
        times = timed(course.parent, "grade"), timed(course.parent, "grade")
        assert (course / "tables/1_build-canvas.csv").read_text("utf-8").count(",80.00") == students
    return times


def main() -> list[bool]:
    (ten, _), (hundred, again) = measure(10), measure(100)
    return [
        report(
            "marking 100 students / 10",
            f"{hundred / ten:.1f} ({hundred:.0f} s / {ten:.0f} s)",
            "at most 11",
            hundred <= 11 * ten,
        ),
        report(
            "a rerun of 100 with nothing new / marking 10",
            f"{again / ten:.2f} ({again:.1f} s)",
            f"under {LONGEST_RERUN} s",
            again < LONGEST_RERUN,
        ),
    ]
