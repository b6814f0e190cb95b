"""The loop around any method, and what it returns. Nothing here runs a solver of its own.

Read `running` first: it follows a method's states into a `history`, until the solver's rule (`stopping`) ends
the run. `messages` words the facts that the solver has found, for the `result`.
"""
