"""The chapters' pictures on the page: panels that stack when it is narrow, on light and on dark paper."""

import hashlib
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from PIL import Image
from sphinx.util.osutil import relative_uri

PAPER = {"light": (255, 255, 255), "dark": (24, 26, 30)}
DARK_INK = 228
PIXELS_PER_INCH = 110


def themed(picture: Image.Image, theme: str) -> bytes:
    """A small PNG on the theme's paper. In the dark, black and white change places and hues stay."""
    pixels, paper = np.asarray(picture.convert("RGBA"), dtype=np.float32), np.array(PAPER[theme])
    colour, cover = pixels[..., :3], pixels[..., 3:] / 255
    if theme == "dark":
        neutral = np.clip(1 - np.ptp(colour, axis=2, keepdims=True) / 48, 0, 1)
        colour = colour + neutral * (DARK_INK + (paper - DARK_INK) * colour / 255 - colour)
    flat = Image.fromarray(np.round(paper + cover * (colour - paper)).astype(np.uint8))
    small = flat.quantize(128, Image.Quantize.FASTOCTREE)
    palette = np.reshape(small.getpalette() or [], (-1, 3))
    palette[np.abs(palette - paper).max(axis=1) <= 3] = paper
    small.putpalette(palette.ravel().tolist())
    small.save(data := BytesIO(), "png", compress_level=9)
    return data.getvalue()


def figure_html(pictures: list[Image.Image], alt: str, folder: Path, address: str) -> str:
    """The markup of one cell's pictures, whose files go into `folder`, which the page finds at `address`."""
    folder.mkdir(parents=True, exist_ok=True)
    tags = []
    for number, picture in enumerate(pictures, 1):
        text = f"Panel {number} of {len(pictures)}: {picture.info['Description']}."
        if number == 1:
            text = f"{alt} {text}".strip() if len(pictures) > 1 or not alt else alt
        width, height = (round(side * PIXELS_PER_INCH / picture.info["dpi"][0]) for side in picture.size)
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
