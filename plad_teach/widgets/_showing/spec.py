"""An explorer as JSON, for the viewer in the page or the notebook."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ...plots import style
from .._parts import Control, Landscape, Panel, Scene
from .backdrop import shapes_of
from .sketch import Sketch

SUBSCRIPTS = str.maketrans("0123456789k+-", "₀₁₂₃₄₅₆₇₈₉ₖ₊₋")


def spec_of(explorer: Sketch) -> dict[str, Any]:
    """All that the viewer needs. Without a program, it holds the scene for the starting values."""
    program, note = explorer._recording
    controls = [_control(control) for control in explorer.controls]
    if explorer.steps:
        controls[0]["whole"] = True
    return {
        "description": explorer.description,
        "note": note,
        "iterations": explorer.iterations,
        "opening": explorer.first_shown(),
        "stops": explorer.play_stops(),
        "controls": controls,
        "steps": [asdict(step) for step in explorer.steps],
        "panels": [_panel(panel, recorded=program is not None) for panel in explorer.panels],
        "program": program,
        "scene": None if program else scene_json(explorer, {}),
    }


def scene_json(explorer: Sketch, values: Mapping[str, float]) -> dict[str, Any]:
    """The scene that Python computes for these values."""
    scene = explorer.scene(**values)
    return {
        "data": {name: dict(zip("xyw", map(numbers, arrays))) for name, arrays in scene.data.items()},
        "result": scene.result and dict(scene.result),
        "captions": captions_of(scene, range(explorer.iterations + 1)),
    }


def captions_of(scene: Scene, iterations: Iterable[int]) -> list[dict[str, Any]]:
    """One for each of these iterations, until the run ends. The last one holds from there on."""
    ks = sorted({min(k, scene.result["nit"]) if scene.result else k for k in iterations})
    captions = map(scene.caption, ks) if scene.caption else [(scene.note, scene.ok)]
    return [{"text": text, "ok": bool(ok)} for text, ok in captions]


def numbers(array: Any) -> Any:
    """Lists of floats, with None for what JSON cannot hold."""
    array = np.array(array, dtype=float, ndmin=1)
    return np.where(np.isfinite(array), array, np.array(None)).tolist()


def plain(label: str) -> str:
    """A matplotlib label without its TeX."""

    def formula(match: re.Match[str]) -> str:
        text = re.sub(
            r"_(?:\{([\dk+-]+)\}|([\dk]))", lambda m: (m[1] or m[2]).translate(SUBSCRIPTS), match[1]
        )
        return re.sub(r"\\hat (.)", "\\1\u0302", text).replace("^2", "²").replace("\\", "")

    return re.sub(r"\$(.+?)\$", formula, label)


def _control(control: Control) -> dict[str, Any]:
    return {
        "name": control.name,
        "label": control.label,
        "log": control.step is None and not control.near_one,
        "nearOne": control.near_one,
        "folded": control.folded,
        "marks": sorted({float(mark) for mark in (control.value, *control.marks)}),
    } | {key: float(getattr(control, key)) for key in ("value", "low", "high")}


def _panel(panel: Panel, recorded: bool) -> dict[str, Any]:
    plane = panel.backdrop if recorded and isinstance(panel.backdrop, Landscape) else None
    lines = [asdict(line) | {"label": plain(line.label)} for line in panel.lines]
    shapes = [] if plane else shapes_of(panel)
    for shape in shapes:
        shape |= {key: plain(shape[key]) for key in ("label", "text") if key in shape}
    return {
        "xlabel": plain(panel.xlabel),
        "ylabel": plain(panel.ylabel),
        "xlim": numbers(panel.xlim),
        "ylim": numbers(panel.ylim),
        "xscale": panel.xscale,
        "yscale": panel.yscale,
        "equal": panel.equal,
        "bare": panel.bare,
        "tall": panel.tall,
        "zoom": not panel.bare and (panel.equal or isinstance(panel.backdrop, Landscape)),
        "alt": _alt(panel, lines + shapes),
        "lines": lines,
        "handles": [
            {key: each for key, each in asdict(h).items() if each is not None} for h in panel.handles
        ],
        "backdrop": shapes,
        "field": plane and _field(plane),
    }


def _alt(panel: Panel, parts: list[dict[str, Any]]) -> str:
    """The axes and the names of what is drawn. A number written in the panel is a tick, and names nothing."""
    names = []
    for part in parts:
        name = part.get("label") or part.get("text", "")
        is_tick = part.get("kind", part.get("type")) == "text" and not any(map(str.isalpha, name))
        if name and not is_tick and name not in names:
            names.append(name)
    kind = "A drawing" if panel.bare else plain(f"{panel.ylabel} against {panel.xlabel}")
    return f"{kind}. It shows {', '.join(names) or 'one line'}."


def _field(plane: Landscape) -> dict[str, Any]:
    with np.errstate(all="ignore"):
        count = plane.problem.constraints(np.array(plane.through, dtype=float)).size
    colors = {"f": style.VALUE, "c": style.CONSTRAINT, "outside": style.OUTSIDE}
    shades = {"bounded": plane.problem.X is not None, "forbids": plane.g is not None}
    return {"constraints": count, **shades, "colors": colors}
