"""The repair: a safeguarded augmented Lagrangian method, after Birgin and Martínez.

It keeps λ = μ + ρ c(x), and changes three things: (1) μ jumps to λ when x has settled, (2) ρ grows when that
gains too little, and (3) the steps choose themselves. It is not the paper's method, and it is not new.

Read `safeguarded` in `_loop` first: it is the method of the theorem. The rest answers three questions.

1. Where to step? `_steps` backtracks from the minimum of a `_model`, whose curvature comes from `_secants`.
2. Is this a solution? `_success` decides.
3. When to start again? `_guards` has the remedies for what the theorem leaves out.

The units and the second look serve every method, and are in `diagnosis`.
"""

from ._loop import RHO_MAX, iterate, safeguarded, solve_adaptive

__all__ = ["RHO_MAX", "iterate", "safeguarded", "solve_adaptive"]
