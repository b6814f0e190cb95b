"""Bring a point back to the constraints, after a run that ended a short way from them."""

import numpy as np

from ...arrays import Array, norm
from .options import USUAL
from .problem import Translation

REPAIRABLE = 1e-3  # a relative move back to the constraints. The loss in f is of its square.
MOST_STEPS = 20  # two or three do for smooth constraints. At a kink each may only halve the violation.
WIDTH = (
    1e-4  # relative. Differences this wide span the kink at which a run idles, so steps follow its crease.
)


def restore(translation: Translation, x: Array, lam: Array) -> Array:
    """Gauss–Newton steps onto the limits that are equalities, violated, or nearly met and pushed against."""
    if not lam.size:
        return x
    box, size, residuals = translation.box, translation.size(x), translation.residuals(x)
    near = -residuals <= abs(translation.jacobian(x)) @ np.maximum(
        REPAIRABLE * size, translation.resolution(x)
    )
    rows = translation.is_equality | (residuals > 0) | (near & (lam > 0))
    if norm(residuals[rows]) < USUAL:
        return x
    jacobian = _wide_jacobian(translation, x, np.maximum(WIDTH * size, translation.resolution(x)))[rows]
    best = x
    for _ in range(MOST_STEPS):
        free = size * ((box.lower < x) & (x < box.upper))
        x = box(x - free * np.linalg.lstsq(jacobian * free, translation.residuals(x)[rows])[0])
        if not (violation := norm(translation.violations(x))) < np.inf:
            break
        if violation <= max(norm(translation.violations(best)), USUAL):
            best = x
        if norm(translation.residuals(x)[rows]) < USUAL:
            break
    return best


def _wide_jacobian(translation: Translation, x: Array, steps: Array) -> Array:
    columns = []
    for i, move in enumerate(np.diag(steps)):
        ahead, behind = translation.box(x + move), translation.box(x - move)
        rise = translation.residuals(ahead) - translation.residuals(behind)
        columns.append(rise / (ahead[i] - behind[i] or 1))
    return np.nan_to_num(np.transpose(columns), posinf=0, neginf=0)
