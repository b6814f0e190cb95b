"""Explorers of the ideas behind the method. None of them runs it."""

from functools import partial
from typing import Any

import numpy as np
from autograd import grad
from matplotlib.axes import Axes

from ..arrays import norm
from ..method.lagrangian import lagrangian_from_values, rho
from ..method.problem import Problem
from ..method.sets import Box
from ..method.updates import update_lambda, update_z
from ..plots.style import CONSTRAINT, INK, ITERATE, LAM, OUTSIDE, SLOPE, VALUE
from ._model import Landscape, Model, Moment
from .explorer import Control, Explorer, Handle, Line, Panel

curve, dots = partial(Line, kind="curve"), partial(Line, kind="dots")
DEGREES = tuple(range(0, 360, 15))


def arrow(start: np.ndarray, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a line that draws an arrow."""
    (u, w), barb = vector, np.minimum(0.18 / np.maximum(np.hypot(*vector), 1e-9), 0.54)
    along = np.array([0, 1, 1, 1, 1]) - barb * np.array([0, 0, 0.92, 0, 0.92])
    aside = barb * np.array([0, 0, 0.39, 0, -0.39])
    return start[0] + along * u - aside * w, start[1] + along * w + aside * u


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


def penalty() -> Explorer:
    """The augmented Lagrangian of min x²/2 subject to x = 2."""

    def backdrop(ax: Axes) -> None:
        xs = np.linspace(-1, 4, 51)
        ax.plot(xs, xs**2 / 2, ":", color=VALUE, label="$f$")
        ax.axvline(2, color=CONSTRAINT, linestyle="--", label="$c = 0$")

    def best(v: Any) -> Any:
        return (2 * v.rho - v.mu) / (1 + v.rho)

    def fixed(now: Moment) -> dict[str, Any]:
        xs = best(now.v) + 7 * np.linspace(-1, 1, 81) ** 3  # densest at the minimum, which is the middle one
        values = xs**2 / 2 + now.v.mu * (xs - 2) + now.v.rho / 2 * (xs - 2) ** 2
        return {"A": (xs, values), "best": (xs[40:41], values[40:41])}

    def caption(now: Moment) -> tuple[str, bool]:
        return f"The minimum is at x = {best(now.v):.3f}, where c(x) = {best(now.v) - 2:.3f}.", True

    controls = [Control("rho", "ρ", 2, 0.1, 1000), Control("mu", "μ", 0, -4, 2, 0.1)]
    panel = Panel(
        "$x$",
        "value",
        (-1, 4),
        (-2, 8),
        [curve("A", "$A$", VALUE), dots("best", "minimum")],
        backdrop=backdrop,
    )
    return Explorer(
        "A parabola whose minimum moves as ρ and μ change.", controls, [panel], Model(caption, fixed)
    )


def alpha_and_beta() -> Explorer:
    """L against z, and the reduced form against λ, at a point with f = 2, c = 1 and μ = 0."""
    f, c, mu, lam = 2.0, np.ones(1), np.zeros(1), np.array([2.0])

    def bests(v: Any) -> tuple[Any, Any]:
        return update_z(lam, mu, v.alpha), update_lambda(mu, c, rho(v.alpha, v.beta))

    def fixed(now: Moment) -> dict[str, Any]:
        v, (best_z, best_lam) = now.v, bests(now.v)

        def L(z: Any, lam: Any) -> Any:
            return lagrangian_from_values(f, c, z, lam, mu, v.alpha, v.beta)

        def R(lam: Any) -> Any:
            return L(update_z(lam, mu, v.alpha), lam)

        zs, lams = best_z + 6 * np.linspace(-1, 1, 61) ** 3, np.linspace(-3, 11, 43)
        return {
            "L": (zs, [L(z, lam) for z in zs[:, None]]),
            "z": (best_z, [L(best_z, lam)]),
            "R": (lams, [R(each) for each in lams[:, None]]),
            "lam": (best_lam, [R(best_lam)]),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        v, (best_z, best_lam) = now.v, bests(now.v)
        note = f"ρ = {rho(v.alpha, v.beta):.4g}, under its ceiling 1/β = {1 / v.beta:.3g}"
        return f"The best z is {best_z[0]:.3g}. {note}, and the best λ is {best_lam[0]:.4g}.", True

    controls = [Control("alpha", "α", 2000, 0.5, 1e4), Control("beta", "β", 0.5, 0.05, 2, 0.05)]
    panels = [
        Panel(
            "$z$",
            "$L$ at $λ = 2$",
            (-2, 5),
            (-5, 10),
            [curve("L", "$L$", VALUE), dots("z", r"$\hat z$", INK)],
        ),
        Panel(
            "$λ$",
            "reduced form $R$",
            (-3, 11),
            (-2, 8),
            [curve("R", "$R$", VALUE), dots("lam", r"$\hat λ$", LAM)],
        ),
    ]
    return Explorer(
        "L is a valley in z and its reduced form a hill in λ.", controls, panels, Model(caption, fixed)
    )
