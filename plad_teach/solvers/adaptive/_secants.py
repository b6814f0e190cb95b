"""B, an estimate of the Lagrangian's Hessian from recent moves s and changes y of its gradient (L-BFGS).

It is kept as γD − WᵀM⁻¹W, after Byrd, Nocedal and Schnabel, where the rows of W are the γDs and the y.
"""

import math
from collections.abc import Callable

import numpy as np

from ...arrays import Array

MEMORY, STORED = (5, 50), 8_000  # the fewest and the most pairs, and the entries that decide between them
LINEAR = 1e-4  # D is diagonal: 1, or this for a variable in which every function is linear
DAMPING = 0.2  # Powell's value: an update keeps at least this share of the curvature along the move


class Secants:
    """B, which starts as γD, and is always positive definite."""

    def __init__(self, is_linear: Array, gamma: float = 1.0) -> None:
        self.D = np.where(is_linear & ~is_linear.all(), LINEAR, 1)
        self.gamma, self.W, self.M = gamma, np.zeros((0, self.D.size)), np.zeros((0, 0))
        self._inverse = self.M

    def times(self, v: Array) -> Array:
        return self.gamma * self.D * v - (self._inverse @ (self.W @ v)) @ self.W

    def matrix(self) -> Array:
        return np.diag(self.gamma * self.D) - self.W.T @ self._inverse @ self.W

    def inverse(self, free: Array, shift: float) -> Callable[[Array], Array]:
        """v ↦ (B + shift · I)⁻¹v within the free variables, by Woodbury's formula."""
        diagonal = free / (self.gamma * self.D + shift)
        V = self.W * diagonal
        middle = np.linalg.inv(self.M - V @ self.W.T)
        return lambda v: diagonal * v + (middle @ (V @ v)) @ V

    def learn(self, s: Array, y: Array) -> None:
        """Take in a pair, and forget the oldest."""
        length = math.sqrt(s @ (self.D * s))
        s, y = s / length, y / length
        Bs = self.times(s)
        if not (s @ Bs > 0 and np.isfinite(y @ y)):
            return
        if s @ y < DAMPING * (s @ Bs):
            y = Bs + (1 - DAMPING) * (s @ Bs) / (s @ (Bs - y)) * (y - Bs)
        k, kept = len(self.W) // 2, min(max(STORED // s.size, MEMORY[0]), MEMORY[1])
        S, Y = np.vstack([self.W[:k] / (self.gamma * self.D), s])[-kept:], np.vstack([self.W[k:], y])[-kept:]
        gamma, products = float(s @ y), S @ Y.T
        lower, diagonal = np.tril(products, -1), np.diag(np.diag(products))
        W = np.vstack([gamma * self.D * S, Y])
        M = np.vstack([np.hstack([W[: len(S)] @ S.T, lower]), np.hstack([lower.T, -diagonal])])
        self._inverse = np.linalg.inv(M)
        self.gamma, self.W, self.M = gamma, W, M
