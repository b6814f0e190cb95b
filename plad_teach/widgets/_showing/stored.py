"""Scenes computed beforehand, for a page whose figure has no program. `_viewer/stored.js` unpacks them.

To keep the page small, a long run is thinned, points are rounded to far less than a pixel, and equal arrays
are stored once.
"""

import json
from itertools import product
from typing import Any

import numpy as np

from ...arrays import Array
from .._parts import Line, Panel, Scene
from .sketch import Sketch
from .spec import captions_of, spec_of

POINTS = 1000  # about how many a long trace keeps
WARPS: dict[str, Any] = {
    "linear": lambda v: v,
    "log": np.log10,
    "signed log": lambda v: np.where(abs(v) <= 1, v, np.sign(v) * (1 + np.log10(abs(v)))),
}


def stored_spec(explorer: Sketch) -> dict[str, Any]:
    """The spec, with a scene for each combination of the controls' stops. The last control varies fastest."""
    spec = spec_of(explorer)
    stops = {control.name: sorted({*control.stops, control.value}) for control in explorer.controls}
    shown = sorted({*explorer.play_stops(), explorer.first_shown()})
    lines = [(panel, line) for panel in explorer.panels for line in panel.lines]
    for i, entry in enumerate(entry for panel in spec["panels"] for entry in panel["lines"]):
        entry["name"] = i  # two panels may show one line, each on its own scales
    arrays: dict[str, int] = {}

    def number(packed: dict[str, Any]) -> int:
        return arrays.setdefault(json.dumps(packed), len(arrays))

    scenes = []
    for values in product(*stops.values()):
        scene = explorer.scene(**dict(zip(stops, values)))
        data = [[number(each) for each in _pack_line(panel, line, scene, shown)] for panel, line in lines]
        result = scene.result and dict(scene.result)
        scenes.append({"lines": data, "result": result, "captions": captions_of(scene, shown)})
    stored = {
        "stops": {name: [float(value) for value in values] for name, values in stops.items()},
        "scenes": scenes,
        "arrays": [json.loads(text) for text in arrays],
    }
    return spec | {"note": "", "stops": shown, "scene": None, "stored": stored}


def _pack_line(panel: Panel, line: Line, scene: Scene, shown: list[int]) -> list[dict[str, Any]]:
    """Its x, y and perhaps shades. Of the iterations, it keeps those shown, every `stride`th and the last."""
    axes = [(panel.xscale, panel.xlim), (panel.yscale, panel.ylim), ("linear", line.shade or (0, 1))]
    packed: list[dict[str, Any]] = []
    for given, (scale, limits) in zip(scene.data.get(line.name, ()), axes):
        array = np.array(given, dtype=float, ndmin=1)
        k = np.arange(length := len(array))
        if np.array_equal(array, k):
            packed.append({"length": length})
            continue
        odd = (max(length, shown[-1]) // POINTS) | 1  # so that both sides of a bounce are kept
        stride = {"trace": odd, "frames": length}.get(line.kind, 1)
        kept = array[(k % stride == 0) | np.isin(k, shown) | (k == length - 1)]
        layout = {"length": length, "stride": stride, "width": array.shape[1] if array.ndim > 1 else None}
        packed.append(layout | _pack_numbers(kept.ravel(), scale, limits))
    return packed


def _pack_numbers(values: Array, scale: str, limits: tuple[float, float]) -> dict[str, Any]:
    """The steps from each value to the next along an axis, in whole units. None is a gap in the line."""
    with np.errstate(all="ignore"):
        span = np.ptp(WARPS[scale](np.array(limits, dtype=float)))
        digits = 4 - int(np.floor(np.log10(span))) if 0 < span < np.inf else 4
        digits = digits if scale == "linear" else max(digits, 4)
        warped = WARPS[scale](values)
        present = np.isfinite(warped)
        units = np.clip(warped[present] * 10.0**digits, -1e15, 1e15).round().astype(np.int64)
    steps = np.full(len(values), None)
    steps[present] = np.diff(units, prepend=0).tolist()
    return {"scale": scale, "digits": digits, "steps": steps.tolist()}
