"""What one setting of an explorer's controls shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Scene:
    """What one setting of the controls shows.

    Attributes:
        data: (x, y) for each line by name. A shaded line has a third array.
        note: A sentence about it.
        ok: False if the note is a warning.
        result: The `status`, `nit` and `x` of its run, if it has one.
        caption: The note and `ok` for an iteration k, if they change with it.
        current: The data of the lines that are drawn anew for each iteration k, if there are any.
    """

    data: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    note: str = ""
    ok: bool = True
    result: Mapping[str, Any] | None = None
    caption: Callable[[int], tuple[str, Any]] | None = None
    current: Callable[[int], Mapping[str, tuple[Any, ...]]] | None = None

    def at(self, k: int) -> "Scene":
        """The scene with the note and the current lines of iteration k."""
        note, ok = self.caption(k) if self.caption else (self.note, self.ok)
        data = {**self.data, **self.current(k)} if self.current else self.data
        return replace(self, data=data, note=note, ok=bool(ok))

    def points(self, line: Any) -> tuple[Any, Any]:
        """The line's x and y as arrays, empty if the scene leaves it out."""
        x, y, *_ = self.data.get(line.name, ([], []))
        return np.asarray(x, dtype=float), np.asarray(y, dtype=float)
