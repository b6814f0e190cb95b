"""The settings of chapter 17's method. They are here since results print them, and messages read them."""

from dataclasses import dataclass

from ..method.state import Settings
from ..parsing import read_number


@dataclass(frozen=True)
class SingleLoopSettings(Settings):
    """The settings of `solve_single_loop`. Here `rho` is ρ₀, and `step` is 1/η₀."""

    r: float = 1
    growth: float = 0.1
    radius: float = 1e4

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(
            growth=read_number("growth", self.growth, low=0), radius=read_number("radius", self.radius, low=0)
        )
