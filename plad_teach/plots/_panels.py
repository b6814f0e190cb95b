"""Figures for the built book, which shows each panel as a picture of its own so that panels can stack."""

import os
from io import BytesIO
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image, ImageOps
from PIL.PngImagePlugin import PngInfo

DPI = 165
MARGIN = 66  # pixels drawn around the figure, since a legend can reach beyond its edge


class BookFigure(Figure):
    """A figure that a notebook shows panel by panel."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for picture in pictures(self):
            display({"image/png": picture, "text/plain": repr(self)}, raw=True)


def figure(width: float, height: float) -> Figure:
    """A new figure, of this size in inches."""
    kind = BookFigure if os.environ.get("PLAD_TEACH_STATIC") == "1" else Figure
    return plt.figure(figsize=(width, height), dpi=110, layout="constrained", FigureClass=kind)


def pictures(fig: Figure) -> list[bytes]:
    """A PNG of each panel, all of one size, on a clear ground, with the axes' labels as its description.

    A figure that is more than a plain grid, with a colour bar or a title across it, stays in one piece.
    """
    fig.set_dpi(DPI)
    area = fig.bbox_inches.padded(MARGIN / DPI)
    fig.savefig(drawn := BytesIO(), format="png", dpi=DPI, transparent=True, bbox_inches=area)
    whole = Image.open(drawn)
    boxes: list[Any] = [ax.get_tightbbox() for ax in fig.axes]
    boxes = [box.translated(MARGIN, MARGIN) for box in boxes if box]
    specs: list[Any] = [ax.get_subplotspec() for ax in fig.axes]
    plain = all(specs) and [spec.num1 for spec in specs] == list(range(len(boxes)))
    if len(specs) < 2 or not plain or fig.texts or fig.legends or any(map(_is_key, fig.axes)):
        inked = ImageOps.expand(whole.crop(whole.getbbox()), 10)
        return [_png(inked, _describe(fig.axes[0]) if fig.axes else "")]
    parts = []
    for own, spec in zip(boxes, specs):
        row = Bbox.union([box for box, other in zip(boxes, specs) if other.rowspan == spec.rowspan])
        edges = own.x0 - 2, whole.height - row.y1 - 2, own.x1 + 2, whole.height - row.y0 + 2
        parts.append(whole.crop(tuple(np.round(edges))))
    width, height = (np.max([part.size for part in parts], axis=0) + 16).tolist()
    panels = []
    for ax, part in zip(fig.axes, parts):
        panel = Image.new("RGBA", (width, height))
        panel.paste(part, ((width - part.width) // 2, (height - part.height) // 2))
        panels.append(_png(panel, _describe(ax)))
    return panels


def _is_key(ax: Axes) -> bool:
    return ax.get_label() == "<colorbar>"


def _describe(ax: Axes) -> str:
    labels = ax.get_legend_handles_labels()[1]
    text = f"{ax.get_ylabel()} against {ax.get_xlabel()}" + (
        f", showing {', '.join(labels)}" if labels else ""
    )
    return text.translate(dict.fromkeys(map(ord, "$_{}\\")))


def _png(image: Image.Image, description: str) -> bytes:
    notes = PngInfo()
    notes.add_text("Description", description)
    image.save(data := BytesIO(), "png", pnginfo=notes, dpi=(DPI, DPI))
    return data.getvalue()
