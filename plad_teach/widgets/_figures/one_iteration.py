"""Algorithm 1, one update at a time, on a chain of one link."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...arrays import norm
from ...method import algorithm1, updates
from ...method.problem import Problem
from ...method.state import Settings
from ...plots.style import CONSTRAINT, INK, ITERATE, LAM, MU, OUTSIDE, SLOPE
from .._parts import Control, Line, Model, Moment, Panel, Step
from ..explorer import Explorer
from .shapes import curve, dots, text, through

LINK = Problem(lambda x: x[1], lambda x: (x @ x - 1) / 2)  # a weight of 1 on a link of length 1
START = (1.5, -0.25)
OPTIONS: dict[str, Any] = {"step": 0.4, "alpha": 2, "beta": 0.5, "delta0": 0.8, "r": 0.9, "lam0": 0.4}
SETTINGS = Settings(**OPTIONS)
ITERATIONS = 25
UPDATES: dict[str, tuple[Any, str, str]] = {  # by the field of the state that each one sets
    "x": (updates.update_x, "Move x", ITERATE),
    "mu": (updates.update_mu, "Move μ towards λ", MU),
    "lam": (updates.update_lambda, "Set λ", LAM),
    "z": (updates.update_z, "Set z", OUTSIDE),
    "delta": (updates.update_delta, "Shrink δ", OUTSIDE),
}
NUMBER = {name: number for number, name in enumerate(UPDATES, 1)}

# The drawing: the link hangs from the origin, and under it each other variable has a bar.
LEFT, RIGHT, TOP, BOTTOM = -0.65, 2.2, 0.2, -2.98
BARS = {"mu": ("μ", -1.78), "lam": ("λ", -2.06), "z": ("z", -2.34), "delta": ("δ", -2.62)}
HALF_ROW = 0.14


def _on_bar(name: str, value: Any, above: float = 0) -> Any:
    """Where a value lies on this variable's bar."""
    return -0.25 + 1.8 * np.sum(value), BARS[name][1] + above


def _band(top: float, bottom: float) -> Any:
    return through((LEFT, top), (RIGHT, top), (RIGHT, bottom), (LEFT, bottom), (LEFT, top))


def _only(condition: Any, lines: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(np.where(condition, axis, np.nan) for axis in line) for name, line in lines.items()}


def _iteration(now: Moment) -> tuple[Any, Any, Any]:
    """Iterates k and k + 1, and the number of the update on show."""
    return now.state, algorithm1.step(LINK, now.state, SETTINGS), np.floor(now.v.update + 0.5)


def _link(old: Any, new: Any, update: Any) -> dict[str, Any]:
    """The link. Update 1 shows the two forces that move x, and update 3 the stretch that it reads."""
    fallen = old.x - SETTINGS.step * LINK.linearize(old.x)[2](np.zeros(1))
    along = new.x / norm(new.x)
    forces = {
        "x lit": _band(TOP, BARS["mu"][1] + HALF_ROW),
        "x was": through(old.x),
        "weight": through(old.x, fallen),
        "weight label": through((old.x + fallen) / 2 + (0.34, 0)),
        "pull": through(fallen, new.x),
        "pull label": through((fallen + new.x) / 2 + (-0.19, -0.15)),
    }
    always = {
        "link": through((0, 0), new.x),
        "x now": through(new.x),
        "x label": through(new.x + (0.11, 0.17)),
    }
    return always | _only(update == 1, forces) | _only(update == 3, {"stretch": through(along, new.x)})


def _bar(name: str, before: Any, after: Any, update: Any) -> dict[str, Any]:
    """A variable's bar, which changes when its update comes."""
    value, height = np.where(update >= NUMBER[name], after, before), BARS[name][1]
    lit = {
        f"{name} lit": _band(height + HALF_ROW, height - HALF_ROW),
        f"{name} was": through(_on_bar(name, before, -0.05), _on_bar(name, before, 0.11)),
        f"{name} move": through(_on_bar(name, before, 0.075), _on_bar(name, after, 0.075)),
    }
    bar = through(_on_bar(name, 0, -0.02), _on_bar(name, value, -0.02))
    return {f"{name} bar": bar} | _only(update == NUMBER[name], lit)


