"""The P-Lagrangian method for min f(x) subject to c(x) = 0, x in X, written to be read.

Start with the folder `method`, which holds the paper and nothing else. `plots`, `widgets` and `exercises` are
imported separately, so that solving a problem loads neither matplotlib nor ipywidgets.
"""

from . import _released, examples
from .method.algorithm1 import iterate, start, step
from .method.lagrangian import optimality, p_lagrangian, reduced_lagrangian, rho
from .method.problem import Problem
from .method.sets import Ball, Box
from .method.state import Settings, State
from .method.updates import update_delta, update_lambda, update_mu, update_x, update_z
from .parsing import ProblemError
from .runs.history import History
from .runs.result import Result
from .solvers._scipy import scipy_method
from .solvers.adaptive import solve_adaptive
from .solvers.single_loop import solve_single_loop
from .solvers.slacks import add_slacks
from .solvers.solver import solve, solve_modified

__all__ = [
    "Ball",
    "Box",
    "History",
    "Problem",
    "ProblemError",
    "Result",
    "Settings",
    "State",
    "add_slacks",
    "examples",
    "iterate",
    "optimality",
    "p_lagrangian",
    "reduced_lagrangian",
    "rho",
    "scipy_method",
    "solve",
    "solve_adaptive",
    "solve_modified",
    "solve_single_loop",
    "start",
    "step",
    "update_delta",
    "update_lambda",
    "update_mu",
    "update_x",
    "update_z",
]

__getattr__ = _released.install()
