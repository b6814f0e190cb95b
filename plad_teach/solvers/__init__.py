"""One file for each method: `solver` (Algorithm 1), `adaptive` (the repair, with its parts in the `_` files)
and `classical`.

Each takes the same path: check the problem, iterate, record, diagnose, word. `descent` takes steps that
choose themselves, `slacks` adds inequalities, and `infeasibility` asks whether c(x) = 0 can be solved at all.
"""
