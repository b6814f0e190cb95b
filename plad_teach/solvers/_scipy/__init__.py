"""`solve_adaptive` behind `scipy.optimize.minimize`. It translates, and holds none of the method.

Read `method` first, then `problem`, which makes a problem of ours from the `inputs` and `functions`, and
`running`, which solves it and reaches a `verdict`.

- Units: `sizes` and `offsets`.
- Derivatives: `cost` chooses between autograd and `differences`, which build on `central` and `sparsity`.
  `refuting` tests a derivative against them, and `tracing` hands it to the solver.
- Functions that are not smooth: `idling` ends a run that has stopped gaining, `roughness` finds the cause,
  and `restoring` returns its last point to the constraints.
"""

from .method import scipy_method

__all__ = ["scipy_method"]
