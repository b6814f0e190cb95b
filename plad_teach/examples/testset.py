"""Twenty-five small standard problems with known optima.

HS is Hock and Schittkowski (1981), BT is Boggs and Tolle (1989), and BYRDSPHR is a problem of two spheres.
Each is: minimise f(x) subject to c(x) = 0, g(x) ≤ 0 if there is a g, and lower ≤ x ≤ upper.
"""

from typing import Any

import autograd.numpy as np
from autograd import grad, jacobian

from ..arrays import Array, norm
from ..method.problem import Problem
from ..method.sets import Box
from ..solvers.slacks import add_slacks


def build(entry: dict[str, Any]) -> tuple[Problem, Array]:
    """The problem of an entry, with slacks for its inequalities, and its start."""
    X = None if entry["lower"] is None else Box(entry["lower"], entry["upper"])
    problem, x0 = Problem(entry["f"], entry["c"], X), np.array(entry["x0"])
    return add_slacks(problem, entry["g"], x0) if "g" in entry else (problem, x0)


def scipy_arguments(entry: dict[str, Any]) -> dict[str, Any]:
    """The entry as keywords for `scipy.optimize.minimize`, with autograd's derivatives and no slacks."""
    sides = {"eq": entry["c"], "ineq": (lambda x: -entry["g"](x)) if "g" in entry else None}
    return {
        "fun": entry["f"],
        "x0": np.array(entry["x0"]),
        "jac": grad(entry["f"]),
        "bounds": None if entry["lower"] is None else list(zip(entry["lower"], entry["upper"])),
        "constraints": [{"type": kind, "fun": h, "jac": jacobian(h)} for kind, h in sides.items() if h],
    }


def is_solved(entry: dict[str, Any], y: Array, tol: float = 1e-4) -> bool:
    """Whether a point is feasible and has the known optimal value, whatever its solver reported."""
    x = y[: len(entry["x0"])]
    errors = [abs(entry["f"](x) - entry["f_star"]) / max(1, abs(entry["f_star"]))]
    errors.append(norm(x - Box(entry["lower"], entry["upper"])(x)))
    if entry["c"]:
        errors.append(norm(entry["c"](x)))
    if "g" in entry:
        errors.append(norm(np.maximum(entry["g"](x), 0)))
    return all(error <= tol for error in errors)


