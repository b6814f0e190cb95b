"""The methods: `solver` (Algorithm 1, to read first), `single_loop`, `adaptive` (the repair), `classical`.

Each takes the same path: check the problem, iterate, diagnose, word. `diagnosis` judges the end of any of
them, and `infeasibility` asks for it whether c(x) = 0 can be solved at all. `descent` takes steps that choose
themselves, and `slacks` adds inequalities. `_scipy` puts the repair behind SciPy's interface.
"""
