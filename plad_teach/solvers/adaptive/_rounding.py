"""Whether rounding explains a residual that exceeds `tol`. A sum is only as exact as its largest term."""

import numpy as np

from ...arrays import Array, norm
from ...method.state import State
from ._point import Point
from ._scaling import WIDTH, scatter

TERM_ERROR = 1e-12  # relative: thousands of times the last bit, since terms may cancel inside f and c too
RANK = 1e-8  # a singular value of the Jacobian under this share of the largest counts as zero


def at_rounding_level(point: Point, tol: float, derivative_error: float) -> State | None:
    """The point's state, with the best λ, if rounding and inexact derivatives explain its residuals."""
    state, lam = point.state(), point.lam
    if state.feasibility >= tol and _unexplained_violation(point) >= tol:
        return None
    if state.optimality >= tol and point.scaled.has_rows and point.scaled.is_box:
        lam = _fitted_multiplier(point)
        state = point.state(lam)
    if state.optimality < tol:
        return state
    error = _gradient_error(point, lam, derivative_error)
    return state if _is_stationary(point, state.gradient.ravel(), error, tol) else None


def _unexplained_violation(point: Point) -> float:
    """‖c‖, without the entries that are as small as the rounding of their terms."""
    c = point.users_c
    terms = point.scaled.slopes(point.sample, np.abs(point.users_x)) + np.abs(c - point.sample.c)
    return norm(c * (np.abs(c) > TERM_ERROR * terms))


def _fitted_multiplier(point: Point) -> Array:
    """λ by least squares. μ + ρc carries ρ times the rounding of c, and this does not."""
    free, active = point.scaled.is_inside(point.x), point.active
    lam = point.lam * active  # exactly 0 for an inequality with room, where no term could excuse an error
    J = point.jacobian[active][:, free]
    lam[active] -= np.linalg.lstsq(J.T, point.gradient_at(lam)[free], rcond=RANK)[0]
    return lam


def _gradient_error(point: Point, lam: Array, derivative_error: float) -> Array:
    """The error of each entry of ∇f + ∇c λ, in the user's units: from its terms, and from rounding x."""
    scaled, gradient = point.scaled, point.gradient_at(lam)
    pulls = np.abs(lam) @ np.abs(point.jacobian) if scaled.has_rows else np.abs(gradient - point.df)
    terms, changes = np.abs(point.df) + pulls, []
    for seed in (0, 1):  # the effects of one move may cancel in an entry
        other = point.moved_to(point.x + WIDTH * point.extent * scatter(point.x.size, seed))
        changes.append(np.abs((other.gradient_at(lam) if scaled.has_rows else other.gradient) - gradient))
    error = TERM_ERROR * (terms + np.nan_to_num(np.fmax(*changes) / WIDTH, posinf=0))
    error += derivative_error * (terms + abs(point.f) / point.extent)
    return error * scaled.f_unit / scaled.size


def _is_stationary(point: Point, gradient: Array, error: Array, tol: float) -> bool:
    """Whether optimality is under tol, for some gradient within `error` of this one."""
    scaled, x = point.scaled, point.users_x
    if not scaled.is_box:
        step = min(1, norm(x) / (norm(gradient) or 1))
        return norm(x - scaled.nearest(x - step * gradient)) <= step * norm(error)
    gradient = np.where(np.abs(gradient) <= error, 0, gradient)
    return norm(np.clip(gradient, x - scaled.upper, x - scaled.lower)) < tol
