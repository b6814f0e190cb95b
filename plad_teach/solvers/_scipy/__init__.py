"""`solve_adaptive` behind `scipy.optimize.minimize`. It translates, and holds none of the method.

Read `method` first: `inputs` and `options` read the call, `problem` makes it a problem of ours, the solver
runs once, and `watching` puts its iterates in SciPy's terms. Each of the user's `functions` gets a derivative
by `differences` or by `tracing`, and `refuting` tests one that is not from differences.
"""

from .method import scipy_method

__all__ = ["scipy_method"]
