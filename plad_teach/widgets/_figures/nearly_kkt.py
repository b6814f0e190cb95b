"""The safeguarded method on two circles that cross, touch or lie apart."""

from typing import Any

import numpy as np

from ...plots.series import FLOOR
from ...plots.style import CONSTRAINT, INK, ITERATE, LAM, SLOPE
from .._parts import Control, Handle, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots
from .two_cases import stage_ends

_STAGES = 10
_ARROW = 0.8  # the length at which a gradient of f, or half one of c, is drawn


def _snapped(distance: Any) -> Any:
    """Circles that miss by less than a pixel count as touching."""
    return np.where(np.abs(distance - 2) < 0.009, 2.0, distance)


def _stages(distance: Any) -> list[tuple[Any, Any, Any, Any]]:
    """p, ρ, ‖λ‖ and ‖c‖ at the end of each stage, for min x₂ on unit circles round 0 and (distance, 0).

    By symmetry A is least at some (distance/2, −p), where the two entries of c, μ and λ are equal. So each
    constraint is p² + distance²/4 − 1 = 0, and bears half of the pull of f.
    """
    ends = stage_ends(distance * distance / 4 - 1, 1 / 2, _STAGES)
    return [(end.x, end.rho, 2**0.5 * end.lam, np.maximum(2**0.5 * np.abs(end.c), FLOOR)) for end in ends]


def nearly_kkt() -> Explorer:
    """The lowest point on two circles. Drag them apart, and the multipliers grow without bound."""
    turn = np.linspace(0, 2 * np.pi, 73)

    def fixed(now: Moment) -> dict[str, Any]:
        distance = _snapped(now.v.distance)
        depths, rhos, lams, violations = zip(*_stages(distance))
        u, w, stages = distance / 2, -depths[-1], np.arange(_STAGES)
        return {
            "left": (np.cos(turn), np.sin(turn)),
            "right": (distance + np.cos(turn), np.sin(turn)),
            "dc1": ([u, u + _ARROW * u], [w, w + _ARROW * w]),
            "dc2": ([u, u - _ARROW * u], [w, w + _ARROW * w]),
            "df": ([u, u], [w, w + _ARROW]),
            "ends": ([u] * _STAGES, [-p for p in depths]),
            "rho": (stages, list(rhos)),
            "lam": (stages, list(lams)),
            "c": (stages, list(violations)),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        distance = _snapped(now.v.distance)
        _, _, lam, violation = _stages(distance)[-1]
        if distance < 2:
            size = 2**0.5 / (4 * np.sqrt(1 - distance * distance / 4))
            return f"Crossing. ρ levels off, and the limit is a KKT point with ‖λ‖ = {size:.2f}.", True
        if distance > 2:
            return f"Apart. ρ and λ grow. The limit has the least violation, ‖c‖ = {violation:.2g}.", False
        return f"Touching. The limit is feasible, but has no multiplier: ‖λ‖ = {lam:.0f} and rising.", True

    plane = [
        curve("left", "$c = 0$", CONSTRAINT, "--", width=1.5),
        curve("right", "", CONSTRAINT, "--", width=1.5),
        curve("dc1", "∇c", CONSTRAINT, arrow=True),
        curve("dc2", "", CONSTRAINT, arrow=True),
        curve("df", "∇f", SLOPE, arrow=True, width=3.5),
        dots("ends", "stage ends", ITERATE, width=7),
    ]
    sizes = [curve("rho", "ρ", INK, ":"), curve("lam", "‖λ‖", LAM), curve("c", "‖c‖", CONSTRAINT, "--")]
    handle = Handle("centre", "", "distance", 0.0, color=CONSTRAINT)
    panels = [
        Panel("$x_1$", "$x_2$", (-1.2, 4.0), (-2.1, 1.7), plane, handles=[handle], equal=True),
        Panel("stage $j$", "size", (0, _STAGES - 1), (1e-9, 1e9), sizes, yscale="log"),
    ]
    control = Control("distance", "distance", 1.4, 0.5, 2.8, 0.01, marks=(2,))
    description = "Two circles cross, touch or lie apart, and ρ, λ and the violation settle or grow."
    return Explorer(description, [control], panels, Model(caption, fixed))
