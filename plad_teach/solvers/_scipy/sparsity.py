"""Which outputs depend on which variables. Variables that share no output are differenced in one call."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...arrays import Array
from ...method.sets import Box
from .sizes import NEARBY, inward

Batch = Callable[[Iterable[Array]], Array]  # points inside the bounds ↦ one row of outputs for each
LONGEST = 1e-2  # relative step. An output that it leaves unchanged does not depend on the variable.
CHECK_CALLS = 2  # what it costs to test a Jacobian that relies on the pattern


class Sparsity:
    """A pattern of dependence, and the groups of variables that it allows.

    Attributes:
        pattern: True where an output (row) has been seen to depend on a variable (column).
        grouped: Whether groups save calls. If not, each variable moves alone, and the pattern is not trusted.
        calls: How many calls it takes to move every variable once.
    """

    def __init__(self, batch: Batch, pattern: Array, may_group: bool = True) -> None:
        self.batch, self.pattern = batch, pattern
        n = pattern.shape[1]
        fewest = pattern.sum(axis=1).max(initial=0)  # the variables of one output all need their own group
        self._group = _colour(pattern) if may_group and fewest + CHECK_CALLS < n else np.arange(n)
        self.calls = int(self._group.max()) + 1
        self.grouped = self.calls + CHECK_CALLS < n
        self._members = [np.flatnonzero(self._group == g) for g in range(self.calls * self.grouped)]

    def rises(self, x: Array, centre: Array, moved: Array) -> Array:
        """Column i is the change of the outputs when x[i] alone goes to moved[i]."""
        if not self.grouped:
            return _one_by_one(self.batch, x, centre, moved)
        needed = np.unique(self._group[(moved != x) & (self._group >= 0)])
        rises = np.zeros((self.calls + 1, centre.size))  # the last row is for the variables in no group
        rises[needed] = self.batch(_with(x, moved, self._members[g]) for g in needed.tolist()) - centre
        return np.where(self.pattern, rises[self._group].T, 0)


def _one_by_one(batch: Batch, x: Array, centre: Array, moved: Array) -> Array:
    """The same without a pattern: one call for each variable that moves."""
    needed = (moved != x).nonzero()[0]
    rises = np.zeros((centre.size, x.size))
    rises[:, needed] = (batch(_with(x, moved, i) for i in needed.tolist()) - centre).T
    return rises


def find_pattern(batch: Batch, box: Box, x: Array, size: Array) -> Array:
    """The pattern beside x. At x itself, which is often 0, a product would hide its factors."""
    y = x + inward(box, x, NEARBY * size)
    moved = y + inward(box, y, LONGEST * np.maximum(np.abs(y), 1))
    return _one_by_one(batch, y, batch([y.copy()])[0], moved) != 0  # and NaN counts as dependence


def _with(x: Array, moved: Array, which: Any) -> Array:
    y = x.copy()
    y[which] = moved[which]
    return y


def _colour(pattern: Array) -> Array:
    """Put each column into the first group with which it shares no row. An empty column gets −1."""
    group = np.full(pattern.shape[1], -1)
    taken: list[int] = []  # the rows of each group, as bits
    for i, column in enumerate(np.packbits(pattern, axis=0).T):
        if rows := int.from_bytes(column.tobytes(), "big"):
            group[i] = g = next((g for g, used in enumerate(taken) if not used & rows), len(taken))
            if g == len(taken):
                taken.append(0)
            taken[g] |= rows
    return group
