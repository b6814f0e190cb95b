"""What the theorem leaves out: X may be unbounded, and units read off the start may stop fitting.

Each remedy starts the method again. There are at most RESTARTS, so the theorem covers the run after the last.
"""

import numpy as np

from ...arrays import Array, norm
from ._point import Point
from ._scaling import Scaled, scatter
from ._steps import Steps, is_usable, length

RHO_0 = 3000.0
RESTARTS = 100
STALE = 10  # the factor by which a unit may be off


def first_point(scaled: Scaled, lam: Array | None = None) -> Point:
    """The start, with μ = 0 or with a multiplier in the user's units. Gradient steps need a gentler ρ."""
    m = scaled.start.c.size
    mu = np.zeros(m) if lam is None else scaled.own_multiplier(lam)
    return Point(scaled, scaled.start, mu, RHO_0 if scaled.is_small else (m or 1) ** 0.5)


class Guard:
    """Watches the points of a run, and says where to start again, or that the run is over.

    The anchor is the first point of the present stage.
    """

    def __init__(self, start: Point) -> None:
        self.first, self.anchor, self.checked, self.steps = start, start, start, Steps(start)
        self.restarts, self.resorts, self.nudges = 0, 0, 0
        self.gave_up = False

    def begin(self, start: Point) -> Steps:
        """The steps for a new start. What they have learnt holds only for the same units and ρ."""
        if start.scaled is not self.anchor.scaled or start.rho != self.anchor.rho:
            self.steps = Steps(start)
            if self.resorts:
                self.steps.model.measure(start)
        self.anchor = self.checked = start
        self.restarts += 1
        return self.steps

    def restart(self, point: Point, at_rest: bool) -> Point | None:
        """A better start, if this point shows the need for one."""
        anchor, first, may = self.anchor, self.first, self.restarts <= RESTARTS
        if may and point.feasibility > 100 * max(
            norm(anchor.extent[: anchor.scaled.n]), anchor.feasibility, 1e-3 * norm(point.x - anchor.x)
        ):
            return anchor.restarted(anchor.mu, 10 * anchor.rho)  # A has no minimum near c = 0 for this ρ
        fall = (first.sample.f - point.sample.f) / first.scaled.f_unit
        if fall > 1e30 or (fall > 0 and np.abs(point.sample.x / first.scaled.size).max() > 1e12):
            raise OverflowError("f falls without bound")
        if at_rest and point.feasibility <= 1e-13 * max(1, norm(point.x)):
            again = self.last_resort(point)
            self.gave_up = again is None
            return again
        if point.mu is not anchor.mu:
            self.anchor = point
            no_gain = point.feasibility > max(0.9 * anchor.feasibility, 1000 / point.rho, 1e-4)
            if may and no_gain and self.nudges < 4 and (moved := self._nudged(point)):
                return moved
        return self._in_better_units(point) if may else None

    def _nudged(self, point: Point) -> Point | None:
        """A point nearby, in case this one is a saddle of ‖c‖."""
        self.nudges += 1
        nudge = 0.1 * (-1) ** self.nudges * point.extent * scatter(point.x.size, (self.nudges - 1) // 2)
        moved = point.moved_to(point.x + nudge)
        return moved.restarted(0 * point.mu, min(point.rho, RHO_0)) if is_usable(moved) else None

    def _in_better_units(self, point: Point) -> Point | None:
        """After a long move that changed a slope much, read the units again, and use them if they differ."""
        old, checked = point.scaled, self.checked
        if length(checked, point.x - checked.x) < 0.1 or point.feasibility > max(1, self.anchor.feasibility):
            return None
        slopes, used = _slopes(point), _in_play(point)
        if not _differ(slopes, _slopes(checked), used[: slopes.size]):
            return None
        self.checked, new = (
            point,
            Scaled(old.problem, point.users_x.reshape(old.shape), old.typical, point.sample),
        )
        if not _differ(np.append(new.f_unit, new.c_unit), np.append(old.f_unit, old.c_unit), used):
            return None
        tiny = np.abs(point.users_c) < 1e-6 * np.minimum(self.first.scaled.c_unit, 1)
        if tiny.all() and receding(point) is not None:
            self.gave_up = True
            return None
        return first_point(new, old.users_multiplier(point.mu))

    def last_resort(self, point: Point) -> Point | None:
        """Short of the goal and unable to move: start afresh from here, with all units read again."""
        self.resorts += 1
        old, trusted = point.scaled, point.rho < 1e10
        if self.resorts <= (3 if trusted else 1) and self.restarts <= RESTARTS:
            lam = old.users_multiplier(point.lam) if trusted else None
            return first_point(Scaled(old.problem, point.users_x.reshape(old.shape), start=point.sample), lam)
        if self.steps.since_nan < 10:
            raise FloatingPointError("every step meets NaN")
        return None


def receding(point: Point) -> int | None:
    """A constraint that keeps its sign, and shrinks, however far x runs the way that its tangent points."""
    scaled, x, c = point.scaled, point.sample.x, point.users_c
    if not (scaled.has_rows and c.size):
        return None
    j = int(point.distances.argmax())
    row = point.jacobian[j] * point.extent * (np.arange(x.size) < scaled.n)
    if not (point.distances[j] > 1e-3 and row.any()):
        return None
    move = -point.c[j] * row / (row @ row) * point.extent * scaled.size
    ratios = np.array([scaled.sample(scaled.nearest(x + t * move)).c[j] / c[j] for t in (0, 2, 10, 1e3, 1e6)])
    return j if ratios[2] > 0 and ratios.min() >= 0 and (ratios[1:] <= 0.9 * ratios[:-1]).all() else None


def _in_play(point: Point) -> Array:
    """True for f, and for each constraint but the inequalities that have room."""
    k = point.scaled.slacks
    return np.append(np.ones(1 + point.c.size - k, bool), point.x[point.x.size - k :] == 0)


def _slopes(point: Point) -> Array:
    n = point.scaled.n
    rows = np.vstack([point.df, point.jacobian]) if point.scaled.is_small else point.df[None]
    return np.linalg.norm(rows[:, :n] * point.extent[:n], axis=1)


def _differ(new: Array, old: Array, used: Array) -> bool:
    return bool((used & ((new > STALE * old) | (old > STALE * new))).any())
