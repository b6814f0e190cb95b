"""Lemma 4 along a run: how much the P-Lagrangian falls, against how much it must."""

from typing import Any

import numpy as np

from ...arrays import norm
from ...examples import two_circles
from ...method.state import Settings
from ...plots.style import _OTHERS, INK, VALUE
from .._parts import Control, Line, Model, Moment
from ..explorer import Explorer
from . import views


def descent(L_p: float = 1626, L_c: float = 14.3246) -> Explorer:
    """Lemma 4 and Theorem 1 on Example 1. The default constants are those derived in the chapter."""
    e, last, rho = two_circles, 150, Settings(**two_circles.options).rho
    consistent, needed = rho * e.problem.constraints(e.x0), L_p + 2 * rho * L_c**2

    def setup(v: Any) -> Any:
        return e.problem, e.x0, {**e.options, "step": v.step, "lam0": v.start * consistent}

    def fall_and_slack(now: Moment) -> tuple[Any, Any, Any]:
        """For the step that ended here: the fall of V, the slack of Lemma 4, and what rounding explains."""
        old, new = now.before, now.state
        fall = old.lagrangian - new.lagrangian + 2 * old.delta / rho
        slack = fall - (1 / now.v.step - needed) / 2 * norm(new.x - old.x) ** 2
        return fall, slack, 1e-12 * abs(old.lagrangian)

    def moving(now: Moment) -> dict[str, Any]:
        (fall, slack, rounding), k = fall_and_slack(now), now.k - 1
        return {
            "L": (now.k, now.state.lagrangian),
            "slack": (k, np.where(k >= 0, slack, np.nan)),
            "failed": (k, np.where((k >= 0) & (slack < -rounding), slack, np.nan)),
            "fall": (now.k, np.where(k >= 1, fall, np.nan)),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        eta = 1 / now.v.step
        rule = f"η = {eta:.0f}, so the step rule {'holds' if eta > needed else 'does not hold'}."
        if now.k == 0:
            return f"{rule} At the start, L = {now.state.lagrangian:.4g}.", True
        fall, slack, rounding = fall_and_slack(now)
        holds, falls = bool(slack >= -rounding), bool(fall >= -rounding)
        step = f"{rule} From k = {now.k - 1:g} to {now.k:g}, Lemma 4 {'holds' if holds else 'fails'}"
        if holds and not falls:
            return f"{step}, but with C < 0 it lets V rise, here by {-fall:.4g}.", False
        return f"{step}, and V {'falls' if falls else 'rises'} by {abs(fall):.3g}.", holds

    controls = [
        Control("step", "step", 0.002, 1e-4, 0.05, marks=(0.0004, 0.02)),
        Control("start", "λ₀ / ρc(x₀)", 0, 0, 1, 0.05),
    ]
    lines = [
        Line("slack", "slack of Lemma 4", _OTHERS[2]),  # as in `plots.claim`
        Line("fall", "fall of $V$", VALUE, "--"),
        Line("failed", "violated", INK, kind="dots", width=11),
    ]
    panels = [
        views.over_k(last, "slack", (-3e3, 2e5), lines, "signed log"),
        views.lagrangian_panel(last, (-20, 1e4)),
    ]
    model = Model(caption, setup=setup, moving=moving, iterations=last)
    return Explorer("The P-Lagrangian on Example 1, and the slack in Lemma 4.", controls, panels, model, last)
