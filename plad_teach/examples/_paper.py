"""The paper's three examples with its settings, and the counterexample to its Theorem 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import autograd.numpy as np

from ..arrays import Array
from ..method.problem import Problem
from ..method.sets import Box
from ..parsing import read_number


@dataclass(frozen=True, eq=False)
class Example:
    """A problem with a start, settings and known answer: `solve(e.problem, e.x0, **e.options)`."""

    name: str
    problem: Problem
    x0: Array
    options: Mapping[str, Any]
    x_star: Array
    f_star: float


def _options(step: float, delta0: float) -> dict[str, Any]:
    return {"step": step, "alpha": 2000, "beta": 0.5, "delta0": delta0, "r": 0.999}


two_circles = Example(
    "Example 1",
    Problem(
        f=lambda x: -((x[0] - 1) ** 2) + x[1] ** 2,
        c=lambda x: np.array([x[0] ** 2 + x[1] ** 2 - 1, (x[0] - 2) ** 2 + x[1] ** 2 - 1]),
        X=Box(-3, 3),
    ),
    x0=np.array([3.0, 3.0]),
    options=_options(step=0.002, delta0=1),
    x_star=np.array([1.0, 0.0]),
    f_star=0.0,
)
"""Example 1: a saddle, minimised over two circles that touch at one point."""

Q, q = np.array([[-2.0, 10, 2], [10, 4, 1], [2, 1, -7]]), np.array([-12.0, -6, 56])
Q1, q1 = np.diag([1.0, -1, 4]), np.array([0.0, 0, -32])
Q2, q2 = np.eye(3), np.array([0.0, 0, -8])

qcqp = Example(
    "Example 2",
    Problem(
        f=lambda x: 0.5 * x @ Q @ x + q @ x,
        c=lambda x: np.array([0.5 * x @ Q1 @ x + q1 @ x + 128, 0.5 * x @ Q2 @ x + q2 @ x + 32]),
        X=Box(lower=0),
    ),
    x0=np.array([4.0, 4.0, 4.0]),
    options=_options(step=0.005, delta0=0.5),
    x_star=np.array([0.0, 0.0, 8.0]),
    f_star=224.0,
)
"""Example 2: a nonconvex QCQP. The paper bounds x₁ and x₂; bounding x₃ too leaves its run unchanged."""

mpcc = Example(
    "Example 3",
    Problem(
        f=lambda x: x[0] ** 2 + x[1] ** 2 - 4 * x[0] * x[1],
        c=lambda x: np.array([x[0] ** 2 - x[1] ** 2 - 4, x[0] * x[1]]),
        X=Box(lower=0),
    ),
    x0=np.array([5.0, 5.0]),
    options=_options(step=0.004, delta0=0.5),
    x_star=np.array([2.0, 0.0]),
    f_star=4.0,
)
"""Example 3: a problem with a complementarity constraint."""


def shifted(b: float) -> Example:
    """The counterexample: minimise x²/2 subject to x = b. Its multiplier is −b."""
    b = read_number("b", b)
    problem = Problem(f=lambda x: 0.5 * x[0] ** 2, c=lambda x: x - b)
    return Example(f"x = {b:g}", problem, np.zeros(1), _options(step=0.1, delta0=1), np.array([b]), b**2 / 2)
