"""From repaired notebooks to marks. `marking` is `make grades`, and `regrading` is `make regrade`.

`versions` says which of a student's notebooks counts. `workers` and `running` execute it, within `limits`.
`gradebook` keeps the marks in nbgrader's database, `earlier` what they replace, and `trial` sees that the
teacher's own trial leaves no trace. `sheets` reads the marks back for our `tables`, the sites' `uploads`,
the `feedback` and its `archives`, and the `report`, which begins with the `changes`. `site_marks` says which
of the site's cells are the teacher's.
"""
