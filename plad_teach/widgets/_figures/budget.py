"""How far μ can travel, and the counterexample on which that is not far enough."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...arrays import norm
from ...examples import shifted, two_circles
from ...lemmas.counterexample import _violation_at_rest
from ...method.problem import Problem
from ...method.state import Settings
from ...plots.series import FLOOR
from ...plots.style import INK, MU
from ...runs.stopping import movement_left
from .._parts import Control, Handle, Landscape, Line, Model, Moment, Panel
from ..explorer import Explorer
from . import views


def _shifted(v: Any) -> Any:
    """`examples.shifted`, with b and any setting from the controls."""
    e = shifted(0)
    options = {name: getattr(v, name, value) for name, value in e.options.items()}
    return Problem(e.problem.f, lambda x: x - v.b), e.x0, options


def mu_budget() -> Explorer:
    """Lemma 1 on min x²/2 subject to x = b: the size of μ, its bound, and the speed of μ."""
    last = 1200

    def bound(now: Moment) -> Any:
        """Half the sum of the δ so far, which is a geometric series."""
        return (
            now.v.delta0 * now.k if now.v.r == 1 else (now.v.delta0 - now.state.delta) / (1 - now.v.r)
        ) / 2

    def moving(now: Moment) -> dict[str, Any]:
        gap = np.where(now.k > 0, norm(now.before.lam - now.before.mu), 0)
        speed = norm(now.state.mu - now.before.mu) / now.before.delta
        shown = (gap > 0) & (now.before.delta > 1e-9)  # beyond that, μ's step is lost in rounding
        return {
            "mu": (now.k, np.maximum(norm(now.state.mu), FLOOR)),
            "bound": (now.k, np.maximum(bound(now), FLOOR)),
            "speed": (np.where(shown, gap, np.nan), np.where(shown, speed, np.nan)),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        return (
            f"At k = {now.k:g}, |μ| = {norm(now.state.mu):.4g} against a bound of {bound(now):.4g}. "
            f"The true multiplier has size {now.v.b:.4g}, and |c(x)| = {now.state.feasibility:.3g}."
        ), True

    def speed_limit(ax: Axes) -> None:
        d = np.logspace(-3, 3, 200)
        ax.plot(d, d / (d**2 + 1), ":", color=INK, label="$d/(d^2 + 1)$")

    controls = [
        Control("b", "b", 10, 1, 300, marks=(100,)),
        Control("r", "r", 0.999, 0.5, 1, 0.0005, marks=(0.9, 0.99), near_one=True),
        Control("delta0", "δ₀", 1, 0.01, 2, 0.01, folded=True),
    ]
    lines = [
        Line("mu", "|μ|", MU),
        Line("bound", "bound", INK, "--"),
        Line("needed", "|λ*|", INK, ":", "curve"),
    ]
    speed = [Line("speed", "each step of the run", MU, kind="dots", width=5)]
    panels = [
        views.over_k(
            last, "size", (1e-3, 2e3), lines, "log", handles=[Handle("b", "b", last, "b", color=INK)]
        ),
        Panel(
            "$d$ = |λ − μ|",
            "step of μ, over δ",
            (1e-3, 1e3),
            (-0.02, 0.55),
            speed,
            backdrop=speed_limit,
            xscale="log",
        ),
    ]
    model = Model(caption, lambda now: {"needed": ([0, last], [now.v.b] * 2)}, _shifted, moving, last)
    return Explorer("The size of μ under its bound, and how fast μ moves.", controls, panels, model, last)


def mu_plane() -> Explorer:
    """Example 1 in the plane of μ: the line of multipliers, μ's path, and the disc still in its reach."""
    e, last, turn = two_circles, 700, np.linspace(0, 2 * np.pi, 49)

    def setup(v: Any) -> Any:
        mu0 = np.array([v.mu1, v.mu2])
        return e.problem, [v.x1, v.x2], {**e.options, "r": v.r, "delta0": v.delta0, "mu0": mu0, "lam0": mu0}

    def radius(now: Moment) -> Any:
        return movement_left(now.state.delta, now.v.r) / 2

    def moving(now: Moment) -> dict[str, Any]:
        (first, second), size = now.state.mu, radius(now)
        disc = first + size * np.cos(turn), second + size * np.sin(turn)
        return {"mu": (first, second), "disc": disc, "path": tuple(now.state.x)}

    def caption(now: Moment) -> tuple[str, bool]:
        gap = abs(now.state.mu[0] - now.state.mu[1]) / 2**0.5
        where = f"At k = {now.k:g}, μ = {views.point(now.state.mu)} is {gap:.2g} from the line"
        if now.ending.converged:
            return f"{where}, and the run has converged.", True
        if gap > radius(now):
            left = f"can move only {radius(now):.2g} more" if radius(now) > 1e-4 else "has all but stopped"
            return f"{where}, but {left}. It will never get there.", False
        return f"{where}, and can still move {radius(now):.3g}.", True

    def multipliers(ax: Axes) -> None:
        ax.plot([-50, 50], [-50, 50], "--", color=INK, linewidth=1, label="multipliers")

    controls = [
        Control("r", "r", 0.9, 0.5, 0.999, 0.0005, marks=(0.99,), near_one=True),
        Control("delta0", "δ₀", 1, 0, 2, 0.01, folded=True),
        *(
            Control(f"mu{i}", f"start μ{views.subscript(i)}", 0, -2.5, 5.5, 0.1, marks=(1, 3), folded=True)
            for i in (1, 2)
        ),
        *(Control(f"x{i}", f"start x{views.subscript(i)}", 3, -3, 3, 0.1, folded=True) for i in (1, 2)),
    ]
    lines = [Line("disc", "still in reach", MU, ":", "frames", fill=True), Line("mu", "μ", MU)]
    handles = [Handle("mu0", "", "mu1", "mu2", color=MU)]
    panels = [
        Panel(
            "$μ_1$",
            "$μ_2$",
            (-2.5, 5.5),
            (-2.5, 5.5),
            lines,
            backdrop=multipliers,
            handles=handles,
            equal=True,
        ),
        views.plane_panel(Landscape(e.problem, ((-3.3, 4.3), (-3.3, 3.3)))),
    ]
    description = (
        "μ heads for the line of multipliers, inside a shrinking disc of the places that it can still reach."
    )
    return Explorer(
        description,
        controls,
        panels,
        Model(caption, setup=setup, moving=moving, iterations=last),
        last,
        opening=9,
    )


