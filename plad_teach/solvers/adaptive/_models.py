"""Two guesses at the minimum of A. A guess may be poor: `_steps` accepts it only if A falls."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from ...arrays import Array, norm
from ..descent import Curvature
from ._point import ROUNDING, Point

DIFFERENCE = 1e-6  # the relative width of the differences that measure B's diagonal
EARLY_UPDATES, LEAST_SCALE = 5, 0.1  # so many updates may scale all of B down, each by this factor at most
DAMPING = 0.2  # Powell's value: an update keeps at least this share of the curvature along the step
BEND_MATTERS = 0.1  # a correction is tried if the bend of c accounts for this share of the change of A
DESCENT = 1e-8  # a move goes downhill if its cosine with the projected gradient is over this


class Quadratic:
    """For a small problem: minimise ⟨∇f, s⟩ + ½ sᵀBs + ⟨μ, c + Js⟩ + ρ/2 ‖c + Js‖² over the box.

    J is the Jacobian, and B a BFGS estimate of the Lagrangian's Hessian.
    """

    def __init__(self, point: Point) -> None:
        self.n = point.scaled.n
        self.B = np.diag((np.arange(point.x.size) < self.n) * 1.0)  # f and c are linear in the slacks
        self.lam, self.updates = point.lam, 0

    def measure(self, point: Point) -> None:
        """Set B's diagonal from differences of gradients, at the price of one point for each variable."""
        for i, u in enumerate(point.x[: self.n]):
            width = (
                DIFFERENCE * (abs(u) or 1) * (1 if point.scaled.high[i] - u > u - point.scaled.low[i] else -1)
            )
            other = point.moved_to(point.x + width * (np.arange(point.x.size) == i))
            curvature = abs((other.gradient_at(point.lam)[i] - point.gradient[i]) / width)
            if 0 < curvature < np.inf:
                self.B[i, i] = curvature
        self.updates = EARLY_UPDATES

    def guess(self, point: Point) -> Array:
        """The minimiser of the model, by an active-set method."""
        u, low, high, J = point.x, point.scaled.low, point.scaled.high, point.jacobian
        n, m = u.size, len(J)
        # The unknowns are s and y = ρ(c + Js). Unlike B + ρJᵀJ, this matrix is harmless when ρ is large.
        K = np.zeros((n + m, n + m))
        K[:n, :n], K[n:, :n], K[:n, n:] = self.B, J, J.T
        K.flat[n * (n + m + 1) :: n + m + 1] = -1 / point.rho
        b = np.concatenate([point.gradient_at(point.mu), point.c])
        low, high = np.where(u - low < ROUNDING, u, low), np.where(high - u < ROUNDING, u, high)  # on it
        down, up = low - u, high - u
        z, free = np.zeros(n + m), np.ones(n + m, bool)
        s, moving = z[:n], free[:n]
        moving[:] = ~(((down >= 0) & (point.gradient >= 0)) | ((up <= 0) & (point.gradient <= 0)))
        for _ in range(5 * n + 10):  # a few changes for each bound: rounding could make them cycle
            move = np.zeros(n + m)
            move[free] = np.linalg.solve(K[free][:, free], -(K @ z + b)[free])
            wall = np.where(move[:n] < 0, down, up)
            room = np.where(move[:n] != 0, (wall - s) / move[:n], np.inf)
            i = room.argmin()
            z += min(max(room[i], 0), 1) * move
            if room[i] < 1:  # a bound is in the way: hold the variable there
                s[i], moving[i] = wall[i], False
                continue
            slope = (K @ z + b)[:n]
            pull = np.where(moving | (low == high), 0, np.where(s <= down, -slope, slope))
            if not pull.max() > ROUNDING * np.abs(slope).max():
                break
            moving[pull.argmax()] = True  # its bound pulls instead of pushing: let it go
        self.lam = point.mu + z[n:]
        return np.where(s <= down, low, np.where(s >= up, high, u + s))

    def corrected(self, point: Point, trial: Point) -> Array | None:
        """A second guess, if c bent away from its tangent: Newton's step from `trial` to the model's c."""
        bend = trial.c - point.c - point.jacobian @ (trial.x - point.x)
        if not point.rho * (bend @ bend) > BEND_MATTERS * abs(trial.value - point.value):
            return None
        miss = trial.c - (self.lam - point.mu) / point.rho  # since λ = μ + ρc
        J = trial.jacobian * point.scaled.is_inside(trial.x)
        try:
            second = trial.x - J.T @ np.linalg.solve(J @ J.T + np.eye(len(J)) / point.rho, miss)
        except np.linalg.LinAlgError:  # a failed trial may lie where c is far too steep
            return None
        return second if np.isfinite(second).all() else None

    def learn(self, old: Point, new: Point) -> None:
        """The BFGS update, with Powell's damping, which keeps B positive definite."""
        n = self.n
        B, s = self.B[:n, :n], (new.x - old.x)[:n]
        y = (new.gradient_at(self.lam) - old.gradient_at(self.lam))[:n]
        Bs = B @ s
        sBs, sy = s @ Bs, s @ y
        if not (sBs > 0 and np.isfinite(sy)):
            return
        if 0 < sy < sBs and self.updates < EARLY_UPDATES:  # BFGS is slow to correct a B that starts too large
            shrink = max(sy / sBs, LEAST_SCALE)
            B *= shrink
            Bs, sBs = shrink * Bs, shrink * sBs
        if sy < DAMPING * sBs:
            y = Bs + (1 - DAMPING) * sBs / (sBs - sy) * (y - Bs)
        B += y[:, None] * (y / (s @ y)) - Bs[:, None] * (Bs / sBs)
        self.updates += 1


class Secants:
    """For a large problem, or any X but a box: a Barzilai–Borwein step, bent by L-BFGS. No matrix."""

    def __init__(self, point: Point) -> None:
        self.curvature, self.rho = Curvature(_along_X(point)), point.rho

    def measure(self, point: Point) -> None:
        """There are too many variables to measure each."""

    def guess(self, point: Point) -> Array:
        if point.rho != self.rho:
            self.curvature.secants.clear()
            self.curvature.step *= self.rho / point.rho
            self.rho = point.rho
        project, step, gradient = point.scaled.project, self.curvature.step, _along_X(point).gradient
        plain = point.x - step * point.gradient
        nearest = project(plain)
        free = (nearest == plain) | (not point.scaled.is_box)
        bent = project(point.x - step * self.curvature.correct(gradient, free))
        move = bent - point.x
        return bent if gradient @ move < -DESCENT * norm(move) * point.optimality else nearest

    def corrected(self, point: Point, trial: Point) -> Array | None:
        """Without the Jacobian there is no second guess."""
        return None

    def learn(self, old: Point, new: Point) -> None:
        self.curvature.learn(_along_X(old), _along_X(new))


def _along_X(point: Point) -> Any:
    """The point as `Curvature` reads it, without the slacks, which look after themselves."""
    if point.scaled.is_box and not point.scaled.slacks:
        return point
    moves = np.arange(point.x.size) < point.scaled.n
    return SimpleNamespace(x=point.x * moves, gradient=-point.downhill * moves)
