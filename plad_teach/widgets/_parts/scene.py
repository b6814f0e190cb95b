"""What one setting of an explorer's controls shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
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
    """

    data: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    note: str = ""
    ok: bool = True
    result: Mapping[str, Any] | None = None
    caption: Callable[[int], tuple[str, Any]] | None = None

    def points(self, line: Any) -> tuple[Any, Any]:
        """The line's x and y as arrays, empty if the scene leaves it out."""
        x, y, *_ = self.data.get(line.name, ([], []))
        return np.asarray(x, dtype=float), np.asarray(y, dtype=float)