def counterexample() -> Explorer:
    """min x²/2 subject to x = b, with the predicted limit drawn over the run."""
    last, rho = 6000, Settings().rho

    def limit(v: Any) -> Any:
        return v.b - _violation_at_rest(v.b, rho, movement_left(1, v.r))

    def moving(now: Moment) -> dict[str, Any]:
        return {"x": (now.k, now.state.x[0] / now.v.b), **views.residuals(now)}

    def caption(now: Moment) -> tuple[str, bool]:
        note = (
            f"The solution is x = {now.v.b:.4g}, and the predicted limit is {limit(now.v):.4g}. "
            f"At k = {now.k:g} the run is at {now.state.x[0]:.4g}"
        )
        if now.ending.converged:
            return f"{note}, and has converged.", True
        return f"{note}, with |c(x)| = {now.state.feasibility:.3g}.", not (
            now.ending.stalled or now.ending.cut
        )

    def fixed(now: Moment) -> dict[str, Any]:
        return {"predicted": ([0, last], [limit(now.v) / now.v.b] * 2), "solution": ([0, last], [1, 1])}

    controls = [
        Control("b", "b", 100, 1, 1000, marks=(50, 60)),
        Control("r", "r", 0.999, 0.9, 0.9995, 0.0005, marks=(0.99,), near_one=True),
    ]
    lines = [
        Line("x", "run"),
        Line("predicted", "predicted", INK, "--", "curve"),
        Line("solution", "solution", INK, ":", "curve"),
    ]
    panels = [views.over_k(last, "$x / b$", (0.6, 1.05), lines, "linear"), views.residual_panel(last)]
    model = Model(caption, fixed, _shifted, moving, last)
    return Explorer("x levels off below the solution once b passes about 55.", controls, panels, model, last)
