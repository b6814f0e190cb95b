"""The hanging chain under Algorithm 1: a spring and a winch for each link, and the budget that they share."""

from typing import Any

import numpy as np

from ...examples import Chain
from ...plots.style import CONSTRAINT, GREY, INK, ITERATE, MU, VALUE
from ...runs.stopping import NEGLIGIBLE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from . import chain_parts as parts
from .chain_parts import only, strokes
from .shapes import curve, dots
from .views import R_MARKS

ITERATIONS = 3000
LENGTH, LINK = Chain.length, Chain.length / Chain.links
WINDOW = (-1.8, 1.76), (-2.02, 0.24)
FLOOR, SMALLEST = -1.73, 0.5  # a chain that hangs lower is drawn smaller, down to this size
TOO_LONG = 1.01 * LINK  # a longer spring turns red
ROOMY = 0.55  # how far the end may move before the labels would lie on the chain
SETTLED = 1e-3  # residuals that the drawing cannot show
GAUGE_X, GAUGE_Y = (-1.42, -1.3), (-1.8, -0.3)
TICKS = (0, 1, 10, 100, 1000)
HOOK = np.array([[0, 0], [-0.09, 0.17], [0.09, 0.17], [0, 0]])
PAPER = "#FFFFFF"


def chain_of(v: Any) -> Chain:
    return Chain(weight=v.weight, end=(v.end_x, v.end_y))


def setup(v: Any) -> Any:
    chain = chain_of(v)
    return chain.problem, chain.x0, chain.options | {"r": v.r}


def fits(v: Any) -> Any:
    """Whether the chain can reach from one end to the other with some slack."""
    return np.hypot(v.end_x + 1, v.end_y) < LENGTH


def budget_left(delta: Any, r: Any) -> Any:
    """Σ δⱼ from this iteration on, up to the top of the gauge."""
    return delta / np.maximum(1 - r, delta / TICKS[-1])


def level(budget: Any) -> Any:
    """The height of a budget on the gauge, whose scale is logarithmic above 1."""
    share = np.log1p(10 * budget) / np.log1p(10 * TICKS[-1])
    return GAUGE_Y[0] + share * (GAUGE_Y[1] - GAUGE_Y[0])


def column(budget: Any) -> tuple[Any, Any]:
    (left, right), bottom, top = GAUGE_X, GAUGE_Y[0], level(budget)
    return [left, right, right, left, left], [bottom, bottom, top, top, bottom]


def gauge(now: Moment) -> dict[str, Any]:
    """The gauge, with the budget that the run starts from."""
    left, right = GAUGE_X
    return {
        "gauge": column(TICKS[-1]),
        "budget": column(budget_left(Chain().options["delta0"], now.v.r)),
        "ticks": strokes(np.array([[[left - 0.03, level(tick)], [left, level(tick)]] for tick in TICKS])),
        "label budget": ([(left + right) / 2], [GAUGE_Y[0] - 0.13]),
        **{f"label {tick}": ([left - 0.06 - 0.042 * len(str(tick))], [level(tick)]) for tick in TICKS},
    }


def drawing(now: Moment) -> dict[str, Any]:
    """The chain at one iterate. To stay in view it shrinks towards its end, which stays under the handle."""
    chain, left = chain_of(now.v), budget_left(now.state.delta, now.v.r)
    x = np.where(now.ending.diverged, np.nan, now.state.x)
    joints, true = parts.with_ends(chain, x), only(fits(now.v), parts.true_shape(chain))
    end, stretched = joints[-1], np.hypot(*(joints[1:] - joints[:-1]).T)[:, None] > TOO_LONG
    lowest = np.minimum(np.min(joints[:, 1]), np.min(true[:, 1]))
    size = np.where(fits(now.v) & (lowest < FLOOR), (end[1] - FLOOR) / (end[1] - lowest), 1.0)
    size = np.maximum(size, SMALLEST)
    joints, true = end + size * (joints - end), end + size * (true - end)

    rings = parts.circles(joints, size * parts.WHEEL)
    spokes, knobs = parts.cranks(joints[:-1], now.state.mu, size)
    threads, weights = parts.weights(joints[1:-1], now.v.weight, size)
    turning, idle = left > NEGLIGIBLE, left <= NEGLIGIBLE
    shapes = {
        "true": true[None],
        "span": only(np.logical_not(fits(now.v)), joints[None, [0, -1]]),
        "hooks": joints[[0, -1], None] + size * HOOK,
        "threads": threads,
        "weights": weights,
        "springs": only(~stretched, parts.springs(joints, size, *parts.helix())),
        "stretched": only(stretched, parts.springs(joints, size, *parts.zigzag())),
        "hubs": rings,
        "end": rings[-1:],
        "wheels": only(turning, rings[:-1]),
        "spokes": only(turning, spokes),
        "knobs": only(turning, knobs[None]),
        "idle wheels": only(idle, rings[:-1]),
        "idle spokes": only(idle, spokes),
        "idle knobs": only(idle, knobs[None]),
    }
    lines = {name: strokes(pieces) for name, pieces in shapes.items()}
    return lines | labels(now.v, joints, true, weights, idle) | {"left": column(left)}


