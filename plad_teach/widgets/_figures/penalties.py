"""Ways to charge for a violation: the quadratic penalty, and the P-Lagrangian's α and β."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...method.lagrangian import lagrangian_from_values, rho
from ...method.updates import update_lambda, update_z
from ...plots.style import CONSTRAINT, INK, LAM, VALUE
from .._parts import Control, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots


def penalty() -> Explorer:
    """The augmented Lagrangian of min x²/2 subject to x = 2."""

    def backdrop(ax: Axes) -> None:
        xs = np.linspace(-2, 4.5, 66)
        ax.plot(xs, xs**2 / 2, ":", color=VALUE, label="$f$")
        ax.axvline(2, color=CONSTRAINT, linestyle="--", label="$c = 0$")

    def best(v: Any) -> Any:
        return (2 * v.rho - v.mu) / (1 + v.rho)

    def fixed(now: Moment) -> dict[str, Any]:
        xs = best(now.v) + 7 * np.linspace(-1, 1, 81) ** 3  # densest at the minimum, which is the middle one
        values = xs**2 / 2 + now.v.mu * (xs - 2) + now.v.rho / 2 * (xs - 2) ** 2
        return {"A": (xs, values), "best": (xs[40:41], values[40:41])}

    def caption(now: Moment) -> tuple[str, bool]:
        x = best(now.v)
        if now.v.mu == -2:
            return "The minimum is at x = 2, on the constraint, whatever ρ is.", True
        return f"The minimum is at x = {x:.3f}, which misses the constraint by {abs(x - 2):.3g}.", True

    controls = [
        Control("rho", "ρ", 2, 0.1, 1000, marks=(20,)),
        Control("mu", "μ", 0, -4, 2, 0.1, marks=(-2,)),
    ]
    panel = Panel(
        "$x$",
        "value",
        (-2, 4.5),
        (-6, 8),
        [curve("A", "$A$", VALUE), dots("best", "minimum")],
        backdrop=backdrop,
    )
    return Explorer(
        "A parabola whose minimum moves as ρ and μ change.", controls, [panel], Model(caption, fixed)
    )


def alpha_and_beta() -> Explorer:
    """L against z, and the reduced form against λ, at a point with f = 2, c = 1 and μ = 0."""
    f, c, mu, lam = 2.0, np.ones(1), np.zeros(1), np.array([2.0])

    def bests(v: Any) -> tuple[Any, Any]:
        return update_z(lam, mu, v.alpha), update_lambda(mu, c, rho(v.alpha, v.beta))

    def fixed(now: Moment) -> dict[str, Any]:
        v, (best_z, best_lam) = now.v, bests(now.v)

        def L(z: Any, lam: Any) -> Any:
            return lagrangian_from_values(f, c, z, lam, mu, v.alpha, v.beta)

        def R(lam: Any) -> Any:
            return L(update_z(lam, mu, v.alpha), lam)

        zs, lams = (
            best_z + 6 * np.linspace(-1, 1, 61) ** 3,
            best_lam + 25 * np.linspace(-1, 1, 61) * abs(np.linspace(-1, 1, 61)),
        )
        return {
            "L": (zs, [L(z, lam) for z in zs[:, None]]),
            "z": (best_z, [L(best_z, lam)]),
            "R": (lams, [R(each) for each in lams[:, None]]),
            "lam": (best_lam, [R(best_lam)]),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        v, (best_z, best_lam) = now.v, bests(now.v)
        note = f"ρ = {rho(v.alpha, v.beta):.4g}, under its ceiling 1/β = {1 / v.beta:.3g}"
        return f"The best z is {best_z[0]:.3g}. {note}, and the best λ is {best_lam[0]:.4g}.", True

    def papers_hill(ax: Axes) -> None:
        hill = fixed(Moment(SimpleNamespace(alpha=2000, beta=0.5)))["R"]
        ax.plot(*hill, ":", color=INK, linewidth=1, label="at the paper's α and β")

    controls = [
        Control("alpha", "α", 2000, 0.5, 1e4, marks=(2, 20)),
        Control("beta", "β", 0.5, 0.05, 2, 0.05, marks=(0.1,)),
    ]
    panels = [
        Panel(
            "$z$",
            "$L$ at $λ = 2$",
            (-2, 5),
            (-5, 10),
            [curve("L", "$L$", VALUE), dots("z", r"$\hat z$", INK)],
        ),
        Panel(
            "$λ$",
            "reduced form $R$",
            (-4, 22),
            (-2, 13),
            [curve("R", "$R$", VALUE), dots("lam", r"$\hat λ$", LAM)],
            backdrop=papers_hill,
        ),
    ]
    return Explorer(
        "L is a valley in z and its reduced form a hill in λ.", controls, panels, Model(caption, fixed)
    )
