"""Why a run has stopped gaining: a kink or noise, told apart by how second differences shrink.

Over a tenth of the width, a second difference falls to a hundredth where a function is smooth, to a tenth
across a kink, and not at all in noise or across a jump.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .functions import Smooth
from .problem import Translation
from .sizes import uneven

# Widths are relative to the size of each variable.
WIDE = (1e-3, 1e-4)  # a run that idles at a kink is much nearer to it than these
CLOSE = (1e-7, 5e-8)  # these see the curve of a rounded corner, as of √(a² + 10⁻¹⁰)
FINE = (3e-9, 5e-9, 8e-9)  # over these, a smooth function bends by less than its rounding
KINKED, NOISY = 0.03, 0.3  # between those three rates
ABOVE_ROUNDING = 100  # times ε of the terms, for a second difference to mean anything

KINK = (
    "{name} has a kink at this point, as abs, max, min and a norm at 0 have, so no gradient can confirm a "
    "minimum here, though it may well be one. Write it smoothly: for max(a, b) <= c, the two constraints "
    "a <= c and b <= c; for abs(a), a new variable t with t - a >= 0 and t + a >= 0; and for max(a, b) in "
    "fun, a new variable t with t - a >= 0 and t - b >= 0."
)
NOISE = (
    "{name} is noisy or jumps at this point, by about {size:.1g}, which hides its slope. Compute it more "
    "exactly, as with a smaller rtol in an ODE solver, or pass a longer step, as in options={{'eps': 1e-2}}."
)


class Roughness(NamedTuple):
    """The function that is not smooth at a point, and the size of its narrowest second difference."""

    function: Smooth
    is_kink: bool
    size: float

    @property
    def message(self) -> str:
        return (KINK if self.is_kink else NOISE).format(name=self.function.name, size=self.size)


def find_roughness(translation: Translation, x: Array, lam: Array) -> Roughness | None:
    """What is rough in the Lagrangian at x. A constraint with room to spare has no part in it."""
    box, functions = translation.box, translation.functions
    weights = [np.ones(1), *(np.abs(v) for v in translation.weights(lam))]
    size = translation.size(x)
    room = np.minimum(x - box.lower, box.upper - x) / (10 * WIDE[0])  # a tenth of it: a log bends at a bound
    direction = np.minimum(size, room) * uneven(x.size) * (-1) ** np.arange(x.size)

    def shares(widths: tuple[float, ...]) -> Array:
        """The Lagrangian's second differences: a row for each function, and a column for each width."""
        return np.array(
            [[_bend(f, x, h * direction) @ w for h in widths] for f, w in zip(functions, weights)]
        )

    def blame(bends: Array, is_kink: bool) -> Roughness:
        worst = int(bends.argmax())
        return Roughness(functions[worst], is_kink, float(bends[worst] / weights[worst].sum()))

    wide, fine = shares(WIDE), shares(FINE).max(axis=1)
    widest, narrow = wide.sum(axis=0)
    close, half_as_wide = shares(CLOSE).sum(axis=0)
    if _is_rounded(close, half_as_wide, narrow):
        return None
    if narrow > KINKED * widest and fine.sum() < KINKED * narrow:
        return blame(wide[:, 1], is_kink=bool(narrow < NOISY * widest))
    return blame(fine, is_kink=False) if fine.any() else None


def _is_rounded(close: float, half_as_wide: float, narrow: float) -> bool:
    """Whether the bend is a parabola's from close by, and is tighter than it looks from afar."""
    is_parabola = abs(close - 4 * half_as_wide) < close / 20
    return bool(is_parabola and close / CLOSE[0] ** 2 > 2 * narrow / WIDE[1] ** 2)


def _bend(function: Smooth, x: Array, move: Array) -> Array:
    """The size of each output's second difference, or 0 where rounding could explain it."""
    centre = function.value(x)
    ahead, behind = function.differences.batch(function.box(x + sign * move) for sign in (1, -1))
    bend, size = np.abs(ahead + behind - 2 * centre), function.differences.size(x)
    terms = np.abs(centre) + function.differences.level + abs(function.jacobian(x)) @ size
    return np.where(bend > ABOVE_ROUNDING * function.precision * terms, bend, 0)
