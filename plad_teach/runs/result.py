"""What a solver returns, and how it prints."""

from dataclasses import dataclass, field
from html import escape
from textwrap import fill
from typing import Literal

import numpy as np

from ..arrays import Array
from ..method.problem import Problem
from ..method.state import Settings
from .history import History
from .settings import SingleLoopSettings

Status = Literal["converged", "stalled", "diverged", "max_iter", "interrupted"]


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The last finite iterate of a run, why the run ended there, and its history.

    Attributes:
        x: The point, in the shape of x0.
        fun: f(x).
        lam: The multiplier λ.
        mu: The auxiliary multiplier μ.
        status: "converged", "stalled", "diverged", "max_iter" or "interrupted".
        message: The cause, and what to try.
        nit: The number of iterations.
        optimality: ‖x − P_X[x − ∇ₓL]‖.
        feasibility: ‖c(x)‖.
        history: Every iterate; see `History`.
        problem: The problem that was solved.
        method: The name of the method.
        settings: The settings of Algorithm 1 or of the single loop. None for the methods that take none.
        tol: The tolerance of the run.
        max_iter: Its iteration limit.
        nu: With `g`, its multipliers ν. At a solution they are nonnegative, and zero where g < 0.
            `optimality` and `feasibility` then include g, while x, λ, μ and `history` leave it out.
        active: With `g`, which of its entries are zero at x.
    """

    x: Array
    fun: float
    lam: Array
    mu: Array
    status: Status
    message: str
    nit: int
    optimality: float
    feasibility: float
    history: History
    problem: Problem
    method: str
    settings: Settings | None
    tol: float
    max_iter: int
    nu: Array = field(default_factory=lambda: np.zeros(0))
    active: Array = field(default_factory=lambda: np.zeros(0, bool))

    @property
    def success(self) -> bool:
        """Whether the run converged. `solve` and `solve_adaptive` each say what their test is."""
        return self.status == "converged"

    def _rows(self) -> dict[str, str]:
        def brief(vector: Array) -> str:
            return np.array2string(vector, precision=6, suppress_small=True, threshold=12)

        settings = f"tol={self.tol:g}, max_iter={self.max_iter}"
        if s := self.settings:
            shared = f"step={s.step:g}, alpha={s.alpha:g}, beta={s.beta:g}, delta0={s.delta0:g}"
            if isinstance(s, SingleLoopSettings):
                settings = f"{shared}, growth={s.growth:g}, radius={s.radius:g}, {settings}"
            else:
                settings = f"{shared}, r={s.r:.10g}, {settings}"
        return {
            "status": f"{self.status} ({self.method}, {self.nit} iterations)",
            "message": self.message,
            "x": brief(self.x),
            "fun": f"{self.fun:.9g}",
            "lam": brief(self.lam),
            "mu": brief(self.mu),
            **({"nu": brief(self.nu), "active": brief(self.active)} if self.nu.size else {}),
            "optimality": f"{self.optimality:.2e}",
            "feasibility": f"{self.feasibility:.2e}",
            "settings": settings,
        }

    def __repr__(self) -> str:
        return "\n".join(
            fill(f"{name:>11}: {text}", 100, subsequent_indent=" " * 13)
            for name, text in self._rows().items()
        )

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align:right;vertical-align:top">{name}</th>'
            f'<td style="text-align:left;padding-left:1em">{escape(text)}</td></tr>'
            for name, text in self._rows().items()
        )
        return f'<table class="plad-result">{rows}</table>'
