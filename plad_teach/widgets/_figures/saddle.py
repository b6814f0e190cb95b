"""The dual function of min hx²/2 subject to x = 1 on [−1, 3]: its gap when h < 0, and ρ closing that gap."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...plots.style import CONSTRAINT, GREY, INK, ITERATE, MU, VALUE
from .._parts import Control, Handle, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots, text

LEFT, RIGHT = -1, 3  # the ends of X
MUS, HEIGHTS = (-5, 5), (-10, 5)
TINY = 1e-9  # a smaller gap or curvature counts as none


def _augmented(v: Any, x: Any, mu: Any) -> Any:
    return v.h / 2 * x**2 + mu * (x - 1) + v.rho / 2 * (x - 1) ** 2


def _lowest(v: Any, mu: Any) -> Any:
    """Where A is least: as near the bottom of a bowl as X allows, or else at the lower end."""
    slope, curvature = v.h + mu, v.h + v.rho  # at x = 1, the middle of X
    bottom = np.minimum(np.maximum(1 - slope / np.maximum(curvature, TINY), LEFT), RIGHT)
    return np.where(curvature > -TINY, bottom, np.where(slope > 0, LEFT, RIGHT))


def _dual(v: Any, mu: Any) -> Any:
    return _augmented(v, _lowest(v, mu), mu)


def _fixed(now: Moment) -> dict[str, Any]:
    v, xs = now.v, np.linspace(LEFT, RIGHT, 41)
    mus = -v.h + 7.5 * np.linspace(-1, 1, 61)  # the middle one is the top, which may be a corner
    f_star, D = v.h / 2, _dual(v, v.mu)
    return {
        "A": (xs, _augmented(v, xs, v.mu)),
        "level": ([LEFT, RIGHT], [D, D]),
        "solution": ([1], [f_star]),
        "lowest": ([_lowest(v, v.mu)], [D]),
        "D": (mus, _dual(v, mus)),
        "f*": (MUS, [f_star] * 2),
        "name of f*": ([MUS[0] + 0.4], [f_star + 0.8]),
        "price": ([v.mu] * 2, [HEIGHTS[0], D]),
        "gap": ([v.mu] * 2, [D, f_star]),
        "here": ([v.mu], [D]),
    }


def _caption(now: Moment) -> tuple[str, bool]:
    v = now.v
    gap, least_gap = v.h / 2 - _dual(v, v.mu), v.h / 2 - _dual(v, -v.h)
    note = f"f* = {v.h / 2:.2f} and D(μ) = {_dual(v, v.mu):.2f}."
    if least_gap > TINY:
        return f"{note} No μ closes the gap: {least_gap:.2g} is left at the top of D. Raise ρ.", False
    if gap > TINY:
        return f"{note} It pays to break the constraint, at x = {_lowest(v, v.mu):.2f}. Move μ uphill.", True
    if v.h + v.rho < TINY:
        return f"{note} No gap, but A is flat: every x ties with the solution.", True
    return f"{note} No gap: A is least at the solution x = 1, and μ is its multiplier.", True


def _constraint(ax: Axes) -> None:
    ax.axvline(1, color=CONSTRAINT, linestyle="--", linewidth=1, label="$c = 0$")


def saddle() -> Explorer:
    """A price μ tilts the Lagrangian, and the dual function records its least value."""
    controls = [
        Control("mu", "price μ", 1, *MUS, 0.1, marks=(-2, 2)),
        Control("h", "curvature h", 2, -2, 2, 0.1),
        Control("rho", "ρ", 0, 0, 6, 0.1, marks=(2, 4)),
    ]
    in_x = [
        curve("level", "", GREY, ":", width=1),
        curve("A", "$A$", VALUE),
        dots("solution", "solution", INK, width=6),
        dots("lowest", "lowest", ITERATE),
    ]
    in_mu = [
        curve("f*", "", INK, ":", width=1),
        curve("price", "", MU, ":", width=1),
        curve("D", "$D$", VALUE),
        curve("gap", "gap", INK, width=3),
        dots("here", "", MU),
        text("name of f*", "f*"),
    ]
    price = Handle("mu", "μ", "mu", HEIGHTS[0], color=MU)
    heights = (HEIGHTS[0] - 1, HEIGHTS[1])
    panels = [
        Panel("$x$", "$A(x, μ)$", (LEFT - 0.2, RIGHT + 0.2), heights, in_x, backdrop=_constraint),
        Panel("$μ$", "$D(μ)$", (MUS[0] - 0.5, MUS[1] + 0.5), heights, in_mu, handles=[price]),
    ]
    description = (
        "A curve in x pivots about the solution as the price μ changes. Beside it, its least value is a "
        "hill in μ, whose top reaches f* unless the curve bends downwards."
    )
    return Explorer(description, controls, panels, Model(_caption, _fixed), key="saddle")
