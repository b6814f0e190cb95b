"""The hanging chain, which the book comes back to."""

from dataclasses import dataclass
from typing import Any

import autograd.numpy as np

from ..method.problem import Problem


@dataclass(frozen=True)
class Chain:
    """Straight links between (−1, 0) and `end`, with a weight at each joint. x has a row for each free joint.

    f is the potential energy, and cᵢ is about how far link i is stretched, so λᵢ is its tension.
    Run it with `solve(chain.problem, chain.x0, **chain.options)`.
    """

    links: int = 10
    length: float = 3.0
    weight: Any = 0.1
    end: tuple[Any, Any] = (1.0, 0.0)

    def joints(self, x: Any) -> Any:
        """x with the two fixed ends."""
        return np.concatenate([np.array([[-1.0, 0.0]]), x, np.array([self.end])])

    def squares(self, x: Any) -> Any:
        """The squared length of each link."""
        joints = self.joints(x)
        return np.sum((joints[1:] - joints[:-1]) ** 2, axis=1)

    def stretched_length(self, x: Any) -> Any:
        """How long the chain is in this position."""
        return np.sum(np.sqrt(self.squares(x)))

    @property
    def problem(self) -> Problem:
        """Minimise the energy, with every link at its true length."""
        link = self.length / self.links
        return Problem(
            lambda x: self.weight * np.sum(x[:, 1]), lambda x: (self.squares(x) - link**2) / (2 * link)
        )

    @property
    def x0(self) -> Any:
        """A parabola of depth 0.5 between the ends."""
        t = np.linspace(0, 1, self.links + 1)[1:-1]
        return np.stack([t * (self.end[0] + 1) - 1, t * self.end[1] - 2 * t * (1 - t)], axis=1)

    @property
    def options(self) -> dict[str, Any]:
        """Settings of Algorithm 1 that suit ten links."""
        return {"step": 0.05, "delta0": 0.1, "r": 0.999}
