"""What the reader moves: sliders, and points to drag."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...plots import style


@dataclass(frozen=True)
class Control:
    """A slider.

    Attributes:
        name: The keyword under which `compute` receives it.
        label: What the reader sees.
        value: Where it starts, and where Reset puts it.
        low: Its left end.
        high: Its right end.
        step: Its resolution. None makes the slider logarithmic.
        stops: For a figure that needs a kernel: the values stored for a page without one, besides `value`.
        marks: Values to which it snaps, besides `value`.
        near_one: Whether its scale is log(1 − value), as suits r.
        folded: Whether it waits behind the More button.
    """

    name: str
    label: str
    value: float
    low: float
    high: float
    step: float | None = None
    stops: Sequence[float] = ()
    marks: Sequence[float] = ()
    near_one: bool = False
    folded: bool = False


@dataclass(frozen=True)
class Handle:
    """A point to drag. It sets the controls named `x` and `y`, or `angle` (in degrees) and `radius`.

    A number in place of a name is a coordinate that stays put. With `follow`, hovering moves it too,
    until a click pins it.
    """

    name: str
    label: str
    x: str | float | None = None
    y: str | float | None = None
    angle: str | None = None
    radius: str | float | None = None
    color: str = style.ITERATE
    follow: bool = False
