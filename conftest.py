import os
from pathlib import Path

# Set here, above tests/ and book/, so that the kernels nbval starts inherit them.
os.environ["PLAD_TEACH_PROGRESS"] = "0"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers already fill the cores
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of processes compiles its imports anew

# No test reaches past the package registries, and the copies of the project share its downloads.
os.environ["PYODIDE"] = "pypi"
os.environ["PLAD_TEACH_DOWNLOADS"] = str(
    Path(__file__).parent / os.path.expanduser(os.environ.get("PLAD_TEACH_DOWNLOADS") or ".downloads")
)


def pytest_collection_modifyitems(items):
    """Start with the slowest modules, so that the workers finish together."""
    slowest = ["test_install.py", "test_chapters_in_page.py", "test_pages.py", "test_slides.py"]
    items.sort(key=lambda item: [*slowest, item.path.name].index(item.path.name))
