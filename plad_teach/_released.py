"""Keeps the paths and names of earlier releases working. Nothing in the package uses it: skip this file.

`import plad_teach.history` gives a stand-in that reads from, and assigns to, `plad_teach.runs.history`.
"""

import sys
import warnings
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
from .solvers import descent
from .solvers.diagnosis import conclude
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
    "solvers": "solver descent classical slacks infeasibility",
    "lemmas": "claims counterexample",
    "examples": "testset",
    "plots": "display",
    "exercises._chapters": " ".join(
        f"exercises.{name}" for name in ("draws", "examples", "method", "practice", "theory")
    ),
    "widgets._showing": "widgets.canvas widgets.live",
}
SPLIT = {
    "adaptive": ("solvers", "adaptive adaptive._loop"),
    "widgets.static": ("widgets._showing", "page stored"),
    "widgets.concepts": ("widgets._figures", "kkt penalties shapes"),
    "widgets.runs": ("widgets._figures", "examples welcome animation views"),
    "widgets.theory": ("widgets._figures", "budget descent"),
}
PLACES = {
    old: (folder, old.split(".")[-1]) for folder, names in FOLDERS.items() for old in names.split()
} | SPLIT
MOVED = {
    f"{__package__}.{old}": [f"{__package__}.{folder}.{name}" for name in names.split()]
    for old, (folder, names) in PLACES.items()
}
RETIRED: dict[str, dict[str, Any]] = {
    f"{__package__}.running": {"PUBLISHED": PUBLISHED, "run": run},
    f"{__package__}.messages": {"explain": explain},
    f"{__package__}.widgets.static": {
        "UNITS": 1000, "WIDTH": 3900, "HEIGHT": 3000, "GAP": -32768,
        "DASH_PATTERNS": {"-": "none", "--": "80 55", ":": "1 45", "-.": "90 45 1 45"},
    },
}  # fmt: skip


class StandIn(ModuleType):
    """A module's old path."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        if _is_unread(self, name):
            return 2.0
        return getattr(_homes(self, name)[0], name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or name in vars(self):
            super().__setattr__(name, value)
        elif not _is_unread(self, name):
            for module in _homes(self, name):
                setattr(module, name, value)

    def __delattr__(self, name: str) -> None:
        for module in _homes(self, name):
            delattr(module, name)

    def __dir__(self) -> list[str]:
        return sorted(
            {*vars(self), *(name for path in MOVED[self.__name__] for name in dir(import_module(path)))}
        )


def _is_unread(old: StandIn, name: str) -> bool:
    """Warn if this is the one constant that is kept only so that a program which names it still runs."""
    if unread := (old.__name__, name) == (f"{__package__}.adaptive", "RHO_0"):
        message = "RHO_0 is retired, and has no effect. solve_adaptive's first ρ is result.history.rho[0]."
        warnings.warn(message, FutureWarning, stacklevel=3)
    return unread


def _homes(old: StandIn, name: str) -> list[ModuleType]:
    """Of the modules that it became, those that have this name, or else all."""
    modules = [import_module(path) for path in MOVED[old.__name__]]
    return [module for module in modules if hasattr(module, name)] or modules


class Importer:
    """Makes a stand-in when one is first imported."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return StandIn(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(RETIRED.get(module.__name__, {}))


def install() -> Callable[[str], ModuleType]:
    """Let the old paths be imported. Returns the package's `__getattr__`."""
    sys.meta_path.insert(0, Importer())
    vars(import_module(f"{__package__}.lemmas"))["quietly"] = quietly
    vars(descent)["ROUNDING"] = descent._NOISE
    return old_modules(str(__package__))


def old_modules(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` for this package, so that `pt.updates` and the like need no import."""

    def attribute(name: str) -> ModuleType:
        if f"{package}.{name}" not in MOVED:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return attribute
