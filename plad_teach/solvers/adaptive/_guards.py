"""What the theorem leaves out: X may be unbounded, and units read off the start may stop fitting.

Each remedy starts the method again, at most RESTARTS times in all. The theorem covers the run after the last.
"""

import numpy as np

from ...arrays import norm
from ..diagnosis._flat import FAR
from ..diagnosis._point import RHO_0, RHO_TRUSTED, Point
from ..diagnosis._units import Units
from ._steps import GAIN, Steps

RESTARTS = 100
FIRST_READING = 20  # the units are read again after so many steps, then after twice as many, and so on
ALIKE = 20  # a reading within this factor of the last is not worth the loss of what the steps have learnt
OUTGROWN = 100  # they are also read again when a variable has moved by so many times its size
STRAYED = 100  # ρ is too small if ‖c‖ is so many times the extent of x, and its value when the stage began
SOFT, STIFFEST = 0.03, 1e8  # a first ρ that would keep this share of ‖c‖ is raised, up to this value
TRAVEL = 1e-3  # on a long journey the extent of x counts as this share of the distance gone
BOTTOMLESS = 1e30  # a fall of the scaled f that counts as endless, well before its square overflows
FRESH_STARTS = 2  # for a run that is stuck. One that has used up ρ gets only one.
CRAWL = 200  # a run ends when so many more of its steps have met a NaN than have not
RECENT = 10  # a NaN within this many steps of the end is taken for its cause


class Guard:
    """Watches the points of a run, and says where to start again, or that the run is over."""

    def __init__(self, units: Units) -> None:
        self.first = Point(units, units.start, np.zeros(units.flat.m), RHO_0)
        self.previous = self.stage_start = self.first
        self.steps = Steps(self.first)
        self.restarts, self.fresh_starts, self.taken, self.next_reading = 0, 0, 0, FIRST_READING
        self.gave_up, self.crawled = False, 0

    def begin(self, start: Point) -> Steps:
        """The steps for a new start. What they have learnt holds only for the same units and ρ."""
        if start.units is not self.stage_start.units or start.rho != self.stage_start.rho:
            self.steps = Steps(start)
        self.stage_start = start
        self.restarts += 1
        return self.steps

    def restart(self, point: Point, stuck: bool) -> Point | None:
        """A better start, if this point shows the need for one. `stuck` means that the step failed."""
        may_restart, began = self.restarts <= RESTARTS, self.stage_start
        self.taken += 1
        if may_restart and _has_strayed(point, began):
            return began.restarted(began.mu, 10 * began.rho)
        met_nan = self.steps.since_nan == 0 and not self.steps.met_singular_bound
        self.crawled = self.crawled + 1 if met_nan else max(self.crawled - 1, 0)
        if self.crawled > CRAWL:
            raise FloatingPointError("the run creeps along the edge of a domain")
        if self._runs_away(point):
            raise OverflowError("f falls without bound")
        if stuck and point.feasibility <= point.resolution:  # no later stage can help
            return self.fresh_start(point)
        if point.mu is not began.mu:
            self.stage_start = point
        outgrown = (np.abs(point.x - point.units.start.x) > OUTGROWN * point.units.size).any()
        if may_restart and (outgrown or self.steps.met_singular_bound):
            return point.in_new_units(point.mu, point.rho)
        if may_restart and self.taken >= self.next_reading:
            self.next_reading *= 2
            new = point.in_new_units(point.mu, point.rho)
            return None if new.units.is_like(point.units, ALIKE) else new
        return None

    def fresh_start(self, point: Point) -> Point | None:
        """Short of the goal and unable to move: start from here with the units read again, or give up."""
        self.fresh_starts += 1 if point.rho < RHO_TRUSTED else FRESH_STARTS
        if self.fresh_starts <= FRESH_STARTS and self.restarts <= RESTARTS:
            return point.in_new_units(point.lam * (point.rho < RHO_TRUSTED), RHO_0)
        if self.steps.since_nan < RECENT:
            raise FloatingPointError("every step meets NaN")
        self.gave_up = True
        return None

    def _runs_away(self, point: Point) -> bool:
        """Whether f has fallen or x has gone beyond all reason, and f still falls where X has no end."""
        first, before, self.previous = self.first, self.previous, point
        fall = first.f - point.sample.f / first.units.f_unit
        if not (fall > BOTTOMLESS or (fall > 0 and np.abs(first.towards(point)).max() > FAR)):
            return False
        return point.falls_for_ever(-point.towards(before), lambda there: there.f)


def _has_strayed(point: Point, began: Point) -> bool:
    """Whether x is running from the constraints, because A has no minimum near them for this ρ."""
    size = max(norm(began.extent), TRAVEL * norm(began.towards(point)))
    return point.feasibility > STRAYED * max(size, began.feasibility)


def _stiffened(start: Point) -> Point:
    """The start with a larger ρ, if its own would leave much of ‖c‖, as on a long chain of equations."""

    def left(point: Point) -> float:
        return norm(Steps(point).guess(point).lam - point.mu) / point.rho

    while start.feasibility > (now := left(start)) > SOFT * start.feasibility:
        stiffer = start.restarted(start.mu, 10 * start.rho)
        if not (stiffer.rho <= STIFFEST and left(stiffer) < GAIN * now):
            break
        start = stiffer
    return start