# ruff: noqa: C408
PROBLEMS: list[dict[str, Any]] = [
    dict(
        name="HS6",
        f=lambda x: (1 - x[0]) ** 2,
        c=lambda x: np.array([10 * (x[1] - x[0] ** 2)]),
        x0=[-1.2, 1.0],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS8",
        f=lambda x: 0 * x[0] - 1,  # constant; the product keeps plain autograd from warning
        c=lambda x: np.array([x[0] ** 2 + x[1] ** 2 - 25, x[0] * x[1] - 9]),
        x0=[2.0, 1.0],
        lower=None,
        upper=None,
        f_star=-1.0,
    ),
    dict(
        name="HS26",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[1] - x[2]) ** 4,
        c=lambda x: np.array([(1 + x[1] ** 2) * x[0] + x[2] ** 4 - 3]),
        x0=[-2.6, 2.0, 2.0],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS28",
        f=lambda x: (x[0] + x[1]) ** 2 + (x[1] + x[2]) ** 2,
        c=lambda x: np.array([x[0] + 2 * x[1] + 3 * x[2] - 1]),
        x0=[-4.0, 1.0, 1.0],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS40",
        f=lambda x: -x[0] * x[1] * x[2] * x[3],
        c=lambda x: np.array([x[0] ** 3 + x[1] ** 2 - 1, x[0] ** 2 * x[3] - x[2], x[3] ** 2 - x[1]]),
        x0=[0.8] * 4,
        lower=None,
        upper=None,
        f_star=-0.25,
    ),
    dict(
        name="HS42",
        f=lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2 + (x[2] - 3) ** 2 + (x[3] - 4) ** 2,
        c=lambda x: np.array([x[0] - 2, x[2] ** 2 + x[3] ** 2 - 2]),
        x0=[1.0] * 4,
        lower=None,
        upper=None,
        f_star=28 - 10 * 2**0.5,
    ),
    dict(
        name="HS47",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[1] - x[2]) ** 3 + (x[2] - x[3]) ** 4 + (x[3] - x[4]) ** 4,
        c=lambda x: np.array(
            [x[0] + x[1] ** 2 + x[2] ** 3 - 3, x[1] - x[2] ** 2 + x[3] - 1, x[0] * x[4] - 1]
        ),
        x0=[2.0, 2**0.5, -1.0, 2 - 2**0.5, 0.5],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS49",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[2] - 1) ** 2 + (x[3] - 1) ** 4 + (x[4] - 1) ** 6,
        c=lambda x: np.array([x[0] + x[1] + x[2] + 4 * x[3] - 7, x[2] + 5 * x[4] - 6]),
        x0=[10.0, 7.0, 2.0, -3.0, 0.8],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS51",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[1] + x[2] - 2) ** 2 + (x[3] - 1) ** 2 + (x[4] - 1) ** 2,
        c=lambda x: np.array([x[0] + 3 * x[1] - 4, x[2] + x[3] - 2 * x[4], x[1] - x[4]]),
        x0=[2.5, 0.5, 2.0, -1.0, 0.5],
        lower=None,
        upper=None,
        f_star=0.0,
    ),
    dict(
        name="HS53",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[1] + x[2] - 2) ** 2 + (x[3] - 1) ** 2 + (x[4] - 1) ** 2,
        c=lambda x: np.array([x[0] + 3 * x[1], x[2] + x[3] - 2 * x[4], x[1] - x[4]]),
        x0=[2.0] * 5,
        lower=[-10.0] * 5,
        upper=[10.0] * 5,
        f_star=176 / 43,
    ),
    dict(
        name="HS56",
        f=lambda x: -x[0] * x[1] * x[2],
        c=lambda x: np.array(
            [
                x[0] - 4.2 * np.sin(x[3]) ** 2,
                x[1] - 4.2 * np.sin(x[4]) ** 2,
                x[2] - 4.2 * np.sin(x[5]) ** 2,
                x[0] + 2 * x[1] + 2 * x[2] - 7.2 * np.sin(x[6]) ** 2,
            ]
        ),
        x0=[1.0] * 3 + [float(np.arcsin((1 / 4.2) ** 0.5))] * 3 + [float(np.arcsin((5 / 7.2) ** 0.5))],
        lower=None,
        upper=None,
        f_star=-3.456,
    ),
    dict(
        name="HS61",
        f=lambda x: 4 * x[0] ** 2 + 2 * x[1] ** 2 + 2 * x[2] ** 2 - 33 * x[0] + 16 * x[1] - 24 * x[2],
        c=lambda x: np.array([3 * x[0] - 2 * x[1] ** 2 - 7, 4 * x[0] - x[2] ** 2 - 11]),
        x0=[0.0] * 3,
        lower=None,
        upper=None,
        f_star=-143.6461422,
    ),
    dict(
        name="HS63",
        f=lambda x: 1000 - x[0] ** 2 - 2 * x[1] ** 2 - x[2] ** 2 - x[0] * x[1] - x[0] * x[2],
        c=lambda x: np.array([8 * x[0] + 14 * x[1] + 7 * x[2] - 56, np.sum(x**2) - 25]),
        x0=[2.0] * 3,
        lower=[0.0] * 3,
        upper=[np.inf] * 3,
        f_star=961.7151721,
    ),
    dict(
        name="HS78",
        f=lambda x: x[0] * x[1] * x[2] * x[3] * x[4],
        c=lambda x: np.array([np.sum(x**2) - 10, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3 + 1]),
        x0=[-2.0, 1.5, 2.0, -1.0, -1.0],
        lower=None,
        upper=None,
        f_star=-2.91970041,
    ),
    dict(
        name="HS80",
        f=lambda x: np.exp(x[0] * x[1] * x[2] * x[3] * x[4]),
        c=lambda x: np.array([np.sum(x**2) - 10, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3 + 1]),
        x0=[-2.0, 2.0, 2.0, -1.0, -1.0],
        lower=[-2.3] * 2 + [-3.2] * 3,
        upper=[2.3] * 2 + [3.2] * 3,
        f_star=0.0539498478,
    ),
    dict(
        name="BT1",
        f=lambda x: 100 * (x[0] ** 2 + x[1] ** 2 - 1) - x[0],
        c=lambda x: np.array([x[0] ** 2 + x[1] ** 2 - 1]),
        x0=[0.08, 0.06],
        lower=None,
        upper=None,
        f_star=-1.0,
    ),
    dict(
        name="BT3",
        f=lambda x: (x[0] - x[1]) ** 2 + (x[1] + x[2] - 2) ** 2 + (x[3] - 1) ** 2 + (x[4] - 1) ** 2,
        c=lambda x: np.array([x[0] + 3 * x[1], x[2] + x[3] - 2 * x[4], x[1] - x[4]]),
        x0=[20.0] * 5,
        lower=None,
        upper=None,
        f_star=176 / 43,
    ),
    dict(
        name="BT5",
        f=lambda x: 1000 - x[0] ** 2 - 2 * x[1] ** 2 - x[2] ** 2 - x[0] * x[1] - x[0] * x[2],
        c=lambda x: np.array([np.sum(x**2) - 25, 8 * x[0] + 14 * x[1] + 7 * x[2] - 56]),
        x0=[2.0] * 3,
        lower=None,
        upper=None,
        f_star=961.71517219,
    ),
    dict(
        name="BT7",
        f=lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (x[0] - 1) ** 2,
        c=lambda x: np.array(
            [x[0] * x[1] - x[2] ** 2 - 1, x[0] + x[1] ** 2 - x[3] ** 2, x[0] + x[4] ** 2 - 0.5]
        ),
        x0=[-2.0, 1.0, 1.0, 1.0, 1.0],
        lower=None,
        upper=None,
        f_star=306.5,
    ),
    dict(
        name="BT10",
        f=lambda x: -x[0],
        c=lambda x: np.array([x[1] - x[0] ** 3, x[0] ** 2 - x[1]]),
        x0=[2.0, 2.0],
        lower=None,
        upper=None,
        f_star=-1.0,
    ),
    dict(
        name="BT12",
        f=lambda x: 0.01 * x[0] ** 2 + x[1] ** 2,
        c=lambda x: np.array(
            [x[0] + x[1] - x[2] ** 2 - 25, x[0] ** 2 + x[1] ** 2 - x[3] ** 2 - 25, x[0] - x[4] ** 2 - 2]
        ),
        x0=[15.811, 1.5811, 0.0, 15.083, 3.7164],
        lower=None,
        upper=None,
        f_star=6.18811881,
    ),
    dict(
        name="BYRDSPHR",
        f=lambda x: -np.sum(x),
        c=lambda x: np.array([np.sum(x**2) - 9, (x[0] - 1) ** 2 + x[1] ** 2 + x[2] ** 2 - 9]),
        x0=[5.0, 1e-4, -1e-4],
        lower=None,
        upper=None,
        f_star=-0.5 - 17.5**0.5,
    ),
]

