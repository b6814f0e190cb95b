"""A figure's mathematics, as plain functions. Python calls them, and `_record` turns them into JavaScript."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...arrays import Function, norm
from ...method import algorithm1
from ...method.problem import Problem
from ...method.state import Settings, State
from ...plots import landscape
from ...plots.geometry import _worst
from ...runs.running import follow
from ...runs.stopping import Rule
from ...solvers.solver import _UntilSpent
from .scene import Scene


class Ending(NamedTuple):
    """How the run ended at this iteration. While it goes on, all four are false."""

    converged: Any = False
    stalled: Any = False
    diverged: Any = False
    cut: Any = False


class Moment(NamedTuple):
    """The controls `v`, by name, and iterate k of the run with the one before it, if there is a run."""

    v: Any
    k: Any = 0
    state: Any = None
    before: Any = None
    ending: Ending = Ending()


class Method(NamedTuple):
    """What a figure runs: the class of its settings, what it makes of Algorithm 1's start, and its step."""

    settings: type[Settings] = Settings
    first: Callable[[State], State] = lambda state: state
    step: Callable[..., State] = algorithm1.step

    def iterate(self, problem: Problem, x0: Any, settings: Settings, **updates: Any) -> Iterator[State]:
        state = self.first(algorithm1.start(problem, x0, settings))
        while True:
            yield state
            state = self.step(problem, state, settings, **updates)


@dataclass(frozen=True, eq=False)
class Model:
    """A `compute` for an Explorer that can also run in the page.

    Attributes:
        caption: A sentence about a moment, and whether all is well.
        fixed: The (x, y) of each curve and set of dots. It may use the controls and the last state.
        setup: For a figure that runs Algorithm 1: the problem, the start and the settings, from the controls.
        moving: The (x, y) of each trace or frame at one iterate, and perhaps a shade for each segment.
        updates: Any that replace the published ones.
        current: The (x, y) of each curve, set of dots or text that shows one iterate. Unlike `moving`, it is
            computed only for the iterate on show, so it may have many points.
        variables: How many entries of x the result reports, if the rest are slacks.
        method: Algorithm 1, unless another is given.
    """

    caption: Callable[[Moment], tuple[str, Any]]
    fixed: Callable[[Moment], Mapping[str, Any]] = lambda moment: {}
    setup: Callable[[Any], tuple[Problem, Any, dict[str, Any]]] | None = None
    moving: Callable[[Moment], Mapping[str, Any]] = lambda moment: {}
    iterations: int = 0
    tol: float = 1e-8
    updates: Mapping[str, Any] = field(default_factory=dict)
    current: Callable[[Moment], Mapping[str, Any]] | None = None
    variables: int | None = None
    method: Method = Method()

    def rule(self, r: float) -> Rule:
        """When to stop: as `solve` does, or as `solve_modified` does."""
        published = self.method == Method() and not self.updates
        return _UntilSpent(self.tol, self.iterations, r) if published else Rule(self.tol, self.iterations)

    def run(self, values: Mapping[str, float]) -> tuple[Sequence[State], str]:
        """Every state, and the status."""
        assert self.setup
        problem, x0, options = self.setup(SimpleNamespace(**values))
        settings, states = self.method.settings(**options), list[State]()
        iterates = self.method.iterate(problem, x0, settings, **self.updates)
        status = follow("", problem, iterates, self.rule(settings.r), False, states.append).status
        if status == "interrupted":
            raise KeyboardInterrupt
        return states, status

    def __call__(self, **values: float) -> Scene:
        v, result = SimpleNamespace(**values), None
        moments = [Moment(v)]
        if self.setup:
            states, status = self.run(values)
            moments = [Moment(v, k, state, states[max(k - 1, 0)]) for k, state in enumerate(states)]
            ending = Ending(*(status == name for name in ("converged", "stalled", "diverged", "max_iter")))
            moments[-1] = moments[-1]._replace(ending=ending)
            x = states[-1].x.ravel()[: self.variables]
            result = {"status": status, "nit": len(states) - 1, "x": x.tolist()}
        with np.errstate(all="ignore"):
            rows, data = [self.moving(moment) for moment in moments], dict(self.fixed(moments[-1]))
            data |= {name: tuple(map(np.array, zip(*(row[name] for row in rows)))) for name in rows[0]}

        def by_iteration(function: Callable[[Moment], Any]) -> Callable[[int], Any]:
            return np.errstate(all="ignore")(lambda k: function(moments[min(k, len(moments) - 1)]))

        current = by_iteration(self.current) if self.current else None
        return Scene(data, result=result, caption=by_iteration(self.caption), current=current).at(
            len(moments)
        )


@dataclass(frozen=True, eq=False)
class Landscape:
    """A backdrop of `plots.landscape`, which the page can draw again when it zooms."""

    problem: Problem
    window: Sequence[tuple[float, float]]
    plane: tuple[int, int] = (0, 1)
    through: Any = (0.0, 0.0)
    g: Function | None = None

    def __call__(self, ax: Axes) -> None:
        landscape(self.problem, self.window, ax, plane=self.plane, through=self.through, g=self.g)

    def at(self, u: Any, w: Any) -> list[Any]:
        """f, each constraint, the distance from X, and any g's largest entry, at a point of the plane."""
        through = np.array(self.through, dtype=float)
        first, second = (np.arange(through.size).reshape(through.shape) == i for i in self.plane)
        x = np.where(first, u, np.where(second, w, through))
        problem, worst = self.problem, [] if self.g is None else [_worst(self.g, x)]
        return [problem.objective(x), *problem.constraints(x), norm(x - problem.project(x)), *worst]
