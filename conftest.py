import os
from pathlib import Path

import pytest

# Set here, above tests/ and book/, so that the kernels nbval starts inherit them.
os.environ["PLAD_TEACH_PROGRESS"] = "0"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers already fill the cores
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of processes compiles its imports anew

# No test reaches past the package registries, and the copies of the project share its downloads.
os.environ["PYODIDE"] = "pypi"
os.environ["PLAD_TEACH_DOWNLOADS"] = str(
    Path(__file__).parent / os.path.expanduser(os.environ.get("PLAD_TEACH_DOWNLOADS") or ".downloads")
)


@pytest.hookimpl(tryfirst=True)  # before -m chooses by the marks
def pytest_collection_modifyitems(items):
    """Whatever needs a browser or the site is slow. The longest go first, to even out the workers."""
    for item in items:
        if {"browser", "site"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("slow")
    longest = [f"test_{name}.py" for name in ("install", "lite", "chapters_in_page", "slides", "rounding")]
    items.sort(key=lambda item: [*longest, item.path.name].index(item.path.name))