def _current(now: Moment) -> dict[str, Any]:
    old, new, update = _iteration(now)
    numbers = {name: tuple(np.ravel(getattr(state, name)) for state in (old, new)) for name in UPDATES}
    data = numbers | _link(old, new, update)
    for name in BARS:
        data |= _bar(name, getattr(old, name), getattr(new, name), update)
    aim = {"aim": through(_on_bar("lam", old.lam), _on_bar("mu", old.lam, 0.11))}
    spring = {
        "spring": through(_on_bar("mu", new.mu, -0.02), _on_bar("mu", new.lam, -0.02)),
        "spring label": through(_on_bar("mu", (new.mu + new.lam) / 2, 0.1)),
    }
    return data | _only(update == 2, aim) | _only((update == 3) | (update == 4), spring)


def _caption(now: Moment) -> tuple[str, bool]:
    old, new, update = _iteration(now)
    if update == 1:
        words = f"x follows the weight −∇f and the link's pull −λ∇c, with λ = {old.lam[0]:.3f}."
    elif update == 2:
        gap, share = old.lam[0] - old.mu[0], old.delta / (1 + (old.lam[0] - old.mu[0]) ** 2)
        words = f"The old λ is {abs(gap):.3f} away, and μ goes the fraction γ/ρ = {share:.3f} of the way."
    elif update == 3:
        words = f"λ is the new μ = {new.mu[0]:.3f} plus ρc = {new.rho * new.c[0]:.3f} at the new x."
    elif update == 4:
        words = f"z is the gap λ − μ = {new.lam[0] - new.mu[0]:.3f} over α. No update will read it."
    else:
        words = f"μ's next ration is smaller. The link is now {norm(new.x):.3f} long."
    return f"k = {now.k:g}, update {update:g} of 5. {words}", True


def _backdrop(ax: Axes) -> None:
    turn = np.radians(np.linspace(-125, 8, 40))
    ax.plot(np.cos(turn), np.sin(turn), "--", color=CONSTRAINT, linewidth=1.2)
    ax.plot([-0.15, 0.15], [0, 0], "-", color=INK, linewidth=3)
    for value in (0, 1):
        ends = _on_bar("mu", value, HALF_ROW), _on_bar("delta", value, -HALF_ROW)
        ax.plot(*through(*ends), ":" if value else "-", color=OUTSIDE, linewidth=1)


def _labels(now: Moment) -> dict[str, Any]:
    letters = {f"{name} label": through((LEFT + 0.14, height)) for name, (_, height) in BARS.items()}
    ticks = {f"tick {value}": through(_on_bar("delta", value, -0.25)) for value in (0, 1)}
    return letters | ticks | {"circle label": through((-0.36, -0.72))}


def _lines() -> list[Line]:
    lines = [curve(f"{name} lit", color=UPDATES[name][2], fill=True, alpha=0.1) for name in UPDATES]
    for name, (letter, _) in BARS.items():
        lines += [
            curve(f"{name} bar", color=UPDATES[name][2], width=9),
            curve(f"{name} was", color=INK, width=1),
            curve(f"{name} move", color=INK, width=1.2, arrow=True),
            text(f"{name} label", letter),
        ]
    return [
        *lines,
        curve("aim", color=LAM, dash="--", width=1.5),
        curve("spring", color=CONSTRAINT, width=5),
        curve("path", width=1, alpha=0.4),
        curve("link", color=OUTSIDE, width=3),
        curve("stretch", color=CONSTRAINT, width=5),
        dots("x was", width=14, alpha=0.35),
        dots("x now", width=14),
        curve("weight", color=SLOPE, arrow=True),
        curve("pull", color=LAM, arrow=True),
        text("x label", "x"),
        text("weight label", "weight"),
        text("pull label", "pull"),
        text("spring label", "ρc"),
        text("circle label", "c = 0"),
        text("tick 0", "0"),
        text("tick 1", "1"),
    ]


def one_iteration() -> Explorer:
    """The five updates, a click for each: its formula, its code and what it moves."""
    model = Model(
        _caption,
        _labels,
        setup=lambda v: (LINK, START, OPTIONS),
        moving=lambda now: {"path": tuple(now.state.x)},
        iterations=ITERATIONS,
        current=_current,
    )
    panel = Panel("", "", (LEFT, RIGHT), (BOTTOM, TOP), _lines(), backdrop=_backdrop, equal=True, bare=True)
    return Explorer(
        "The five updates of Algorithm 1. They move a weight on one link, and bars for μ, λ, z and δ.",
        [Control("update", "update", 1, 1, len(UPDATES), 1, marks=tuple(NUMBER.values()))],
        [panel],
        model,
        ITERATIONS,
        opening=0,
        key="one_iteration",
        steps=[Step.of(update, name, title, color) for name, (update, title, color) in UPDATES.items()],
    )
