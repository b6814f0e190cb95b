"""The book's Sphinx extension: static explorers, a cache that follows the package, and the address."""

import hashlib
import logging
import os
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from jupyter_cache import get_cache
from jupyter_cache.executors import load_executor

from .address import normalise, stamp


def fingerprint(root: Path) -> str:
    """A digest of all that a chapter's outputs depend on besides its own code cells."""
    digest = hashlib.sha256((root / "requirements.txt").read_bytes())
    for path in sorted((root / "plad_teach").rglob("*")):
        if path.suffix in (".py", ".js", ".css"):
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def choose_cache(app: Any, config: Any) -> None:
    """Use one execution cache per state of the package, and drop the older ones."""
    caches = Path(app.outdir).parent / ".executed"
    current = caches / fingerprint(Path(app.srcdir))
    for cache in caches.glob("*"):
        if cache != current:
            shutil.rmtree(cache)
    config.nb_execution_cache_path = str(current)


def execute_in_parallel(app: Any) -> None:
    """Fill the cache on all cores. A chapter that fails is left for MyST-NB to run again and report."""
    cache = get_cache(app.config.nb_execution_cache_path)
    listed = [Path(app.srcdir, f"{name}.ipynb") for name in app.config.external_site_map]
    records = [cache.add_nb_to_project(str(path)) for path in reversed(listed) if path.exists()]
    executor = load_executor("local-parallel", cache, logging.getLogger(__name__))
    executor.run_and_cache(
        filter_pks=[record.pk for record in records], timeout=app.config.nb_execution_timeout
    )


def choose_buttons(app: Any, config: Any) -> None:
    """Offer only the launch buttons that can work with the address."""
    options = config.html_theme_options
    url = config.plad_address = normalise(options.get("repository_url") or "")
    hosted = url.startswith(("https://github.com/", "https://gitlab.com/"))
    options["repository_url"] = url if hosted else ""
    options["use_repository_button"] = hosted
    if not hosted:
        options["launch_buttons"] = {}
    elif not url.startswith("https://github.com/"):
        options["launch_buttons"]["colab_url"] = ""


def tie_punctuation(app: Any, page: Any, name: str) -> None:
    """Keep a comma or a full stop on the same line as the formula before it."""
    for formula in list(page.findall(nodes.math)):
        parent = formula.parent
        i = parent.index(formula)
        after = parent[i + 1] if i + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(",.:;?)")):
            parent[i] = nodes.inline("", "", formula, nodes.Text(after[0]), classes=["plad-nowrap"])
            parent[i + 1] = nodes.Text(after[1:])


def stamp_downloads(app: Any, error: Exception | None) -> None:
    """Give the notebooks behind the download button the address, however it was set."""
    for notebook in Path(app.outdir).glob("_sources/book/*.ipynb"):
        stamp(notebook, app.config.plad_address)


def setup(app: Any) -> dict[str, bool]:
    os.environ.update(PLAD_TEACH_STATIC="1", PLAD_TEACH_PROGRESS="0")  # the kernels inherit these
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import matplotlib.font_manager  # noqa: F401  # builds the font cache here, so that no chapter reports it

    app.add_config_value("plad_address", "", "html")
    app.connect("config-inited", choose_cache)
    app.connect("config-inited", choose_buttons)
    app.connect("builder-inited", execute_in_parallel)
    app.connect("doctree-resolved", tie_punctuation)
    app.connect("build-finished", stamp_downloads)
    return {"parallel_read_safe": True}
