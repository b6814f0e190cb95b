"""The chapters' pictures on the page: panels that stack when it is narrow, on light and on dark paper."""

import hashlib
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

from docutils import nodes
from PIL import Image
from sphinx.util.osutil import relative_uri

from .kernel.paper import PAPER, shown_size, themed


def figure_html(pictures: list[Image.Image], alt: str, folder: Path, address: str) -> str:
    """The markup of one cell's pictures, whose files go into `folder`, which the page finds at `address`."""
    folder.mkdir(parents=True, exist_ok=True)
    tags = []
    for number, picture in enumerate(pictures, 1):
        text = f"Panel {number} of {len(pictures)}: {picture.info['Description']}."
        if number == 1:
            text = f"{alt} {text}".strip() if len(pictures) > 1 or not alt else alt
        width, height = shown_size(picture)
        for theme in PAPER:
            data = themed(picture, theme)
            name = f"{hashlib.sha256(data).hexdigest()[:20]}.png"
            (folder / name).write_bytes(data)
            lazy = ' loading="lazy"' if theme == "dark" else ""  # the light one must be ready to print
            tags.append(
                f'<img class="plad-on-{theme} dark-light" src="{address}/{name}" alt="{escape(text)}" '
                f'width="{width}" height="{height}"{lazy}>'
            )
    kind = "plad-plot plad-plot-panels" if len(pictures) > 1 else "plad-plot"
    return f'<div class="{kind}">{"".join(tags)}</div>'


def place_figures(app: Any, page: Any, name: str) -> None:
    """Replace the pictures that `plad_teach.plots` drew in each cell. Any other picture is left as it is."""
    if app.builder.format != "html":
        return
    address = relative_uri(app.builder.get_target_uri(name), app.builder.imagedir)
    for output in list(page.findall(nodes.container)):
        if "cell_output" not in output["classes"]:
            continue
        found = [node for node in output.findall(nodes.image) if node["uri"].endswith(".png")]
        opened = [(node, Image.open(BytesIO(Path(app.srcdir, node["uri"]).read_bytes()))) for node in found]
        ours = [(node, picture) for node, picture in opened if {"Description", "dpi"} <= set(picture.info)]
        if ours:
            first, folder = ours[0][0], Path(app.outdir, app.builder.imagedir)
            html = figure_html([picture for _, picture in ours], first.get("alt", ""), folder, address)
            first.parent.insert(first.parent.index(first), nodes.raw("", html, format="html"))
            for node, _ in ours:
                node.parent.remove(node)
