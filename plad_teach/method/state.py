"""What a run is given (`Settings`) and what it carries from one iteration to the next (`State`)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..arrays import Array, _as_float, norm
from ..parsing import ProblemError, read_number
from . import lagrangian
from .problem import Problem


@dataclass(frozen=True)
class Settings:
    """The settings of Algorithm 1; see `solve`. Values outside the paper's ranges are allowed."""

    step: float = 0.002
    alpha: float = 2000
    beta: float = 0.5
    delta0: float = 1
    r: float = 0.999
    lam0: Any = None
    mu0: Any = None

    def __post_init__(self) -> None:
        checked = {
            "step": read_number("step", self.step, low=0, strict=True),
            "alpha": read_number("alpha", self.alpha, low=0, strict=True),
            "beta": read_number("beta", self.beta),
            "delta0": read_number("delta0", self.delta0, low=0),
            "r": read_number("r", self.r, low=0),
        }
        self.__dict__.update(checked)
        if not (1 + self.alpha * self.beta > 0 and self.rho > 0):
            raise ProblemError(
                f"beta = {self.beta:g} leaves no positive ρ = α/(1 + αβ). Take beta in (0, 1)."
            )

    @property
    def rho(self) -> float:
        """ρ = α / (1 + αβ)"""
        return lagrangian.rho(self.alpha, self.beta)


class State(NamedTuple):
    """One iterate (x, z, lam, mu, delta) and what was evaluated there. Its arrays are read-only."""

    x: Array
    z: Array
    lam: Array
    mu: Array
    delta: float
    rho: float
    fun: float
    c: Array
    gradient: Array
    lagrangian: float
    optimality: float
    feasibility: float


def make_state(
    problem: Problem,
    x: Array,
    z: Array,
    lam: Array,
    mu: Array,
    delta: float,
    f_x: float,
    c_x: Array,
    gradient: Array,
    alpha: float,
    beta: float,
) -> State:
    """Add L, optimality and feasibility to an iterate, and freeze it."""
    for array in (x, z, lam, mu, c_x, gradient):
        array.setflags(write=False)
    value = _as_float(lagrangian.lagrangian_from_values(f_x, c_x, z, lam, mu, alpha, beta))
    optimality = lagrangian.optimality(x, gradient, problem.project)
    rho = lagrangian.rho(alpha, beta)
    return State(x, z, lam, mu, delta, rho, f_x, c_x, gradient, value, optimality, norm(c_x))