INEQUALITY_PROBLEMS: list[dict[str, Any]] = [
    dict(
        name="HS14",
        f=lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2,
        c=lambda x: np.array([x[0] - 2 * x[1] + 1]),
        g=lambda x: np.array([x[0] ** 2 / 4 + x[1] ** 2 - 1]),
        x0=[2.0, 2.0],
        lower=None,
        upper=None,
        f_star=9 - 2.875 * 7**0.5,
    ),
    dict(
        name="HS35",
        f=lambda x: (
            9
            - 8 * x[0]
            - 6 * x[1]
            - 4 * x[2]
            + 2 * x[0] ** 2
            + 2 * x[1] ** 2
            + x[2] ** 2
            + 2 * x[0] * (x[1] + x[2])
        ),
        c=None,
        g=lambda x: np.array([x[0] + x[1] + 2 * x[2] - 3]),
        x0=[0.5] * 3,
        lower=[0.0] * 3,
        upper=[np.inf] * 3,
        f_star=1 / 9,
    ),
    dict(
        name="HS71",
        f=lambda x: x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
        c=lambda x: np.array([np.sum(x**2) - 40]),
        g=lambda x: np.array([25 - x[0] * x[1] * x[2] * x[3]]),
        x0=[1.0, 5.0, 5.0, 1.0],
        lower=[1.0] * 4,
        upper=[5.0] * 4,
        f_star=17.0140173,
    ),
]

ALL = PROBLEMS + INEQUALITY_PROBLEMS
