"""What a panel's backdrop draws with matplotlib, as shapes that the viewer can zoom and recolour."""

from base64 import b64encode
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from .._parts import Panel


def shapes_of(panel: Panel) -> list[dict[str, Any]]:
    """Lines, contours, filled areas and plain text. A backdrop with anything else becomes one picture."""
    if not panel.backdrop:
        return []
    ax = Figure(figsize=(5, 4)).add_axes((0, 0, 1, 1))
    panel.prepare(ax)
    for line in list(ax.lines)[len(ax.lines) - len(panel.lines) :]:  # those that stand in for the legend
        line.remove()
    ax.set_aspect("auto")
    known = all(isinstance(each, ContourSet | PolyCollection) for each in ax.collections)
    if ax.images or not known or any(getattr(text, "arrow_patch", None) for text in ax.texts):
        return [_picture(ax)]

    def shape(kind: str, artist: Any, paths: list[Any], color: Any, **look: Any) -> dict[str, Any]:
        to_data = artist.get_transform() - ax.transData
        points = [to_data.transform(path) if len(path) else np.zeros((0, 2)) for path in paths]
        label = artist.get_label() or ""
        return (
            {
                "type": kind,
                "paths": [
                    [[float(f"{v:.5g}") if np.isfinite(v) else None for v in row] for row in p.T]
                    for p in points
                ],
                "color": to_hex(color),
                "alpha": artist.get_alpha() or 1,
                "label": "" if label.startswith("_") else label,
            }
            | {"dash": "-", "width": 1}
            | look
        )

    shapes = [shape("fill", each, each.get_path().to_polygons(), each.get_facecolor()) for each in ax.patches]
    collections: list[Any] = list(ax.collections)
    for each in collections:
        filled = getattr(each, "filled", True)
        colors = each.get_facecolor() if filled else each.get_edgecolor()
        for i, path in enumerate(each.get_paths()):
            path.should_simplify = False
            pieces = path.to_polygons(closed_only=False)
            shapes.append(shape("fill" if filled else "line", each, pieces, colors[i % len(colors)]))
    for line in ax.lines:
        dash = line.get_linestyle()
        look = {} if dash == "None" else {"dash": dash, "width": line.get_linewidth()}
        shapes.append(shape("line" if look else "dots", line, [line.get_xydata()], line.get_color(), **look))
    for text in ax.texts:
        x, y = (text.get_transform() - ax.transData).transform(text.get_position()).tolist()
        shapes.append(
            {"type": "text", "x": x, "y": y, "text": text.get_text(), "color": to_hex(text.get_color())}
        )
    return shapes


def _picture(ax: Axes) -> dict[str, Any]:
    ax.set_axis_off()
    if legend := ax.get_legend():
        legend.remove()
    file = BytesIO()
    ax.figure.savefig(file, format="webp", dpi=130, transparent=True)  # type: ignore[union-attr]
    return {"type": "image", "href": f"data:image/webp;base64,{b64encode(file.getvalue()).decode()}"}
