"""The keyboard exercises of the chapters on the repair and on your own problem."""

from typing import Any

import autograd.numpy as np
from autograd import jacobian
from autograd.tracer import getval
from numpy.random import Generator

from ...arrays import Array
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import as_vector
from ...solvers.adaptive import solve_adaptive
from ..judge import Answer, Exercise
from .draws import array, number


def _secant(rng: Generator) -> tuple[Array, Array, float]:
    return array(rng, 3) * rng.choice([1, 1, 1e-4, 0]), array(rng, 3), number(rng, 0.01, 1)


def _costs(rng: Generator) -> tuple[Array, int, float]:
    return (
        rng.choice([10, 20, 30, 50, np.inf, np.inf], (2, 6)),
        int(rng.integers(2)),
        float(rng.integers(1, 4)),
    )


def _value_and_jacobian(answer: Answer, x: Array) -> tuple[Any, Any]:
    def flat(x: Array) -> Any:
        return as_vector(answer(x))

    return answer(x) if hasattr(answer(x), "shape") else flat(x), np.array(jacobian(flat)(x))


def _can_multiplier(volume: float) -> float:
    can = Problem(
        lambda x: 2 * np.pi * x[0] * (x[0] + x[1]), lambda x: np.pi * x[0] ** 2 * x[1] - volume, Box(0.3)
    )
    return solve_adaptive(can, [1, 2], check_derivatives=False).lam[0]


EXERCISES: dict[str, Exercise] = {
    "next_step": Exercise(
        lambda s, y, step: (s @ y) / (y @ y) if s @ y > 0 else 4 * step,
        _secant,
        {
            "a negative curvature gives a negative step.": lambda s, y, step: (s @ y) / (y @ y),
            "this is the curvature; the step is one over it.": lambda s, y, step: (
                (y @ y) / (s @ y) if s @ y > 0 else 4 * step
            ),
            "this is ⟨s, s⟩/⟨s, y⟩, the other Barzilai–Borwein step.": lambda s, y, step: (
                (s @ s) / (s @ y) if s @ y > 0 else 4 * step
            ),
            "a curvature of zero does not count as positive.": lambda s, y, step: (
                (s @ y) / (y @ y) if s @ y >= 0 else 4 * step
            ),
            "a short move makes ⟨s, y⟩ tiny, and still positive. Compare it with 0.": lambda s, y, step: (
                (s @ y) / (y @ y) if s @ y > 1e-12 else 4 * step
            ),
        },
        edges=[
            ([1, 2], [2, -1], 0.5),  # no curvature
            ([1, 2], [0, 0], 0.5),
            ([1e-10, 0], [3e-10, 1e-10], 0.5),  # a short move, as at the end of a run
            ([1, 2], [1e-6, 0], 0.5),
        ],
    ),
    "profile_height": Exercise(
        lambda costs, solver, tau: np.mean(
            np.isfinite(costs[solver]) & (costs[solver] <= tau * costs.min(axis=0))
        ),
        _costs,
        {
            "inf <= inf is true, so a problem that no one solves counts as solved.": lambda costs, i, tau: (
                np.mean(costs[i] <= tau * costs.min(axis=0))
            ),
            "a tie with τ times the cheapest is left out, and should count.": lambda costs, i, tau: np.mean(
                costs[i] < tau * costs.min(axis=0)
            ),
            "the cheapest cost is taken over all problems, not for each.": lambda costs, i, tau: np.mean(
                costs[i] <= tau * costs.min()
            ),
            "a problem that no one solves is dropped, and should count as a failure.": lambda costs, i, tau: (
                np.mean((costs[i] <= tau * costs.min(axis=0))[np.isfinite(costs.min(axis=0))])
            ),
        },
        edges=[
            ([[30, 15, 20], [20, 10, 40], [10, 40, 10]], 0, 1.5),
            ([[10, np.inf]], 0, 1.0),
            ([[np.inf], [np.inf]], 1, 2.0),
        ],
    ),
    "unit_spacing": Exercise(
        lambda x: np.concatenate([x[:1], x[1:] - x[:-1] - 1]),
        lambda rng: (array(rng, int(rng.integers(2, 6))),),
        {
            "the values are right, but autograd loses the first row.": lambda x: np.concatenate(
                [getval(x)[:1], np.diff(x) - 1]
            ),
            "the first entry, x[0], is left out.": lambda x: np.diff(x) - 1,
            "the differences run backwards.": lambda x: np.concatenate([x[:1], -np.diff(x) - 1]),
        },
        observe=_value_and_jacobian,
    ),
    "can_multiplier": Exercise(
        _can_multiplier,
        lambda rng: (number(rng, 2, 12),),
        {
            "the sign is reversed: our Lagrangian adds λc.": lambda volume: (
                2 / (volume / (2 * np.pi)) ** (1 / 3)
            ),
            "this is the best radius, not the multiplier.": lambda volume: (volume / (2 * np.pi)) ** (1 / 3),
        },
        tolerance=1e-6,
        cases=5,
    ),
}
