"""The repair: a safeguarded augmented Lagrangian method, after Birgin and Martínez.

It keeps λ = μ + ρ c(x), and changes three things: (1) μ jumps to λ when x has settled, (2) ρ grows when that
gains too little, and (3) the steps choose themselves. It is not the paper's method, and it is not new.

Read `safeguarded` in `_loop` first: it is the method of the theorem. The rest answers four questions.

1. Where to step? `_steps` backtracks from the guess of one of the `_models`.
2. In what units? `_scaling` reads them, and a `_point` is a `_sample` of f and c in those units.
3. Is this a solution? `_success` decides, with `_rounding` and the second look (`_curvature`, `_hessian`).
4. When to start again? `_guards` has the remedies for what the theorem leaves out.

`_diagnosis` applies these units and tests to the end of any method's run.
"""

from ._loop import RHO_MAX, iterate, safeguarded, solve_adaptive

__all__ = ["RHO_MAX", "iterate", "safeguarded", "solve_adaptive"]
