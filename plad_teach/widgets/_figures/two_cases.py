"""The idea of Theorem 13.1, as a bead on a wire: either ρ stops growing, or the penalty drowns f.

The wire is the graph of c(x) = x² + lift. A wind, f = −pull · x, blows the bead along it, and a spring of
stiffness ρ ties it to the floor c = 0.
"""

from typing import Any, NamedTuple

import numpy as np

from ...plots.style import CONSTRAINT, INK, ITERATE, OUTSIDE, SLOPE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots

WIND, STAGES = 10, 8
ROUNDING = 1e-13  # a violation this small must not raise ρ
LEFT, RIGHT = -1.5, 2.3
COLUMNS = np.linspace(-0.5, 2.1, STAGES)  # of the table under the drawing
NUMBERS, SPRINGS, POWERS, VERDICTS = -1.65, (-2.0, -2.6), -2.9, -3.4  # and the heights of its rows
POWERS_OF_TEN = ("1", "10", "10²", "10³", "10⁴", "10⁵", "10⁶")
ROOM = 0.2  # a bead gets its spring and its number if it is this far from the next, or is the last
GRIP = -0.7  # the handle's x, clear of the beads. All is drawn GRIP² lower, so that its height is the lift.
ZIGZAG = np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])  # a spring's corners, across it and along it
ALONG = np.array([0, 1.5, 2.1, 3.3, 4.5, 5.7, 6.9, 8.1, 8.7, 10]) / 10


class End(NamedTuple):
    """The end of a stage. It has `gained` if the violation fell to a quarter, so that ρ stays."""

    x: Any
    c: Any
    lam: Any
    rho: Any
    gained: Any


def cubic_root(q: Any, s: Any) -> Any:
    """The positive root of x³ + qx = s, by Newton's method from at most twice its size."""
    x = np.minimum(np.sqrt(np.maximum(-q, 0)) + s ** (1 / 3), s / np.maximum(q, 1e-30))
    for _ in range(7):
        x = (2 * x * x * x + s) / (3 * x * x + q)
    return x


def stage_ends(lift: Any, pull: float, count: int) -> list[End]:
    """The stages for min −pull · x subject to x² + lift = 0, each run to the minimum of A.

    There ∇A = 0 says that 2xλ = pull, which is a cubic in x.

    The rule for μ and ρ is that of `solvers.adaptive.safeguarded`, with `np.where` for its `if`: a record
    of that loop would hold every one of its paths. The stages are too few for μ to reach its safeguard.
    """
    mu: Any = 0.0
    rho: Any = 1.0
    previous, ends = 1e30, []
    for _ in range(count):
        x = cubic_root(lift + mu / rho, pull / (2 * rho))
        c, lam = x * x + lift, pull / (2 * x)
        gained = np.abs(c) <= np.maximum(previous / 4, ROUNDING)
        ends.append(End(x, c, lam, rho, gained))
        mu, rho, previous = lam, np.where(gained, rho, 10 * rho), np.abs(c)
    return ends


def springs(places: Any, tops: Any, bottom: float, rhos: Any) -> tuple[Any, Any]:
    """Upright springs, as outlines to fill. Each tenfold ρ makes one wider and its wire thicker."""
    across, up = [], []
    for place, top, rho in zip(places, tops, rhos):
        power = np.log10(rho)
        middle, half = place + (0.03 + 0.005 * power) * ZIGZAG, 0.003 + 0.007 * power
        heights = top + (bottom - top) * ALONG
        across += [*(middle - half), *(middle + half)[::-1], np.nan]
        up += [*heights, *heights[::-1], np.nan]
    return across, up


def only(shown: Any, across: Any, height: float) -> tuple[Any, Any]:
    """The points of a row for which `shown` is true."""
    return [np.where(each, place, np.nan) for each, place in zip(shown, across)], [height] * len(across)


