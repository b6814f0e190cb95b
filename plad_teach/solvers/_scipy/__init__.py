"""`solve_adaptive` behind `scipy.optimize.minimize`. It translates, and holds none of the mathematics."""

from .method import scipy_method

__all__ = ["scipy_method"]
