"""The history of a run, within a memory limit."""

import math
from array import array
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from ..arrays import Array
from ..method.state import State

MEMORY_LIMIT = 256 * 2**20
"""The most bytes of x, lam, mu and z that one run keeps. Assign to it to change the limit."""

VECTORS = ("x", "lam", "mu", "z")
SCALARS = ("delta", "rho", "fun", "lagrangian", "optimality", "feasibility")
_vectors_of, _scalars_of = attrgetter(*VECTORS), attrgetter(*SCALARS)


@dataclass(frozen=True, repr=False, eq=False)
class History:
    """The series of a run. Row k is iterate k, from 0 to `nit`.

    `delta`, `rho`, `fun`, `lagrangian`, `optimality` and `feasibility` always have every row.
    `x`, `lam`, `mu` and `z` are None with `keep_iterates=False`. If they reach
    `plad_teach.runs.history.MEMORY_LIMIT` (256 MiB) they end there, and `truncated` is true.
    """

    x: Array | None
    lam: Array | None
    mu: Array | None
    z: Array | None
    delta: Array
    rho: Array
    fun: Array
    lagrangian: Array
    optimality: Array
    feasibility: Array
    truncated: bool

    def __len__(self) -> int:
        return len(self.delta)

    def __repr__(self) -> str:
        names = SCALARS if self.x is None else VECTORS + SCALARS
        return f"History of {len(self)} iterates: {', '.join(names)}"


class Recorder:
    """Collects states into flat buffers, which become the arrays of a `History` without a copy."""

    def __init__(self, first: State, keep_iterates: bool) -> None:
        self.shapes = [vector.shape for vector in _vectors_of(first)]
        self.keep_iterates = keep_iterates
        self.room = MEMORY_LIMIT // sum(vector.nbytes for vector in _vectors_of(first))
        self.buffers = [bytearray() for _ in VECTORS]
        self.scalars = array("d")
        self.rows, self.last = 0, first

    def add(self, state: State) -> None:
        self.scalars.extend(_scalars_of(state))
        if self.keep_iterates and self.rows < self.room:
            for buffer, vector in zip(self.buffers, _vectors_of(state)):
                buffer += vector.astype(float, copy=False).tobytes()
        self.rows, self.last = self.rows + 1, state  # an interrupted `add` counts for nothing

    def scalar(self, name: str, k: int) -> float:
        """One entry of a scalar series, while the run is still going."""
        return self.scalars[k * len(SCALARS) + SCALARS.index(name)]

    def finish(self) -> History:
        kept = min(self.rows, self.room)
        x, lam, mu, z = (
            np.frombuffer(buffer)[: kept * math.prod(shape)].reshape(kept, *shape)
            if self.keep_iterates
            else None
            for buffer, shape in zip(self.buffers, self.shapes)
        )
        series = dict(zip(SCALARS, np.frombuffer(self.scalars).reshape(-1, len(SCALARS))[: self.rows].T))
        return History(x, lam, mu, z, **series, truncated=self.keep_iterates and kept < self.rows)