def drawing(now: Moment) -> dict[str, Any]:
    lift, wire = now.v.lift, np.linspace(LEFT, RIGHT, 39)
    xs, cs, _, rhos, gains = zip(*stage_ends(lift, WIND, STAGES))
    clear = [x - after > ROOM for x, after in zip(xs, xs[1:])] + [True]
    places = [np.where(shown, x, np.nan) for shown, x in zip(clear, xs)]
    data: dict[str, Any] = {
        "ground": ([LEFT, RIGHT, RIGHT, LEFT], [0, 0, -1.3, -1.3]),
        "floor": ([LEFT, RIGHT], [0, 0]),
        "floor name": ([2.05], [-0.35]),
        "wire": (wire, wire * wire + lift),
        "wire name": ([-1.25], [2.3 + lift]),
        "wind": ([-0.45, 0.25, np.nan, -0.25, 0.45], [3.0, 3.0, np.nan, 2.7, 2.7]),
        "wind name": ([0], [3.4]),
        "ties": springs(places, cs, 0, rhos),
        "beads": (list(xs), list(cs)),
        "last": ([xs[-1]], [cs[-1]]),
        "springs": springs(COLUMNS, [SPRINGS[0]] * STAGES, SPRINGS[1], rhos),
        "gained": only(gains[1:], COLUMNS[1:], VERDICTS),
        "failed": only([np.logical_not(gain) for gain in gains[1:]], COLUMNS[1:], VERDICTS),
        "stage name": ([-1.05], [NUMBERS]),
        "rho name": ([-1.05], [np.mean([*SPRINGS, POWERS])]),
        "verdict name": ([-0.97], [VERDICTS]),
    }
    for j, (place, c) in enumerate(zip(places, cs)):
        data[f"stage {j}"] = ([COLUMNS[j], place - 0.07], [NUMBERS, c + 0.4])
    for power in range(len(POWERS_OF_TEN)):
        data[f"power {power}"] = only([rho == 10**power for rho in rhos], COLUMNS, POWERS)
    return {name: (across, [height - GRIP**2 for height in up]) for name, (across, up) in data.items()}


def caption(now: Moment) -> tuple[str, bool]:
    if now.v.lift < 0:
        *_, before, last = stage_ends(now.v.lift, WIND, STAGES)
        if not (before.gained and last.gained):
            return (
                f"The wire barely crosses the floor, so ρ is still growing late in these {STAGES} stages. "
                "It does stop, once the spring is stiff enough, and the bead ends on the floor.",
                True,
            )
        return (
            "ρ stops growing. From then on every stage cuts the violation to a quarter or less, "
            "so the bead ends on the floor.",
            True,
        )
    where = "Here that is just on the floor." if now.v.lift == 0 else "Here that is above the floor."
    return (
        "ρ grows without end. The spring overpowers the wind, so the bead ends where the wire is level. "
        + where,
        now.v.lift == 0,
    )


def two_cases() -> Explorer:
    """A bead on a wire, stage by stage. Lift the wire off the floor, and ρ never stops growing."""

    def text(name: str, label: str, color: str = INK) -> Line:
        return Line(name, label, color, kind="text")

    lines = [
        curve("ground", "", OUTSIDE, fill=True, width=0, alpha=0.08),
        curve("floor", "", INK, width=1.5),
        curve("wire", "", CONSTRAINT, width=3),
        curve("wind", "", SLOPE, arrow=True),
        *(curve(name, "", INK, fill=True, alpha=0.7) for name in ("ties", "springs")),
        dots("beads", "", ITERATE, width=11),
        dots("last", "", ITERATE, width=17),
        text("floor name", "c = 0"),
        text("wire name", "c(x)", CONSTRAINT),
        text("wind name", "f blows this way"),
        text("stage name", "stage", ITERATE),
        text("rho name", "spring ρ"),
        text("verdict name", "|c| cut to ¼?"),
        text("gained", "yes"),
        text("failed", "no", CONSTRAINT),
        *(text(f"stage {j}", str(j), ITERATE) for j in range(STAGES)),
        *(text(f"power {power}", label) for power, label in enumerate(POWERS_OF_TEN)),
    ]
    handle = Handle("wire", "drag", GRIP, "lift", color=CONSTRAINT)
    panel = Panel("", "", (LEFT, RIGHT), (-3.65 - GRIP**2, 4.1 - GRIP**2), lines, handles=[handle], bare=True)
    control = Control("lift", "lift the wire", -1.0, -1.2, 1.2, 0.05, marks=(0, 0.8))
    description = (
        "A bead on a bent wire is blown to the right and tied to the floor by a spring. If the wire crosses "
        "the floor, the spring soon stops stiffening. If not, it stiffens until the bead is at the bottom."
    )
    return Explorer(description, [control], [panel], Model(caption, drawing), key="two_cases")
