"""The safeguarded method on two circles that cross, touch or lie apart."""

from typing import Any

import numpy as np

from ...plots.style import CONSTRAINT, INK, ITERATE, LAM, SLOPE
from .._parts import Control, Handle, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import arrow, curve, dots

_STAGES = 10  # too few for μ to reach its safeguard


def _snapped(distance: Any) -> Any:
    """No hand can drag to exactly 2, so a near miss counts as touching."""
    return np.where(np.abs(distance - 2) < 0.009, 2.0, distance)


def _depth(q: Any, s: Any) -> Any:
    """The positive root of p³ + qp = s, by Newton's method from at most twice its size."""
    p = np.minimum(np.sqrt(np.maximum(-q, 0)) + s ** (1 / 3), s / np.maximum(q, 1e-30))
    for _ in range(7):
        p = (2 * p * p * p + s) / (3 * p * p + q)
    return p


def _stages(distance: Any) -> list[tuple[Any, Any, Any, Any]]:
    """p, ρ, ‖λ‖ and ‖c‖ at the end of each stage, for min x₂ on unit circles round 0 and (distance, 0).

    By symmetry A is least at some (distance/2, −p), where the two entries of c, μ and λ are equal.
    There ∇A = 0 says that 4pλ = 1, which is a cubic in p.

    The rule for μ and ρ is that of `solvers.adaptive.safeguarded`, with `np.where` for its `if`: a record
    of that loop would hold every one of its 2¹⁰ paths.
    """
    gap = distance * distance / 4 - 1
    mu: Any = 0.0
    rho: Any = 1.0
    previous, rows = 1e30, []
    for _ in range(_STAGES):
        p = _depth(gap + mu / rho, 1 / (4 * rho))
        lam, violation = 1 / (4 * p), np.maximum(2**0.5 * np.abs(p * p + gap), 1e-30)
        rows.append((p, rho, 2**0.5 * lam, violation))
        gained = violation <= np.maximum(previous / 4, 1e-13)  # rounding must not raise ρ
        mu, rho, previous = lam, np.where(gained, rho, 10 * rho), violation
    return rows


def nearly_kkt() -> Explorer:
    """The lowest point on two circles. Drag them apart, and the multipliers grow without bound."""
    turn = np.linspace(0, 2 * np.pi, 73)

    def fixed(now: Moment) -> dict[str, Any]:
        distance = _snapped(now.v.distance)
        depths, rhos, lams, violations = zip(*_stages(distance))
        x, stages = np.stack([distance / 2, -depths[-1]]), np.arange(_STAGES)
        return {
            "left": (np.cos(turn), np.sin(turn)),
            "right": (distance + np.cos(turn), np.sin(turn)),
            "dc1": arrow(x, 0.6 * x),
            "dc2": arrow(x, 0.6 * x * np.array([-1, 1])),
            "df": arrow(x, np.array([0, 0.6])),
            "ends": ([distance / 2] * _STAGES, [-p for p in depths]),
            "rho": (stages, list(rhos)),
            "lam": (stages, list(lams)),
            "c": (stages, list(violations)),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        distance = _snapped(now.v.distance)
        _, _, lam, violation = _stages(distance)[-1]
        if distance < 2:
            size = 2**0.5 / (4 * np.sqrt(1 - distance * distance / 4))
            return f"Crossing. MFCQ holds, ρ levels off, and the limit is KKT with ‖λ‖ = {size:.2f}.", True
        if distance > 2:
            return f"Apart. ρ and λ grow. The limit is stationary for ‖c‖², at ‖c‖ = {violation:.2f}.", False
        return f"Touching. MFCQ fails. The limit is approximately KKT: ‖λ‖ = {lam:.0f} and rising.", True

    plane = [
        curve("left", "$c = 0$", CONSTRAINT, "--"),
        curve("right", "", CONSTRAINT, "--"),
        curve("dc1", "∇c", CONSTRAINT),
        curve("dc2", "", CONSTRAINT),
        curve("df", "∇f", SLOPE),
        dots("ends", "stage ends", ITERATE),
    ]
    sizes = [curve("rho", "ρ", INK, ":"), curve("lam", "‖λ‖", LAM), curve("c", "‖c‖", CONSTRAINT, "--")]
    handle = Handle("centre", "centre", "distance", 0.0, color=CONSTRAINT)
    panels = [
        Panel("$x_1$", "$x_2$", (-1.2, 4.0), (-2.1, 1.7), plane, handles=[handle], equal=True),
        Panel("stage $j$", "size", (0, _STAGES - 1), (1e-9, 1e9), sizes, yscale="log"),
    ]
    control = Control("distance", "distance", 1.4, 0.5, 2.8, 0.01, (2,))
    description = "Two circles cross, touch or lie apart, and ρ, λ and the violation settle or grow."
    return Explorer(description, [control], panels, Model(caption, fixed))
