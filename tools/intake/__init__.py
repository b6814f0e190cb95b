"""Taking in what students hand in. Nothing here writes, moves or runs a file.

`files` lists and reads it, `students` says whose each file is, `notebooks` which assignment it answers, and
`repair` makes a copy that nbgrader can mark. `sorting` puts these together.
"""
