"""Notice that a run has stopped gaining, and end it if more steps will not help.

At a kink, in noise, or with a long step for differences, the gradient never becomes small. The solver then
creeps on with tiny steps, and never ends its stage. Smooth runs are left alone.
"""

from collections import deque

import numpy as np

from ...arrays import Array
from ...method.state import State
from .differences import ROUNDINGS
from .options import LOOSEST, ROUGH
from .problem import Translation
from .restoring import REPAIRABLE
from .roughness import Roughness, find_roughness
from .sizes import DOUBLE, NEARBY

PATIENCE = 6  # steps without a move make a pause. A smooth run that is so near its solution ends in fewer.
STILL = 1e-5  # a relative move that counts as none
BLURRED = 0.1  # of a long step for differences: they cannot resolve a shorter move
BLURRED_PATIENCE = 3  # such moves in a row. One or two may come of a short trial step.


class Idling:
    """Follows the iterates of one run.

    Attributes:
        is_idle: Whether the run has been ended for lack of gain.
        is_resolved: Whether that was as near a minimum as long steps for differences can tell.
        roughness: Otherwise, the kink or noise at which it was ended.
    """

    def __init__(self, translation: Translation) -> None:
        self.translation, self.is_idle, self.is_resolved = translation, False, False
        self.roughness: Roughness | None = None
        self._recent: deque[Array] = deque(maxlen=PATIENCE + 1)
        self._steps = 0
        self._at_last_pause = np.inf

    def should_stop(self, state: State) -> bool:
        """Take in an iterate, and say whether the run should end there."""
        translation, x = self.translation, self.translation.x_of(state.x)
        translation.visit(x)
        self._recent.append(x)
        self._steps += 1
        if self._is_blurred(x) and is_resolved(translation, x, state.lam):
            self.is_resolved = self._end(state, translation.resolution(x))
        elif self._stayed_within(STILL * translation.size(x), PATIENCE):
            self._recent.clear()
            reach, rough = REPAIRABLE * translation.size(x), find_roughness(translation, x, state.lam)
            if rough and not (self._is_within(state, reach) and self._has_gained(state)):
                self.roughness = rough if self._end(state, reach) else None
        return self.is_idle

    def _is_blurred(self, x: Array) -> bool:
        if self._steps % BLURRED_PATIENCE or not self.translation.is_coarse:
            return False
        return self._stayed_within(BLURRED * self.translation.resolution(x), BLURRED_PATIENCE)

    def _stayed_within(self, distance: Array, steps: int) -> bool:
        recent = self._recent
        return len(recent) > steps and all(
            (np.abs(recent[-1 - k] - recent[-1]) <= distance).all() for k in range(steps, 0, -1)
        )

    def _has_gained(self, state: State) -> bool:
        """Whether the run has got on since its last pause. At a kink it may pause, then find the crease."""
        before, self._at_last_pause = self._at_last_pause, state.fun + state.lam @ state.c
        return is_gain(self.translation, before, self._at_last_pause)

    def _is_within(self, state: State, reach: Array) -> bool:
        """Whether a move within reach meets the tangent of each constraint."""
        x = self.translation.x_of(state.x)
        return not state.c.size or bool(np.all(np.abs(state.c) <= abs(self.translation.jacobian(x)) @ reach))

    def _end(self, state: State, reach: Array) -> bool:
        """End the run if the constraints are within reach. Else end its stage, so that μ moves."""
        self.is_idle = self._is_within(state, reach)
        if not self.is_idle:
            self.translation.hold(self.translation.x_of(state.x), reach)
        return self.is_idle


def is_gain(translation: Translation, before: float, after: float) -> bool:
    """Whether a fall of f is worth more steps. Near 0, f is measured by its value at the start."""
    return bool(before - after > LOOSEST * max(abs(after), NEARBY * translation.f.differences.level[0]))


def is_resolved(translation: Translation, x: Array, lam: Array) -> bool:
    """Whether differences take long steps, and no variable lowers the Lagrangian by taking one."""
    if not translation.is_coarse:
        return False
    weights = [np.ones(1), *translation.weights(lam)]

    def lagrangian(point: Array) -> float:
        return float(sum(function.value(point) @ w for function, w in zip(translation.functions, weights)))

    here, moves = lagrangian(x), np.diag(np.maximum(translation.resolution(x), ROUGH * translation.size(x)))
    floor = here - ROUNDINGS * DOUBLE * abs(here)
    return not any(lagrangian(translation.box(x + move)) < floor for move in (*moves, *-moves))
