"""The hanging chain under Algorithm 1."""

from typing import Any

import numpy as np

from ...examples import Chain
from ...plots.style import CONSTRAINT, INK, LAM
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from . import views

ITERATIONS = 3000


def hanging_chain() -> Explorer:
    """Ten links, with an end to drag. The darker a link, the greater its tension λ."""

    def chain(v: Any) -> Chain:
        return Chain(weight=v.weight, end=(v.end_x, v.end_y))

    def setup(v: Any) -> Any:
        return chain(v).problem, chain(v).x0, chain(v).options | {"r": v.r}

    def moving(now: Moment) -> dict[str, Any]:
        joints, length = chain(now.v).joints(now.state.x), chain(now.v).stretched_length(now.state.x)
        return {"chain": (joints[:, 0], joints[:, 1], now.state.lam), "length": (now.k, length)}

    def caption(now: Moment) -> tuple[str, bool]:
        length, k = chain(now.v).stretched_length(now.state.x), now.k
        if now.ending.diverged:
            return (
                "The links snap back and forth until the numbers overflow. Make the weights lighter.",
                False,
            )
        if not (now.ending.converged or now.ending.stalled or now.ending.cut):
            return f"Iteration {k:g}. The chain is {length:.3f} long, and should be 3.", True
        if abs(length - 3) < 5e-4:
            return f"After {k:g} iterations the chain hangs at its true length, {length:.3f}.", True
        if np.hypot(now.v.end_x + 1, now.v.end_y) > 3:
            return (
                f"The ends are more than 3 apart, so no chain of length 3 fits. It is {length:.3f} long.",
                False,
            )
        if now.ending.stalled:
            return (
                f"The chain has come to rest {length:.3f} long, not 3. The links tighten no further.",
                False,
            )
        return f"After {k:g} iterations the chain is {length:.3f} long, not 3, and has yet to settle.", False

    def fixed(now: Moment) -> dict[str, Any]:
        return {"true": ([0, ITERATIONS], [3, 3]), "hook": ([-1], [0])}

    controls = [
        Control("r", "r", 0.999, 0.8, 1, 0.0005),
        Control("weight", "weight", 0.1, 0.01, 0.4, 0.005),
        Control("end_x", "end, across", 1, -0.5, 2, 0.01),
        Control("end_y", "end, height", 0, -1.5, 0.8, 0.01),
    ]
    links = [Line("chain", "tension", LAM, kind="frames", shade=(0, 0.8)), Line("hook", "", INK, kind="dots")]
    lengths = [Line("length", "length", CONSTRAINT), Line("true", "true length", INK, ":", "curve")]
    handle = Handle("end", "end of the chain", "end_x", "end_y")
    panels = [
        Panel("across", "height", (-1.5, 2.2), (-2.4, 1), links, handles=[handle], equal=True),
        views.over_k(ITERATIONS, "length of the chain", (2, 5.5), lengths, "linear"),
    ]
    description = (
        "A chain of ten links sags under its weight, and is drawn back to its true length or stays stretched."
    )
    return Explorer(
        description, controls, panels, Model(caption, fixed, setup, moving, ITERATIONS, 1e-6), ITERATIONS
    )
