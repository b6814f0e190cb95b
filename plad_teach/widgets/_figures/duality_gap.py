"""μ climbs the dual function of min x²/2 subject to x = 6, for as long as its budget lasts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...examples import shifted
from ...lemmas.counterexample import _violation_at_rest
from ...method.state import Settings
from ...plots.series import FLOOR
from ...plots.style import CONSTRAINT, GREY, INK, MU, VALUE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import text

B, RHO = 6, Settings().rho
EXAMPLE, KAPPA = shifted(B), RHO / (1 + RHO)
MUS, HEIGHTS = (-13, 1), (8.5, 32)  # the first panel's window, which holds the highest ceiling
LARGEST_BUDGET, LEAST_VIOLATION = 24, 1e-4  # the second's
LAST = 2000
FAR = 0.1  # a run that rests at a larger violation has failed
LAW_NAMED_AT = 39  # the point of the law's curve beside which its name stands


def _dual(mu: Any) -> Any:
    """D(μ), the least A(x, μ)."""
    return EXAMPLE.f_star - (mu + B) ** 2 / (2 * (1 + RHO))


def _threshold(v: Any) -> Any:
    """S* = ρ (f* − D(μ₀))"""
    return RHO * (EXAMPLE.f_star - _dual(v.mu0))


def _distance(v: Any) -> Any:
    """|μ₀ − λ*|, kept above zero for the sake of its logarithm."""
    return np.maximum(abs(v.mu0 + B), FLOOR)


def _predicted(v: Any) -> Any:
    return _violation_at_rest(_distance(v), RHO, v.S)


def _setup(v: Any) -> Any:
    """x starts at the minimiser of A(x, μ₀), with λ₀ to match."""
    x0 = (RHO * B - v.mu0) / (1 + RHO)
    start = {"mu0": v.mu0, "lam0": v.mu0 + RHO * (x0 - B)}
    return EXAMPLE.problem, [x0], {**EXAMPLE.options, **start, "delta0": v.delta0, "r": 1 - v.delta0 / v.S}


def _left(now: Moment) -> Any:
    """The budget still to be spent, δₖ/(1 − r)."""
    return now.v.S * now.state.delta / now.v.delta0


def _ceiling(now: Moment) -> Any:
    return now.state.lagrangian + _left(now) / RHO


def _fixed(now: Moment) -> dict[str, Any]:
    v, predicted = now.v, _predicted(now.v)
    resting = -B + np.sign(v.mu0 + B) * (1 + RHO) * predicted
    first = KAPPA * _distance(v)  # ρ|c| at the start
    fallen = np.concatenate([np.linspace(0, 3, 40) ** 2 / 3, [4, 5, 7, 12]])  # its logarithm, by this much
    cost = (first**2 * (1 - np.exp(-2 * fallen)) / 2 + fallen) / KAPPA
    return {
        "start": ([v.mu0] * 2, [HEIGHTS[0], _dual(v.mu0)]),
        "predicted_mu": ([resting], [_dual(resting)]),
        "real_mu": (now.state.mu, [now.state.lagrangian]),
        "real_c": ([v.S - _left(now)], [now.state.feasibility]),
        "law": (cost, first * np.exp(-fallen) / RHO),
        "threshold": ([_threshold(v)] * 2, [FLOOR, 100]),
        "budget": ([v.S] * 2, [LEAST_VIOLATION, np.maximum(predicted, LEAST_VIOLATION)]),
        "predicted_c": ([v.S], [predicted]),
        "name of S*": ([_threshold(v) + 1.1], [3.4]),
        "name of the law": ([cost[LAW_NAMED_AT] + 3], [first * np.exp(-fallen[LAW_NAMED_AT]) / RHO]),
    }


def _moving(now: Moment) -> dict[str, Any]:
    mu = now.state.mu[0]
    return {
        "climb": (mu, now.state.lagrangian),
        "ceiling": (mu, _ceiling(now)),
        "violation": (now.v.S - _left(now), np.maximum(now.state.feasibility, FLOOR)),
    }


def _current(now: Moment) -> dict[str, Any]:
    A, top, mu = now.state.lagrangian, _ceiling(now), now.state.mu[0]
    return {
        "left": (mu + 0.35 * np.array([-1, 1, 1, -1, -1]), [A, A, top, top, A]),
        "name of the ceiling": ([mu], [top + 1.2]),
        "name of the run": ([np.maximum(now.v.S - _left(now) - 1.8, 0)], [now.state.feasibility / 1.7]),
    }


def _caption(now: Moment) -> tuple[str, bool]:
    v, predicted = now.v, _predicted(now.v)
    at_rest = f"{predicted:.2g}" if predicted > 1e-8 else "under 1e-8"
    note = (
        f"S = {v.S:.1f} (r = {1 - v.delta0 / v.S:.4f}) against S* = {_threshold(v):.1f}. At k = {now.k:g}, "
        f"{_left(now):.1f} is left and |c| = {now.state.feasibility:.2g}. Predicted at rest: {at_rest}."
    )
    if predicted < FAR:
        return f"{note} The budget pays S*, and the rest makes c small.", True
    if _ceiling(now) < EXAMPLE.f_star - 1e-9:
        return f"{note} The ceiling is under f*, so c will never reach 0.", False
    return note, True


def _hill(ax: Axes) -> None:
    mu = np.linspace(*MUS, 65)
    ax.plot(mu, _dual(mu), "-", color=VALUE)
    ax.plot(MUS, [EXAMPLE.f_star] * 2, ":", color=INK, linewidth=1)
    ax.text(-11, 12.3, "$D(μ)$", color=INK, va="center")
    ax.text(-13.6, EXAMPLE.f_star + 1, "f*", color=INK, va="center")


def duality_gap() -> Explorer:
    """μ climbs the dual function while the budget drains, and comes to rest where the law predicts."""
    controls = [
        Control("S", "budget S", 8, 1, LARGEST_BUDGET, 0.1, marks=(12, 20)),
        Control("mu0", "start μ₀", 0, *MUS, 0.1, marks=(-6, -3)),
        Control("delta0", "δ₀", 0.1, 0.1, 1, 0.01),
    ]
    climb = [
        Line("start", "", MU, ":", "curve", width=1),
        Line("left", "budget left / ρ", MU, kind="curve", fill=True, width=1),
        Line("ceiling", "", VALUE, "--"),
        Line("climb", "", MU, width=3),
        Line("predicted_mu", "", GREY, kind="dots", width=14, alpha=0.6),
        Line("real_mu", "", INK, kind="dots", width=4),
        text("name of the ceiling", "ceiling"),
    ]
    law = [
        Line("threshold", "", INK, ":", "curve", width=1),
        Line("budget", "", MU, ":", "curve", width=1),
        Line("law", "", INK, "--", "curve", width=1.2),
        Line("violation", "", CONSTRAINT, width=2.5),
        Line("predicted_c", "predicted rest", GREY, kind="dots", width=14, alpha=0.6),
        Line("real_c", "real rest", INK, kind="dots", width=4),
        text("name of S*", "S*"),
        text("name of the law", "the law"),
        Line("name of the run", "run", CONSTRAINT, kind="text"),
    ]
    start = Handle("mu0", "μ₀", "mu0", HEIGHTS[0], color=MU)
    budget = Handle("S", "S", "S", LEAST_VIOLATION, color=MU)
    window = (-0.5, LARGEST_BUDGET + 1.5), (LEAST_VIOLATION / 2, 5)
    panels = [
        Panel(
            "$μ$", "$A$", (-13.8, 1.8), (HEIGHTS[0] - 1, HEIGHTS[1]), climb, backdrop=_hill, handles=[start]
        ),
        Panel("budget spent", "|c|", *window, law, "log", handles=[budget]),
    ]
    description = (
        "μ climbs a parabola, the dual function, and carries a bar for the budget that is left. It stops "
        "short of the top when the bar runs out. Beside it, the violation falls along its predicted curve."
    )
    model = Model(_caption, _fixed, _setup, _moving, LAST, current=_current)
    return Explorer(description, controls, panels, model, LAST, opening=40, key="duality_gap")
