"""A figure's JavaScript: the package's own `start`, `step` and rule for stopping, and what is drawn."""

from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from ...arrays import _NoValue
from ...method import algorithm1
from ...method.state import Settings, State
from ...runs import running
from .._parts import Ending, Landscape, Model, Moment
from .operations import Unrecordable
from .symbols import watched
from .tape import Tape


def _copy(function: Any, **names: Any) -> Any:
    """A private copy of a function, to which these global names mean something else."""
    return FunctionType(function.__code__, function.__globals__ | names)


def _vector(name: str, value: Any) -> Any:
    return watched(np.array(value, dtype=object, ndmin=1))


def _multiplier(name: str, value: Any, c_x: Any) -> Any:
    return _vector(name, 0.0 if value is None else value).ravel() * np.ones(c_x.size)


_start = _copy(algorithm1.start, read_array=_vector, read_multiplier=_multiplier)  # with no checks of values
_finite = _copy(running.is_finite, math=np)


def record(model: Model, values: Mapping[str, float], landscape: Landscape | None) -> str:
    """An expression for `drive` in `drive.js`. Raises Unrecordable unless it does just what Python does."""
    try:
        states = _repeatable_run(model, values)
        with np.errstate(all="ignore"):
            parts = _Parts(model, values, states).all(landscape)
    except _NoValue:
        raise Unrecordable("it needs x as plain numbers") from None
    except Exception as error:
        raise Unrecordable(f"it does what only Python can ({type(error).__name__})") from error
    functions = ",\n".join(f"{name}:{code}" for name, code in parts.items())
    driver = (files(__package__) / "drive.js").read_text("utf-8").replace("export ", "")
    sizes = f"{model.iterations}, {model.variables or 'Infinity'}"
    return f"(() => {{\n{driver}\nreturn drive({{{functions}}}, {sizes});\n}})()"


def _repeatable_run(model: Model, values: Mapping[str, float]) -> Sequence[State]:
    """The states of a real run. A rule with a memory, or with random numbers, must never meet a Symbol."""
    if not model.setup:
        return []
    states, (given, _, options) = model.run(values)[0], model.setup(SimpleNamespace(**values))
    for k in {0, len(states) // 2 - 1, len(states) - 2} & set(range(len(states) - 1)):
        again: Any = model.method.step(given, states[k], model.method.settings(**options), **model.updates)
        if not all(np.all(again[i] == value) for i, value in enumerate(states[k + 1])):
            raise Unrecordable("it is random, or remembers earlier calls")
    return states


class _Parts:
    """Records each function of a figure. In JavaScript, v has the controls, s a state, b the one before."""

    def __init__(self, model: Model, values: Mapping[str, float], states: Sequence[State]) -> None:
        self.model, self.values, self.states = model, values, states

    def all(self, landscape: Landscape | None) -> dict[str, str]:
        model, one = self.model, self._one
        parts = {
            "fixed": one("v,s", lambda tape: model.fixed(self._moment(tape))),
            "caption": one("v,s,b,k,e", lambda tape: model.caption(self._moment(tape))),
        }
        if current := model.current:
            parts["current"] = one("v,s,b,k,e", lambda tape: current(self._moment(tape)))
        if landscape:
            parts["field"] = one("u,w", lambda tape: landscape.at(tape.argument("u"), tape.argument("w")))
        if model.setup:
            parts |= {
                "start": one("v", lambda tape: model.method.first(_start(*self._setup(tape)))._asdict()),
                "step": self._step(),
                "finite": one("s", lambda tape: _finite(self._state(tape, "s"))),
                "moving": one("v,s,b,k", lambda tape: model.moving(self._moment(tape))),
                "solved": one("v,s", lambda tape: self._rule(tape).is_solved(self._state(tape, "s"))),
                "stalled": one("v,s,all", lambda tape: self._rule(tape).is_stalled(*self._so_far(tape))),
                "stops": one("v,s,all", lambda tape: self._rule(tape).stops(*self._so_far(tape))),
            }
        return parts

    def _one(self, arguments: str, function: Callable[[Tape], Any]) -> str:
        tape = Tape()
        return tape.javascript(arguments, tape.every_branch(lambda: function(tape)))

    def _step(self) -> str:
        """The recorded step, once it has taken some real states to the next ones."""
        tape, states = Tape(), self.states

        def step() -> dict[str, Any]:
            given, _, settings = self._setup(tape)
            state = self._state(tape, "s")
            return self.model.method.step(given, state, settings, **self.model.updates)._asdict()

        new = tape.every_branch(step)
        for k in {0, 1, len(states) // 2, len(states) - 2} & set(range(len(states) - 1)):
            known = {f"v.{name}": value for name, value in self.values.items()}
            for name, value in states[k]._asdict().items():
                known |= {f"s.{name}[{i}]": entry for i, entry in enumerate(np.ravel(value))}
                known[f"s.{name}"] = value
            found = tape.replay(known, [*new["x"], *new["lam"], *new["mu"], new["delta"], *new["gradient"]])
            real = states[k + 1]
            wanted = np.hstack([real.x.ravel(), *real.lam, *real.mu, real.delta, real.gradient.ravel()])
            if not np.allclose(found, wanted, rtol=1e-7, atol=1e-9 * np.abs(wanted).max()):
                raise Unrecordable("its record does not agree with Python")
        return tape.javascript("v,s", new)

    def _controls(self, tape: Tape) -> Any:
        return SimpleNamespace(**{name: tape.argument(f"v.{name}") for name in self.values})

    def _setup(self, tape: Tape) -> tuple[Any, Any, Settings]:
        assert self.model.setup
        given, x0, options = self.model.setup(self._controls(tape))
        settings = self.model.method.settings()
        vars(settings).update(options)  # unchecked: a control stays within its range
        return given, watched(np.array(x0, dtype=object)), settings

    def _state(self, tape: Tape, name: str) -> Any:
        if not self.states:
            return None
        return State(
            *(tape.argument(f"{name}.{key}", like) for key, like in self.states[0]._asdict().items())
        )

    def _moment(self, tape: Tape) -> Moment:
        ending = Ending(*(tape.argument(f"e.{name}", False) for name in Ending._fields))
        state, before = self._state(tape, "s"), self._state(tape, "b")
        return Moment(self._controls(tape), tape.argument("k"), state, before, ending)

    def _rule(self, tape: Tape) -> Any:
        return self.model.rule(self._setup(tape)[2].r)

    def _so_far(self, tape: Tape) -> tuple[State, Any]:
        """The last state, and a stand-in for the Recorder."""
        rows = tape.argument("all.length")
        recorder = SimpleNamespace(rows=rows, scalar=lambda name, k: tape.write(f"all[{{}}]?.{name}", (k,)))
        return self._state(tape, "s"), recorder
