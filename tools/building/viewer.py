"""A Sphinx extension that serves the figures' viewer once. In a cell's output, each figure brings its own."""

from pathlib import Path
from typing import Any

from docutils import nodes

from plad_teach.widgets._showing.page import viewer_script, viewer_style

SCRIPT, STYLE = "viewer.js", "viewer.css"  # in the site's _static
FIRST = 100  # Sphinx's priority for a script that must run before MathJax and the cells' own


def write_viewer(app: Any) -> None:
    if app.builder.format == "html":
        folder = Path(app.outdir, "_static")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / SCRIPT).write_text(viewer_script(), "utf-8")
        (folder / STYLE).write_text(viewer_style(), "utf-8")


def drop_copies(app: Any, page: Any, name: str) -> None:
    style, script = f"<style>{viewer_style()}</style>", f"<script>{viewer_script()}</script>"
    for raw in page.findall(nodes.raw):
        if script in (html := raw.astext()):
            raw[:] = [nodes.Text(html.replace(style, "").replace(script, ""))]


def link_viewer(app: Any, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if '<figure class="plad-explorer' in context.get("body", ""):
        app.add_js_file(SCRIPT, priority=FIRST, loading_method="defer")
        app.add_css_file(STYLE, priority=900)


def setup(app: Any) -> dict[str, bool]:
    app.connect("builder-inited", write_viewer)
    app.connect("doctree-resolved", drop_copies)
    app.connect("html-page-context", link_viewer)
    return {"parallel_read_safe": True}
