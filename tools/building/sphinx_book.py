"""The book's Sphinx extension: it runs the chapters, fails on any fault, and applies the address."""

import logging
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.util.logging import WarningStreamHandler

from tools.address import normalise, source, stamp, stamped

from .cells import add_cells, add_python, for_readers, mark_cells, read_chapters, report_no_python
from .execution import current_cache, execute, name_cell
from .figures import place_figures
from .printing.offering import offer
from .runtime import ScriptError


class Faults(logging.Filter):
    """Collects Sphinx's warnings, each with its page, and its cell in a notebook."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, None] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        line = record.getMessage()
        if place := re.match(r"(.+\.ipynb):(\d+)\d{4}:", line):  # MyST-NB counts 10,000 lines to a cell
            line = name_cell(Path(place[1]), int(place[2]) - 1) + line[place.end() - 1 :]
        self.lines[line.replace(os.getcwd() + os.sep, "")] = None
        return True


def fail(faults: list[str], site: str) -> NoReturn:
    """End the build with its causes. SystemExit passes Jupyter Book by, which would add a traceback."""
    sys.exit("\n  ".join([f"\nThe build failed, and {site}. Mend this and build again:", *faults]))


def choose_cache(app: Any, config: Any) -> None:
    """Use one execution cache per state of the package."""
    caches = Path(app.outdir).parent / ".executed"
    config.nb_execution_cache_path = str(current_cache(Path(app.srcdir), caches))


def execute_chapters(app: Any) -> None:
    """Fill the cache before any page is written."""
    config = app.config
    listed = [Path(app.srcdir, name).with_suffix(".ipynb") for name in config.external_site_map]
    chapters = [path for path in listed if path.exists()]
    if failures := execute(chapters, config.nb_execution_cache_path, config.nb_execution_timeout):
        fail(failures, "no page was written")


def bring_python(app: Any) -> None:
    try:
        add_python(app)
    except ScriptError as error:
        fail([str(error)], "no page was written")


def read_every_page(app: Any, env: Any, *_: Any) -> list[str]:
    """Sphinx would skip an unchanged page, and so forget its faults and miss a link that has since broken."""
    return list(env.found_docs)


def refuse_faults(app: Any, error: Exception | None) -> None:
    """Leave no site behind that has a fault in it."""
    if error or app.plad_faults.lines:
        shutil.rmtree(app.outdir)
    if app.plad_faults.lines and not error:
        fail(list(app.plad_faults.lines), "its pages were removed")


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


def mend_binder_link(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme misreads a GitLab subgroup. Binder wants the whole path, escaped, as one word."""
    host, _, path = app.config.plad_address.removeprefix("https://").partition("/")
    for group in context.get("header_buttons", []) if host == "gitlab.com" else []:
        for button in group.get("buttons", []):
            if button.get("text") == "Binder":
                hub, query = button["url"].split("/v2/")[0], button["url"].split("?")[1]
                branch = app.config.html_theme_options["repository_branch"]
                button["url"] = f"{hub}/v2/gl/{quote(path, safe='')}/{branch}?{query}"


def tie_punctuation(app: Any, page: Any, name: str) -> None:
    """Keep a comma or a full stop on the same line as the formula before it."""
    for formula in list(page.findall(nodes.math)):
        parent = formula.parent
        i = parent.index(formula)
        after = parent[i + 1] if i + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(",.:;?)")):
            parent[i] = nodes.inline("", "", formula, nodes.Text(after[0]), classes=["plad-nowrap"])
            parent[i + 1] = nodes.Text(after[1:])


def prepare_downloads(app: Any, error: Exception | None) -> None:
    """The notebooks behind the download button lose their checks, and get the address however it was set."""
    url, branch = app.config.plad_address, app.config.html_theme_options.get("repository_branch")
    for notebook in Path(app.outdir).glob("_sources/book/*.ipynb"):
        nbformat.write(for_readers(nbformat.read(notebook, 4)), notebook)
        if not stamped(notebook).startswith(f"{source(url, None)}@"):
            stamp(notebook, source(url, branch))


def trim_mathjax(app: Any, error: Exception | None) -> None:
    """It comes as a dozen builds of itself, and the site loads one."""
    folder = Path(app.outdir, "_static")
    for path in {*folder.glob("mathjax/*-*.js")} - {folder / app.config.mathjax_path}:
        path.unlink()


def offer_pdfs(app: Any, error: Exception | None) -> None:
    if not error and offer(Path(app.outdir)):
        print("The pages have changed, so their PDFs were removed. make pdf writes them again.")


def setup(app: Any) -> dict[str, bool]:
    os.environ.update(PLAD_TEACH_STATIC="1", PLAD_TEACH_PROGRESS="0")  # the kernels inherit these
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import matplotlib.font_manager  # noqa: F401  # builds the font cache here, so that no chapter reports it

    app.plad_faults = Faults()
    for handler in logging.getLogger("sphinx").handlers:
        if isinstance(handler, WarningStreamHandler):  # only there does a warning carry its place
            handler.addFilter(app.plad_faults)
    app.add_config_value("plad_address", "", "html")
    app.connect("config-inited", choose_cache)
    app.connect("config-inited", choose_buttons)
    app.connect("builder-inited", execute_chapters)
    app.connect("builder-inited", bring_python)
    app.connect("env-updated", read_chapters)
    app.connect("doctree-resolved", mark_cells)
    app.connect("html-page-context", add_cells)
    app.connect("env-get-outdated", read_every_page)
    app.connect("html-page-context", mend_binder_link, priority=600)
    app.connect("doctree-resolved", tie_punctuation)
    app.connect("doctree-resolved", place_figures)
    app.connect("build-finished", prepare_downloads)
    app.connect("build-finished", trim_mathjax, priority=600)
    app.connect("build-finished", offer_pdfs, priority=800)
    app.connect("build-finished", report_no_python)
    app.connect("build-finished", refuse_faults, priority=900)
    return {"parallel_read_safe": True}
