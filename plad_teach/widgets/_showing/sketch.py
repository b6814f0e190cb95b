"""What every way of showing a figure needs from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...parsing import ProblemError
from .._parts import Control, Landscape, Model, Panel, Scene, Step
from .._record.program import record
from .._record.symbols import Unrecordable


@dataclass(frozen=True)
class Sketch:
    """An `Explorer` that cannot show itself. The modules that draw one need no more."""

    description: str
    controls: Sequence[Control]
    panels: Sequence[Panel]
    compute: Callable[..., Scene]
    iterations: int = 0
    opening: int | None = None
    key: str = ""
    steps: Sequence[Step] = ()

    def first_shown(self) -> int:
        """The iteration at which the figure opens."""
        return self.iterations if self.opening is None else self.opening

    def scene(self, **values: float) -> Scene:
        """The scene for these values, and the starting values of the rest. A refusal becomes its note."""
        try:
            return self.compute(**{control.name: control.value for control in self.controls} | values)
        except ProblemError as error:
            return Scene(note=str(error), ok=False)

    @property
    def program(self) -> str | None:
        """The figure's mathematics in JavaScript, or None if it needs a kernel."""
        return self._recording[0]

    @cached_property
    def _recording(self) -> tuple[str | None, str]:
        """The program, or a note on why there is none."""
        if not isinstance(self.compute, Model):
            return None, ""
        plane = next((each.backdrop for each in self.panels if isinstance(each.backdrop, Landscape)), None)
        try:
            return record(self.compute, {control.name: control.value for control in self.controls}, plane), ""
        except Unrecordable as reason:
            return None, f"This figure is computed by the kernel, and so more slowly, because {reason}."

    def play_stops(self) -> list[int]:
        """The iterations that Play visits: every early one, where things move fast, then fewer."""
        stops = [0]
        while stops[-1] < self.iterations:
            stride = max(1, min(stops[-1] // 12, -(-self.iterations // 50)))
            stops.append(min(stops[-1] + stride, self.iterations))
        return stops
