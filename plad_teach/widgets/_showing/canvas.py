"""An explorer's matplotlib figure: built once, after which only the lines are redrawn."""

import re
from collections.abc import Sequence
from io import BytesIO
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.image import imsave

from .._parts import Line, Scene, Step
from .._parts.panels import POINTS_PER_PIXEL
from .sketch import Sketch

PANEL_SIZE = (3.9, 3.0)  # inches
LONE_HEIGHT = 3.8
NOTE_HEIGHT = 0.75
STEPS_SHARE = 0.5  # of the width
WARNING = "#A33B00"
FILL_ALPHA = 0.16
FAR = 1e9  # off the axes either way


class Canvas:
    """Draws scenes of one explorer into one figure, which pyplot never sees."""

    def __init__(self, explorer: Sketch) -> None:
        count = len(explorer.panels)
        rows, columns = -(-count // 2), min(count, 2)
        height = (rows * PANEL_SIZE[1] if count > 1 else LONE_HEIGHT) + NOTE_HEIGHT
        self.figure = Figure(figsize=(2 * PANEL_SIZE[0], height), dpi=100)
        self.agg = FigureCanvasAgg(self.figure)
        bottom = NOTE_HEIGHT / height
        left = STEPS_SHARE if explorer.steps else 0
        self.figure.set_layout_engine("constrained", rect=(left, bottom, 1 - left, 1 - bottom))
        _write_steps(self.figure, explorer.steps, bottom)
        self.lines: list[tuple[Axes, Line]] = []
        for i, panel in enumerate(explorer.panels, 1):
            ax = self.figure.add_subplot(rows, columns, i)
            panel.prepare(ax)
            self.lines += [(ax, line) for line in panel.lines]
        self.note = self.figure.text(0.015, 0.93 * bottom, "", va="top", fontsize=9, parse_math=False)
        self.agg.draw()
        self.figure.set_layout_engine("none")  # from here on the axes hold still
        self.backdrop = self.agg.copy_from_bbox(self.figure.bbox)
        self.scene = Scene()

    def set_scene(self, scene: Scene) -> None:
        """Choose what `png` draws."""
        self.scene = scene

    def png(self, k: int) -> bytes:
        """The figure at iteration k."""
        scene, file = self.scene.at(k), BytesIO()
        self.agg.restore_region(self.backdrop)
        note = scene.note if scene.ok else f"⚠ {scene.note}"
        self.note.set(text=fill(note, 118), color="black" if scene.ok else WARNING)
        self.figure.draw_artist(self.note)
        for ax, line in self.lines:
            arrays = [
                np.clip(np.array(each, float, ndmin=1), -FAR, FAR) for each in scene.data.get(line.name, ())
            ]
            for artist in _artists(ax, line, k, *arrays) if arrays and len(arrays[0]) else ():
                self.figure.draw_artist(artist)
                artist.remove()
        imsave(file, np.asarray(self.agg.buffer_rgba()), format="png", pil_kwargs={"compress_level": 1})
        return file.getvalue()


def _write_steps(figure: Figure, steps: Sequence[Step], bottom: float) -> None:
    """Each step's title, formula and code, down the left of the figure."""
    rows: list[tuple[str, dict[str, Any]]] = []
    for number, step in enumerate(steps, 1):
        formula = re.sub(r"_([A-Z])", r"$_\\mathrm{\1}$", step.formula)
        rows += [("", {}), (f"{number}. {step.title}", {"weight": "bold", "size": 9})]
        rows += [(line, {"size": 10}) for line in formula.splitlines()]
        rows += [(line, {"family": "monospace", "size": 8}) for line in step.code.splitlines()]
    for (words, look), y in zip(rows, np.linspace(1, bottom + 0.02, len(rows))):
        figure.text(0.015, y, words, **look)


def _artists(ax: Axes, line: Line, k: int, x: Any, y: Any, w: Any = None) -> list[Any]:
    """The line at iteration k, as `_viewer/lines.js` draws it."""
    last, width = min(k, len(x) - 1), POINTS_PER_PIXEL * (line.width or 2)
    stroke: Any = {"color": line.color, "linestyle": line.dash, "linewidth": width, "alpha": line.alpha}
    dot: Any = stroke | {"linestyle": "", "marker": "o", "markersize": width if line.width else 5}
    if line.kind == "trace":
        whole, so_far = (
            ax.plot(x, y, **stroke | {"alpha": 0.2}),
            ax.plot(x[: last + 1], y[: last + 1], **stroke),
        )
        return [*whole, *so_far, *ax.plot(x[last], y[last], **dot | {"markersize": 5})]
    if line.kind == "frames":
        x, y, w = x[last], y[last], None if w is None else w[last]
    if line.kind == "dots":
        return ax.plot(x, y, **dot)
    if line.kind == "text":
        look: Any = {"color": line.color, "ha": "center", "va": "center", "clip_on": True}
        return [ax.text(*at, line.label, **look) for at in zip(x, y) if np.isfinite(at).all()]
    pieces = [
        np.column_stack([x[part], y[part]]) for part in np.ma.clump_unmasked(np.ma.masked_invalid(x + y))
    ]
    if line.fill:
        fills = PolyCollection(pieces, color=line.color, alpha=line.alpha or FILL_ALPHA, linewidth=0)
        return [ax.add_collection(fills, autolim=False), *ax.plot(x, y, **stroke | {"linewidth": 0.7})]
    if line.shade and w is not None:
        shares = np.nan_to_num(np.interp(w, line.shade, (0.25, 1)), nan=0.25)
        parts = (
            ax.plot(x[i : i + 2], y[i : i + 2], **stroke | {"alpha": shares[i]}) for i in range(len(x) - 1)
        )
        return [part for (part,) in parts]
    head = {"arrowstyle": "-|>", "color": line.color, "alpha": line.alpha, "shrinkA": 0, "shrinkB": 0}
    heads = [
        ax.annotate("", each[-1], each[-2], arrowprops=head)
        for each in pieces
        if line.arrow and len(each) > 1
    ]
    joints = {"marker": "o", "markersize": 3} if line.kind == "frames" and not line.width else {}
    return [*ax.plot(x, y, **stroke | joints), *heads]
