"""Explorers of the ideas behind the method. None of them runs it."""

from functools import partial

import numpy as np
from autograd import grad
from matplotlib.axes import Axes

from ..examples import shifted
from ..method.lagrangian import p_lagrangian, reduced_lagrangian, rho
from ..method.problem import Problem
from ..method.sets import Box
from ..method.updates import update_lambda, update_z
from ..plots import landscape
from ..plots.style import BLACK, BLUE, GREEN, GREY, VERMILION
from .explorer import Control, Explorer, Line, Panel, Scene

curve, dots = partial(Line, kind="curve"), partial(Line, kind="dots")
DEGREES = tuple(range(0, 360, 15))


def arrow(start: np.ndarray, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a line that draws an arrow."""
    tail, shaft = complex(*start), complex(*vector)
    barb = 0.18 * np.exp(1j * np.angle(shaft)) * min(1, 3 * abs(shaft))
    points = tail + shaft - np.array([shaft, 0, barb * np.exp(0.4j), 0, barb * np.exp(-0.4j)])
    return points.real, points.imag


def _on_circle(radius: float, degrees: float) -> np.ndarray:
    return radius * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def kkt() -> Explorer:
    """A point on a circle, with the gradients of f and c."""
    problem = Problem(lambda x: x[0] + x[1], lambda x: x @ x - 2)
    window = ((-3.6, 3.6), (-2.6, 2.6))

    def compute(angle: float) -> Scene:
        x = _on_circle(2**0.5, angle)
        df, dc = grad(problem.f)(x), grad(problem.c)(x)
        lam = -(df @ dc) / (dc @ dc)
        left = df + lam * dc
        data = {
            "f": arrow(x, 0.7 * df),
            "c": arrow(x, 0.3 * dc),
            "left": arrow(x, -0.7 * left),
            "x": ([x[0]], [x[1]]),
        }
        verdict = "A KKT point." if np.linalg.norm(left) < 1e-9 else "Sliding along the circle lowers f."
        return Scene(
            data, f"The best λ is {lam:.2f}, which leaves ‖∇f + λ∇c‖ = {np.linalg.norm(left):.2f}. {verdict}"
        )

    lines = [
        curve("f", "∇f"),
        curve("c", "∇c", BLACK),
        curve("left", "downhill", GREEN),
        dots("x", color=BLACK),
    ]
    panel = Panel("$x_1$", "$x_2$", *window, lines, backdrop=partial(landscape, problem, window))
    control = Control("angle", "angle (degrees)", 120, 0, 359, 1, DEGREES)
    return Explorer(
        "The gradients of f and c at a point that moves round a circle.", [control], [panel], compute
    )


def normal_cone() -> Explorer:
    """A point that circles a box, and its projection."""
    box = Box(-1, 1)

    def backdrop(ax: Axes) -> None:
        ax.fill([-1, 1, 1, -1], [-1, -1, 1, 1], color=GREY, alpha=0.35, label="$X$")
        for i, (u, v) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
            ax.fill_between(
                [u, 4 * u], v, 4 * v, color=GREEN, alpha=0.15, label=None if i else "corner cones"
            )
        ax.set_aspect("equal")

    def compute(angle: float) -> Scene:
        y = _on_circle(2.3, angle)
        x = box(y)
        where = (
            "a corner: the cone is a quarter plane" if np.all(abs(x) == 1) else "an edge: the cone is one ray"
        )
        data = {"v": arrow(x, y - x), "x": ([x[0]], [x[1]])}
        return Scene(
            data, f"y = ({y[0]:.2f}, {y[1]:.2f}) projects to x = ({x[0]:.2f}, {x[1]:.2f}), on {where}."
        )

    lines = [curve("v", "$y - x$"), dots("x", "$x = P_X[y]$", BLACK)]
    panel = Panel("$x_1$", "$x_2$", (-3.6, 3.6), (-2.6, 2.6), lines, backdrop=backdrop)
    control = Control("angle", "angle of y", 45, 0, 359, 1, DEGREES)
    return Explorer(
        "A point outside a square, its projection, and the normal between.", [control], [panel], compute
    )


def penalty() -> Explorer:
    """The augmented Lagrangian of min x²/2 subject to x = 2."""
    xs = np.linspace(-1, 4, 151)

    def backdrop(ax: Axes) -> None:
        ax.plot(xs, xs**2 / 2, ":", color=GREY, label="$f$")
        ax.axvline(2, color=VERMILION, linestyle="--", label="$c = 0$")

    def compute(rho: float, mu: float) -> Scene:
        def augmented(x: np.ndarray) -> np.ndarray:
            return x**2 / 2 + mu * (x - 2) + rho / 2 * (x - 2) ** 2

        best = np.array([(2 * rho - mu) / (1 + rho)])
        data = {"A": (xs, augmented(xs)), "best": (best, augmented(best))}
        return Scene(
            data, f"The minimum is at x = {best[0]:.3f}, where c(x) = {round(best[0] - 2, 3) + 0:g}."
        )

    controls = [
        Control("rho", "ρ", 2, 0.1, 1000, stops=(0.1, 0.5, 1, 5, 10, 100)),
        Control("mu", "μ", 0, -4, 2, 0.1, stops=(-3, -2.5, -2, -1.5, -1, -0.5, 1)),
    ]
    lines = [curve("A", "$A$"), dots("best", "minimum", BLACK)]
    panel = Panel("$x$", "value", (-1, 4), (-2, 8), lines, backdrop=backdrop)
    return Explorer("A parabola whose minimum moves as ρ and μ change.", controls, [panel], compute)


def alpha_and_beta() -> Explorer:
    """L against z, and the reduced form against λ, for min x²/2 subject to x = 1, at x = 2 and μ = 0."""
    problem, x, mu = shifted(1).problem, np.array([2.0]), np.zeros(1)
    lam = np.array([2.0])

    def compute(alpha: float, beta: float) -> Scene:
        weight = rho(alpha, beta)
        best_z, best_lam = update_z(lam, mu, alpha), update_lambda(mu, problem.constraints(x), weight)
        zs, lams = best_z + 5 * np.linspace(-1, 1, 101) ** 3, np.linspace(-3, 11, 101)
        full = [p_lagrangian(problem, x, z, lam, mu, alpha, beta) for z in (*zs, best_z)]
        reduced = [reduced_lagrangian(problem, x, each, mu, weight) for each in (*lams, best_lam)]
        data = {
            "L": (zs, full[:-1]),
            "z": (best_z, full[-1:]),
            "R": (lams, reduced[:-1]),
            "lam": (best_lam, reduced[-1:]),
        }
        note = f"The best z is {best_z[0]:.3g}. ρ = {weight:.4g}, under its ceiling 1/β = {1 / beta:.3g}"
        return Scene(data, f"{note}, and the best λ is {best_lam[0]:.4g}.")

    controls = [
        Control("alpha", "α", 2000, 0.5, 1e4, stops=(0.5, 1, 2, 5, 20, 100)),
        Control("beta", "β", 0.5, 0.05, 2, 0.05, stops=(0.1, 0.2, 0.3, 0.75, 1, 2)),
    ]
    panels = [
        Panel(
            "$z$",
            "$L$ at $λ = 2$",
            (-2, 5),
            (-5, 10),
            [curve("L", "$L$", BLUE), dots("z", r"$\hat z$", BLACK)],
        ),
        Panel(
            "$λ$",
            "reduced form $R$",
            (-3, 11),
            (-2, 8),
            [curve("R", "$R$", GREEN), dots("lam", r"$\hat λ$", BLACK)],
        ),
    ]
    return Explorer("L is a valley in z and its reduced form a hill in λ.", controls, panels, compute)
