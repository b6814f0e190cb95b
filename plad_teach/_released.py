"""Keeps the paths and names of earlier releases working. Nothing in the package uses it: skip this file.

`import plad_teach.history` gives a stand-in that reads from, and assigns to, `plad_teach.runs.history`.
"""

import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .arrays import Array
from .lemmas._paper import quietly
from .method.problem import Problem
from .method.state import Settings, State
from .runs.history import History, Recorder
from .runs.result import Result, Status
from .runs.running import Run, follow
from .runs.stopping import Rule
from .solvers._diagnosis import conclude
from .solvers.solver import _UntilSpent

PUBLISHED = "Algorithm 1"


def run(
    method: str,
    problem: Problem,
    x0: Array,
    states: Iterator[State],
    settings: Settings | None,
    tol: float,
    max_iter: int,
    keep_iterates: bool,
    polish: int = 0,
) -> Result:
    """`follow` and `conclude` in one. It passes over up to `polish` solved states while |⟨λ, c⟩| > tol."""
    rule = _UntilSpent(tol, max_iter, settings.r) if settings and method == PUBLISHED else Rule(tol, max_iter)
    stops, spare = rule.stops, iter(range(polish, 0, -1))

    def polished(state: State, recorder: Recorder) -> bool:
        rough = rule.is_solved(state) and abs(float(state.lam @ state.c)) >= tol * max(1, abs(state.fun))
        return stops(state, recorder) and not (rough and next(spare, 0) > 0)

    rule.stops = polished  # type: ignore[method-assign]
    return conclude(follow(method, problem, states, rule, keep_iterates), settings)


def explain(
    status: Status,
    problem: Problem,
    x0: Array,
    last: State,
    history: History,
    settings: Settings | None,
    tol: float,
) -> str:
    """The message of a result."""
    ended = Run("", problem, x0, Rule(tol, len(history) - 1), status=status, last=last, history=history)
    return conclude(ended, settings).message


FOLDERS = {
    "method": "problem sets lagrangian updates state algorithm1",
    "checking": "inputs derivatives comparisons pitfalls",
    "runs": "running stopping history result messages progress",
    "solvers": "solver adaptive descent classical slacks infeasibility",
    "lemmas": "claims counterexample",
    "examples": "testset",
    "plots": "display",
}
MOVED = {
    f"{__package__}.{name}": f"{__package__}.{folder}.{name}"
    for folder, names in FOLDERS.items()
    for name in names.split()
}
RETIRED: dict[str, dict[str, Any]] = {
    f"{__package__}.running": {"PUBLISHED": PUBLISHED, "run": run},
    f"{__package__}.messages": {"explain": explain},
    f"{__package__}.adaptive": {"RHO_0": 2.0},
}


class StandIn(ModuleType):
    """A module's old path."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        return getattr(import_module(MOVED[self.__name__]), name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or name in vars(self):
            super().__setattr__(name, value)
        else:
            setattr(import_module(MOVED[self.__name__]), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(import_module(MOVED[self.__name__]), name)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *dir(import_module(MOVED[self.__name__]))})


class Importer:
    """Makes a stand-in when one is first imported."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return StandIn(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(RETIRED.get(module.__name__, {}))


def install() -> Callable[[str], ModuleType]:
    """Let the old paths be imported. Returns the package's `__getattr__`, for `pt.updates` and the like."""
    sys.meta_path.insert(0, Importer())
    vars(import_module(f"{__package__}.lemmas"))["quietly"] = quietly

    def attribute(name: str) -> ModuleType:
        if f"{__package__}.{name}" not in MOVED:
            raise AttributeError(f"module {__package__!r} has no attribute {name!r}")
        return import_module(f"{__package__}.{name}")

    return attribute
