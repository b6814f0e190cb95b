"""The book's chain, made of ropes, at rest over a floor. Its shape comes from statics, and not from a run.

The chain is symmetric, so its left half will do. Measured in weights, rope i pulls with h across and
max(v − i, 0) upward: each joint takes one weight off, until the floor carries them.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ...examples import Chain
from ...plots.style import GREY, INK, ITERATE, LAM, VALUE
from .._parts import Control, Handle, Model, Moment, Panel
from ..explorer import Explorer
from .chain_parts import circles, only, strokes
from .shapes import curve, dots

LINK, HALF, WEIGHT = Chain.length / Chain.links, Chain.links // 2, Chain.weight
STEP = 0.01
FLOORS = np.arange(-120, -9) * STEP  # every height that the slider offers
NOTHING = 1e-9  # a force or a length that counts as zero
BALL, WALL, BOTTOM = 0.04, 1.3, -1.4  # a weight's radius, and the edges of the drawing
BAND, ARROW = 0.08, 2.2  # for a unit of force: half the width of a rope's band, and the length of an arrow


def upward(v: Any) -> Any:
    return np.maximum(v - np.arange(HALF), 0)


def bisect(too_small: Callable[[Any], Any], low: Any, high: Any) -> Any:
    for _ in range(52):
        middle = (low + high) / 2
        small = too_small(middle)
        low, high = np.where(small, middle, low), np.where(small, high, middle)
    return low


@cache
def pulls() -> Any:
    """A row (h, v) for each floor: v lowers the half chain to the floor, and h draws it to the middle."""

    def reach(part: Any, h: Any, v: Any) -> Any:
        return LINK * np.sum(part / np.hypot(h, upward(v)), axis=-1, keepdims=True)

    def v_for(h: Any) -> Any:
        return bisect(lambda v: reach(upward(v), h, v) < -FLOORS[:, None] - NOTHING, 0.0, HALF - 0.5)

    h = bisect(lambda h: reach(h, h, v_for(h)) < 1, NOTHING, HALF)
    v = v_for(h)
    return np.where(h > NOTHING, np.hstack([h, v]), np.hstack([0 * h, v.round()]))  # or it has rope to spare


def at_rest(floor: Any) -> tuple[Any, Any, Any]:
    """The joints with both ends, the tension of each rope, and the floor's push on each free joint."""
    h, v = pulls()[0]
    for height, row in zip(FLOORS, pulls()):
        h, v = (np.where(floor > height - STEP / 2, new, old) for new, old in zip(row, (h, v)))
    up = upward(v)
    tension = np.hypot(h, up)
    slack, scale = tension < NOTHING, LINK / np.maximum(tension, NOTHING)
    y = np.maximum(-np.cumsum(np.where(slack, LINK, scale * up)), floor)
    drops = np.diff(np.concatenate([[0.0], y]))
    spare = np.where(slack, np.sqrt(np.maximum(LINK**2 - drops**2, 0)), 0.0)
    share = (1 - np.sum(scale * h)) / np.maximum(np.sum(spare), NOTHING)  # slack ropes share what is left
    x = np.cumsum(scale * h + share * spare) - 1
    left = np.concatenate([np.array([[-1.0, 0.0]]), np.stack([x, y], axis=1)])
    up = np.concatenate([up, -up[::-1]])
    joints = np.concatenate([left, left[-2::-1] * [-1, 1]])
    return joints, WEIGHT * np.concatenate([tension, tension[::-1]]), WEIGHT * (1 + np.diff(up))


def drawing(now: Moment) -> dict[str, Any]:
    floor = now.v.floor
    joints, tension, push = at_rest(floor)
    starts, ends, free, top = joints[:-1], joints[1:], joints[1:-1], floor - BALL
    links = ends - starts
    length = np.hypot(*links.T)
    room, aside = np.maximum(LINK - length, 0), links[:, ::-1] * [-1, 1] / length[:, None]
    t = np.linspace(0, 1, 17)[:, None]
    humps = (np.sqrt(length * room)[:, None] / np.pi * aside)[:, None] * np.sin(2 * np.pi * t) ** 2
    half = BAND * tension[:, None] * aside
    tips, slack = free - [0, BALL], tension[:, None] < NOTHING
    arrows = np.stack([tips - ARROW * push[:, None] * [0, 1], tips], axis=1)
    shapes = {
        "bands": only(~slack, np.stack([starts + half, ends + half, ends - half, starts - half], axis=1)),
        "taut": only(~slack, np.stack([starts, ends], axis=1)),
        "slack": only(slack, starts[:, None] + t * links[:, None] + humps),
        "weights": circles(free, BALL),
        "pushes": only(push[:, None] > NOTHING, arrows),
    }
    return {name: strokes(pieces) for name, pieces in shapes.items()} | {
        "ground": ([-WALL, WALL, WALL, -WALL], [top, top, BOTTOM, BOTTOM]),
        "hooks": ([-1, 1], [0, 0]),
        "ropes": (room, tension),
        "joints": (free[:, 1] - floor, push),
        "corner": ([0, 0, 1], [0.55, 0, 0]),
    }


def caption(now: Moment) -> tuple[str, bool]:
    _, tension, push = at_rest(now.v.floor)
    slack, resting = np.sum(tension < NOTHING), np.sum(push > NOTHING)
    return (
        f"Slack ropes: {slack:g} of 10. The top rope pulls with {tension[0]:.3f}, and the middle one with "
        f"{tension[HALF]:.3f}. The floor touches {resting:g} of the 9 weights, and pushes with "
        f"{np.sum(push):.2f} in all."
    ), True


def rope() -> Explorer:
    """Ten ropes over a floor to drag. A rope pulls only while taut, and the floor pushes only on contact."""
    scenery = [
        curve("ground", color=GREY, fill=True, alpha=0.25, width=0),
        curve("bands", "pull of a rope", LAM, fill=True, alpha=0.6, width=1),
        curve("taut", color=ITERATE, width=1.5),
        curve("slack", color=ITERATE, width=1.5),
        curve("pushes", "push of the floor", INK, arrow=True, width=1.5),
        curve("weights", color=VALUE, fill=True, alpha=1),
        dots("hooks", color=GREY),
    ]
    forces = [
        curve("corner", color=GREY, width=1),
        dots("ropes", "a rope", LAM, width=10),
        dots("joints", "the floor, at a weight", INK, width=6),
    ]
    handles = [Handle("floor", "floor", 1.2, "floor")]
    panels = [
        Panel("", "", (-WALL, WALL), (BOTTOM, 0.1), scenery, handles=handles, equal=True, bare=True),
        Panel("room left", "force", (-0.04, 1), (-0.03, 0.55), forces),
    ]
    floor = Control("floor", "height of the floor", -0.85, -1.2, -0.1, STEP, marks=(-1.2, -0.6, -0.45, -0.2))
    description = (
        "A chain of ten ropes hangs over a floor. As the floor rises it takes the weights, and the ropes go "
        "slack. Beside it, each force against the room that is left: one of the two is always zero."
    )
    return Explorer(description, [floor], panels, Model(caption, drawing), key="rope")
