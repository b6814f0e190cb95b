"""Show an explorer without a kernel: native sliders over scenes that were all computed beforehand.

Each panel is a picture of its fixed parts under an SVG of its lines. The lines are stored in the picture's
own coordinates, so the script in `static.js` only looks them up and knows no mathematics.
"""

import json
from base64 import b64encode
from html import escape
from importlib.resources import files
from io import BytesIO
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ...arrays import Array
from .._parts import Line, Panel, Scene
from .canvas import PANEL_SIZE
from .page import page_html
from .sketch import Sketch
from .still import still_html

UNITS = 1000  # SVG units per inch
WIDTH, HEIGHT = (round(UNITS * inches) for inches in PANEL_SIZE)
GAP = -32768  # stands for NaN among the 16-bit coordinates
DASH_PATTERNS = {"-": "none", "--": "80 55", ":": "1 45", "-.": "90 45 1 45"}


def to_html(explorer: Sketch) -> str:
    """A self-contained HTML fragment, which computes in the page if the explorer has a program for that.

    Otherwise it stores one scene for each combination of the controls' stops.
    """
    if explorer.program is not None or not explorer.controls:
        return page_html(explorer)
    return _stored_html(explorer)


def _stored_html(explorer: Sketch) -> str:
    controls = [control for control in explorer.controls if control.stops]
    stops = [sorted({*control.stops, control.value}) for control in controls]
    played = explorer.play_stops()
    kept = np.union1d(played, np.linspace(0, explorer.iterations, 1001).round()).astype(int)

    drawn = [_draw_panel(panel) for panel in explorer.panels]
    lines = [(ax, line) for (ax, _), panel in zip(drawn, explorer.panels) for line in panel.lines]
    arrays: dict[str, int] = {}  # many lines share their x, so each array is stored once
    starting = {control.name: float(control.value) for control in explorer.controls}
    scenes = []
    for values in product(*stops):
        setting = starting | {control.name: float(value) for control, value in zip(controls, values)}
        scene = explorer.scene(**{control.name: value for control, value in zip(controls, values)})
        packed = [_pack(ax, line, scene, kept, played, arrays) for ax, line in lines]
        scenes.append({"lines": packed, "note": scene.note, "ok": bool(scene.ok), "controls": setting})

    sliders = [
        _slider(control.label, [f"{value:.6g}" for value in values], values.index(control.value), "setting")
        for control, values in zip(controls, stops)
    ]
    buttons = '<button type="button" class="plad-reset">Reset</button>'
    if explorer.iterations:
        sliders.append(_slider("iteration k", [str(k) for k in played], len(played) - 1, "iteration"))
        buttons = '<button type="button" class="plad-play">Play</button>' + buttons
    data = {"scenes": scenes, "arrays": list(arrays), "rows": np.searchsorted(kept, played).tolist()}
    payload = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    assets = files(__package__)
    return (
        f"<style>{(assets / 'static.css').read_text('utf-8')}</style>"
        f'<figure class="plad-explorer plad-stored tex2jax_ignore mathjax_ignore" '
        f'aria-label="{escape(explorer.description)}">{still_html(explorer)}'
        f'<div class="plad-panels">{"".join(markup for _, markup in drawn)}</div>'
        f'<div class="plad-controls">{"".join(sliders)}<div>{buttons}</div></div>'
        f'<figcaption aria-live="polite"></figcaption>'
        f'<script type="application/json">{payload}</script></figure>'
        f"<script>{(assets / 'static.js').read_text('utf-8')}</script>"
    )


def _draw_panel(panel: Panel) -> tuple[Axes, str]:
    """The panel's axes, and its markup with the lines still empty."""
    figure = Figure(figsize=PANEL_SIZE, dpi=200, layout="constrained")
    FigureCanvasAgg(figure)
    ax = figure.add_subplot()
    panel.prepare(ax)
    file = BytesIO()
    figure.savefig(file, format="webp", dpi=200, pil_kwargs={"quality": 88})
    (left, bottom), (right, top) = _to_svg(ax, ax.bbox.get_points())
    box = f"{left:.0f} {top:.0f} {right - left:.0f} {bottom - top:.0f}"
    groups = "".join(
        f'<g data-kind="{line.kind}" stroke="{escape(line.color)}" '
        f'stroke-dasharray="{DASH_PATTERNS[line.dash]}">'
        '<path class="plad-ghost"/><path class="plad-line"/><path class="plad-dots"/></g>'
        for line in panel.lines
    )
    shown = ", ".join(line.label for line in panel.lines if line.label)
    alt = f"{panel.ylabel} against {panel.xlabel}. {shown}".replace("$", "").replace("_", "")
    return ax, (
        f'<svg role="img" aria-label="{escape(alt)}" viewBox="0 0 {WIDTH} {HEIGHT}">'
        f'<image width="{WIDTH}" height="{HEIGHT}" href="data:image/webp;base64,{_text(file.getvalue())}"/>'
        f'<svg x="{left:.0f}" y="{top:.0f}" width="{right - left:.0f}" height="{bottom - top:.0f}" '
        f'viewBox="{box}">{groups}</svg></svg>'
    )


def _to_svg(ax: Axes, pixels: Array) -> Array:
    return [0, HEIGHT] + pixels * [1, -1] * UNITS / ax.figure.dpi


def _pack(
    ax: Axes, line: Line, scene: Scene, kept: Array, played: list[int], arrays: dict[str, int]
) -> list[int]:
    """The numbers of the line's x and y arrays, which are added to `arrays` if new."""
    x, y = scene.points(line)
    rows: Any = slice(None)
    if line.kind in ("trace", "frames") and len(x):
        rows = np.minimum(kept if line.kind == "trace" else played, len(x) - 1)
    with np.errstate(all="ignore"):
        points = _to_svg(ax, ax.transData.transform(np.column_stack([x[rows].ravel(), y[rows].ravel()])))
    whole = np.nan_to_num(np.clip(points, -30000, 30000).round(), nan=GAP).astype("<i2")
    return [arrays.setdefault(_text(column.tobytes()), len(arrays)) for column in whole.T]


def _slider(label: str, values: list[str], start: int, role: str) -> str:
    return (
        f'<label><span>{escape(label)}</span><input type="range" class="plad-{role}" min="0" '
        f'max="{len(values) - 1}" value="{start}" autocomplete="off" aria-label="{escape(label)}" '
        f'data-values="{" ".join(values)}"><output>{values[start]}</output></label>'
    )


def _text(data: bytes) -> str:
    return b64encode(data).decode()
