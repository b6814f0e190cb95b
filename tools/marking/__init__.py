"""From repaired notebooks to marks. `marking` is `make grades`.

`running` executes a notebook, `gradebook` keeps its marks in nbgrader's database, and `sheets` reads them
back for the `tables`, the `feedback` and the `report`.
"""
