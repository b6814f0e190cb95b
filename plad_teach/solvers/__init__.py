"""The methods: `solver` (Algorithm 1), `adaptive` (the repair) and `classical`. Read `solver` first.

Each takes the same path: check the problem, iterate, diagnose, word. `descent` takes steps that choose
themselves, `slacks` adds inequalities, and `infeasibility` asks whether c(x) = 0 can be solved at all.
`_scipy` puts the repair behind SciPy's interface.
"""
