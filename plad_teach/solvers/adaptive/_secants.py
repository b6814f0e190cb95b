"""B, an estimate of the Lagrangian's Hessian from recent moves s and changes y of its gradient (L-BFGS).

It is kept as γI − WᵀM⁻¹W, after Byrd, Nocedal and Schnabel, where the rows of W are the γs and the y.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Array, norm

MEMORY, STORED = (5, 50), 20_000  # the fewest and the most pairs, and the entries that decide between them
DAMPING = 0.2  # Powell's value: an update keeps at least this share of the curvature along the move


class Secants:
    """B, which starts as γI, and is always positive definite."""

    def __init__(self, n: int, gamma: float = 1.0) -> None:
        self.gamma, self.W, self.M = gamma, np.zeros((0, n)), np.zeros((0, 0))
        self._solved = self.W  # M⁻¹W

    def times(self, v: Array) -> Array:
        return self.gamma * v - (self.W @ v) @ self._solved

    def matrix(self) -> Array:
        return self.gamma * np.eye(self.W.shape[1]) - self.W.T @ self._solved

    def inverse(self, free: Array, shift: float) -> Callable[[Array], Array]:
        """v ↦ (B + shift · I)⁻¹v within the free variables, by Woodbury's formula."""
        W, gamma = self.W if free.all() else self.W * free, self.gamma + shift
        middle = np.linalg.inv(gamma * self.M - W @ W.T)
        return lambda v: (v * free + (middle @ (W @ v)) @ W) / gamma

    def learn(self, s: Array, y: Array) -> None:
        """Take in a pair, and forget the oldest."""
        s, y = s / norm(s), y / norm(s)
        Bs = self.times(s)
        if not (s @ Bs > 0 and np.isfinite(y @ y)):
            return
        if s @ y < DAMPING * (s @ Bs):
            y = Bs + (1 - DAMPING) * (s @ Bs) / (s @ (Bs - y)) * (y - Bs)
        k, kept = len(self.W) // 2, min(max(STORED // s.size, MEMORY[0]), MEMORY[1])
        S, Y = np.vstack([self.W[:k] / self.gamma, s])[-kept:], np.vstack([self.W[k:], y])[-kept:]
        gamma, products = s @ y, S @ Y.T
        lower, diagonal = np.tril(products, -1), np.diag(np.diag(products))
        W = np.vstack([gamma * S, Y])
        M = np.vstack([np.hstack([gamma * (S @ S.T), lower]), np.hstack([lower.T, -diagonal])])
        self._solved = np.linalg.solve(M, W)
        self.gamma, self.W, self.M = float(gamma), W, M
