"""The Python that runs a chapter's cells in the reader's browser. The page ships it as the package `kernel`.

Read `running` first. `showing`, `drawing` and `faults` turn values, plots and exceptions into output, and
`imports` fetches a package when it is first imported.
"""
