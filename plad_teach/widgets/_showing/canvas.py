"""An explorer's matplotlib figure: built once, after which only the lines are redrawn."""

from io import BytesIO
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.lines import Line2D

from .._parts import Line, Scene
from .sketch import Sketch

PANEL_SIZE = (3.9, 3.0)  # inches
NOTE_HEIGHT = 0.75
WARNING = "#A33B00"


class Canvas:
    """Draws scenes of one explorer into one figure, which pyplot never sees."""

    def __init__(self, explorer: Sketch) -> None:
        count = len(explorer.panels)
        rows, columns = -(-count // 2), min(count, 2)
        height = rows * PANEL_SIZE[1] + NOTE_HEIGHT
        self.figure = Figure(figsize=(2 * PANEL_SIZE[0], height), dpi=100)
        self.agg = FigureCanvasAgg(self.figure)
        bottom = NOTE_HEIGHT / height
        self.figure.set_layout_engine("constrained", rect=(0, bottom, 1, 1 - bottom))
        self.artists: list[tuple[Line, list[Line2D]]] = []
        for i, panel in enumerate(explorer.panels, 1):
            ax = self.figure.add_subplot(rows, columns, i)
            panel.prepare(ax)
            self.artists += [(line, _artists(ax, line)) for line in panel.lines]
        self.note = self.figure.text(0.015, 0.93 * bottom, "", va="top", fontsize=9, parse_math=False)
        self.agg.draw()
        self.figure.set_layout_engine("none")  # from here on the axes hold still
        self.backdrop = self.agg.copy_from_bbox(self.figure.bbox)
        self.with_scene = self.backdrop
        self.scene = Scene()

    def set_scene(self, scene: Scene) -> None:
        """Draw what is the same at every iteration."""
        self.scene = scene
        self.agg.restore_region(self.backdrop)
        self.note.set(text=fill(scene.note, 118), color="black" if scene.ok else WARNING)
        self.figure.draw_artist(self.note)
        for line, artists in self.artists:
            if line.kind != "frames":
                self._draw(artists[0], *scene.points(line))
        self.with_scene = self.agg.copy_from_bbox(self.figure.bbox)

    def png(self, k: int) -> bytes:
        """The figure at iteration k."""
        self.agg.restore_region(self.with_scene)
        for line, artists in self.artists:
            x, y = self.scene.points(line)
            last = min(k, len(x) - 1)
            if line.kind == "trace" and len(x):
                self._draw(artists[1], x[: last + 1], y[: last + 1])
                self._draw(artists[2], x[last : last + 1], y[last : last + 1])
            elif line.kind == "frames" and len(x):
                self._draw(artists[0], x[last], y[last])
        file = BytesIO()
        imsave(file, np.asarray(self.agg.buffer_rgba()), format="png", pil_kwargs={"compress_level": 1})
        return file.getvalue()

    def _draw(self, artist: Line2D, x: Any, y: Any) -> None:
        artist.set_data(np.clip(x, -1e9, 1e9), np.clip(y, -1e9, 1e9))  # far off the axes either way
        self.figure.draw_artist(artist)


def _artists(ax: Axes, line: Line) -> list[Line2D]:
    """For a trace: the whole of it faintly, the part so far, and its head. For the rest: one artist."""
    stroke, dot = {"linestyle": line.dash}, {"linestyle": "", "marker": "o", "markersize": 5}
    looks: dict[str, list[dict[str, Any]]] = {
        "trace": [{**stroke, "alpha": 0.2}, stroke, dot],
        "frames": [{**dot, **stroke, "markersize": 0 if line.fill else 3}],
        "curve": [stroke],
        "dots": [dot],
    }
    return [ax.plot([], [], color=line.color, **look)[0] for look in looks[line.kind]]
