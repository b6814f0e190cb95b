"""From repaired notebooks to marks. `marking` is `make grades`, and `regrading` is `make regrade`.

`workers` and `running` execute the notebooks. `gradebook` keeps their marks in nbgrader's database,
`earlier` what they replace, and `trial` sees that the teacher's own trial leaves no trace. `sheets` reads the
marks back for our `tables`, the sites' `uploads`, the `feedback` and its `archives`, and the `report`.
"""
