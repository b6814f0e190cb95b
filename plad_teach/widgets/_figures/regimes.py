"""The plane of step and δ, shaded by the rate, with the run and the roots at each of its points."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...examples import shifted
from ...method.state import Settings
from ...plots.style import _OTHERS, CONSTRAINT, INK
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from . import views

ITERATIONS = 100
B = 0.1  # so near the start that the brake is weak
RHO = Settings().rho
A = 1 + RHO  # the curvature of the augmented Lagrangian, since h = σ = 1
LONGEST, LARGEST = 1.5, 2.0
VIOLET = _OTHERS[0]  # a hue without a role
RATES = np.linspace(1, 0.1, 10)  # a coat of violet covers the settings that beat each of these
COAT = 0.14  # the opacity of one coat
REACH = 5 * B  # the largest violation that the second panel shows
ESCAPED = 100 * B


def _roots(v: Any) -> tuple[Any, Any, Any]:
    """The roots of (ζ − 1)² + s a (ζ − 1) + s δρ: their mean, and their real and imaginary offsets."""
    half = v.step * A / 2
    square = half**2 - v.step * v.delta * RHO
    return 1 - half, np.sqrt(np.maximum(square, 0)), np.sqrt(np.maximum(-square, 0))


def _rate(v: Any) -> Any:
    middle, across, up = _roots(v)
    return np.hypot(np.abs(middle) + across, up)


def _contour(rate: float) -> tuple[Any, Any]:
    """The steps and δ around the settings that have a smaller rate.

    On the way round, the roots are a conjugate pair of this modulus, then one is −rate, then one is +rate.
    """
    t = rate * np.cos(np.linspace(0, np.pi, 25))
    total = np.concatenate([2 * t, -t - rate, rate - t])
    product = np.concatenate([np.full_like(t, rate**2), rate * t, -rate * t])
    steps = np.maximum(2 - total, 1e-9) / A
    return steps, (1 - (1 - product) / (A * steps)) * A / RHO


def _plane(ax: Axes) -> None:
    left, width, heights = 0.82, 0.6, [1.62, 1.62, 1.76, 1.76]  # of the scale
    for rate in RATES:
        bar = left + width * rate * np.array([0, 1, 1, 0])
        ax.fill(*_contour(rate), bar, heights, color=VIOLET, alpha=COAT, linewidth=0)
    ax.plot(*_contour(1), color=INK, linewidth=1)
    ax.plot([0, 2 / A, 2 / A], [0, A / RHO / 2, 0], "--", color=INK, linewidth=1)
    for step, delta, words in [
        (0.18, 0.09, "creeping"),
        (0.45, 1.33, "ringing"),
        (0.08, 1.72, "unstable"),
        (1.0, 0.4, "unstable"),
        (left - 0.02, 1.88, "0"),
        (left + width / 2 - 0.09, 1.88, "rate"),
        (left + width - 0.02, 1.88, "1"),
    ]:
        ax.text(step, delta, words, color=INK, va="center")


def _circle(ax: Axes) -> None:
    angles = np.linspace(0, 2 * np.pi, 91)
    ax.plot(np.cos(angles), np.sin(angles), ":", color=INK, linewidth=1, label="|ζ| = 1")


def _setup(v: Any) -> Any:
    example = shifted(B)
    return example.problem, example.x0, {"step": v.step, "delta0": v.delta, "r": 1, "lam0": -RHO * B}


def _moving(now: Moment) -> dict[str, Any]:
    """Swings from beyond one edge to beyond the other are left out: they would paint the panel over."""
    seen = np.minimum(now.state.feasibility, now.before.feasibility) < REACH
    return {"c": (now.k, np.where(seen, now.state.c[0], np.nan))}


def _fixed(now: Moment) -> dict[str, Any]:
    middle, across, up = _roots(now.v)
    ks, signs = np.linspace(0, ITERATIONS, 51), np.array([1, -1])
    size = np.minimum(B * _rate(now.v) ** ks, ESCAPED)
    return {
        "roots": (middle + signs * across, signs * up),
        "predicted": ([*ks, np.nan, *ks], [*size, np.nan, *-size]),
        "gone": ([0.7 * ITERATIONS], [np.where(now.state.feasibility > ESCAPED, 0.8 * REACH, np.nan)]),
    }


def _caption(now: Moment) -> tuple[str, bool]:
    (middle, _, up), rate = _roots(now.v), _rate(now.v)
    seen = f"At iteration {now.k:g}, |c| = {now.state.feasibility:.3g}."
    if now.v.delta <= 0:
        if now.v.step * A < 2:
            return f"No integral gain: x comes to rest beside the constraint. {seen}", False
        return f"Unstable: the step is too long. {seen}", False
    if now.v.step * (2 * A - RHO * now.v.delta) >= 4:
        return f"Unstable, with rate {rate:.3f}: the step is too long. {seen}", False
    if RHO * now.v.delta >= A:
        cause = "δ is too large, and μ overcorrects. The brake may cap the swing."
        return f"Unstable, with rate {rate:.3f}: {cause} {seen}", False
    if now.state.feasibility > ESCAPED:
        return (
            f"Stable near the solution, but this run swung too far and the brake cut its gain. {seen}",
            False,
        )
    if up > 0 or middle < 0:
        return f"Ringing, with rate {rate:.3f}: c changes sign as it dies out. {seen}", True
    return f"Creeping, with rate {rate:.3f}: in the end c keeps to one side of 0. {seen}", True


def regimes() -> Explorer:
    """Choose a step and δ in their plane, and see the run on min x²/2 subject to x = 0.1, with r = 1."""
    controls = [
        Control("step", "step", 0.1, 0.01, LONGEST, 0.001, marks=(0.667, 0.8)),
        Control("delta", "δ", 1, 0, LARGEST, 0.005, marks=(0.05, 0.2, 0.75)),
    ]
    handle = Handle("settings", "", "step", "delta")  # a label would cross the names of the regimes
    violation = [
        Line("predicted", "predicted by the rate", INK, ":", "curve", width=1),
        Line("c", "c", CONSTRAINT),
        Line("gone", "c has left the scale", CONSTRAINT, kind="text"),
    ]
    roots = [Line("roots", "roots ζ", INK, kind="dots")]
    panels = [
        Panel("step", "δ", (0, LONGEST), (0, LARGEST), [], backdrop=_plane, handles=[handle], tall=True),
        views.over_k(ITERATIONS, "violation c", (-REACH, REACH), violation, "linear"),
        Panel("real part", "imaginary part", (-3.7, 1.3), (-1.5, 1.5), roots, backdrop=_circle, equal=True),
    ]
    description = (
        "The plane of step and δ, shaded by the rate and divided into creeping, ringing and unstable "
        "settings. Beside it are the violation along the chosen run, and the two roots that predict its rate."
    )
    return Explorer(
        description, controls, panels, Model(_caption, _fixed, _setup, _moving, ITERATIONS, 1e-10), ITERATIONS
    )
