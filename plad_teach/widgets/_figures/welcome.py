"""The welcome's second figure."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ... import examples
from ...plots.style import CONSTRAINT, GREY, INK
from .._parts import Landscape, Line, Model, Moment
from ..explorer import Explorer
from . import views
from .examples import two_circles
from .shapes import curve, dots

WINDOW = (-2.1, 3.5), (-1.3, 3.7)
ANSWER = examples.two_circles.x_star
LENS, RADIUS, POWER = np.array([-0.75, 2.35]), 1.25, 6  # the magnifying glass: its centre, size and strength


def magnified(x: Any, y: Any) -> tuple[Any, Any]:
    """Where points appear in the magnifying glass. Those outside its field vanish."""
    across, up = POWER * (x - ANSWER[0]), POWER * (y - ANSWER[1])
    return np.where(np.hypot(across, up) <= RADIUS, LENS[0] + across, np.nan), LENS[1] + up


def magnifying_glass(now: Moment) -> dict[str, Any]:
    """The glass, the field that it shows, and the two circles within it."""
    field, around = RADIUS / POWER, np.linspace(0, 2 * np.pi, 49)
    arc = 1.999 * np.arcsin(field / 2) * np.linspace(-1, 1, 13)  # of each circle, to just within the rim
    way = (LENS - ANSWER) / np.hypot(*(LENS - ANSWER))
    rim = LENS[0] + RADIUS * np.cos(around), LENS[1] + RADIUS * np.sin(around)
    return {
        "lens": rim,
        "rim": rim,
        "field": (ANSWER[0] + field * np.cos(around), ANSWER[1] + field * np.sin(around)),
        "stem": tuple(np.transpose([ANSWER + field * way, LENS - RADIUS * way])),
        "left circle": magnified(np.cos(arc), np.sin(arc)),
        "right circle": magnified(2 - np.cos(arc), np.sin(arc)),
        "answer": (LENS[:1], LENS[1:]),
        "label answer": (LENS[:1] + 0.78, LENS[1:]),
        "label power": (LENS[:1] - 0.55, LENS[1:] - 0.65),
    }


def moving(now: Moment) -> dict[str, Any]:
    x, y = now.state.x
    return {"path": (x, y), "close path": magnified(x, y), **views.residuals(now)}


def welcome() -> Explorer:
    """Example 1 with a close-up of its answer, in words that need no chapter."""
    full = two_circles()
    step, r, *_, x1, x2 = full.controls
    assert isinstance(full.compute, Model)
    plane = views.plane_panel(Landscape(examples.two_circles.problem, WINDOW))
    glass = [
        curve("lens", color="#FFFFFF", fill=True, alpha=1, width=0),
        *(curve(name, color=GREY, width=1.2) for name in ("rim", "field", "stem")),
        curve("left circle", color=CONSTRAINT),
        curve("right circle", color=CONSTRAINT, dash="--"),
        dots("answer", color=INK, width=7),
        Line("label answer", "answer", INK, kind="text"),
        Line("label power", f"× {POWER}", INK, kind="text"),
    ]
    caption = partial(views.run_caption, slow_part="each winch")
    return replace(
        full,
        description="Algorithm 1 finds the one point where two circles touch, or stops short of it. "
        "A magnifying glass shows which.",
        controls=[r, replace(step, folded=True), replace(x1, low=-2, stops=()), replace(x2, low=-1.3)],
        panels=[replace(plane, lines=[*glass, *plane.lines, Line("close path")]), full.panels[3]],
        compute=replace(full.compute, caption=caption, fixed=magnifying_glass, moving=moving),
    )
