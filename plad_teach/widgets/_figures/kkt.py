"""The KKT conditions: two gradients on a circle, and the normal cone of a box."""

from typing import Any

import numpy as np
from autograd import grad
from matplotlib.axes import Axes

from ...arrays import norm
from ...method.problem import Problem
from ...method.sets import Box
from ...plots.style import CONSTRAINT, INK, ITERATE, OUTSIDE, SLOPE
from .._parts import Control, Handle, Landscape, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots, text, through

DEGREES = tuple(range(0, 360, 15))
ALL_BUT_STATIONARY = 0.03
CROWDED = -0.4  # a λ under which ∇f is in the way of ∇c's label
BEYOND = 99  # off the panel, however far it is zoomed out
CLEARANCE = 0.25  # from an arrow's tip to the middle of a handle or a label


def _on_circle(radius: Any, degrees: Any) -> Any:
    return radius * np.stack([np.cos(degrees * np.pi / 180), np.sin(degrees * np.pi / 180)])


def _shortened(vector: Any, by: float) -> Any:
    return vector * np.maximum(1 - by / np.maximum(norm(vector), 1e-9), 0)


def kkt() -> Explorer:
    """A point on a circle, with the gradients of f and c."""
    problem = Problem(lambda x: x[0] + x[1], lambda x: x @ x - 2)
    window = ((-2.7, 2.7), (-2.7, 2.6))

    def split(now: Moment) -> tuple[Any, ...]:
        x = _on_circle(2**0.5, now.v.angle)
        df, dc = grad(problem.f)(x), grad(problem.c)(x)
        lam = -(df @ dc) / (dc @ dc)
        return x, df, dc, lam, df + lam * dc

    def fixed(now: Moment) -> dict[str, Any]:
        x, df, dc, lam, left = split(now)
        df, dc, left = 0.8 * df, 0.25 * dc, 0.8 * left  # to fit the panel
        outward, aside = x / norm(x), np.where(x[0] > x[1], 1, -1) * np.stack([x[1], -x[0]]) / norm(x)
        hidden = np.where(norm(left) > 2 * CLEARANCE, 0, np.nan)
        return {
            "parts": through(x + left, x + df, x + df - left, x, x + left),
            "f": through(x, x + df),
            "c": through(x, x + dc),
            "left": through(x, x - left),
            "x": through(x),
            "f label": through(x + _shortened(df, -CLEARANCE)),
            "c label": through(x + dc + 1.3 * CLEARANCE * np.where(lam < CROWDED, aside, outward)),
            "left label": through(x - 1.15 * left + outward * (0.8, 0.33) + hidden),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        *_, lam, left = split(now)
        if norm(left) > ALL_BUT_STATIONARY:
            verdict = "Sliding along the circle lowers f."
        else:
            verdict = f"Stationary, or all but: this is the {'minimum' if lam > 0 else 'maximum'}."
        return f"The best λ is {lam:.2f}, which leaves ‖∇f + λ∇c‖ = {norm(left):.2f}. {verdict}", True

    lines = [
        curve("parts", "the two parts of ∇f", INK, ":", width=1.2),
        curve("f", color=SLOPE, arrow=True, width=2.5),
        curve("c", color=CONSTRAINT, arrow=True, width=2.5),
        curve("left", color=ITERATE, arrow=True, width=2.5),
        dots("x"),
        text("f label", "∇f"),
        text("c label", "∇c"),
        text("left label", "downhill"),
    ]
    handles = [Handle("point", "", angle="angle", radius=2**0.5)]
    panel = Panel(
        "$x_1$", "$x_2$", *window, lines, backdrop=Landscape(problem, window), handles=handles, equal=True
    )
    control = Control("angle", "angle (°)", 100, 0, 359, 1, DEGREES, marks=(45, 225))
    description = "The gradients of f and c at a point that moves round a circle."
    return Explorer(description, [control], [panel], Model(caption, fixed))


def normal_cone() -> Explorer:
    """A point to move around a box, and its projection."""
    box = Box(-1, 1)

    def backdrop(ax: Axes) -> None:
        square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
        frame = np.vstack([BEYOND * square, square[::-1]])
        ax.fill(*frame.T, color=OUTSIDE, alpha=0.18, linewidth=0, label="not in $X$")
        ax.plot(*square.T, "-", color=OUTSIDE, linewidth=1.5)
        for u, v in square[:4]:
            ax.plot([BEYOND * u, u, u], [v, v, BEYOND * v], ":", color=OUTSIDE, linewidth=1)

    def fixed(now: Moment) -> dict[str, Any]:
        y = _on_circle(now.v.radius, now.v.angle)
        x = box(y)
        out = np.where(abs(y) >= 1, np.sign(y), 0)  # the normals of the walls that x touches
        across, up = x + out * (BEYOND, 0), x + out * (0, BEYOND)
        return {
            "cone": through(x, across, x + BEYOND * out, up),
            "rays": through(across, x, up),
            "v": through(x, x + _shortened(y - x, CLEARANCE)),
            "x": through(x),
            "y": through(y),
            "y label": through(y + (0.38, 0.3)),
            "x label": through(x - CLEARANCE * out + np.where(norm(y - x) > CLEARANCE, 0, np.nan)),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        y = _on_circle(now.v.radius, now.v.angle)
        x, walls = box(y), sum(bool(abs(entry) >= 1) for entry in y)
        where = (
            "inside: the cone is {0}",
            "on an edge: the cone is one ray",
            "at a corner: the cone is a wedge",
        )[walls]
        return f"y = ({y[0]:.2f}, {y[1]:.2f}) projects to x = ({x[0]:.2f}, {x[1]:.2f}), {where}.", True

    lines = [
        curve("cone", "the normal cone at $x$", CONSTRAINT, fill=True, width=0, alpha=0.35),
        curve("rays", color=CONSTRAINT, width=6, alpha=0.4),
        curve("v", "$y − x$", INK, arrow=True),
        dots("x"),
        dots("y", color=INK, width=6),
        text("x label", "x"),
        text("y label", "y"),
    ]
    handles = [Handle("point", "", angle="angle", radius="radius", color=INK)]
    panel = Panel(
        "$x_1$", "$x_2$", (-3.3, 3.3), (-3, 3.2), lines, backdrop=backdrop, handles=handles, equal=True
    )
    controls = [
        Control("angle", "angle of y", 40, 0, 359, 1, DEGREES, marks=(10,)),
        Control("radius", "‖y‖", 2.7, 0, 2.8, 0.01, marks=(0.6,)),
    ]
    description = "A point outside a square, its projection, and the normal cone there."
    return Explorer(description, controls, [panel], Model(caption, fixed))