def labels(v: Any, joints: Any, true: Any, weights: Any, idle: Any) -> dict[str, Any]:
    """A word beside one part of each kind, while the chain's shape leaves room for them."""
    room = np.hypot(v.end_x - Chain.end[0], v.end_y - Chain.end[1]) < ROOMY
    named = np.stack([(joints[0] + joints[1]) / 2, joints[-2], (weights[-3, 1] + weights[-3, 2]) / 2])
    named, true = only(room, named), only(room, true)
    spring, winch, weight = named + [0.45, 0]
    middle = len(joints) // 2
    chain_is_above = joints[middle, 1] > true[middle, 1] + 0.15
    words = {
        "spring": spring,
        "winch": winch,
        "stopped": only(idle, winch + 0.13 * parts.DOWN),
        "weight": weight,
        "true shape": true[middle] + np.where(chain_is_above, 0.14, -0.24) * parts.DOWN,
        "too far": only(np.logical_not(fits(v)), (joints[0] + joints[-1]) / 2 - 0.16 * parts.DOWN),
    }
    leaders = strokes(named[:, None] + np.array([[0.09, 0], [0.22, 0]]))
    return {f"label {word}": (at[:1], at[1:]) for word, at in words.items()} | {"leaders": leaders}


def caption(now: Moment) -> tuple[str, bool]:
    state, ending, k = now.state, now.ending, now.k
    length = chain_of(now.v).stretched_length(state.x)
    overflow = "The chain shook until the numbers overflowed. " if ending.diverged else ""
    if not fits(now.v):
        return (
            f"{overflow}No chain of length 3 can hang between ends 3 or more apart. Bring them closer.",
            False,
        )
    if ending.diverged:
        return f"{overflow}It is too taut: bring its ends closer.", False
    if not (ending.converged or ending.stalled or ending.cut):
        return f"Iteration {k:g}. The chain is {length:.2f} long, and should be 3.", True
    if np.maximum(state.feasibility, state.optimality) < SETTLED:
        return f"After {k:g} iterations the chain hangs at its true length, {length:.2f}.", True
    if ending.stalled:
        return (
            f"The budget is spent, and the chain has come to rest {length:.2f} long, in the wrong shape.",
            False,
        )
    return f"After {k:g} iterations the chain is {length:.2f} long, and has yet to settle.", False


def hanging_chain() -> Explorer:
    """Ten links, with an end to drag. Each is a spring, and a winch that turns with its μ."""
    controls = [
        Control("r", "r", 0.999, 0.8, 1, 0.0005, marks=R_MARKS, near_one=True),
        Control("weight", "weight", 0.1, 0.01, 0.4, 0.005, folded=True),
        Control("end_x", "end, across", 1, -0.5, 2, 0.01, folded=True),
        Control("end_y", "end, height", 0, -1.5, 0.8, 0.01, folded=True),
    ]
    words = ("spring", "winch", "stopped", "weight", "true shape", "too far", "budget", *map(str, TICKS))
    lines = [
        curve("gauge", color=GREY, fill=True, alpha=0.06),
        curve("budget", color=MU, fill=True, width=0),
        curve("left", color=MU, fill=True, alpha=0.9, width=0),
        curve("ticks", color=GREY, width=1),
        curve("true", color=INK, width=11, alpha=0.11),
        curve("span", color=INK, dash=":"),
        curve("hooks", color=GREY, fill=True, alpha=0.5),
        curve("leaders", color=GREY, width=1),
        curve("threads", color=VALUE, width=1, alpha=0.7),
        curve("weights", color=VALUE, fill=True, alpha=0.75),
        curve("springs", color=ITERATE, width=1.4),
        curve("stretched", color=CONSTRAINT, width=2.2),
        curve("hubs", color=PAPER, fill=True, alpha=1, width=0),
        curve("end", color=ITERATE),
    ]
    for prefix, color in (("", MU), ("idle ", GREY)):
        lines += [
            curve(f"{prefix}wheels", color=color),
            curve(f"{prefix}spokes", color=color, width=1.5),
            dots(f"{prefix}knobs", color=color, width=5.5),
        ]
    lines += [Line(f"label {word}", word, INK, kind="text") for word in words]
    end = Handle("end", "drag the end", "end_x", "end_y")
    return Explorer(
        "A chain of ten springs sags under its weights. A winch on each draws it back to its true shape, "
        "unless their budget runs out first.",
        controls,
        [Panel("", "", *WINDOW, lines, handles=[end], equal=True, bare=True)],
        Model(caption, gauge, setup, iterations=ITERATIONS, tol=1e-6, current=drawing),
        ITERATIONS,
    )
