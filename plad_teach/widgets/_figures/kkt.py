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
from .shapes import arrow, curve, dots

DEGREES = tuple(range(0, 360, 15))


def _on_circle(radius: Any, degrees: Any) -> Any:
    return radius * np.stack([np.cos(degrees * np.pi / 180), np.sin(degrees * np.pi / 180)])


def kkt() -> Explorer:
    """A point on a circle, with the gradients of f and c."""
    problem = Problem(lambda x: x[0] + x[1], lambda x: x @ x - 2)
    window = ((-3.2, 3.2), (-2.6, 2.6))

    def split(now: Moment) -> tuple[Any, ...]:
        x = _on_circle(2**0.5, now.v.angle)
        df, dc = grad(problem.f)(x), grad(problem.c)(x)
        lam = -(df @ dc) / (dc @ dc)
        return x, df, dc, lam, df + lam * dc

    def fixed(now: Moment) -> dict[str, Any]:
        x, df, dc, _, left = split(now)
        return {
            "f": arrow(x, 0.7 * df),
            "c": arrow(x, 0.3 * dc),
            "left": arrow(x, -0.7 * left),
            "x": (x[:1], x[1:]),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        *_, lam, left = split(now)
        verdict = (
            "That is a stationary point, or all but."
            if norm(left) < 0.03
            else "Sliding along the circle lowers f."
        )
        return f"The best λ is {lam:.2f}, which leaves ‖∇f + λ∇c‖ = {norm(left):.2f}. {verdict}", True

    lines = [
        curve("f", "∇f", SLOPE),
        curve("c", "∇c", CONSTRAINT),
        curve("left", "downhill", ITERATE),
        dots("x"),
    ]
    handles = [Handle("point", "point on the circle", angle="angle", radius=2**0.5)]
    panel = Panel(
        "$x_1$", "$x_2$", *window, lines, backdrop=Landscape(problem, window), handles=handles, equal=True
    )
    control = Control("angle", "angle (degrees)", 120, 0, 359, 1, DEGREES)
    description = "The gradients of f and c at a point that moves round a circle."
    return Explorer(description, [control], [panel], Model(caption, fixed))


def normal_cone() -> Explorer:
    """A point to move around a box, and its projection."""
    box = Box(-1, 1)

    def backdrop(ax: Axes) -> None:
        frame = [-9, 9, 9, -9, -9, -1, -1, 1, 1, -1], [-9, -9, 9, 9, -9, -1, 1, 1, -1, -1]
        ax.fill(*frame, color=OUTSIDE, alpha=0.25, linewidth=0, label="not in $X$")
        for i, (u, v) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
            ax.plot(
                [9 * u, u, u], [v, v, 9 * v], ":", color=INK, linewidth=1, label=None if i else "corner cones"
            )

    def fixed(now: Moment) -> dict[str, Any]:
        y = _on_circle(now.v.radius, now.v.angle)
        x = box(y)
        return {"v": arrow(x, y - x), "x": (x[:1], x[1:])}

    def caption(now: Moment) -> tuple[str, bool]:
        y = _on_circle(now.v.radius, now.v.angle)
        x, walls = box(y), sum(bool(abs(entry) >= 1) for entry in y)
        where = (
            "inside: the cone is {0}",
            "on an edge: the cone is one ray",
            "at a corner: the cone is a wedge",
        )[walls]
        return f"y = ({y[0]:.2f}, {y[1]:.2f}) projects to x = ({x[0]:.2f}, {x[1]:.2f}), {where}.", True

    lines = [curve("v", "$y - x$", INK), dots("x", "x, the projection")]
    handles = [Handle("point", "the point y", angle="angle", radius="radius", color=INK)]
    panel = Panel(
        "$x_1$", "$x_2$", (-3.2, 3.2), (-2.8, 2.8), lines, backdrop=backdrop, handles=handles, equal=True
    )
    controls = [
        Control("angle", "angle of y", 45, 0, 359, 1, DEGREES),
        Control("radius", "‖y‖", 2.3, 0, 2.8, 0.01),
    ]
    description = "A point outside a square, its projection, and the normal between."
    return Explorer(description, controls, [panel], Model(caption, fixed))
