"""The plane of step and δ, with the run and the roots that belong to each of its points."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...examples import shifted
from ...method.state import Settings
from ...plots.series import FLOOR
from ...plots.style import _OTHERS, CONSTRAINT, INK
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from . import views

ITERATIONS = 100
B = 0.1  # so near the start that the brake is weak
RHO = Settings().rho
A = 1 + RHO  # the curvature of the augmented Lagrangian, since h = σ = 1
LONGEST, LARGEST = 1.5, 2.0
VIOLET, OLIVE = _OTHERS[:2]  # hues without a role


def _roots(v: Any) -> tuple[Any, Any, Any]:
    """The roots of (ζ − 1)² + s a (ζ − 1) + s δρ: their mean, and their real and imaginary offsets."""
    half = v.step * A / 2
    square = half**2 - v.step * v.delta * RHO
    return 1 - half, np.sqrt(np.maximum(square, 0)), np.sqrt(np.maximum(-square, 0))


def _rate(v: Any) -> Any:
    middle, across, up = _roots(v)
    return np.hypot(np.abs(middle) + across, up)


def _plane(ax: Axes) -> None:
    top = A / RHO
    deltas = np.linspace(0, top, 40)
    steps = 4 / (2 * A - RHO * deltas)
    ax.fill([0, 2 / A, 2 / A], [0, 0, top / 2], color=OLIVE, alpha=0.3, linewidth=0, label="creeping")
    ax.fill(
        [0, 2 / A, *steps, 0],
        [0, top / 2, *deltas, top],
        color=VIOLET,
        alpha=0.22,
        linewidth=0,
        label="ringing",
    )
    ax.plot([*steps, 0], [*deltas, top], color=INK, linewidth=1, label="limit")
    for step, delta, name in [
        (0.33, 0.14, "creeping"),
        (0.75, 1.27, "ringing"),
        (0.4, 1.7, "unstable"),
        (1.05, 0.3, "unstable"),
    ]:
        ax.text(step, delta, name, color=INK)


def _circle(ax: Axes) -> None:
    angles = np.linspace(0, 2 * np.pi, 91)
    ax.plot(np.cos(angles), np.sin(angles), ":", color=INK, linewidth=1, label="|ζ| = 1")


def _setup(v: Any) -> Any:
    example = shifted(B)
    return example.problem, example.x0, {"step": v.step, "delta0": v.delta, "r": 1, "lam0": -RHO * B}


def _moving(now: Moment) -> dict[str, Any]:
    return {"c": (now.k, now.state.c[0]), "size": (now.k, np.maximum(now.state.feasibility, FLOOR))}


def _fixed(now: Moment) -> dict[str, Any]:
    middle, across, up = _roots(now.v)
    ks, signs = np.linspace(0, ITERATIONS, 51), np.array([1, -1])
    return {
        "roots": (middle + signs * across, signs * up),
        "predicted": (ks, np.maximum(B * _rate(now.v) ** ks, FLOOR)),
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
        return f"Unstable, with rate {rate:.3f}: δ is too large, and μ overcorrects. {seen}", False
    if now.state.feasibility > 100 * B:
        return (
            f"Stable near the solution, but this run swung too far and the brake cut its gain. {seen}",
            False,
        )
    if up > 0 or middle < 0:
        return f"Ringing, with rate {rate:.3f}: c changes sign as it dies out. {seen}", True
    return f"Creeping, with rate {rate:.3f}: in the end c keeps to one side of 0. {seen}", True


def regimes() -> Explorer:
    """Move over the plane of step and δ, and see the run on min x²/2 subject to x = 0.1, with r = 1."""
    controls = [
        Control("step", "step", 0.1, 0.01, LONGEST, 0.005),
        Control("delta", "δ", 1, 0, LARGEST, 0.005),
    ]
    handle = Handle("settings", "step and δ", "step", "delta", follow=True)
    roots = [Line("roots", "roots ζ", INK, kind="dots")]
    sizes = [Line("size", "|c|", CONSTRAINT), Line("predicted", "predicted slope", INK, ":", "curve")]
    panels = [
        Panel("step", "δ", (0, LONGEST), (0, LARGEST), [], backdrop=_plane, handles=[handle]),
        views.over_k(ITERATIONS, "violation c", (-3 * B, 3 * B), [Line("c", "", CONSTRAINT)], "linear"),
        Panel("real part", "imaginary part", (-2, 1.6), (-1.4, 1.4), roots, backdrop=_circle, equal=True),
        views.over_k(ITERATIONS, "size of the violation", (1e-10, 1e2), sizes, "log"),
    ]
    description = (
        "The plane of step and δ, divided into creeping, ringing and unstable settings. "
        "Beside it are the violation along the chosen run, and the two roots that predict its rate."
    )
    return Explorer(
        description, controls, panels, Model(_caption, _fixed, _setup, _moving, ITERATIONS, 1e-10), ITERATIONS
    )
