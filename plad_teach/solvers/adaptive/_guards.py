"""What the theorem leaves out: X may be unbounded, and units read off the start may stop fitting.

Each remedy starts the method again, at most RESTARTS times in all. The theorem covers the run after the last.
"""

import numpy as np

from ...arrays import Array, norm
from ._point import Point
from ._scaling import FAR, Scaled, scatter
from ._steps import LAST_DIGITS, Steps

RHO_0 = 3000.0  # the model treats the penalty exactly, so a stiff one costs little and saves stages
RESTARTS = 100
STRAYED = 100  # ‖c‖ at this many times the size of x, and its value when the stage began, means too small a ρ
TRAVEL = 1e-3  # on a long journey the size of x counts as this share of the distance gone
BOTTOMLESS = 1e30  # a fall of the scaled f that counts as endless, well before its square overflows
STAGNANT = 0.9  # a stage that leaves this share of ‖c‖ has gained nothing
INFEASIBLE, LARGE_MULTIPLIER = 1e-4, 1000  # which matters if ‖c‖ is over the one, and ρ ‖c‖ over the other
PERTURBATIONS = 4  # two directions, both ways
LONG_MOVE = 0.1  # relative to x: the size of a perturbation, and the least move that may outdate the units
STALE = 10  # the factor by which a unit may be off
FRESH_STARTS = 3  # for a run that is stuck
RHO_TRUSTED = 1e10  # above it λ = μ + ρc is mostly rounding, so one fresh start is made, without it
RECENT = 10  # a NaN within this many steps of the end is taken for its cause


def first_point(scaled: Scaled, lam: Array | None = None) -> Point:
    """The start, with μ = 0 or with a multiplier in the user's units. Gradient steps need a gentler ρ."""
    m = scaled.start.c.size
    mu = np.zeros(m) if lam is None else scaled.own_multiplier(lam)
    return Point(scaled, scaled.start, mu, RHO_0 if scaled.is_small else (m or 1) ** 0.5)


class Guard:
    """Watches the points of a run, and says where to start again, or that the run is over."""

    def __init__(self, start: Point) -> None:
        self.first = self.previous = start
        self.stage_start = start  # the first point of the present stage
        self.units_checked = start  # where the units were last found to fit
        self.steps = Steps(start)
        self.restarts, self.fresh_starts, self.perturbations = 0, 0, 0
        self.gave_up = False

    def begin(self, start: Point) -> Steps:
        """The steps for a new start. What they have learnt holds only for the same units and ρ."""
        if start.scaled is not self.stage_start.scaled or start.rho != self.stage_start.rho:
            self.steps = Steps(start)
            if self.fresh_starts:
                self.steps.model.measure(start)
        self.stage_start = self.units_checked = start
        self.restarts += 1
        return self.steps

    def restart(self, point: Point, stuck: bool) -> Point | None:
        """A better start, if this point shows the need for one. `stuck` means that the step failed."""
        may_restart, began = self.restarts <= RESTARTS, self.stage_start
        if may_restart and _has_strayed(point, began):
            return began.restarted(began.mu, 10 * began.rho)
        if self._runs_away(point):
            raise OverflowError("f falls without bound")
        if stuck and point.feasibility <= LAST_DIGITS * max(1, norm(point.x)):  # no later stage can help
            return self.fresh_start(point)
        if point.mu is not began.mu:
            self.stage_start = point
            if may_restart and _has_stagnated(point, began) and (moved := self._perturbed(point)):
                return moved
        return self._rescaled(point) if may_restart else None

    def fresh_start(self, point: Point) -> Point | None:
        """Short of the goal and unable to move: start from here with all units read again, or give up."""
        self.fresh_starts += 1
        trusted = point.rho < RHO_TRUSTED
        if self.fresh_starts <= (FRESH_STARTS if trusted else 1) and self.restarts <= RESTARTS:
            lam = point.scaled.users_multiplier(point.lam) if trusted else None
            return first_point(_units_at(point), lam)
        if self.steps.since_nan < RECENT:
            raise FloatingPointError("every step meets NaN")
        self.gave_up = True
        return None

    def _runs_away(self, point: Point) -> bool:
        """Whether f has fallen or x has gone beyond all reason, and f still falls where X has no end."""
        units, now, before = self.first.scaled, point.sample, self.previous.sample
        self.previous = point
        fall = (self.first.sample.f - now.f) / units.f_unit
        if not (fall > BOTTOMLESS or (fall > 0 and np.abs(now.x / units.size).max() > FAR)):
            return False
        move = (now.x - before.x) / point.scaled.size / point.extent
        return now.f < before.f and point.scaled.is_open(now.x, move)

    def _perturbed(self, point: Point) -> Point | None:
        """A point nearby, in case this one is a saddle of ‖c‖."""
        if self.perturbations >= PERTURBATIONS:
            return None
        seed, way = divmod(self.perturbations, 2)
        self.perturbations += 1
        moved = point.moved_to(point.x - (-1) ** way * LONG_MOVE * point.extent * scatter(point.x.size, seed))
        return moved.restarted(0 * point.mu, min(point.rho, RHO_0)) if moved.is_finite else None

    def _rescaled(self, point: Point) -> Point | None:
        """After a long move that changed a slope much, read the units again, and use them if they differ."""
        old, checked = point.scaled, self.units_checked
        if checked.length(point.x - checked.x) < LONG_MOVE:
            return None
        if point.feasibility > max(1, self.stage_start.feasibility):  # slopes out here say little
            return None
        if not _differ(_slopes(point), _slopes(checked)):
            return None
        self.units_checked, new = point, _units_at(point, old.typical)
        if not _differ(np.append(new.f_unit, new.c_unit), np.append(old.f_unit, old.c_unit)):
            return None
        return first_point(new, old.users_multiplier(point.mu))


def _has_strayed(point: Point, began: Point) -> bool:
    """Whether x is running from the constraints, because A has no minimum near them for this ρ."""
    size = max(norm(began.extent[: began.scaled.n]), TRAVEL * norm(point.x - began.x))
    return point.feasibility > STRAYED * max(size, began.feasibility)


def _has_stagnated(point: Point, began: Point) -> bool:
    """Whether a whole stage has left ‖c‖ large, although the penalty presses hard."""
    return point.feasibility > max(STAGNANT * began.feasibility, LARGE_MULTIPLIER / point.rho, INFEASIBLE)


def _units_at(point: Point, least: Array | None = None) -> Scaled:
    old = point.scaled
    return Scaled(old.problem, point.users_x.reshape(old.shape), least, point.sample)


def _slopes(point: Point) -> Array:
    """Those of f and, where the Jacobian is at hand, of each constraint."""
    n = point.scaled.n
    rows = np.vstack([point.df, point.jacobian]) if point.scaled.is_small else point.df[None]
    return np.linalg.norm(rows[:, :n] * point.extent[:n], axis=1)


def _differ(new: Array, old: Array) -> bool:
    return bool(((new > STALE * old) | (old > STALE * new)).any())
