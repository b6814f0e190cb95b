"""A guess at the minimum of A: that of its quadratic model. It may be poor, as `_steps` checks that A falls.

The model is ⟨∇f, s⟩ + ½ sᵀBs + ⟨μ, r⟩ + ρ/2 ‖r‖², where s is the move and r = c + Js + slack.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ..diagnosis._flat import DENSE
from ..diagnosis._point import Point
from ..diagnosis._tangents import conjugate_gradients
from ._secants import Secants

FACES = 200  # the most that one guess visits. Each is lower than the last, so any will do.
PULLS = 1e-12  # a bound is let go if it pulls by more than this share of the largest force
ROUNDS, AGREED = (
    300,
    1e-6,
)  # the most rounds of splitting, and the relative gap between its moves that ends it
BALANCE = 10  # the ratio of the two gaps of splitting at which its weight changes


class Guess(NamedTuple):
    """The move to the model's minimum, and λ there."""

    move: Array
    lam: Array


def guess(point: Point, B: Secants, lam: Array) -> Guess:
    """Minimise the model over X. `lam` is an estimate of the answer's λ.

    Any X but a box is known only by its projection, so the model and X take turns (Douglas–Rachford).
    """
    if point.flat.is_box:
        return _Model(point, B, lam, point.df, 0).minimum()
    weight, inside = B.gamma, np.zeros(point.x.size)
    push = -point.gradient_at(lam) / weight
    push -= point.allowed(push)
    for _ in range(ROUNDS):
        free, lam = _Model(point, B, lam, point.df + weight * (push - inside), weight).minimum()
        before, inside = inside, point.allowed(free + push)
        push += free - inside
        gap, drift = norm(free - inside), norm(inside - before)
        if max(gap, drift) <= AGREED * norm(inside) + point.grain:
            break
        factor = 2 if gap > BALANCE * drift else 0.5 if drift > BALANCE * gap else 1
        weight, push = weight * factor, push / factor
    return Guess(inside, lam)


class _Model:
    """The model over a box, in z = (s, slack), with `slope` for ∇f and B + shift · I for B."""

    def __init__(self, point: Point, B: Secants, lam: Array, slope: Array, shift: float) -> None:
        self.point, self.B, self.lam, self.slope, self.shift, self.n = point, B, lam, slope, shift, slope.size
        self.low = np.concatenate([point.room[0], np.zeros(lam.size)])
        self.high = np.concatenate([point.room[1], np.where(point.flat.is_inequality, np.inf, 0)])
        self._K: Array | None = None

    def minimum(self) -> Guess:
        """An active-set method. It changes many bounds at once while that pays, and then one by one."""
        point, low, high, n = self.point, self.low, self.high, self.n
        z = np.concatenate([np.zeros(n), point.c - point.raw])
        force = np.concatenate([self.slope + point.pull(self.lam), self.lam])
        free = (low < high) & ~((z <= low) & (force >= 0)) & ~((z >= high) & (force <= 0))
        bold, lam = True, point.lam
        for _ in range(FACES):
            aim, lam = self._on_face(z, free)
            if ((aim < low) | (aim > high)).any():
                leap = self._leap(aim, free) if bold else None
                if bold := leap is not None and self._value(leap[0]) < self._value(z):
                    aim, lam, free = leap
                else:  # go as far as the first bound, and hold it
                    wall = np.where(aim < z, low, high)
                    shares = np.where(aim != z, (wall - z) / (aim - z), np.inf)
                    i = shares.argmin()
                    z = np.clip(z + shares[i] * (aim - z), low, high)
                    z[i], free[i] = wall[i], False
                    continue
            z = aim
            if (free | (low == high)).all():
                break
            force = np.concatenate([self._slope_at(z[:n]) + point.pull(lam), lam])
            pull = np.where(free | (low == high), 0, np.where(z <= low, -force, force))
            if not pull.max() > (least := PULLS * np.abs(force).max()):
                break
            free |= pull > least if bold else pull == pull.max()
        return Guess(z[:n], np.where(point.flat.is_inequality, np.maximum(lam, 0), lam))

    def _leap(self, aim: Array, free: Array) -> tuple[Array, Array, Array]:
        """Hold every bound that the aim crosses, and aim again, until it crosses none."""
        while True:
            free = free & (self.low <= aim) & (aim <= self.high)
            aim, lam = self._on_face(np.clip(aim, self.low, self.high), free)
            if not ((aim < self.low) | (aim > self.high)).any():
                return aim, lam, free

    def _slope_at(self, s: Array) -> Array:
        return self.slope + self.B.times(s) + self.shift * s

    def _value(self, z: Array) -> float:
        point, s = self.point, z[: self.n]
        r = point.raw + point.push(s) + z[self.n :]
        return float(s @ (self.slope + self._slope_at(s)) / 2 + (point.mu + point.rho / 2 * r) @ r)

    def _on_face(self, z: Array, free: Array) -> tuple[Array, Array]:
        """The minimum when only the free entries of z may change, and λ there. A free slack has λ = 0."""
        point, moving, rows = self.point, free[: self.n], ~free[self.n :]
        s, lam = z[: self.n], self.lam * rows
        stationarity = (self._slope_at(s) + point.pull(lam)) * moving
        miss = (point.raw + point.push(s) + (point.mu - lam) / point.rho) * rows
        dense = point.flat.has_jacobian and z.size**2 <= DENSE
        ds, dlam = (self._by_matrix if dense else self._by_products)(moving, rows, stationarity, miss)
        s = s + ds
        return np.concatenate([s, -(point.raw + point.push(s) + point.mu / point.rho) * ~rows]), lam + dlam

    # Both solve  B ds + Jᵀ dλ = −a  and  J ds − dλ/ρ = −b.  Unlike B + ρJᵀJ, it is harmless when ρ is large.

    def _by_matrix(self, moving: Array, rows: Array, a: Array, b: Array) -> tuple[Array, Array]:
        n, J = self.n, self.point.jacobian
        if self._K is None:
            self._K = K = np.diag(
                np.concatenate([np.full(n, self.shift), np.full(b.size, -1 / self.point.rho)])
            )
            K[:n, :n] += self.B.matrix()
            K[n:, :n], K[:n, n:] = J, J.T
        unknown, change = np.concatenate([moving, rows]), np.zeros(n + b.size)
        change[unknown] = np.linalg.solve(self._K[unknown][:, unknown], -np.concatenate([a, b])[unknown])
        return change[:n], change[n:]

    def _by_products(self, moving: Array, rows: Array, a: Array, b: Array) -> tuple[Array, Array]:
        point, inverse = self.point, self.B.inverse(moving, self.shift)
        dlam = conjugate_gradients(
            lambda y: point.push(inverse(point.pull(y))) * rows + y / point.rho,
            b - point.push(inverse(a)) * rows,
        )
        return -inverse(a + point.pull(dlam)), dlam
