"""The panels, sliders and captions that the figures of a run have in common."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import norm
from ...plots.series import FLOOR
from ...plots.style import CONSTRAINT, ITERATION, LAM, MU, SLOPE, VALUE
from ...runs.stopping import is_spent
from .._parts import Control, Handle, Landscape, Line, Moment, Panel
from .._showing.spec import SUBSCRIPTS

Limits = tuple[float, float]
RESIDUALS = [
    Line("optimality", "optimality", SLOPE),
    Line("feasibility", "feasibility ‖c‖", CONSTRAINT, "--"),
]
DASHES: Any = ("-", "--", ":", "-.")
SETTINGS = ("step", "r", "delta0", "alpha", "beta")
R_MARKS = (0.9, 0.95, 0.99, 0.999)
SIZEABLE = 0.1  # of what it is compared with


def subscript(i: int) -> str:
    return str(i).translate(SUBSCRIPTS)


def setting_controls(options: Mapping[str, Any]) -> dict[str, Control]:
    """A slider for each setting, wide enough for its starting value."""
    step, r, delta0, alpha, beta = (options[name] for name in SETTINGS)
    controls = [
        Control("step", "step", step, min(1e-4, step / 10), max(0.1, 5 * step), stops=(step / 2, 2 * step)),
        Control("r", "r", r, min(0.5, r), max(1, r), 0.0005, (0.9, 0.99), R_MARKS, near_one=r <= 1),
        Control("delta0", "δ₀", delta0, 0, max(2, 2 * delta0), 0.01, folded=True),
        Control("alpha", "α", alpha, min(0.1, alpha), max(1e5, alpha), folded=True),
        Control("beta", "β", beta, min(0.01, beta), max(2, beta), 0.01, folded=True),
    ]
    return {control.name: control for control in controls}


def over_k(
    iterations: int, label: str, limits: Limits, lines: Sequence[Line], scale: Any, **more: Any
) -> Panel:
    return Panel(ITERATION, label, (-0.015 * iterations, 1.015 * iterations), limits, lines, scale, **more)


def residual_panel(iterations: int, top: float = 1e4, measure: str = "‖c‖") -> Panel:
    lines = [RESIDUALS[0], replace(RESIDUALS[1], label=f"feasibility {measure}")]
    return over_k(iterations, "residual", (1e-10, top), lines, "log")


def lagrangian_panel(iterations: int, limits: Limits) -> Panel:
    return over_k(iterations, "P-Lagrangian", limits, [Line("L", "$L_k$", VALUE)], "signed log")


def multiplier_panel(iterations: int, count: int, limits: Limits) -> Panel:
    lines = [
        Line(f"{name}{i + 1}", f"${letter}_{i + 1}$", color, DASHES[i], width=width)
        for i in range(min(count, len(DASHES)))
        for name, letter, color, width in (("lam", "λ", LAM, 1.5), ("mu", "μ", MU, 2.6))
    ]
    return over_k(iterations, "multipliers", limits, lines, "signed log")


def plane_panel(plane: Landscape) -> Panel:
    """The path over the landscape, with a start to drag."""
    (a, b), (across, up) = (f"x{i + 1}" for i in plane.plane), plane.window
    comparable = 0.4 < np.ptp(across) / np.ptp(up) < 2.5
    handles, lines = [Handle("start", "start", a, b)], [Line("path", "path")]
    labels = f"$x_{a[1:]}$", f"$x_{b[1:]}$"
    return Panel(*labels, across, up, lines, backdrop=plane, handles=handles, equal=bool(comparable))


def residuals(now: Moment) -> dict[str, Any]:
    return {line.name: (now.k, np.maximum(getattr(now.state, line.name), FLOOR)) for line in RESIDUALS}


def whole_run(plane: tuple[int, int]) -> Callable[[Moment], dict[str, Any]]:
    """The points of all four panels. With one variable, the path is x against k."""

    def moving(now: Moment) -> dict[str, Any]:
        state, x = now.state, now.state.x.ravel()
        points = {"path": (x[plane[0]], x[plane[1]]) if x.size > 1 else (now.k, x[0])}
        for i, (lam, mu, _) in enumerate(zip(state.lam, state.mu, DASHES), 1):
            points |= {f"lam{i}": (now.k, lam), f"mu{i}": (now.k, mu)}
        return points | {"L": (now.k, state.lagrangian), **residuals(now)}

    return moving


def point(x: Any) -> str:
    """A vector to three decimals, or its first entries."""
    entries = [f"{np.floor(1000 * entry + 0.5) / 1000 + 0:.6g}" for entry in x.ravel()[:4]]
    return f"({', '.join(entries + ['…'] * (x.size > 4))})"


def bounces(now: Moment) -> Any:
    """Whether the last step overshot: the slope along it has turned round, or it leapt to steeper ground."""
    state, move = now.state, now.state.x - now.before.x
    if np.vdot(move, state.gradient) > SIZEABLE * norm(move) * state.optimality:
        return True
    return norm(move) > SIZEABLE * (1 + norm(state.x)) and state.optimality > now.before.optimality


def run_caption(
    now: Moment, slow_part: str = "μ", published: bool = True, variables: int | None = None
) -> tuple[str, bool]:
    """Where the run is, and at its end why it ended. Only the published updates bound μ's travel."""
    state, ending = now.state, now.ending
    where = f"x = {point(state.x.ravel()[:variables])}"
    both = f"feasibility is {state.feasibility:.3g} and optimality {state.optimality:.3g}"
    if ending.converged:
        return (
            f"Converged to {where} in {now.k:g} iterations: feasibility and optimality have vanished.",
            True,
        )
    if ending.diverged:
        return (
            f"Diverged after iteration {now.k:g}: a number overflowed or is undefined. Try a shorter step.",
            False,
        )
    if ending.stalled:
        return f"Stalled at {where}, where {both}: {slow_part} has used up its travel.", False
    if ending.cut and bounces(now):
        return f"After {now.k:g} iterations x still overshoots, and {both}: shorten the step.", False
    if ending.cut and published and is_spent(state, now.v.r):
        return f"After {now.k:g} iterations {slow_part} has used up its travel. At {where}, {both}.", False
    if ending.cut:
        return f"Not converged after {now.k:g} iterations. At {where}, {both}.", False
    return f"Iteration {now.k:g}. At {where}, {both}.", True
