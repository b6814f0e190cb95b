"""Explorers of the lemmas and the counterexample."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .. import lemmas
from ..examples import shifted, two_circles
from ..lemmas.counterexample import predicted_violation
from ..method.state import Settings
from ..plots.series import FLOOR, vectors
from ..plots.style import BLACK, GREEN, GREY, ITERATION, VERMILION
from ..solvers.solver import solve
from .explorer import Control, Explorer, Line, Panel, Scene
from .runs import RESIDUALS, outcome, residual_data


def mu_budget() -> Explorer:
    """Lemma 1 on min x²/2 subject to x = b: the size of μ, its bound, and the speed of μ."""
    last = 1200

    def compute(b: float, r: float, delta0: float) -> Scene:
        e = shifted(b)
        result = solve(e.problem, e.x0, step=0.1, r=r, delta0=delta0, max_iter=last, check_derivatives=False)
        check = lemmas.bounded_mu(result)
        gap = np.maximum(np.abs(vectors(result, "lam") - vectors(result, "mu"))[:, 0], FLOOR)
        gap[0] = np.nan  # it is 0, which a log axis cannot show
        data = {
            "mu": (check.k, np.maximum(check.lhs, FLOOR)),
            "bound": (check.k, np.maximum(check.rhs, FLOOR)),
            "needed": ([0, last], [b, b]),
            "speed": (np.log10(gap), gap / (gap**2 + 1)),
        }
        note = f"At k = {result.nit}, |μ| = {check.lhs[-1]:.4g} against a bound of {check.rhs[-1]:.4g}."
        return Scene(
            data, f"{note} The true multiplier has size {b:g}, and |c(x)| = {result.feasibility:.2g}."
        )

    def speed_limit(ax: Axes) -> None:
        d = np.logspace(-3, 3, 200)
        ax.plot(np.log10(d), d / (d**2 + 1), ":", color=GREY, label="$d/(d^2 + 1)$")

    controls = [
        Control("b", "b", 10, 1, 300, stops=(1, 30, 100)),
        Control("r", "r", 0.999, 0.5, 1, 0.0005, stops=(0.9, 0.99, 1)),
        Control("delta0", "δ₀", 1, 0.01, 2, 0.01, stops=(0.1,)),
    ]
    lines = [
        Line("mu", "|μ|"),
        Line("bound", "bound", VERMILION, "--"),
        Line("needed", "|λ*|", BLACK, ":", "curve"),
    ]
    panels = [
        Panel(ITERATION, "size", (-20, last + 20), (1e-2, 2e3), lines, "log"),
        Panel(
            r"$\log_{10} d$, where $d$ = |λ − μ|",
            "step of μ, over δ",
            (-3, 3),
            (-0.02, 0.55),
            [Line("speed", "the run")],
            backdrop=speed_limit,
        ),
    ]
    return Explorer("The size of μ under its bound, and how fast μ moves.", controls, panels, compute, last)


def descent(L_p: float = 1626, L_c: float = 14.3246) -> Explorer:
    """Lemma 4 and Theorem 1 on Example 1. The default constants are those derived in the chapter."""
    e, last = two_circles, 150
    consistent = Settings(**e.options).rho * e.problem.constraints(e.x0)

    def compute(step: float, start: float) -> Scene:
        result = solve(
            e.problem, e.x0, step=step, lam0=start * consistent, max_iter=last, check_derivatives=False
        )
        lemma, merit = lemmas.approximate_descent(result, L_p, L_c), lemmas.merit_decreases(result)
        failed = lemma.violations
        data = {
            "L": (np.arange(result.nit + 1), result.history.lagrangian),
            "slack": (lemma.k, lemma.slack),
            "failed": (failed, lemma.slack[failed]),
            "fall": (lemma.k, np.append(np.nan, merit.slack)),
        }
        rule = "holds" if 1 / step > L_p + 2 * result.history.rho[0] * L_c**2 else "does not hold"
        note = (
            f"η = {1 / step:.0f}, so the step rule {rule}. Lemma 4 fails at "
            f"{'k = ' + ', '.join(map(str, failed[:5])) if failed else 'no k'}. "
            f"From k = 1 on, V rises {len(merit.violations)} times."
        )
        return Scene(data, note, lemma.holds and merit.holds)

    controls = [
        Control("step", "step", 0.002, 1e-4, 0.05, stops=(0.0004, 0.001, 0.005, 0.01, 0.02)),
        Control("start", "λ₀ / ρc(x₀)", 0, 0, 1, 0.05, stops=(0.5, 1)),
    ]
    over_k = partial(Panel, ITERATION, xlim=(-5, last + 3), yscale="signed log")
    lines = [
        Line("slack", "slack of Lemma 4", GREEN),
        Line("fall", "$V_k - V_{k+1}$", VERMILION, "--"),
        Line("failed", "violated", BLACK, kind="dots"),
    ]
    panels = [
        over_k("P-Lagrangian", ylim=(-20, 1e4), lines=[Line("L", "$L_k$")]),
        over_k("slack", ylim=(-3e3, 2e5), lines=lines),
    ]
    return Explorer(
        "The P-Lagrangian on Example 1, and the slack in Lemma 4.", controls, panels, compute, last
    )


def counterexample() -> Explorer:
    """min x²/2 subject to x = b, with the predicted limit drawn over the run."""
    last = 6000

    def compute(b: float, r: float) -> Scene:
        e = shifted(b)
        options = {**e.options, "r": r}
        result = solve(e.problem, e.x0, **options, max_iter=last, check_derivatives=False)
        violation, k = predicted_violation(b, Settings(**options)), np.arange(result.nit + 1)
        data = {
            "x": (k, vectors(result, "x")[:, 0] / b),
            "predicted": ([0, last], [1 - violation / b] * 2),
            **residual_data(result),
        }
        note = f"The solution is x = {b:.4g}. The predicted limit is {b - violation:.4g}"
        ending = (
            outcome(result) if result.success else f"It is not feasible: |c(x)| = {result.feasibility:.3g}."
        )
        return Scene(data, f"{note}, and the run is at {result.x[0]:.4g}. {ending}", result.success)

    def solution(ax: Axes) -> None:
        ax.axhline(1, color=GREY, linestyle="-", linewidth=1, label="solution")

    controls = [
        Control("b", "b", 100, 1, 1000, stops=(10, 20, 40, 50, 55, 60, 70, 300, 1000)),
        Control("r", "r", 0.999, 0.9, 0.9995, 0.0005, stops=(0.99,)),
    ]
    over_k = partial(Panel, ITERATION, xlim=(-100, last + 100))
    panels = [
        over_k(
            "$x / b$",
            ylim=(0.6, 1.05),
            lines=[Line("x", "run"), Line("predicted", "predicted", VERMILION, "--", "curve")],
            backdrop=solution,
        ),
        over_k("residual", ylim=(1e-10, 1e4), lines=RESIDUALS, yscale="log"),
    ]
    return Explorer(
        "x levels off below the solution once b passes about 55.", controls, panels, compute, last
    )
