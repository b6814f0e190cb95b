"""`solve_adaptive` behind `scipy.optimize.minimize`. It translates, and holds none of the mathematics.

Read `method` first, then `problem`, which makes a problem of ours from the `inputs` and `functions`.
"""

from .method import scipy_method

__all__ = ["scipy_method"]
