"""The repair: a safeguarded augmented Lagrangian method, after Birgin and Martínez.

It keeps λ = μ + ρ c(x), and changes three things: (1) μ jumps to λ when x has settled, (2) ρ grows when that
gains too little, and (3) the steps choose themselves. It is not the paper's method, and it is not new.

Read `safeguarded` in `_loop` first: it is the method of the theorem. Then come the steps (`_steps`,
`_models`), the units (`_scaling`, `_point`, `_sample`), the test for success (`_success`, `_curvature`), and
the remedies for what the theorem leaves out (`_guards`). `_diagnosis` applies these units and tests to the
end of any method's run.
"""

from ._loop import RHO_MAX, iterate, safeguarded, solve_adaptive

__all__ = ["RHO_MAX", "iterate", "safeguarded", "solve_adaptive"]
