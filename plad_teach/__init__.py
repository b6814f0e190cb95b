"""The P-Lagrangian method for min f(x) subject to c(x) = 0, x in X, written to be read.

Start with `updates.py`, then `algorithm1.py`. The modules `plots`, `widgets` and `exercises` are
imported separately, so that solving a problem loads neither matplotlib nor ipywidgets.
"""

from . import examples
from .adaptive import solve_adaptive
from .algorithm1 import iterate, start, step
from .history import History
from .lagrangian import optimality, p_lagrangian, reduced_lagrangian, rho
from .parsing import ProblemError
from .problem import Problem
from .result import Result
from .sets import Ball, Box
from .slacks import add_slacks
from .solver import solve, solve_modified
from .state import Settings, State
from .updates import update_delta, update_lambda, update_mu, update_x, update_z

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
    "solve",
    "solve_adaptive",
    "solve_modified",
    "start",
    "step",
    "update_delta",
    "update_lambda",
    "update_mu",
    "update_x",
    "update_z",
]
