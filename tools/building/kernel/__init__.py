"""The Python that runs a chapter's cells in the reader's browser. The page ships it as the package `kernel`.

Read `running` first. `names` and `needs` find what a cell needs from above, and `memory` what of that has
already run. `showing`, `drawing` and `faults` turn values, plots and exceptions into output, and `imports`
fetches a package when it is first imported.
"""
