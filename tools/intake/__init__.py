"""Taking in what students hand in. Nothing here writes, moves or runs a file. Read `sorting` first.

`files` lists and reads the folder. `notebooks` says which assignment a file answers, and `repair` makes a
copy that nbgrader can mark. `lists` reads the site's list of the class, and `students` what a path says of
its sender. `booking` finds that sender among the `people` of the class, or its `teams`. `downloads` says
which assignment a download or a worksheet is for, and `strays` what came with the wrong one.
"""
